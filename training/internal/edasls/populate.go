package edasls

import (
	"cmp"
	"math"
	"slices"
)

// attempts is how often a greedy order may turn out a duplicate before a random one is taken.
const attempts = 100

// populate adds a member: the first five by the path-scanning rules, the rest by nearest neighbour.
func (s *search) populate() {
	o, fresh := s.child, false
	for i := 0; i < attempts && !fresh; i++ {
		s.scan(o, len(s.population))
		fresh = !s.contains(o)
	}
	if !fresh {
		for i, t := range s.random.Perm(len(s.tasks)) {
			if o[i+1] = s.tasks[t]; s.random.IntN(2) == 0 {
				o[i+1] = s.back(o[i+1])
			}
		}
	}
	s.population = append(s.population, member{order: slices.Clone(o)})
}

// scan fills o by taking, on one of the samples, the nearest task that is expected to fit.
// Ties go by the rule, and then by chance.
func (s *search) scan(o order, rule int) {
	demand := s.shifts[s.random.IntN(samplesPerGeneration)].demand
	remaining, at, room := s.directions(s.remaining[:0], s.tasks), depotVisit, s.capacity
	for i := 1; len(remaining) > 0; {
		next, nearest, lowest, ties := depotVisit, math.Inf(1), 0.0, 0
		for _, v := range remaining {
			gap := s.gap(at, v)
			if gap > nearest || at != depotVisit && s.visits[v].demand > room {
				continue
			}
			priority := s.priority(rule, v, room)
			switch cmp.Or(cmp.Compare(gap, nearest), cmp.Compare(priority, lowest)) {
			case -1:
				next, nearest, lowest, ties = v, gap, priority, 1
			case 0:
				if ties++; s.random.IntN(ties) == 0 {
					next = v
				}
			}
		}
		if at = next; next == depotVisit {
			room = s.capacity
			continue
		}
		o[i], remaining, room = next, s.removeTask(remaining, next), room-demand[s.visits[next].task]
		i++
	}
}

// priority is lowest for the task that a path-scanning rule, numbered from 0, prefers.
func (s *search) priority(rule int, v visit, room float64) float64 {
	const farthest, nearest, densest, sparsest, byLoad = 0, 1, 2, 3, 4
	switch {
	case rule == farthest, rule == byLoad && room > s.capacity/2:
		return -s.gap(v, depotVisit)
	case rule == nearest, rule == byLoad:
		return s.gap(v, depotVisit)
	case rule == densest:
		return -s.visits[v].demand / s.visits[v].serveCost
	case rule == sparsest:
		return s.visits[v].demand / s.visits[v].serveCost
	}
	return 0
}
