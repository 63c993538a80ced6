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
	// Left is the tasks that the vehicles have no time for.
	Left []roads.Task
	// MoreVehicles, or else MoreTime for every vehicle, would get those done too.
	MoreVehicles int
	MoreTime     float64
	// Clear is when the last planned task of each priority should be done, in order of class. It is empty with one class.
	Clear []ClassClear
}

// ClassClear is when a priority class should be clear.
type ClassClear struct {
	Priority uint8
	Time     float64
}

// Trip is tasks that one vehicle is to serve in order, on one load.
type Trip struct {
	// Vehicle is Nobody for a trip that comes after a refill, and may yet go to any vehicle.
	Vehicle VehicleIndex
	Arcs    []roads.Arc
	// Later, if above 0, says that such a trip is planned for Owner, after so many refills.
	Later int32
	Owner VehicleIndex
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
	// Later and Owner are as in a Trip.
	Later int32
	Owner VehicleIndex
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

// SendHome has a vehicle that gets no task go home, and not to refill.
func (d *Decision) SendHome() { d.sendHome = true }

// Wait has a vehicle that gets no task stand by where it is. It reports false, and does nothing, if no
// other vehicle is driving, as nothing would then end the wait.
func (d *Decision) Wait() bool {
	others := d.shift.fleet.driving()
	if d.vehicle.isDriving() {
		others--
	}
	d.wait = others > 0
	return d.wait
}

// ByRule notes that the planner left the choice to its rule.
func (d *Decision) ByRule() { d.byRule = true }

// Reserve says how much of the vehicle's capacity its trip needs, so that Options.OnTheWay leaves that much.
func (d *Decision) Reserve(capacity float64) { d.reserved = capacity }

// SetPlanRounds sets Books.PlanRounds.
func (d *Decision) SetPlanRounds(n int) { d.shift.books.PlanRounds = n }

// Allows reports whether the vehicle may be given a task, whether or not that is expected
// to fit: it waits, there is time for it, and no candidate is of a higher class.
func (d *Decision) Allows(arc roads.Arc) bool {
	t := d.shift.g.TaskOf(arc)
	return d.shift.tasks.states[t].Status == Waiting && !d.vehicle.avoids(t) && !d.Outranked(t) && d.vehicle.feasible(arc)
}

// Outranked reports whether some candidate is of a higher class than a task.
func (d *Decision) Outranked(t roads.Task) bool {
	s := d.shift
	if !s.SeveralClasses() {
		return false
	}
	for row := range d.Len() {
		if d.Eligible(row) {
			return s.tasks.states[t].Class() > s.tasks.states[s.g.TaskOf(d.Arc(row))].Class()
		}
	}
	return false
}

// WorthRefilling reports whether the vehicle would have work after a refill. If not, no
// task means the end of its shift.
func (d *Decision) WorthRefilling() bool { return d.vehicle.worthRefilling() }

// advice is what a planner adds to its choice.
type advice struct {
	callOut, sendHome, wait, byRule bool
	reserved                        float64
}

// choose asks the policy for the vehicle's next task.
func (s *Shift) choose(v *vehicle) roads.Arc {
	d := &s.decision
	if !d.open(v) && (!s.plans || s.tasks.waiting() == 0 || v.Remaining <= 0) {
		return roads.None
	}
	arc := s.policy.Choose(d)
	if arc == roads.None && v.mustWork {
		arc, d.advice = d.Lowest(d.Column(CFH)), advice{callOut: d.callOut, byRule: true}
	}
	if arc != roads.None && s.options.OnTheWay && s.SeveralClasses() {
		arc = v.firstOnTheWay(arc, d.reserved)
	}
	if d.callOut {
		s.offers.planHasWork(v, arc != roads.None)
	}
	return arc
}
