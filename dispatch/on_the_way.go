package dispatch

import "github.com/arcfleet/arcfleet/dispatch/roads"

// firstOnTheWay is the first waiting task of a lower class that the vehicle would drive along on its way to
// an arc, if it has the load to spare for it. Otherwise it is that arc.
func (v *vehicle) firstOnTheWay(arc roads.Arc, reserved float64) roads.Arc {
	s := v.s
	goal := &s.tasks.states[s.g.TaskOf(arc)]
	spare := v.Remaining - max(reserved, goal.Remaining)
	approach, end := v.paths.approach(v.place, arc)
	for _, step := range v.paths.appendWay(nil, v.place, v.paths.places.Begin(arc)) {
		t := s.g.TaskOf(step.Arc)
		task := &s.tasks.states[t]
		longer := max(s.tasks.specs[t].ServeCost-s.g.Cost(step.Arc.Edge()), 0)
		if task.Status == Waiting && task.Class() > goal.Class() && task.Remaining <= spare && !v.avoids(t) &&
			v.inTime(v.timeLeft(), approach+longer, arc, end) && v.feasible(step.Arc) {
			return step.Arc
		}
	}
	return arc
}
