package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Break is a rest that a vehicle must begin between two times. The zero value is no break.
type Break struct{ Length, Earliest, Latest float64 }

// BreakStatus is how far a vehicle's planned break has come.
type BreakStatus uint8

// The statuses of a planned break.
const (
	BreakDue BreakStatus = iota
	BreakOrdered
	BreakTaken
)

// BreakLeft is how much of the vehicle's shift its planned break has still to take.
func (v *VehicleState) BreakLeft() float64 {
	if v.BreakStatus == BreakTaken || v.ShiftLength > 0 && v.Break.Earliest >= v.Since+v.ShiftLength {
		return 0
	}
	return v.Break.Length
}

// breakFirst reports whether the vehicle should take its break before a drive of the given cost. Within
// the window it does so at a refill site, or in the window's second half, or if the drive may outlast it.
func (v *vehicle) breakFirst(drive float64) bool {
	b := v.Break
	if v.BreakLeft() == 0 || v.Time < b.Earliest || !v.s.givesWork() {
		return false
	}
	return !math.IsInf(v.s.g.RefillCost(v.Node), 1) || 2*v.Time >= b.Earliest+b.Latest || v.mayMissBreak(drive)
}

// slowDrive is how many times its expected cost a drive may take without making a break late.
const slowDrive = 1.5

// mayMissBreak reports whether a drive of the given cost may end too late for the vehicle's break to begin.
func (v *vehicle) mayMissBreak(drive float64) bool {
	return v.BreakLeft() > 0 && v.Time+float64(slowDrive*drive) > v.Break.Latest
}

// stopForBreak is for a path that begins before the window of the vehicle's break, and may end after it. The vehicle
// is sent only as far as the first junction within the window, where it asks for orders. If one street or one
// refill would take up the whole window, the break comes before that, as a late break is worse than an early one.
// It reports false, and does nothing, if the vehicle should drive the whole path.
func (s *Shift) stopForBreak(v *vehicle, path []Step) bool {
	steps, time, last := 0, v.Time, v.lastArc()
	for ; steps < len(path) && time < v.Break.Earliest; steps++ {
		arc := path[steps].Arc
		cost := s.g.Cost(arc.Edge())
		if path[steps].Serve {
			cost = s.tasks.specs[s.g.TaskOf(arc)].ServeCost
		}
		if cost += s.g.TurnCost(last, arc); time+cost > v.Break.Latest {
			break
		}
		time, last = time+cost, arc
	}
	if steps == len(path) {
		stay := 0.0
		if steps == 0 {
			stay = s.g.RefillCost(v.Node)
		} else if path[steps-1].Refill {
			stay = s.g.RefillCost(s.g.To(last))
		}
		if time+stay <= v.Break.Latest {
			return false
		}
	}
	// Drives that take next to no time could follow each other for ever, and never reach the window.
	if time < min(v.Break.Earliest, v.Time+v.Break.Length/20) || steps == 0 {
		s.pause(v, TakeBreak)
		return true
	}
	// A report of service from the last junction would leave an empty path, which at a site means "refill here".
	v.steps = append(v.steps[:0], path[:steps]...)
	v.steps[steps-1] = Step{Arc: last, Refill: s.g.FreeSite(s.g.To(last))}
	v.Path = v.steps
	s.fleet.setActivity(v, Refilling)
	s.answer.tell(v, Refill)
	return true
}

// pause puts a vehicle on a break. Its task goes back to the pool, unless an operator pinned it.
func (s *Shift) pause(v *vehicle, action Action) {
	if v.giveUpAhead(nil); v.Holds != roads.None {
		v.putBack()
	}
	if action == TakeBreak {
		v.BreakStatus = BreakOrdered
	}
	s.fleet.rest(v, OnBreak, action)
	s.offers.vehicleLeft()
}

// endPause decides whether the pause that began at a time was the vehicle's planned break. A driver who
// cuts an ordered break very short without saying break_end is told again, while the window lasts.
func (v *vehicle) endPause(e *Event, began float64) {
	b, ordered := v.Break, v.BreakStatus == BreakOrdered
	if e.Time == Unknown {
		if ordered {
			v.Time += b.Length
		}
		v.Time = max(v.Time, v.s.books.Time)
		v.s.books.Time = v.Time
	}
	switch {
	case b.Length == 0 || v.BreakStatus == BreakTaken:
	case (ordered || v.Time >= b.Earliest) && v.Time-began >= b.Length/2, ordered && (e.Type == BreakEnd || v.Time > b.Latest):
		v.BreakStatus = BreakTaken
	default:
		v.BreakStatus = BreakDue
	}
}

// countWait takes a long enough wait for work, which began at a time, as the vehicle's planned break.
func (v *vehicle) countWait(began float64) {
	if v.Break.Length > 0 && v.Time-max(began, v.Break.Earliest) >= v.Break.Length {
		v.BreakStatus = BreakTaken
	}
}
