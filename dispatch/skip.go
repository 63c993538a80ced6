package dispatch

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// MaxSkips is how often a task may be skipped before it is left.
const MaxSkips = 3

// A vehicle is not sent back to a task that it skipped for retrySeconds, while it has other work.
// Where costs are not times, it waits for the cost of retryStreets average streets.
const (
	retrySeconds = 1800
	retryStreets = 20
)

// skip records that a vehicle did not serve a task, which goes back to the pool or is left.
func (s *Shift) skip(v *vehicle, t roads.Task, reason string) {
	task, r := &s.tasks.states[t], s.records[t]
	if !task.Unfinished() {
		return
	}
	s.books.Skips++
	r.Skips = append(slices.Clip(r.Skips), Skip{Vehicle: v.index, Time: v.Time, Reason: reason})
	s.setRecord(t, r)
	task.Skips = min(task.Skips, 254) + 1
	s.journal.task(t)
	switch {
	case task.Holder != v.index:
	case task.Status == Pinned:
		s.unpin(t)
	case v.Horizon > 0:
		s.tasks.move(t, Waiting, Nobody)
	default:
		s.release(v)
	}
	if task.Skips >= MaxSkips && task.Status == Waiting {
		s.tasks.move(t, Left, Nobody)
	}
}

// Avoids reports whether a vehicle is not to be given a task now, because it skipped it a short while ago.
func (s *Shift) Avoids(v VehicleIndex, t roads.Task) bool { return s.fleet.vehicles[v].avoids(t) }

func (v *vehicle) avoids(t roads.Task) bool {
	return v.s.tasks.states[t].Skips > 0 && v.skippedLately(t)
}

func (v *vehicle) skippedLately(t roads.Task) bool {
	return !v.retrying && slices.ContainsFunc(v.s.records[t].Skips, func(skip Skip) bool {
		return skip.Vehicle == v.index && v.Time < skip.Time+retryAfter(v.s.g)
	})
}

func retryAfter(g *roads.Graph) float64 {
	if seconds, isTime := g.Network().SecondsPerCost(); isTime {
		return retrySeconds / seconds
	}
	total := 0.0
	for e := range roads.Edge(g.Edges()) {
		total += g.Cost(e)
	}
	return retryStreets * total / float64(g.Edges())
}

// chooseWithSkips is choose for a shift in which tasks have been skipped. A vehicle with no other work may
// have those that it skipped, but not in the answer to a skip, when it is still beside the obstacle.
func (s *Shift) chooseWithSkips(v *vehicle) roads.Arc {
	v.retrying = (!v.justSkipped || v.mustWork) && !v.anyWorkFrom(v.place, v.timeLeft(), v.avoids)
	arc := s.choose(v)
	v.retrying = false
	return arc
}
