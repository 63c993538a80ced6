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
	changes
	neighbours *neighbours
	rng        rand.PCG
	// stop, once closed, ends the search early.
	stop <-chan struct{}

	// quick says that this step tries even a small plan's tasks only beside their neighbours.
	quick        bool
	tasksPerTrip int
	// visit numbers the current neighbour scan.
	visit uint64
	// tried is, by task, the last scan that tried the positions beside it.
	tried   []uint64
	removed []removal
	scratch []roads.Arc
}

func (s *search) intN(n int) int   { return int(s.rng.Uint64() >> 32 * uint64(n) >> 32) }
func (s *search) uniform() float64 { return float64(s.rng.Uint64()>>11) / (1 << 53) }

// tolerance stops a rounding error from counting as a change of cost.
const tolerance = 1e-4

// annealing is one run of the search. Its temperatures are fractions of the mean travel per task, so they
// suit any scale of network.
type annealing struct {
	steps              int
	startTemp, endTemp float64
	// focus, if set, has half of the steps made near that route's next tasks.
	focus *route
	// unfinished keeps the last plan and not the best, as the search is to go on from it.
	unfinished bool
	// quickSteps is how many quick steps follow each one that tries every position.
	quickSteps int
}

func (s *search) anneal(a annealing) {
	placed := s.placed()
	if placed == 0 {
		return
	}
	temperature := a.startTemp * s.measure(placed)
	cooling := math.Pow(a.endTemp/a.startTemp, 1/float64(a.steps))
	aboveBest := 0.0
	for step := range a.steps {
		if step%stopCheckSteps == 0 && s.stopped() {
			break
		}
		centre := s.anyTask(placed)
		if a.focus != nil && step%2 == 0 {
			centre = s.nearRoute(a.focus, centre)
		}
		s.quick = step%(a.quickSteps+1) > 0
		s.perturb(centre)
		if delta := s.change(); delta < tolerance-temperature*math.Log(1-s.uniform()) {
			s.accept()
			if aboveBest += delta; aboveBest < -tolerance {
				aboveBest = 0
				s.save()
			}
		} else {
			s.undo()
		}
		temperature *= cooling
	}
	if s.quick = false; a.unfinished {
		s.save()
	}
	s.returnToBest()
}

// measure sets tasksPerTrip, and returns the mean travel per task. The drives from and to the refill site are
// left out: they measure how far away the site is, not how far apart the tasks are.
func (s *search) measure(placed int) float64 {
	travel, trips := 0.0, 0
	for _, t := range s.trips {
		for _, arc := range t.arcs {
			travel += t.route.services[arc].length
		}
		travel, trips = travel+t.deadhead, trips+min(len(t.arcs), 1)
	}
	s.tasksPerTrip = placed / trips
	return travel/float64(placed) + 1
}

// anyTask picks a task at random. Where many are left for want of time, it picks few of those.
func (s *search) anyTask(placed int) roads.Task {
	task := s.tasks[s.intN(len(s.tasks))]
	for tries := 4 * len(s.tasks) / placed; tries > 0 && s.positions[task].trip < 0 && s.facts[task].tier() >= s.cut; tries-- {
		task = s.tasks[s.intN(len(s.tasks))]
	}
	return task
}

// nearRoute picks one of the first few tasks of a route's present trip, or its last. If that trip is empty
// it picks a task near the route's start.
func (s *search) nearRoute(r *route, otherwise roads.Task) roads.Task {
	if arcs := r.trips[0].arcs; len(arcs) > 0 {
		const ahead = 4
		j := s.intN(ahead + 2)
		if j >= min(len(arcs), ahead) {
			j = len(arcs) - 1
		}
		return r.services[arcs[j]].task
	}
	distance := func(t roads.Task) int32 { return r.Dist(r.start, r.services[s.specs[t].Arcs[0]].from) }
	for range 4 {
		if other := s.tasks[s.intN(len(s.tasks))]; distance(other) < distance(otherwise) {
			otherwise = other
		}
	}
	return otherwise
}
