package lookahead

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// insertion is a candidate position for a task, with the cost that it would add to the plan.
type insertion struct {
	trip  *trip
	index int
	arc   roads.Arc
	extra float64
}

// candidate is a task that is looking for a position.
type candidate struct {
	*facts
	task       roads.Task
	directions []roads.Arc
	// forced accepts a position whatever the trip's load and the vehicle's time.
	forced bool
	// detours is about what it would add to the detours of the trip being tried.
	detours float64
	best    insertion
}

const (
	// In a plan of more than manyTasks tasks, a task is tried only in the trips of its nearestTried
	// nearest neighbours, because trying every position would be too slow.
	manyTasks    = 250
	nearestTried = 11
	// In a fleet of more than manyRoutes, a trip of its own is tried with about that many vehicles.
	manyRoutes = 40
	// A trip that is already likely to overflow gets no task that would raise that chance above
	// maxOverflowChance.
	maxOverflowChance = 0.97
	// Insertion skips one position in skipOneIn at random, so that repeated attempts give different
	// plans.
	skipOneIn = 64
)

func (s *search) candidate(task roads.Task, bound float64) candidate {
	return candidate{facts: &s.facts[task], task: task, directions: s.specs[task].Directions(), best: insertion{extra: bound}}
}

// insert puts an unplaced task where it costs least, unless that is more than its prize or there is no room
// or time. It reports whether it did.
func (s *search) insert(task roads.Task) bool {
	c := s.candidate(task, s.prize(task))
	return s.place(&c) != nil
}

// force inserts a task even if that overloads a trip or overruns a shift, and returns its route. That is
// nil if no route may have the task.
func (s *search) force(task roads.Task) *route {
	c := s.candidate(task, math.Inf(1))
	c.forced = true
	return s.place(&c)
}

func (s *search) place(c *candidate) *route {
	switch {
	case (len(s.tasks) > manyTasks || s.quick) && s.tryNearby(c):
	case len(s.tasks) > manyTasks && s.limited && c.tier() >= s.cut:
		for _, t := range s.trips {
			s.tryEnds(t, c)
		}
	default:
		for _, t := range s.trips {
			if first, last := s.span(t, c.rank); len(t.arcs) > 0 && first <= last {
				s.try(t, first, last, c)
			}
		}
	}
	s.tryEmpty(c)
	t := c.best.trip
	if t == nil {
		return nil
	}
	s.touch(t)
	s.add(t, c.best.index, c.best.arc)
	return t.route
}

// tryNearby tries the positions beside a task's nearest planned neighbours of its own class, and the ends
// of their trips. Those of a long trip are seldom near, so they are tried one time in four.
// It reports whether it has such a neighbour.
func (s *search) tryNearby(c *candidate) bool {
	found := 0
	s.visit++
	for _, near := range s.neighbours.of(c.task) {
		at := s.positions[near]
		if at.trip < 0 {
			continue
		}
		t := s.trips[at.trip]
		if (len(s.classes) > 1 || c.skipped) && !slices.ContainsFunc(c.directions, func(arc roads.Arc) bool { return s.takes(t.route, arc) }) {
			continue
		}
		if s.ranks == 1 || s.facts[near].rank == c.rank {
			// Neighbours are often next to each other, and the position between them is tried once.
			first, last := int(at.index), int(at.index)+1
			if first > 0 && s.tried[s.g.TaskOf(t.arcs[first-1])] == s.visit {
				first++
			}
			if last < len(t.arcs) && s.tried[s.g.TaskOf(t.arcs[last])] == s.visit {
				last--
			}
			if first <= last {
				s.try(t, first, last, c)
			}
			s.tried[near] = s.visit
			found++
		}
		if t.visit != s.visit {
			if t.visit = s.visit; len(t.arcs) <= longTrip || s.facts[near].rank != c.rank || s.intN(4) == 0 {
				s.tryEnds(t, c)
			}
		}
		if found == nearestTried {
			break
		}
	}
	return found > 0 && (c.best.trip != nil || !c.forced)
}

// tryEnds tries the first and the last position that a trip has for the task's class.
func (s *search) tryEnds(t *trip, c *candidate) {
	if first, last := s.span(t, c.rank); len(t.arcs) > 0 && first <= last {
		s.try(t, first, first, c)
		if last > first {
			s.try(t, last, last, c)
		}
	}
}

// tryEmpty tries the task in a trip of its own: as any vehicle's first, in place of one that this step has
// emptied, and after all the work of the least busy vehicle of each size.
func (s *search) tryEmpty(c *candidate) {
	try := func(t *trip) {
		if len(t.arcs) == 0 && t.lowest <= c.rank && c.rank <= t.highest {
			s.try(t, 0, 0, c)
		}
	}
	for _, class := range s.classes {
		class.leastBusy = nil
	}
	first, stride := 0, 1
	if len(s.routes) > manyRoutes && !c.forced {
		stride = 1 + len(s.routes)/manyRoutes
		first = s.intN(stride)
	}
	for i := first; i < len(s.routes); i += stride {
		r := s.routes[i]
		try(r.trips[0])
		if least := r.class.leastBusy; (r.last != nil || !r.full) && (s.ranks == 1 || r.nextTrip().lowest <= c.rank) &&
			(least == nil || r.busierThan(least) < 0) && (!c.skipped || !s.shift.Avoids(r.vehicle, c.task)) {
			r.class.leastBusy = r
		}
	}
	for _, class := range s.classes {
		if r := class.leastBusy; r != nil {
			try(r.trips[max(r.nextTrip().slot, 1)])
		}
	}
	for _, t := range s.touched {
		if t.slot > 0 {
			try(t)
		}
	}
}

// try evaluates positions first to last of a trip, and updates the candidate's best if one is cheaper. The
// cost of overflow is computed for each position near the trip's end, where the vehicle may run out. All
// earlier positions share one value.
func (s *search) try(t *trip, first, last int, c *candidate) {
	r, n := t.route, len(t.arcs)
	service := &r.services[c.directions[0]]
	spare, variance := t.room-t.mean, t.roomVariance+t.variance
	overflow := overflowChance(spare-c.mean, variance+c.variance)
	if !c.forced && (overflow > maxOverflowChance && t.overflow > 0.5 || r.duration+service.serve-service.length > r.limit) ||
		c.skipped && s.shift.Avoids(r.vehicle, c.task) {
		return
	}
	c.detours = 0
	if over := c.mean - spare; over > 0 {
		c.detours = max(math.Ceil(over/r.capacity)*min(t.cheapestDetour, service.refillDetour)-t.detours, 0)
	}
	risk, base := s.risk(overflow), t.deadhead+s.overload(t, c.mean)-t.cost
	if base+risk*(t.recourse+(overflow-t.overflow)*min(t.cheapestDetour, service.refillDetour))-service.length >= c.best.extra {
		return
	}
	// Walk back from the trip's end. with is the chance of having run out by the end of the new task,
	// and without the chance just before it. others is the expected refill detour of the tasks already
	// in the trip.
	with, without, others := overflow, t.overflow, t.recourse
	for i := n; i >= first; i-- {
		if i <= last {
			s.tryAt(t, i, base+risk*others, risk*(with-without), c)
		}
		if with == 0 || i == 0 || n-i >= tailTasks {
			for j := min(i-1, last); j >= first; j-- {
				s.tryAt(t, j, base+risk*others, risk*(with-without), c)
			}
			return
		}
		passed := &r.services[t.arcs[i-1]]
		spare, variance = spare+s.facts[passed.task].mean, variance-s.facts[passed.task].variance
		earlierWith, earlierWithout := min(overflowChance(spare-c.mean, variance+c.variance), with), 0.0
		if i > 1 && without > 0 {
			earlierWithout = min(overflowChance(spare, variance), without)
		}
		others += ((with - earlierWith) - (without - earlierWithout)) * passed.refillDetour
		with, without = earlierWith, earlierWithout
	}
}

// tryAt evaluates position i of a trip in each direction. The drive on from the task is read first: its
// row of the table is at hand, and it rules most positions out.
func (s *search) tryAt(t *trip, i int, base, detourWeight float64, c *candidate) {
	r, link := t.route, t.link(i)
	for _, arc := range c.directions {
		service := &r.services[arc]
		detour, risk := -link, base+detourWeight*service.refillDetour
		if i == len(t.arcs) {
			detour += r.drive(service.to, true, t.next)
		} else {
			detour += float64(r.Within(service.to, r.services[t.arcs[i]].from, c.best.extra-risk-detour))
		}
		if risk+detour >= c.best.extra || service.refillDetour == far {
			continue
		}
		if i == 0 {
			detour += t.toFirst(service.from)
		} else {
			detour += float64(r.Within(r.services[t.arcs[i-1]].to, service.from, c.best.extra-risk-detour))
		}
		extra, longer := risk+detour, detour+service.serve+c.detours
		if over := r.duration + longer - r.limit; extra >= c.best.extra || over > 0 && !c.forced {
			continue
		} else if over > 0 {
			extra += over
		}
		if extra += s.delayCost(r, c.phase(), longer); extra < c.best.extra && (c.forced || s.rng.Uint64()%skipOneIn != 0) {
			c.best = insertion{t, i, arc, extra}
		}
	}
}
