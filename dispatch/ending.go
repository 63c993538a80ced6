package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// ending decides when a shift is over, and tells the vehicles.
type ending struct {
	s        *Shift
	finished bool
}

// givesWork reports whether vehicles may still be given tasks.
func (s *Shift) givesWork() bool { return !s.books.Ending && !s.ending.finished }

// check runs last in every answer. Once there is no more work, it finishes the vehicles that
// are at rest, and the shift with the last of them.
func (e *ending) check() {
	s := e.s
	switch {
	case s.books.Resuming:
	case s.terms.Clock || s.books.Ending:
		e.checkAllHome()
	default:
		e.checkAllAtRest()
	}
}

// checkAllAtRest is for a shift without a clock, where nothing changes unless a vehicle reports. It is over
// when no task is left, or no vehicle will report again although all have been offered what waits.
func (e *ending) checkAllAtRest() {
	fleet := &e.s.fleet
	absent := fleet.count[Expected] + fleet.count[OnBreak]
	if e.s.tasks.open() > 0 && fleet.driving()+absent > 0 || fleet.driving() > 0 && fleet.count[StandingBy]+absent == 0 {
		return
	}
	for i := range fleet.vehicles {
		if v := &fleet.vehicles[i]; v.Activity == StandingBy || (v.Activity == Expected || v.Activity == OnBreak) && v.doneForTheDay() {
			fleet.rest(v, Finished, Finish)
		}
	}
	if fleet.driving()+fleet.count[Expected]+fleet.count[OnBreak] == 0 {
		e.finish()
	}
}

// checkAllHome is for a shift on the clock, or one that was told to end. It is over when no task could
// ever be done, and every vehicle in service is home.
func (e *ending) checkAllHome() {
	s, fleet := e.s, &e.s.fleet
	if s.givesWork() && s.tasks.open() > 0 && (fleet.driving() > 0 || e.workMayBecomePossible()) {
		return
	}
	for i := range fleet.vehicles {
		v := &fleet.vehicles[i]
		neverSetOut := v.Activity == Expected && v.Node == v.Start && v.Cost == 0
		if neverSetOut || (v.Activity == Expected || v.Activity == OnBreak) && v.doneForTheDay() ||
			v.Activity == StandingBy && (v.Node == v.End || !e.waitsFor(v)) {
			fleet.rest(v, Finished, Finish)
		}
	}
	if fleet.driving()+fleet.count[Expected]+fleet.count[StandingBy]+fleet.count[OnBreak] == 0 {
		e.finish()
	}
}

// doneForTheDay reports whether a vehicle is home, with no load that it must tip first. One that is
// expected may never report, so end_shift alone is no reason to wait for its load.
func (v *vehicle) doneForTheDay() bool {
	mustTip := v.s.g.Network().FinalUnload || v.s.books.Ending && v.Activity == OnBreak
	return v.Node == v.End && (v.full() || !mustTip)
}

// waitsFor reports whether the shift waits for a vehicle that has no way home. A street may reopen, or the
// vehicle may have reported a wrong junction. Once told to end, the shift waits only for a street.
func (e *ending) waitsFor(v *vehicle) bool {
	if !e.s.books.Ending {
		return !e.finished
	}
	unblocked := v.withAllOpen()
	return e.s.terms.Clock && !math.IsInf(unblocked.base.home.Dist(unblocked.place), 1)
}

func (e *ending) finish() {
	fleet := &e.s.fleet
	for i := 0; !e.finished && fleet.count[Released] > 0 && i < len(fleet.vehicles); i++ {
		if v := &fleet.vehicles[i]; v.Activity == Released {
			e.s.answer.tell(v, Finish)
		}
	}
	e.finished = true
}

// workMayBecomePossible reports whether some task could still be done in time, were every street to reopen
// and every absent vehicle to report. No vehicle is driving, so those that stand by have been offered all.
func (e *ending) workMayBecomePossible() bool {
	s, fleet := e.s, &e.s.fleet
	allOut := int(fleet.count[Removed]+fleet.count[Finished]) == len(fleet.vehicles)
	for i := range fleet.vehicles {
		v := &fleet.vehicles[i]
		switch {
		case v.Activity == Finished, v.Activity == Removed && !allOut:
		case v.Activity == StandingBy && v.Node == v.End && s.routing.closures == 0:
		default:
			unblocked := v.withAllOpen()
			unblocked.Time = max(v.Time, s.books.Time)
			if unblocked.anyWorkFrom(unblocked.place, unblocked.timeLeft(), nil) || unblocked.anyWorkFrom(unblocked.End, unblocked.timeLeft(), nil) {
				return true
			}
		}
	}
	return false
}

// withAllOpen is a copy of the vehicle for which no street is closed.
func (v *vehicle) withAllOpen() *vehicle {
	s, unblocked := v.s, *v
	if s.routing.closures > 0 {
		if s.allOpen == nil {
			s.allOpen = &routing{}
			s.allOpen.init(s.g, make(roads.Closures, s.g.Edges()))
		}
		unblocked.paths = s.allOpen.forVehicle(&v.Vehicle)
		unblocked.base = unblocked.paths.base(v.End)
	}
	return &unblocked
}
