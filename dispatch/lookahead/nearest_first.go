package lookahead

import (
	"cmp"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// extend lengthens routes as a driver would who always takes the nearest street: tier by tier, and the
// vehicle that is free soonest first. It stops each route where its time ends.
func (s *search) extend(routes []*route) {
	var waiting [tiers]int
	for _, t := range s.tasks {
		if s.positions[t].trip == unplaced {
			waiting[s.facts[t].tier()]++
		}
	}
	for tier, n := range waiting {
		if n == 0 {
			continue
		}
		open := slices.DeleteFunc(slices.Clone(routes), func(r *route) bool { return 2*int(r.nextTrip().lowest) > tier })
		for n > 0 && len(open) > 0 && !s.stopped() {
			r := slices.MinFunc(open, func(a, b *route) int { return cmp.Compare(a.finish()-a.nextTrip().exit, b.finish()-b.nextTrip().exit) })
			if s.extendOnce(r, tier) {
				n--
			} else {
				open = slices.DeleteFunc(open, func(other *route) bool { return other == r })
			}
		}
	}
}

// extendOnce adds the nearest task of a tier to the end of a route, after a refill if it would not fit.
func (s *search) extendOnce(r *route, tier int) bool {
	t, at := r.trips[0], r.start
	if r.last != nil {
		t, at = r.last, r.services[r.last.arcs[len(r.last.arcs)-1]].to
	}
	timeLeft := r.limit - r.duration + t.exit
	arc := s.nearestTask(r, at, tier, timeLeft)
	if arc != roads.None && (r.last != nil || !r.full) && t.mean+s.facts[s.g.TaskOf(arc)].mean > t.room {
		t, arc = r.trips[t.slot+1], s.nearestTask(r, r.site[at], tier, timeLeft-float64(r.toSite[at]))
	}
	if arc == roads.None {
		return false
	}
	// The table may estimate a long drive otherwise than the search found it.
	if s.add(t, len(t.arcs), arc); r.duration > r.limit {
		s.remove(t, len(t.arcs)-1, 1)
		return false
	}
	return true
}

// nearestTask is the nearest unplaced task of a tier that a route could serve and get home in time, or roads.None.
func (s *search) nearestTask(r *route, from roads.Place, tier int, timeLeft float64) roads.Arc {
	arc, _ := r.nearest(from, timeLeft, func(arc roads.Arc, approach float64) bool {
		service := &r.services[arc]
		return s.positions[service.task].trip == unplaced && s.facts[service.task].tier() == tier && s.takes(r, arc) &&
			approach+service.serve+float64(r.home.loaded[service.to]) <= timeLeft
	})
	return arc
}

// nearest is the nearest arc within reach that is wanted, or roads.None, and the cost of getting there.
func (r *route) nearest(from roads.Place, reach float64, wanted func(arc roads.Arc, approach float64) bool) (roads.Arc, float64) {
	search := r.class.searchFrom(from)
	for at := search.Next(); at != roads.None && search.Dist(at)/r.Unit <= reach; at = search.Next() {
		for _, link := range r.places.Starts(at) {
			if approach := search.Dist(at) / r.Unit; wanted(link.Arc, approach) {
				return link.Arc, approach
			}
		}
	}
	return roads.None, 0
}
