package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// feasible reports whether the vehicle could reach a task, serve it and expect to be home in time.
func (v *vehicle) feasible(arc roads.Arc) bool {
	if v.s.closed[arc.Edge()] {
		return false
	}
	approach, end := v.paths.approach(v.place, arc)
	return v.inTime(v.timeLeft(), approach, arc, end)
}

func (v *vehicle) inTime(timeLeft, approach float64, arc roads.Arc, end roads.Place) bool {
	s := v.s
	need := approach + s.tasks.specs[s.g.TaskOf(arc)].ServeCost + v.base.back.Dist(end)
	return need <= timeLeft && !math.IsInf(need, 1)
}

// worthRefilling reports whether there would be work for the vehicle after a refill.
func (v *vehicle) worthRefilling() bool {
	s := v.s
	if v.Holds == roads.None && v.pins == 0 && s.tasks.waiting() == 0 || !s.givesWork() {
		return false
	}
	if v.ShiftLength == 0 && v.paths.useTable() {
		return true
	}
	cost := v.base.site.Dist(v.place)
	if math.IsInf(cost, 1) {
		return false
	}
	site := v.Node
	for arc, at := v.base.site.Step(v.place); arc != roads.None; arc, at = v.base.site.Step(at) {
		site = s.g.To(arc)
	}
	return v.anyWorkFrom(site, v.timeLeft()-cost, nil)
}

// anyWorkFrom reports whether the vehicle could do some task in time, starting from a place. except may be nil.
func (v *vehicle) anyWorkFrom(from roads.Place, timeLeft float64, except func(roads.Task) bool) bool {
	s := v.s
	search := v.paths.restart(from)
	for n := search.Next(); n != roads.None && search.Dist(n) <= timeLeft; n = search.Next() {
		for _, link := range v.paths.places.Starts(n) {
			t := s.g.TaskOf(link.Arc)
			task := &s.tasks.states[t]
			mine := (task.Status == Waiting || task.Holder == v.index) && (except == nil || !except(t))
			if mine && !v.paths.closed[link.Arc.Edge()] && v.inTime(timeLeft, search.Dist(n), link.Arc, search.End(link.Arc)) {
				return true
			}
		}
	}
	return false
}
