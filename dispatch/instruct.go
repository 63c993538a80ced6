package dispatch

import (
	"math"
	"math/bits"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

func (v *vehicle) serve(arc roads.Arc) {
	s := v.s
	v.Holds = arc
	v.steps = v.paths.appendWay(v.steps[:0], v.place, v.paths.places.Begin(arc))
	v.steps = append(v.steps, Step{Arc: arc, Serve: true, Refill: s.g.FreeSite(s.g.To(arc))})
	v.Path = v.steps
	s.fleet.setActivity(v, Serving)
	s.answer.tell(v, Serve)
}

// drive sends the vehicle down a field to its goal, to refill there or to rest.
func (v *vehicle) drive(field *roads.Field, refill bool) {
	s := v.s
	v.steps = v.steps[:0]
	for arc, at := field.Step(v.place); arc != roads.None; arc, at = field.Step(at) {
		v.steps = append(v.steps, Step{Arc: arc, Refill: s.g.FreeSite(s.g.To(arc))})
	}
	v.Path = v.steps
	if len(v.Path) > 0 {
		last := &v.Path[len(v.Path)-1]
		last.Refill = last.Refill || refill
		if s.options.RefillCollaboration && v.Remaining > 0 && s.givesWork() {
			spare := v.timeLeft() - field.Dist(v.place)
			if field == v.base.site {
				spare -= v.base.home.Dist(s.g.To(last.Arc))
			}
			v.markTasks(spare)
		}
	}
	s.fleet.setActivity(v, Refilling)
	s.answer.tell(v, Refill)
}

// markTasks is refill collaboration: the vehicle serves the unfinished tasks on its
// path, as far as pins, priorities and its spare time allow.
func (v *vehicle) markTasks(spare float64) {
	s := v.s
	path := v.Path
	if last := path[len(path)-1]; !last.Refill {
		if s.g.Network().FinalUnload {
			return // it would come home loaded
		}
		if !math.IsInf(s.g.RefillCost(s.g.To(last.Arc)), 1) {
			path = path[:len(path)-1] // an empty path left at a site would mean "refill here"
		}
	}
	first := bits.TrailingZeros64(s.tasks.tally.classes)
	for i := range path {
		t := s.g.TaskOf(path[i].Arc)
		task := &s.tasks.states[t]
		if !task.Unfinished() || task.Class() > first || task.Pin && task.Holder != v.index || task.Status == Left || v.avoids(t) {
			continue
		}
		if extra := max(s.tasks.specs[t].ServeCost-s.g.Cost(path[i].Arc.Edge()), 0); extra <= spare {
			spare -= extra
			path[i].Serve = true
		}
	}
}
