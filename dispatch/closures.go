package dispatch

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Closed reports whether a street is known to be closed.
func (s *Shift) Closed(e roads.Edge) bool { return s.closed[e] }

// AnyClosed reports whether some street is.
func (s *Shift) AnyClosed() bool { return s.routing.closures > 0 }

// closeStreet closes a street and stops the vehicles that were to drive it.
func (s *Shift) closeStreet(e roads.Edge) {
	s.setClosed(e, true)
	s.fleet.stopBefore(e)
	s.offers.taskWithdrawn()
}

// reopenStreet opens a street, and stops the vehicles that were let make a banned U-turn only because it was closed.
func (s *Shift) reopenStreet(e roads.Edge) {
	wasClosed := s.closed[e]
	s.setClosed(e, false)
	for i := 0; wasClosed && s.g.HasTurns() && i < len(s.fleet.vehicles); i++ {
		if v := &s.fleet.vehicles[i]; (v.Activity == Serving || v.Activity == Refilling) && v.breaksBanBeside(e) {
			s.fleet.stop(v)
		}
	}
	s.offers.streetReopened()
}

// breaksBanBeside reports whether the vehicle's path has a banned turn at either end of a street.
func (v *vehicle) breaksBanBeside(e roads.Edge) bool {
	g, driven := v.s.g, slices.Clone(v.Arrived)
	for _, step := range v.Path {
		driven = append(driven, step.Arc)
		if g.ArcInto(e, g.From(step.Arc)) != roads.None && g.EndsInBan(driven) {
			return true
		}
		if step.Refill {
			driven = driven[:0]
		}
	}
	return false
}

func (s *Shift) setClosed(e roads.Edge, closed bool) {
	if s.closed[e] == closed {
		return
	}
	s.closed[e] = closed
	if closed {
		s.routing.closures++
	} else {
		s.routing.closures--
	}
	for _, class := range s.routing.classes {
		class.repair(e)
	}
	s.journal.edge(e)
}
