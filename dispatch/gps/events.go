package gps

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/gps/internal/hmm"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// maxReversing is the metres that a vehicle may back along its street and keep its route.
const maxReversing = 35

// Next is the next event to apply, with its Time set. It must be applied before Next is called again.
func (f *Follower) Next(s *dispatch.Shift) (e dispatch.Event, ok bool) {
	if f.presses.gaveLast = false; f.matcher == nil {
		return e, false
	}
	v := s.Vehicle(f.vehicle)
	if s.Finished() {
		f.legs, f.presses.waiting = append(f.legs[:0], *f.current()), nil
		return e, false
	}
	if v.Activity == dispatch.Expected && (f.seen || len(f.presses.waiting) > 0) {
		e, ok = f.fromHere(s, dispatch.VehicleIdle), true
	}
	for !ok && len(f.legs)+len(f.presses.waiting) > 1 {
		switch waiting := f.presses.waiting; {
		case len(waiting) > 0 && !waiting[0].located:
			f.locatePress(v, &waiting[0])
		case len(f.legs) > 1:
			e, ok = f.endLeg(s)
		default:
			e, ok = f.nextOfPress(s)
			f.presses.gaveLast = ok
		}
	}
	for !ok && len(f.backlog.served) > 0 {
		e, ok = f.nextOfBacklog(s)
	}
	if !ok {
		e, ok = f.checkIn(s)
	}
	if ok {
		f.node, f.steps = e.Node, max(v.Steps, e.Step)
	}
	return e, ok
}

// event is a report from the vehicle's last junction, with no amounts.
func (f *Follower) event(v *dispatch.VehicleState, t dispatch.EventType, time float64) dispatch.Event {
	return dispatch.Event{
		Type: t, Vehicle: f.vehicle, Node: f.node, Task: roads.None, Edge: roads.None, Horizon: horizon / f.secondsPerCost,
		Served: dispatch.Unknown, RemainingCapacity: dispatch.Unknown, RemainingDemand: dispatch.Unknown, Cost: dispatch.Unknown,
		Time: max(time/f.secondsPerCost, v.Time),
	}
}

// fromHere is a report from the current leg. It asks for a new route if that is not on the path.
func (f *Follower) fromHere(s *dispatch.Shift, t dispatch.EventType) dispatch.Event {
	v := s.Vehicle(f.vehicle)
	e := f.event(v, t, f.now)
	if steps, _ := f.stepsEntered(v); steps == 0 || v.Activity == dispatch.Released {
		f.enter(s, &e)
	}
	return e
}

// enter has an event ask for a route that begins with the current leg. Where no route may, as against a one-way
// street, it begins at the leg's end.
func (f *Follower) enter(s *dispatch.Shift, e *dispatch.Event) {
	arc, g := f.current().Arc, s.Graph()
	switch f.told = true; {
	case arc == roads.None:
	case s.MayDrive(f.vehicle, arc):
		e.Node, e.HasEntered, e.Entered = g.From(arc), true, arc
	default:
		e.Node = g.To(arc)
	}
}

// endLeg drops the oldest leg, which the vehicle has left. It is reported if it was the next step, or was served.
func (f *Follower) endLeg(s *dispatch.Shift) (e dispatch.Event, ok bool) {
	v, leg, next := s.Vehicle(f.vehicle), f.legs[0], f.legs[1]
	after := f.previous
	f.legs, f.previous = append(f.legs[:0], f.legs[1:]...), leg.Arc
	if leg.Arc == roads.None {
		return e, false
	}
	reached, whole := f.cover(&leg, &next)
	if !reached {
		return e, false
	}
	e = f.event(v, dispatch.VehicleIdle, next.Time)
	e.Node = s.Graph().To(leg.Arc)
	isStep := len(v.Path) > 0 && v.Path[0].Arc == leg.Arc
	if whole && !f.turnedShort(after, &leg, &next) {
		// A route may pass along a street before it comes back to serve it.
		passing := isStep && slices.ContainsFunc(v.Path[1:], func(step dispatch.Step) bool { return step.Serve && step.Arc == leg.Arc })
		f.serve(s, &e, &leg, next.Time, !passing && f.orders.wasToServe(leg.Arc, after, leg.Time, next.Time))
	}
	if load, known := f.equipment.loadAt(next.Time); known {
		e.RemainingCapacity = max(v.Capacity-load, 0)
	}
	f.equipment.forgetBefore(next.Time)
	switch {
	case isStep:
		e.Step = v.Steps + 1
	case e.Task == roads.None:
		return e, false
	case v.Activity == dispatch.OnBreak:
		e.Type = dispatch.BreakEnd
		fallthrough
	default:
		// The route that follows should begin with the street that it took next.
		if e.HasArrival, e.ArrivedBy = true, leg.Arc; next.Arc != roads.None && s.Graph().From(next.Arc) == e.Node {
			e.HasEntered, e.Entered = true, next.Arc
		}
	}
	return e, true
}

// partialStreet is an arc that was driven from its start, but only so many metres.
type partialStreet struct {
	arc    roads.Arc
	metres float64
}

// slack is the metres at either end of a street that a vehicle may seem to have missed, and still have driven it.
func (f *Follower) slack(length float64) float64 {
	const most = 20
	return min(f.tolerance(), most, length/2)
}

// cover reports whether a leg reached its street's end, and whether all of the street has been seen driven.
// A vehicle that reverses or calls at a yard drives its street in several legs.
func (f *Follower) cover(leg, next *hmm.Leg) (reached, whole bool) {
	length := f.streets.Length(leg.Arc)
	slack, before := f.slack(length), 0.0
	if f.partial.arc == leg.Arc && f.partial.metres > 0 {
		before = f.partial.metres + slack
		f.partial.metres = 0
	}
	reached, whole = next.Short <= slack, leg.From <= before+slack && !leg.Guessed
	if whole && !reached {
		f.partial = partialStreet{leg.Arc, max(length-next.Short, before-slack)}
	}
	return reached, whole
}

// serve names the task of a street that was driven from end to end, if it counts as served.
func (f *Follower) serve(s *dispatch.Shift, e *dispatch.Event, leg *hmm.Leg, end float64, sent bool) {
	t := s.Graph().TaskOf(leg.Arc)
	if !s.Task(t).Unfinished() {
		return
	}
	margin := max((end-leg.Time)*f.tolerance()/max(f.streets.Length(leg.Arc), 1), 2)
	switch {
	case f.equipment.served(leg.Time, end, margin, sent):
		e.Task = t
	case sent:
		// This is recorded as a skip, or the vehicle would be sent round and round.
		e.Task, e.Served, e.RemainingDemand, e.Reason = t, 0, max(s.Task(t).Remaining, 1e-9), "driven with the equipment off"
	}
}

// checkIn is the report, if one is due, of a vehicle that has finished no street.
func (f *Follower) checkIn(s *dispatch.Shift) (e dispatch.Event, ok bool) {
	v := s.Vehicle(f.vehicle)
	waited := f.now/f.secondsPerCost - v.Time
	switch v.Activity {
	case dispatch.OnBreak:
		if v.BreakStatus == dispatch.BreakOrdered && waited >= v.Break.Length {
			return f.fromHere(s, dispatch.BreakEnd), true
		}
	case dispatch.Released:
		if !f.told && f.current().Arc != roads.None && f.current().Time > v.Time*f.secondsPerCost {
			return f.fromHere(s, dispatch.VehicleIdle), true
		}
	case dispatch.Serving, dispatch.Refilling, dispatch.Stopping:
		if len(v.Path) == 0 && waited > 0 && (waited >= s.Graph().RefillCost(v.Node) || f.current().Arc != roads.None) {
			return f.fromHere(s, dispatch.Refilled), true // it was to refill where it stood
		}
		if len(v.Path) > 0 && f.hasLeftRoute(s) {
			e = f.event(v, dispatch.VehicleIdle, f.current().Time)
			f.enter(s, &e)
			return e, e.HasEntered || e.Node != v.Node
		}
	default:
	}
	return e, false
}

func (f *Follower) hasLeftRoute(s *dispatch.Shift) bool {
	v, leg := s.Vehicle(f.vehicle), f.current()
	steps, joined := f.stepsEntered(v)
	if f.told || steps == 1 || leg.Arc == roads.None || f.nearEndAt <= f.now {
		return false
	}
	if joined && leg.Arc == f.streets.Opposite(v.Path[0].Arc) {
		best := f.matcher.Estimate()
		if len(best.Legs) > 0 {
			return best.Legs[0].Arc != v.Path[0].Arc
		}
		return best.Along-leg.From > maxReversing
	}
	return true
}
