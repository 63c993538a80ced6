package lookahead

import (
	"cmp"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
)

// takeTrip gives a full vehicle the longest trip that nobody has begun, if that costs no more. Starting long
// trips first leaves the short ones to even out finish times and to absorb tasks that did not fit elsewhere.
func (s *search) takeTrip(r *route) {
	if !r.full {
		return
	}
	s.closeUp(r)
	own := r.trips[0]
	length := func(t *trip) float64 {
		return t.entry + t.deadhead + t.serve + float64(t.route.toSite[t.route.services[t.arcs[len(t.arcs)-1]].to])
	}
	var longer []*trip
	for _, t := range s.trips {
		notBegun := t.slot > 0 || t.route.full && (t.route.ready > r.ready || s.shift.Vehicle(t.route.vehicle).Activity == dispatch.Expected)
		if len(t.arcs) > 0 && notBegun && t != own && (len(own.arcs) == 0 || length(t) > length(own) && s.ranks == 1) {
			longer = append(longer, t)
		}
	}
	// An idle vehicle takes a trip that would have waited for a refill, whatever that costs, if it has the time.
	relieves := func(t *trip) bool { return r.last == nil && t.slot > 0 }
	slices.SortStableFunc(longer, func(a, b *trip) int {
		if relieves(a) != relieves(b) {
			return b.slot - a.slot
		}
		return cmp.Compare(length(b), length(a))
	})
	for _, t := range longer[:min(len(longer), maxTripsTried)] {
		idle := relieves(t)
		if s.exchange(own, t); len(s.touched) > 0 && (s.change() < tolerance || idle && r.duration <= r.limit) {
			s.keep()
			return
		}
		s.undo()
	}
}

const maxTripsTried = 4

// closeUp makes the first trip with tasks the first trip of a full vehicle.
func (s *search) closeUp(r *route) {
	if r.full && r.last != nil {
		s.exchange(r.trips[0], r.trips[slices.IndexFunc(r.trips, func(t *trip) bool { return len(t.arcs) > 0 })])
		s.keep()
	}
}
