package lookahead

import (
	"github.com/arcfleet/arcfleet/dispatch/internal/travel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

const (
	// maxFirstSteps bounds the search for a first plan, whatever the effort. It is four times what the
	// default effort takes on a large network.
	maxFirstSteps = 2_000_000
	// stopCheckSteps is how many steps of search pass between checks for a stop.
	stopCheckSteps = 64
)

// Memory estimates the bytes that planning on a network takes: once for the network, for each policy on
// it, and for each shift. A dispatcher refuses a shift by these figures, so they must follow what the
// planner allocates.
func Memory(g *roads.Graph) (perNetwork, perPolicy, perShift int64) {
	nodes, tasks := int64(g.Nodes()), int64(len(g.Jobs()))
	// Each task has a list of neighbours and two services, and a place in three versions of the plan.
	const sharedPerTask, ownPerTask = 1200, 200
	if g.HasTurns() {
		return 0, travel.Memory(g, g.Places(roads.Size{})) + sharedPerTask*tasks, ownPerTask * tasks
	}
	if nodes > roads.MaxMatrixNodes {
		return 0, 0, 0
	}
	return 2 * nodes * nodes, sharedPerTask * tasks, ownPerTask * tasks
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

// awaitDistances waits for the network's distances, which take many seconds on a large network. It
// reports false if the planner is stopped. The work then goes on, for the next planner to use.
func (p *planner) awaitDistances() bool {
	if p.stop == nil {
		return true
	}
	select {
	case <-p.cache.ready():
	case <-p.stop:
	}
	return !p.stopped()
}
