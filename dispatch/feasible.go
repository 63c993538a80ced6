package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// feasible reports whether the vehicle, were it at a junction with some time left,
// could reach a task, serve it and expect to be home in time.
func (v *vehicle) feasible(from roads.Node, timeLeft float64, arc roads.Arc) bool {
	s := v.s
	return !s.closed[arc.Edge()] && v.inTime(timeLeft, s.paths.distance(from, s.g.From(arc)), arc)
}

func (v *vehicle) inTime(timeLeft, approach float64, arc roads.Arc) bool {
	s := v.s
	need := approach + s.tasks.specs[s.g.TaskOf(arc)].ServeCost + v.base.back.Dist(s.g.To(arc))
	return need <= timeLeft && !math.IsInf(need, 1)
}

// worthRefilling reports whether there would be work for the vehicle after a refill.
func (v *vehicle) worthRefilling() bool {
	s := v.s
	if v.Holds == roads.None && v.pins == 0 && s.tasks.waiting() == 0 {
		return false
	}
	if v.ShiftLength == 0 && s.paths.useTable() {
		return true
	}
	cost := v.base.site.Dist(v.Node)
	if math.IsInf(cost, 1) {
		return false
	}
	site := v.Node
	for arc := v.base.site.Next(site); arc != roads.None; arc = v.base.site.Next(site) {
		site = s.g.To(arc)
	}
	return v.anyWorkFrom(site, v.TimeLeft()-cost)
}

func (v *vehicle) anyWorkFrom(from roads.Node, timeLeft float64) bool {
	s := v.s
	search := s.paths.restart(from)
	for n := search.Next(); n != roads.None && search.Dist(n) <= timeLeft; n = search.Next() {
		for _, link := range s.g.Out(n) {
			task := &s.tasks.states[s.g.TaskOf(link.Arc)]
			mine := task.Status == Waiting || task.Holder == v.index
			if mine && !s.closed[link.Arc.Edge()] && v.inTime(timeLeft, search.Dist(n), link.Arc) {
				return true
			}
		}
	}
	return false
}
