package dispatch

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// endIfDue stops the work once the shift's time has reached Terms.EndsAt, unless it was resumed after that.
func (s *Shift) endIfDue() {
	if at := s.terms.EndsAt; at > 0 && s.books.Time >= at && s.books.EndedOrResumed < at && s.givesWork() {
		s.endWork()
	}
}

// endWork takes every task back. Vehicles that were to serve one are stopped, so that they report where they are
// and what they have served, and are then sent to unload and home.
func (s *Shift) endWork() {
	if s.books.Ending {
		return
	}
	s.books.Ending, s.books.Resuming, s.books.EndedOrResumed = true, false, s.books.Time
	for i := range s.fleet.vehicles {
		v := &s.fleet.vehicles[i]
		if v.Holds != roads.None {
			s.release(v)
			s.journal.vehicle(v) // one that drives on to refill changes in nothing else
		}
		v.unpinAll()
		if v.Activity == Serving || v.Activity == Refilling && slices.ContainsFunc(v.Path, func(step Step) bool { return step.Serve }) {
			s.fleet.stop(v)
		}
	}
	s.offers.timePassed()
}

// endNow finishes the shift wherever its vehicles are. Those away from home are released, so that
// one that reports again is still given the way there.
func (s *Shift) endNow() {
	s.endWork()
	for i := range s.fleet.vehicles {
		if v := &s.fleet.vehicles[i]; v.InService() {
			atHome := v.Node == v.End && v.full() && v.Activity != Stopping && v.Activity != Refilling
			if s.fleet.rest(v, Released, Finish); atHome {
				s.fleet.setActivity(v, Finished)
			}
		}
	}
}

// resume makes the shift run again. Finished vehicles may have been parked, so they get no work until they sign on.
func (s *Shift) resume() {
	s.books.Ending, s.books.Resuming, s.books.EndedOrResumed = false, true, s.books.Time
	s.ending.finished = false
	for i := range s.fleet.vehicles {
		if v := &s.fleet.vehicles[i]; v.Activity == Finished {
			s.fleet.setActivity(v, Expected)
		}
	}
	s.offers.timePassed()
}

// Deadline is the next time at which a shift on the clock may end although nobody reports, or +Inf. That is at
// Terms.EndsAt, or when every vehicle's shift length has run out. The caller should then send OfferWork.
func (s *Shift) Deadline() float64 {
	deadline := math.Inf(1)
	if !s.terms.Clock || !s.givesWork() {
		return deadline
	}
	if s.books.EndedOrResumed < s.terms.EndsAt {
		deadline = s.terms.EndsAt
	}
	last := 0.0
	for i := range s.fleet.vehicles {
		v := &s.fleet.vehicles[i]
		if v.ShiftLength == 0 {
			return deadline
		}
		last = max(last, v.Since+v.ShiftLength)
	}
	if last > s.books.Time {
		return min(deadline, last)
	}
	return deadline
}
