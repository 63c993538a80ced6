package lookahead

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Where time is short, completion gives a tier up after maxFailures tasks in a row have found no position.
const maxFailures = 16

// complete makes the plan whole and feasible: every route ends in time, and every task that there is time
// for is in a trip.
func (s *search) complete() {
	if s.limited {
		s.completeInTime()
	} else {
		for _, t := range s.tasks {
			if s.positions[t].trip == unplaced && !s.insert(t) {
				s.force(t)
			}
		}
	}
	s.keep()
	s.schedule()
}

func (s *search) completeInTime() {
	s.trimAll()
	if len(s.tasks)-s.placed() > 2*maxFailures {
		s.extend(slices.DeleteFunc(slices.Clone(s.routes), func(r *route) bool { return r.duration > r.limit*0.8 }))
	}
	s.setPrizes()
	for _, r := range s.routes {
		s.priceRoute(r)
	}
	var left []roads.Task
	for _, t := range s.tasks {
		if s.positions[t].trip == unplaced {
			left = append(left, t)
		}
	}
	for tier, offset := 0, s.intN(len(left)); tier < 2*s.ranks; tier++ {
		for i, failures := 0, 0; i < len(left) && failures < maxFailures; i++ {
			if t := left[(i+offset)%len(left)]; s.facts[t].tier() == tier && s.positions[t].trip == unplaced {
				if failures++; s.admit(t) {
					failures = 0
				}
			}
		}
	}
	s.trimAll() // insertion only estimates the time of an overflow
	s.setPrizes()
}

func (s *search) trimAll() {
	s.removed = s.removed[:0]
	for _, r := range s.routes {
		s.trim(r, math.MaxInt)
	}
	s.keep()
}

// admit tries to get a task into the plan. One that is worth it may displace others.
func (s *search) admit(t roads.Task) bool {
	c := s.candidate(t, math.Inf(1))
	if s.facts[t].tier() >= s.cut && len(s.tasks) > manyTasks {
		c.best.extra = s.prize(t)
	}
	if s.place(&c) == nil && s.facts[t].tier() < s.cut {
		if s.displace(t); s.change() > 0 {
			s.undo()
		}
	}
	s.keep()
	return s.positions[t].trip >= 0
}
