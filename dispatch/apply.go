package dispatch

import (
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Apply takes one event and returns every instruction that it causes: exactly one
// for the sender, and perhaps some for others. Its only error is a *Refusal.
func (s *Shift) Apply(e *Event) ([]Instruction, error) {
	if e.Task != roads.None && s.tasks.states[e.Task].Status == NoTask {
		return nil, &Refusal{"task", "is a street with no work on it"}
	}
	s.begin()
	v := &s.fleet.vehicles[e.Vehicle]
	if s.ending.finished && !s.terms.Clock && !s.books.Ending {
		s.bookAfterEnd(v, e)
		s.answer.tell(v, Finish)
		return s.answer, nil
	}
	if e.Late && e.Type == Refilled && e.Task == roads.None {
		s.correctLoads(v, e) // later reports have moved the vehicle on
		s.answer.tell(v, Continue)
		return s.answer, nil
	}
	var served float64
	if v.needsNoEstimates(e) {
		served = v.reportMeasured(e)
	} else {
		served = v.report(e)
	}
	s.books.Resuming = false
	if s.terms.EndsAt > 0 {
		s.endIfDue()
	}
	switch {
	case e.Type == EdgeFailure:
		s.books.EdgeFailures++
		s.closeStreet(e.Edge)
		v.reconsiderArrival()
	case e.Type == TaskSkipped, e.Type == VehicleIdle && e.Task != roads.None && !e.finishes() && served == 0 && v.Remaining > 0:
		s.skip(v, e.Task, e.Reason)
		v.justSkipped = true
	}
	s.reply(v, e)
	out := s.complete()
	v.justSkipped = false
	return out, nil
}

// reply gives the sender of an event its instruction.
func (s *Shift) reply(v *vehicle, e *Event) {
	switch {
	case (v.Activity == Finished || v.Activity == Removed) && !v.signsOnAgain(e) && !v.needsWayHome(e):
		s.answer.tell(v, Finish)
	case v.Horizon > 0 && (s.routesFromStreet(v, e) || s.keepsToRoute(v, e)):
	case e.Type == Breakdown:
		s.dismiss(v, Removed, Finish)
		v.BrokeDown = true
	case e.Type == BreakStart:
		s.pause(v, StandBy)
	case e.Late && v.Activity == OnBreak:
		s.answer.tell(v, Continue) // any other answer would replace take_break
	case e.Late && e.Type == TaskSkipped && v.Activity == Serving && v.Holds == roads.None:
		s.fleet.stop(v) // it had been sent back to the task that it skipped
	case e.Late && e.Type == TaskSkipped:
		s.answer.tell(v, Continue) // a new path would start from where it no longer is
	case e.Type == PartialServe:
		s.books.PartialServes++
		s.driveOn(v)
	case e.Type == RouteFailure, e.Type == VehicleIdle && e.Task != roads.None && !e.finishes() && v.Remaining <= 0:
		s.routeFailure(v, e.Task)
	case v.Holds == roads.None && v.pins == 0 && len(v.Ahead) == 0 && v.wasRefilling() && (e.Type == TaskSkipped && v.Activity == Refilling || e.Type == EdgeFailure && v.Activity == Stopping):
		s.sendBack(v)
	default:
		v.BrokeDown = false
		s.assign(v)
	}
}

// signsOnAgain reports whether an event brings back a vehicle that has finished or was repaired.
// Only a shift on the clock waits for that.
func (v *vehicle) signsOnAgain(e *Event) bool {
	return v.s.terms.Clock && e.Type == VehicleIdle && e.Task == roads.None && (v.BrokeDown || v.Activity == Finished && v.s.givesWork())
}

// needsWayHome reports whether a vehicle that was told to finish turns out to be away from home.
func (v *vehicle) needsWayHome(e *Event) bool {
	return v.Activity == Finished && v.Node != v.End && !e.Late && (v.s.terms.Clock || v.s.books.Ending)
}

// wasRefilling reports whether a stopped vehicle's path was to end in a refill.
func (v *vehicle) wasRefilling() bool {
	return len(v.Path) > 0 && v.Path[len(v.Path)-1].Refill && !v.full()
}

// driveOn answers a partial serve. A vehicle that should not be on its way to refill
// is told to stop, again if need be: a "continue" would make an earlier "stop" stale.
func (s *Shift) driveOn(v *vehicle) {
	if v.Activity == Refilling || v.Activity == Serving && v.Holds != roads.None {
		s.answer.tell(v, Continue)
	} else {
		s.fleet.stop(v)
	}
}

func (s *Shift) routeFailure(v *vehicle, t roads.Task) {
	s.books.RouteFailures++
	if v.Horizon > 0 {
		v.giveUpAhead(nil)
	}
	if s.options.FailureCollaboration && s.tasks.states[t].Holder == v.index && !s.tasks.states[t].Pin {
		s.release(v)
	}
	if v.full() {
		s.assign(v) // the street ended at a refill site
	} else {
		s.sendBack(v)
	}
}

// dismiss takes a vehicle out of service and returns its work to the pool.
func (s *Shift) dismiss(v *vehicle, a Activity, action Action) {
	s.release(v)
	v.unpinAll()
	s.fleet.rest(v, a, action)
	s.offers.vehicleLeft()
}
