package gps

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/gps/internal/hmm"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// yardRadius is how many metres from its junction a depot or a tip may reach.
const yardRadius = 80

// arrives ends the path if the vehicle has come to its end. A street is otherwise finished by entering the
// next, which a vehicle that parks never does.
func (f *Follower) arrives(v *dispatch.VehicleState, best *hmm.Estimate) bool {
	radius := f.tolerance()
	if best.Arc == roads.None {
		radius = yardRadius
	}
	if len(v.Path) == 0 || !f.isAtEnd(v.Path, best, radius) {
		f.nearEndAt = math.Inf(1)
		return false
	}
	// It is given another fix in which to drive the last few metres, unless there are none.
	const there = 3 // metres
	end := f.streets.Graph.To(v.Path[len(v.Path)-1].Arc)
	if f.nearEndAt = min(f.nearEndAt, f.fixTime); f.fixTime-f.nearEndAt >= 3 || f.distance(best.At, end) < there {
		f.finish(v.Path, best)
	}
	return true
}

// driven is the unreported legs that keep to a path, and the metres of the path that lie beyond the vehicle.
func (f *Follower) driven(path []dispatch.Step, best *hmm.Estimate) (legs []hmm.Leg, left float64, keeps bool) {
	keeps = true
	for _, part := range [][]hmm.Leg{f.legs, best.Legs} {
		for _, leg := range part {
			switch {
			case keeps && len(legs) < len(path) && leg.Arc == path[len(legs)].Arc:
				legs = append(legs, leg)
			case keeps && len(legs) > 0:
				keeps, left = false, leg.Short
			}
		}
	}
	if keeps && len(legs) > 0 {
		left = f.streets.Length(best.Arc) - best.Along
	}
	for _, step := range path[len(legs):] {
		left += f.streets.Length(step.Arc)
	}
	return legs, left, keeps
}

// isAtEnd reports whether the vehicle is within a radius of a path's end, and has driven nearly all of the path.
func (f *Follower) isAtEnd(path []dispatch.Step, best *hmm.Estimate, radius float64) bool {
	if f.distance(best.At, f.streets.Graph.To(path[len(path)-1].Arc)) > radius {
		return false
	}
	legs, left, keeps := f.driven(path, best)
	if best.Arc == roads.None {
		// A vehicle in its yard may be about to set out on a short round.
		return left <= 3*radius && !slices.ContainsFunc(path[len(legs):], func(step dispatch.Step) bool { return step.Serve })
	}
	return left <= radius || !keeps && left <= 3*radius
}

// finish takes a path as driven to its end, where matching starts again.
func (f *Follower) finish(path []dispatch.Step, best *hmm.Estimate) {
	legs, left, _ := f.driven(path, best)
	reached := len(legs)
	for _, step := range path[reached:] {
		legs = append(legs, hmm.Leg{Arc: step.Arc, Time: f.now})
	}
	for i := max(reached-1, 0); i < len(legs) && left > f.tolerance(); i++ {
		legs[i].Guessed = true
	}
	node := f.node
	f.startAt(f.streets.Graph.To(path[len(path)-1].Arc), f.fixTime)
	legs = append(legs, hmm.Leg{Arc: roads.None, Time: f.now})
	f.legs, f.node = legs, node
}
