package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// report brings the vehicle, its task and the books up to date with an event. It returns the amount served.
func (v *vehicle) report(e *Event) (served float64) {
	s := v.s
	if e.Horizon > 0 {
		v.Horizon, s.fleet.anyHorizon = e.Horizon, true
	}
	driven, onRoute := v.progress(e)
	refilled := e.Type == Refilled || e.Type == VehicleIdle && v.endsInRefill(e.Node)
	if v.Horizon > 0 {
		refilled = e.Type == Refilled || driven > 0 && v.Path[driven-1].Refill || refilled && len(v.Path) == 0
		v.Steps, v.onRoute = v.Steps+driven, onRoute
	}
	// A vehicle with a horizon names the junction behind it until it reaches the next.
	restored := refilled || s.g.FreeSite(e.Node) && (v.Horizon == 0 || driven > 0 || e.Node != v.Node || len(v.Path) == 0)
	var expected expectation
	if s.journal != nil || e.Cost == Unknown || e.RemainingCapacity == Unknown || e.Served == Unknown || s.terms.Confidence > 0 {
		expected = v.expect(e, driven, onRoute)
	}
	if e.Time != Unknown {
		s.books.Time = max(s.books.Time, e.Time)
	}
	v.Loads += expected.refills
	if e.serves() {
		amount, estimated := s.served(e, expected.remaining, restored)
		s.recordService(e, Service{Vehicle: v.index, Load: v.loadOf(e), Amount: amount, Estimated: estimated})
		if s.journal != nil || e.Cost == Unknown || s.terms.Confidence > 0 {
			s.priceService(e.Task, &expected)
		}
		served, expected.remaining = amount, max(expected.remaining-amount, 0)
	}
	if (restored || expected.endsInRefill) && e.Hindsight == nil { // a late street makes no load of its own
		v.Loads += expected.refill(v, e.Node)
	}
	began := v.Time
	v.book(e, expected)
	v.noteWait(e, began, expected.cost)

	wasFull := v.full()
	switch {
	case restored:
		v.Remaining = v.Capacity
	case e.Type == RouteFailure:
		v.Remaining = 0
	case e.RemainingCapacity == Unknown && e.Late: // the load may have been tipped since
	case e.RemainingCapacity == Unknown:
		v.Remaining = expected.remaining
	default:
		v.Remaining = min(e.RemainingCapacity, v.Capacity)
	}
	s.correctLoads(v, e)
	if !v.paths.places.Plain() {
		// A vehicle that was stopped as it refilled where it stood shows only by its load that it has done so.
		inPlace := !wasFull && v.full() && !e.Late && driven == 0 && e.Node == v.Node && !math.IsInf(s.g.RefillCost(e.Node), 1)
		v.arrive(e, v.Path[:driven], onRoute, refilled || inPlace)
	}
	v.Node, v.Path, v.Silent = e.Node, v.Path[driven:], false
	v.place = v.paths.places.At(v.Node, v.Arrived)
	s.journal.vehicle(v)
	return served
}

// needsNoEstimates reports whether an event gives every figure itself, and nothing of the shift needs expected
// costs, turns or breaks. All of training on a network without turns is like that.
func (v *vehicle) needsNoEstimates(e *Event) bool {
	s := v.s
	return s.journal == nil && e.Type <= RouteFailure && !e.Late && e.Weighed+e.Horizon+v.Horizon == 0 &&
		e.Served >= 0 && e.RemainingCapacity >= 0 && e.Cost >= 0 && e.Time >= 0 &&
		s.terms.Confidence == 0 && v.Activity < StandingBy && v.paths.places.Plain()
}

// reportMeasured is a quicker report, for an event that needsNoEstimates.
func (v *vehicle) reportMeasured(e *Event) (served float64) {
	s := v.s
	driven, _ := v.progress(e)
	restored := s.g.FreeSite(e.Node) || e.Type == VehicleIdle && v.Activity == Refilling && v.endsInRefill(e.Node)
	if e.Time > s.books.Time {
		s.books.Time = e.Time
	}
	if e.Task != roads.None {
		served = e.Served
		s.recordService(e, Service{Vehicle: v.index, Load: v.Loads, Amount: served})
	}
	switch {
	case restored:
		v.Remaining = v.Capacity
		v.Loads++
	case e.Type == RouteFailure:
		v.Remaining = 0
	case e.RemainingCapacity < v.Capacity:
		v.Remaining = e.RemainingCapacity
	default:
		v.Remaining = v.Capacity
	}
	v.Cost, v.Time = e.Cost, e.Time
	v.Node, v.place, v.Path, v.Silent = e.Node, e.Node, v.Path[driven:], false
	return served
}

// noteWait accounts for the time since the vehicle's last report, as a rest or as driving.
func (v *vehicle) noteWait(e *Event, began, expected float64) {
	switch {
	case e.Late:
	case v.Activity == OnBreak && e.Type != BreakStart:
		v.endPause(e, began)
	case v.Activity == StandingBy:
		v.countWait(began)
	case v.s.terms.Confidence > 0 && v.ShiftLength > 0 && v.isDriving():
		v.notePace(v.Time-began, expected)
	}
}

// endsInRefill reports whether the vehicle was sent to refill at this junction.
func (v *vehicle) endsInRefill(at roads.Node) bool {
	s := v.s
	if v.Activity != Refilling {
		return false
	}
	if len(v.Path) == 0 {
		return at == v.Node && !math.IsInf(s.g.RefillCost(at), 1)
	}
	last := v.Path[len(v.Path)-1]
	return last.Refill && s.g.To(last.Arc) == at
}

// progress is how many steps of its path the vehicle has driven, if it kept to it.
func (v *vehicle) progress(e *Event) (steps int, onRoute bool) {
	s := v.s
	if e.Late && (!v.paths.places.Plain() || e.Served == Unknown) {
		return 0, true
	}
	if v.Horizon > 0 {
		return v.progressByStep(e)
	}
	if e.Task != roads.None {
		for i, step := range v.Path {
			// A street that is a loop may have been skipped without being driven.
			if step.Serve && s.g.TaskOf(step.Arc) == e.Task && s.g.To(step.Arc) == e.Node && (e.serves() || s.g.From(step.Arc) != e.Node) {
				return i + 1, true
			}
		}
	}
	if !v.paths.places.Plain() {
		if steps, known := v.progressByStreet(e); known {
			return steps, true
		}
	}
	if e.Node == v.Node && !e.serves() {
		return 0, true
	}
	for i, step := range v.Path {
		if s.g.To(step.Arc) == e.Node {
			return i + 1, true
		}
	}
	return 0, false
}
