package dispatch

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Reason says why a task cannot be done.
type Reason uint8

// The reasons. Those up to OutOfTime go from the furthest from being done to the nearest.
const (
	StreetClosed Reason = iota
	Unreachable
	NoWayBack
	NoVehicle
	NoRefillSite
	OutOfTime
	NoVehicleFits
	Skipped
	ShiftEnded
	possible
)

// Unserved is a task that cannot be done.
type Unserved struct {
	Task   roads.Task
	Reason Reason
}

// Unserved lists the work that cannot be done. While the shift runs, that is what the
// streets rule out or drivers skipped too often; once it has finished, it is every unfinished task.
func (s *Shift) Unserved() []Unserved {
	if s.Unfinished() == 0 {
		return nil
	}
	reasons := make([]Reason, len(s.tasks.states))
	for _, class := range s.routing.classes {
		s.judgeStreets(class, reasons, func(v *vehicle) bool { return v.paths == class })
	}
	// What only a smaller vehicle could do is down to the limits.
	anySize := reasons
	if len(s.routing.classes) > 1 {
		anySize = make([]Reason, len(reasons))
		classOf := func(v *vehicle) *paths { return s.routing.forVehicle(&Vehicle{End: v.End}) }
		var judged []*paths
		for i := range s.fleet.vehicles {
			if class := classOf(&s.fleet.vehicles[i]); !slices.Contains(judged, class) {
				judged = append(judged, class)
				s.judgeStreets(class, anySize, func(v *vehicle) bool { return classOf(v) == class })
			}
		}
	}
	var list []Unserved
	for t := range roads.Task(len(reasons)) {
		switch reason := reasons[t]; {
		case !s.tasks.states[t].Unfinished():
		case s.tasks.states[t].Status == Left:
			list = append(list, Unserved{t, Skipped})
		case reason != possible && anySize[t] == possible:
			list = append(list, Unserved{t, NoVehicleFits})
		case reason != possible:
			list = append(list, Unserved{t, max(reason, anySize[t])})
		case s.ending.finished && s.tasks.states[t].Skips > 0:
			list = append(list, Unserved{t, Skipped})
		case s.ending.finished && s.books.Ending:
			list = append(list, Unserved{t, ShiftEnded})
		case s.ending.finished:
			list = append(list, Unserved{t, NoVehicle})
		}
	}
	if s.ending.finished {
		s.explainLeftovers(list)
	}
	return list
}

// judgeStreets raises each unfinished task's reason to what the streets allow some of the fleet, were
// those vehicles of the given class.
func (s *Shift) judgeStreets(class *paths, reasons []Reason, counts func(*vehicle) bool) {
	search, homes := class.scratch, []*roads.Field(nil)
	search.Clear()
	for i := range s.fleet.vehicles {
		if v := &s.fleet.vehicles[i]; counts(v) {
			// Starts count too, so that a task is not called unreachable only because the fleet is stranded.
			search.Seed(class.places.At(v.Node, v.Arrived), 0)
			search.Seed(v.Start, 0)
			if home := class.base(v.End).home; !slices.Contains(homes, home) {
				homes = append(homes, home)
			}
		}
	}
	for t := range reasons {
		if !s.tasks.states[t].Unfinished() {
			continue
		}
		for _, arc := range s.tasks.specs[t].Directions() {
			switch begin := class.places.Begin(arc); {
			case s.closed[arc.Edge()]:
			case begin == roads.None || math.IsInf(search.Reach(begin), 1):
				reasons[t] = max(reasons[t], Unreachable)
				if search.ReachesTrap(arc) {
					reasons[t] = max(reasons[t], NoWayBack)
				}
			case !slices.ContainsFunc(homes, func(home *roads.Field) bool { return !math.IsInf(home.Dist(search.End(arc)), 1) }):
				reasons[t] = max(reasons[t], NoWayBack)
			default:
				reasons[t] = possible
			}
		}
	}
}

// explainLeftovers says why the vehicles that worked to the shift's end left work that the streets
// allowed. Where none of them could get there and home, the reason stays NoVehicle.
func (s *Shift) explainLeftovers(list []Unserved) {
	for i := range s.fleet.vehicles {
		v := &s.fleet.vehicles[i]
		if v.Activity != Finished {
			continue
		}
		atEnd := *v
		atEnd.Time = s.books.Time
		for j := range list {
			u := &list[j]
			for _, arc := range s.tasks.specs[u.Task].Directions() {
				if u.Reason >= NoVehicle && u.Reason < OutOfTime {
					u.Reason = max(u.Reason, v.obstacle(arc, atEnd.timeLeft()))
				}
			}
		}
	}
}

// obstacle is why a finished vehicle did not serve a task.
func (v *vehicle) obstacle(arc roads.Arc, timeLeft float64) Reason {
	s := v.s
	approach, end := v.paths.approach(v.place, arc)
	mustRefill := !v.full() && s.tasks.states[s.g.TaskOf(arc)].Remaining > v.Remaining
	switch {
	case math.IsInf(approach+v.base.home.Dist(end), 1):
		return NoVehicle
	case math.IsInf(v.base.back.Dist(end), 1), mustRefill && math.IsInf(v.base.site.Dist(v.place), 1):
		return NoRefillSite
	case v.ShiftLength == 0:
		return NoVehicle // it had finished before the task was added
	case mustRefill, !v.inTime(timeLeft, approach, arc, end):
		return OutOfTime
	}
	return NoVehicle
}
