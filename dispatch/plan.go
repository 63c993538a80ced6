package dispatch

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Planner is a Policy that keeps a fleet plan in the shift. It is asked even where no task
// is expected to fit. It may return any arc that the Decision Allows, or roads.None to have
// a full vehicle stand by.
type Planner interface {
	Policy
	// Forecast is what to expect of the shift under its plan, and false if it has none.
	Forecast(s *Shift) (Forecast, bool)
}

// Forecast is a shift's expected end.
type Forecast struct {
	Cost, Finish float64
	Trips        []Trip
}

// Trip is tasks that one vehicle is to serve in order, on one load.
type Trip struct {
	// Vehicle is Nobody for a trip that whoever refills first may take.
	Vehicle VehicleIndex
	Arcs    []roads.Arc
}

// Visit is a task's place in the plan. Trips are linked lists, so that a small change to the
// plan is a small change to the shift.
type Visit struct {
	// Arc is roads.None for a task that is not planned.
	Arc  roads.Arc
	Next roads.Task
	// First marks the start of a trip, which is Vehicle's.
	First   bool
	Vehicle VehicleIndex
}

// Unplanned is the Visit of a task that is in no trip.
var Unplanned = Visit{Arc: roads.None, Next: roads.None, Vehicle: Nobody}

// Visits is the plan, by task, for reading only; empty if there has been none. A task stays
// in it until the planner next runs, whatever has become of the task.
func (s *Shift) Visits() []Visit { return s.plan }

// Options is the switches in force.
func (s *Shift) Options() Options { return s.options }

func (s *Shift) setVisit(t roads.Task, visit Visit) {
	if len(s.plan) == 0 {
		s.plan = slices.Grow(s.plan, len(s.tasks.states))[:len(s.tasks.states)]
		for i := range s.plan {
			s.plan[i] = Unplanned
		}
	}
	if s.plan[t] != visit {
		s.plan[t] = visit
		s.journal.visit(t)
	}
}

// Plan changes a task's place in the plan.
func (d *Decision) Plan(t roads.Task, visit Visit) { d.shift.setVisit(t, visit) }

// CallOut has the vehicles that stand by asked again, as the plan has work for them.
func (d *Decision) CallOut() { d.callOut = true }

// Allows reports whether the vehicle may be given a task, whether or not that is expected
// to fit: it waits, there is time for it, and no candidate is of a higher class.
func (d *Decision) Allows(arc roads.Arc) bool {
	s, v := d.shift, d.vehicle
	task := &s.tasks.states[s.g.TaskOf(arc)]
	if task.Status != Waiting || v.avoids(s.g.TaskOf(arc)) || !v.feasible(arc) {
		return false
	}
	if !s.SeveralClasses() {
		return true
	}
	for row := range d.Len() {
		if d.Eligible(row) {
			return task.Class() <= s.tasks.states[s.g.TaskOf(d.Arc(row))].Class()
		}
	}
	return 1<<task.Class() == s.tasks.tally.classes&-s.tasks.tally.classes
}

// WorthRefilling reports whether the vehicle would have work after a refill. If not, no
// task means the end of its shift.
func (d *Decision) WorthRefilling() bool { return d.vehicle.worthRefilling() }

// choose asks the policy for the vehicle's next task.
func (s *Shift) choose(v *vehicle) roads.Arc {
	d := &s.decision
	if !d.open(v) && (!s.plans || s.tasks.waiting() == 0 || v.Remaining <= 0) {
		return roads.None
	}
	d.callOut = false
	arc := s.policy.Choose(d)
	if arc == roads.None && v.mustWork {
		arc = d.Lowest(d.Column(CFH))
	}
	if d.callOut {
		s.offers.planHasWork(v, arc != roads.None)
	}
	return arc
}
