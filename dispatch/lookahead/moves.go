package lookahead

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// perturb makes one random change to the plan around a task. Reinserting tasks one by one seldom
// reverses a long sequence or moves it to another trip, so some steps do that directly.
func (s *search) perturb(centre roads.Task) {
	at := s.positions[centre]
	if at.trip < 0 {
		s.displace(centre)
		return
	}
	t := s.trips[at.trip]
	switch draw := s.intN(32); {
	case draw == 0:
		first, last := s.span(t, s.facts[centre].rank)
		s.reverse(t, first, last)
	case draw == 1:
		r := s.routes[s.intN(len(s.routes))]
		s.exchange(t, r.trips[s.intN(r.nextTrip().slot+1)])
	case draw < 10:
		s.reconnect(centre)
	case draw < 14:
		s.reconnect(centre)
		fallthrough
	default:
		s.ruin(centre)
		s.recreate()
	}
}

// reconnect links a task to a nearby one of its class. Within one trip it reverses the tasks between them
// (2-opt). Across two trips it exchanges the rest of that class's tasks (2-opt*).
func (s *search) reconnect(centre roads.Task) {
	a, rank, skip := s.positions[centre], s.facts[centre].rank, s.intN(8)
	b := a
	for _, near := range s.neighbours.of(centre) {
		if at := s.positions[near]; at.trip >= 0 && s.facts[near].rank == rank {
			if b, skip = at, skip-1; skip < 0 {
				break
			}
		}
	}
	x, cutX := s.trips[a.trip], int(a.index)+s.intN(2)
	y, cutY := s.trips[b.trip], int(b.index)+s.intN(2)
	if s.intN(8) == 0 {
		// Hand the rest to any vehicle, after its own tasks of the class, or else refill first.
		r := s.routes[s.intN(len(s.routes))]
		if r == x.route {
			s.split(x, cutX)
			return
		}
		y = r.trips[slices.IndexFunc(r.trips, func(t *trip) bool {
			return t.highest > rank && (t.next == roads.None || s.ranks > 1) && (len(t.arcs) == 0 || s.ranks > 1)
		})]
		_, cutY = s.span(y, rank)
	}
	if x == y {
		s.reverse(x, min(cutX, cutY), max(cutX, cutY))
		return
	}
	_, endX := s.span(x, rank)
	firstY, endY := s.span(y, rank)
	if firstY > endY || !s.takesAll(y.route, x.arcs[cutX:endX]) || !s.takesAll(x.route, y.arcs[firstY:endY]) {
		return
	}
	s.touch(x)
	s.touch(y)
	if s.intN(2) == 0 && y.route.reverseArcs(y.arcs[firstY:endY], x.route) {
		cutY = firstY + endY - cutY
	}
	s.scratch = append(s.scratch[:0], x.arcs[cutX:endX]...)
	x.arcs = slices.Replace(x.arcs, cutX, endX, y.arcs[cutY:endY]...)
	y.arcs = slices.Replace(y.arcs, cutY, endY, s.scratch...)
	if s.intN(2) == 0 {
		y.route.reverseArcs(y.arcs[firstY:cutY+len(s.scratch)], y.route)
	}
	s.refresh(x)
	s.refresh(y)
}

// split puts a refill before position i of a trip.
func (s *search) split(t *trip, i int) {
	r, free := t.route, t.slot+1
	for len(r.trips[free].arcs) > 0 {
		free++
	}
	for ; free > t.slot+1; free-- {
		s.exchange(r.trips[free], r.trips[free-1])
	}
	next := r.trips[free]
	s.touch(t)
	s.touch(next)
	t.arcs, next.arcs = t.arcs[:i], append(next.arcs, t.arcs[i:]...)
	s.refresh(t)
	s.refresh(next)
}

// exchange swaps the tasks of two trips, if each route may have the other's.
func (s *search) exchange(a, b *trip) {
	if a == b || !s.takesAll(a.route, b.arcs) || !s.takesAll(b.route, a.arcs) {
		return
	}
	s.touch(a)
	s.touch(b)
	a.arcs, b.arcs = b.arcs, a.arcs
	s.refresh(a)
	s.refresh(b)
}

func (s *search) reverse(t *trip, from, to int) {
	if from >= to {
		return
	}
	s.touch(t)
	if t.route.reverseArcs(t.arcs[from:to], t.route) {
		s.refresh(t)
	}
}

// reverseArcs reverses the order and direction of arcs in place. If this route or the other could not serve
// one of them the other way, it changes nothing and returns false.
func (r *route) reverseArcs(arcs []roads.Arc, other *route) bool {
	for _, arc := range arcs {
		if back := r.services[arc].back; back == roads.None || !r.plannable(back) || !other.plannable(back) {
			return false
		}
	}
	slices.Reverse(arcs)
	for i, arc := range arcs {
		arcs[i] = r.services[arc].back
	}
	return true
}
