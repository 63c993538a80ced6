package lookahead

import (
	"math"
	"math/rand/v2"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// search improves a plan by ruin and recreate under simulated annealing, after Christiaens
// and Vanden Berghe's slack induction by string removals (2020).
type search struct {
	plan
	specs      []roads.Job
	neighbours [][]roads.Task
	rng        rand.PCG
	// stop, once closed, ends the search early.
	stop <-chan struct{}

	history []tripHistory // by trip
	// touched lists the trips that this step has changed, and unsaved those that differ
	// from the best plan seen.
	touched, unsaved []int
	// visit numbers the current neighbour scan. A trip with the same number has been seen in it.
	visit   uint64
	removed []removal
	scratch []roads.Arc
}

// tripHistory holds earlier versions of a trip, so that changes can be undone: last is from before the
// current step, and best is from the best plan seen.
type tripHistory struct {
	last, best       trip
	touched, unsaved bool
	visit            uint64
}

func (s *search) growHistory(trips int) {
	for len(s.history) < trips {
		s.history = append(s.history, tripHistory{})
	}
}

func (s *search) intN(n int) int   { return int(s.rng.Uint64() >> 32 * uint64(n) >> 32) }
func (s *search) uniform() float64 { return float64(s.rng.Uint64()>>11) / (1 << 53) }

// touch saves a trip for undo. Call it before changing the trip.
func (s *search) touch(i int) {
	if m := &s.history[i]; !m.touched {
		m.touched, s.touched = true, append(s.touched, i)
		m.last.copyFrom(&s.trips[i])
	}
}

// change returns how much the current step has added to the plan's cost.
func (s *search) change() (delta float64) {
	for _, i := range s.touched {
		delta += s.trips[i].cost - s.history[i].last.cost
	}
	return delta
}

func (s *search) undo() {
	for _, i := range s.touched {
		s.history[i].touched = false
		s.trips[i].copyFrom(&s.history[i].last)
		s.index(i, 0)
	}
	s.touched = s.touched[:0]
}

func (s *search) accept() {
	for _, i := range s.touched {
		m := &s.history[i]
		m.touched = false
		if !m.unsaved {
			m.unsaved, s.unsaved = true, append(s.unsaved, i)
			m.best, m.last = m.last, m.best
		}
	}
	s.touched = s.touched[:0]
}

// save marks the current plan as the best seen.
func (s *search) save() {
	for _, i := range s.unsaved {
		s.history[i].unsaved = false
	}
	s.unsaved = s.unsaved[:0]
}

func (s *search) returnToBest() {
	for _, i := range s.unsaved {
		s.trips[i].copyFrom(&s.history[i].best)
		s.index(i, 0)
	}
	s.save()
}

// complete inserts every unplaced task.
func (s *search) complete() {
	s.growHistory(len(s.trips))
	for _, t := range s.tasks {
		if s.positions[t].trip == unplaced {
			s.insert(t)
		}
	}
	s.accept()
	s.save()
	s.schedule()
}

// anneal runs simulated annealing and ends on the best plan seen. The temperatures are fractions of
// the mean travel per task, so they suit any scale of network. If focus is a trip's index, half of the
// steps are made near that trip.
func (s *search) anneal(steps int, startTemp, endTemp float64, focus int) {
	if len(s.tasks) == 0 {
		return
	}
	temperature := startTemp * s.travelPerTask()
	cooling := math.Pow(endTemp/startTemp, 1/float64(steps))
	aboveBest := 0.0
	for step := range steps {
		if step%stopCheckSteps == 0 && s.stopped() {
			break
		}
		centre := s.tasks[s.intN(len(s.tasks))]
		if focus >= 0 && step%2 == 0 {
			centre = s.nearTrip(focus, centre)
		}
		s.perturb(centre)
		// The margin stops a rounding error from counting as an improvement.
		const margin = 1e-6
		if delta := s.change(); delta < margin-temperature*math.Log(1-s.uniform()) {
			s.accept()
			if aboveBest += delta; aboveBest < -margin {
				aboveBest = 0
				s.save()
			}
		} else {
			s.undo()
		}
		temperature *= cooling
	}
	s.returnToBest()
}

func (s *search) travelPerTask() float64 {
	total := 0.0
	for i := range s.trips {
		t := &s.trips[i]
		for _, arc := range t.arcs {
			total += t.length(arc)
		}
		// The drives from and to the refill site are left out: they measure how far away the site is,
		// not how far apart the tasks are.
		for j := 1; j < len(t.arcs); j++ {
			total += s.link(t, j)
		}
	}
	return total/float64(len(s.tasks)) + 1
}

// nearTrip picks one of a trip's first few tasks or its last task. For an empty trip it picks a task
// near the trip's start.
func (s *search) nearTrip(i int, otherwise roads.Task) roads.Task {
	t := &s.trips[i]
	if n := len(t.arcs); n > 0 {
		const ahead = 4
		if j := s.intN(ahead + 2); j < min(n, ahead) {
			return s.services[t.arcs[j]].task
		}
		return s.services[t.arcs[n-1]].task
	}
	for range 4 {
		if other := s.tasks[s.intN(len(s.tasks))]; s.distanceTo(t, other) < s.distanceTo(t, otherwise) {
			otherwise = other
		}
	}
	return otherwise
}

func (s *search) distanceTo(t *trip, task roads.Task) int32 {
	return t.Dist(t.start, t.services[s.specs[task].Arcs[0]].from)
}
