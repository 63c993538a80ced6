package lookahead

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// insertion is a candidate position for a task, with the cost that it would add to the plan.
type insertion struct {
	trip, index int
	arc         roads.Arc
	extra       float64
}

const (
	// In a plan of more than manyTasks tasks, a task is tried only in the trips of its nearestTried
	// nearest neighbours, because trying every position would be too slow.
	manyTasks    = 250
	nearestTried = 14
	// A trip that is already likely to overflow gets no task that would raise that chance above
	// maxOverflowChance.
	maxOverflowChance = 0.97
	// Insertion skips one position in skipOneIn at random, so that repeated attempts give different
	// plans.
	skipOneIn = 64
)

// insert puts an unplaced task where it costs least.
func (s *search) insert(task roads.Task) {
	best := insertion{trip: -1, extra: math.Inf(1)}
	directions := s.specs[task].Directions()
	if len(s.tasks) <= manyTasks || !s.tryNearby(task, directions, &best) {
		for i := range s.trips {
			if t := &s.trips[i]; len(t.arcs) > 0 {
				s.try(i, 0, len(t.arcs), directions, &best)
			}
		}
	}
	s.tryEmpty(directions, &best)
	s.touch(best.trip)
	t, d := &s.trips[best.trip], s.demands[task]
	service := &t.services[best.arc]
	t.deadhead += t.gap(s.before(t, best.index), service.from) + t.gap(service.to, s.after(t, best.index)) - s.link(t, best.index)
	t.serve, t.mean, t.variance = t.serve+service.serve, t.mean+d.mean, t.variance+d.variance
	t.arcs = slices.Insert(t.arcs, best.index, best.arc)
	s.index(best.trip, best.index)
	s.price(t)
}

// tryNearby tries the positions beside a task's nearest planned neighbours, and both ends of their
// trips. It reports whether any neighbour is in a trip.
func (s *search) tryNearby(task roads.Task, directions []roads.Arc, best *insertion) bool {
	found := 0
	s.visit++
	for _, near := range s.neighbours[task] {
		at := s.positions[near]
		if at.trip < 0 || len(s.classes) > 1 && !slices.ContainsFunc(directions, s.trips[at.trip].plannable) {
			continue
		}
		i := int(at.trip)
		s.try(i, int(at.index), int(at.index)+1, directions, best)
		if s.history[i].visit != s.visit {
			s.history[i].visit = s.visit
			s.try(i, 0, 0, directions, best)
			s.try(i, len(s.trips[i].arcs), len(s.trips[i].arcs), directions, best)
		}
		if found++; found == nearestTried {
			break
		}
	}
	return found > 0
}

// tryEmpty tries the task in the empty trips of vehicles and in a new free trip. The free trip is the
// fallback, so every task gets a position. Of consecutive vehicles with the same start and capacity,
// only the first is tried unless time matters.
func (s *search) tryEmpty(directions []roads.Arc, best *insertion) {
	var last tripStart
	for i := range s.vehicleTrips {
		if t := &s.trips[i]; len(t.arcs) == 0 && (t.start != last.start || t.room != last.room || t.class != last.class || s.timed) {
			last = t.tripStart
			s.try(i, 0, 0, directions, best)
		}
	}
	for _, c := range s.classes {
		if c.vehicles == 0 {
			continue
		}
		i := s.emptyFreeTrip(c)
		s.try(i, 0, 0, directions, best)
		for _, arc := range directions {
			if best.trip < 0 && c.current.plannable(arc) {
				*best = insertion{trip: i, arc: arc, extra: math.Inf(1)}
			}
		}
	}
}

// emptyFreeTrip returns the index of a free trip with no tasks, adding one if necessary.
func (s *search) emptyFreeTrip(c *sizeClass) int {
	for i := len(s.trips) - 1; i >= s.vehicleTrips; i-- {
		if len(s.trips[i].arcs) == 0 && s.trips[i].class == c {
			return i
		}
	}
	s.growHistory(len(s.trips) + 1)
	return s.addTrip(c.free)
}

// try evaluates positions first to last of a trip, and updates best if one is cheaper. The cost of
// overflow is computed for each position near the trip's end, where the vehicle may run out. All
// earlier positions share one value.
func (s *search) try(trip, first, last int, directions []roads.Arc, best *insertion) {
	t := &s.trips[trip]
	service := &t.services[directions[0]]
	d, n := s.demands[service.task], len(t.arcs)
	spare, variance := t.room-t.mean, t.roomVariance+t.variance
	overflow := overflowChance(spare-d.mean, variance+d.variance)
	if overflow > maxOverflowChance && t.overflow > 0.5 {
		return
	}
	risk, base := s.risk(overflow), t.deadhead+s.overload(t, d.mean)-t.cost
	if base+risk*(t.recourse+(overflow-t.overflow)*min(t.cheapestDetour, service.refillDetour))+s.lateness(t, t.deadhead+t.serve) >= best.extra {
		return
	}
	// Walk back from the trip's end. with is the chance of having run out by the end of the new task,
	// and without the chance just before it. others is the expected refill detour of the tasks already
	// in the trip.
	with, without, others := overflow, t.overflow, t.recourse
	for i := n; i >= first; i-- {
		if i <= last {
			s.tryAt(trip, i, directions, base+risk*others, risk*(with-without), best)
		}
		if with == 0 || i == 0 || n-i >= tailTasks {
			s.tryRange(trip, first, min(i-1, last), directions, base+risk*others, risk*(with-without), best)
			return
		}
		passed := &t.services[t.arcs[i-1]]
		spare, variance = spare+s.demands[passed.task].mean, variance-s.demands[passed.task].variance
		earlierWith, earlierWithout := min(overflowChance(spare-d.mean, variance+d.variance), with), 0.0
		if i > 1 && without > 0 {
			earlierWithout = min(overflowChance(spare, variance), without)
		}
		others += ((with - earlierWith) - (without - earlierWithout)) * passed.refillDetour
		with, without = earlierWith, earlierWithout
	}
}

// tryRange calls tryAt for a range of positions. Most are far from the task, so a cheap integer bound
// on the detour rules them out first.
func (s *search) tryRange(trip, first, last int, directions []roads.Arc, base, detourWeight float64, best *insertion) {
	t := &s.trips[trip]
	arcs, services := t.arcs, t.services
	one, other := &services[directions[0]], &services[directions[len(directions)-1]]
	least := base + min(detourWeight*one.refillDetour, detourWeight*other.refillDetour)
	for i := last; i >= max(first, 1); i-- {
		from, to := services[arcs[i-1]].to, services[arcs[i]].from
		detour := min(t.Dist(from, one.from)+t.Dist(one.to, to), t.Dist(from, other.from)+t.Dist(other.to, to)) - t.Dist(from, to)
		if !(least+float64(detour) >= best.extra) { // NaN, from an arc that cannot be planned, rules nothing out
			s.tryAt(trip, i, directions, base, detourWeight, best)
		}
	}
	if first == 0 && last >= 0 {
		s.tryAt(trip, 0, directions, base, detourWeight, best)
	}
}

// tryAt evaluates position i of a trip in each direction, and updates best if that is cheaper.
func (s *search) tryAt(trip, i int, directions []roads.Arc, base, detourWeight float64, best *insertion) {
	t := &s.trips[trip]
	from, to := s.before(t, i), s.after(t, i)
	inner := from != roads.None && to != roads.None
	var link float64
	if inner {
		link = float64(t.Dist(from, to))
	} else {
		link = s.link(t, i)
	}
	for _, arc := range directions {
		service := &t.services[arc]
		var detour float64
		if inner {
			detour = float64(t.Dist(from, service.from)+t.Dist(service.to, to)) - link
		} else {
			detour = t.gap(from, service.from) + t.gap(service.to, to) - link
		}
		extra := base + detour + detourWeight*service.refillDetour
		if !(extra < best.extra) { // an arc that cannot be planned gives NaN or +Inf
			continue
		}
		extra += s.lateness(t, t.deadhead+detour+t.serve+service.serve)
		if extra < best.extra && s.rng.Uint64()%skipOneIn != 0 {
			*best = insertion{trip, i, arc, extra}
		}
	}
}
