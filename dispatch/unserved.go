package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Reason says why a task cannot be done.
type Reason uint8

// The reasons, from the furthest from being done to the nearest.
const (
	StreetClosed Reason = iota
	Unreachable
	NoWayBack
	NoVehicle
	NoRefillSite
	OutOfTime
	possible
)

// Unserved is a task that cannot be done.
type Unserved struct {
	Task   roads.Task
	Reason Reason
}

// Unserved lists the work that cannot be done. While the shift runs, that is what the
// streets rule out; once it has finished, it is every unfinished task.
func (s *Shift) Unserved() []Unserved {
	if s.Unfinished() == 0 {
		return nil
	}
	// Starts count too, so that a task is not called unreachable only because the fleet is stranded.
	search := s.paths.scratch
	search.Clear()
	for i := range s.fleet.vehicles {
		search.Seed(s.fleet.vehicles[i].Node, 0)
		search.Seed(s.fleet.vehicles[i].Start, 0)
	}
	last := possible
	if s.ending.finished {
		last = NoVehicle
	}
	var list []Unserved
	for t := range roads.Task(len(s.tasks.states)) {
		if !s.tasks.states[t].Unfinished() {
			continue
		}
		reason := StreetClosed
		for _, arc := range s.tasks.specs[t].Directions() {
			switch {
			case s.closed[arc.Edge()]:
			case math.IsInf(search.Reach(s.g.From(arc)), 1):
				reason = max(reason, Unreachable)
			case !s.fleet.anyWayHome(arc):
				reason = max(reason, NoWayBack)
			default:
				reason = last
			}
		}
		if reason != possible {
			list = append(list, Unserved{t, reason})
		}
	}
	if s.ending.finished {
		s.explainLeftovers(list)
	}
	return list
}

func (f *fleet) anyWayHome(arc roads.Arc) bool {
	s := f.s
	for i := range s.fleet.vehicles {
		if !math.IsInf(s.fleet.vehicles[i].base.home.Dist(s.g.To(arc)), 1) {
			return true
		}
	}
	return false
}

// explainLeftovers says why the vehicles that worked to the shift's end left work that the streets
// allowed. Where none of them could get there and home, the reason stays NoVehicle.
func (s *Shift) explainLeftovers(list []Unserved) {
	search, origin := s.paths.scratch, roads.Node(roads.None)
	for i := range s.fleet.vehicles {
		v := &s.fleet.vehicles[i]
		if v.Activity != Finished {
			continue
		}
		if v.Node != origin {
			origin = v.Node
			search.Clear()
			search.Seed(origin, 0)
		}
		for j := range list {
			u := &list[j]
			for _, arc := range s.tasks.specs[u.Task].Directions() {
				if u.Reason >= NoVehicle {
					u.Reason = max(u.Reason, v.obstacle(search.Reach(s.g.From(arc)), arc))
				}
			}
		}
	}
}

// obstacle is why a finished vehicle did not serve a task.
func (v *vehicle) obstacle(approach float64, arc roads.Arc) Reason {
	s := v.s
	end := s.g.To(arc)
	mustRefill := !v.full() && s.tasks.states[s.g.TaskOf(arc)].Remaining > v.Remaining
	switch {
	case math.IsInf(approach+v.base.home.Dist(end), 1):
		return NoVehicle
	case math.IsInf(v.base.back.Dist(end), 1), mustRefill && math.IsInf(v.base.site.Dist(v.Node), 1):
		return NoRefillSite
	case v.ShiftLength == 0:
		return NoVehicle // it had finished before the task was added
	case mustRefill, !v.inTime(v.ShiftLength-(s.books.Time-v.Since), approach, arc):
		return OutOfTime
	}
	return NoVehicle
}
