package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// pin reserves a task for one vehicle, which takes it next.
func (s *Shift) pin(t roads.Task, v *vehicle) {
	s.fleet.stopServing(t, v.index)
	if task := &s.tasks.states[t]; task.Status == Assigned && task.Holder == v.index {
		task.Pin = true
		s.journal.task(t)
		return
	}
	s.takeAway(t, Nobody)
	s.tasks.move(t, Pinned, v.index)
}

// putBack releases a vehicle's task but keeps a pin, which the other direction may honour.
func (v *vehicle) putBack() {
	s := v.s
	t := s.g.TaskOf(v.Holds)
	if !s.tasks.states[t].Pin {
		s.release(v)
		return
	}
	v.Holds = roads.None
	s.tasks.move(t, Pinned, v.index)
}

func (s *Shift) unpin(t roads.Task) {
	if s.tasks.states[t].Status == Pinned {
		s.tasks.move(t, Waiting, Nobody)
	}
	s.tasks.states[t].Pin = false
	s.journal.task(t)
}

func (v *vehicle) unpinAll() {
	s := v.s
	for t := 0; v.pins > 0; t++ {
		if s.tasks.states[t].Status == Pinned && s.tasks.states[t].Holder == v.index {
			s.unpin(roads.Task(t))
		}
	}
}

// nearestPinned is the nearest task pinned to the vehicle that fits it, or None if it
// must refill first. A pin that it cannot honour is dropped, so that others may.
func (v *vehicle) nearestPinned() roads.Arc {
	s := v.s
	best, nearest := roads.Arc(roads.None), math.Inf(1)
	for t := range s.tasks.states {
		task := &s.tasks.states[t]
		if task.Status != Pinned || task.Holder != v.index {
			continue
		}
		possible := false
		for _, arc := range s.tasks.specs[t].Directions() {
			if !v.feasible(arc) {
				continue
			}
			possible = true
			if d, _ := v.paths.approach(v.place, arc); d < nearest && (v.full() || task.Remaining <= v.Remaining) {
				best, nearest = arc, d
			}
		}
		// A refill lets a vehicle turn any way, which may open a way that bans deny it now.
		if !possible && (v.full() || v.paths.places.Plain()) {
			s.unpin(roads.Task(t))
		}
	}
	return best
}
