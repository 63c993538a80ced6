package lookahead

import (
	"github.com/arcfleet/arcfleet/dispatch/internal/travel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

const (
	// maxFirstSteps bounds the search for a first plan, whatever the effort.
	maxFirstSteps = 2_000_000
	// stopCheckSteps is how many steps of search pass between checks for a stop.
	stopCheckSteps = 64
)

// Memory estimates the bytes that planning on a network takes for one class of vehicle: for each policy on
// it, and for each shift. A dispatcher refuses a shift by these figures, so they must follow what the
// planner allocates.
func Memory(g *roads.Graph) (perPolicy, perShift int64) {
	tasks, places := int64(len(g.Jobs())), g.Places(roads.Size{})
	// Each task has a list of neighbours and two services, and a place in three versions of the plan.
	const sharedPerTask, ownPerTask, ownPerPlace = 800, 150, 30
	return travel.Memory(g, places) + sharedPerTask*tasks, ownPerTask*tasks + ownPerPlace*int64(places.Len())
}

// StopOn implements dispatch.Stoppable.
func (s *search) StopOn(stop <-chan struct{}) { s.stop = stop }

func (s *search) stopped() bool { return isClosed(s.stop) }

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
