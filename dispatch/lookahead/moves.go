package lookahead

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

const (
	maxStringLength = 8
	maxRuinedTrips  = 4
	// meanRemoved is roughly how many tasks one ruin step removes.
	meanRemoved = 7
)

// removal is a removed task, with the key that sets the order of reinsertion.
type removal struct {
	task    roads.Task
	sortKey float64
}

// perturb makes one random change to the plan around a task. Reinserting tasks one by one seldom
// reverses a long sequence or moves it to another trip, so some steps do that directly.
func (s *search) perturb(centre roads.Task) {
	switch draw := s.intN(16); {
	case draw == 0:
		i := int(s.positions[centre].trip)
		s.reverse(i, 0, len(s.trips[i].arcs))
	case draw < 5:
		s.reconnect(centre)
	case draw < 7:
		s.reconnect(centre)
		fallthrough
	default:
		s.ruin(centre)
		s.recreate()
	}
}

// ruin removes a string (a run of consecutive tasks) from each of a few trips near a task.
func (s *search) ruin(centre roads.Task) {
	s.removed = s.removed[:0]
	s.visit++
	longest := min(maxStringLength, max(len(s.tasks)/max(len(s.trips)-1, 1), 3))
	trips := 1 + s.intN(min(max(4*meanRemoved/(1+longest)-1, 2), maxRuinedTrips))
	s.removeString(s.positions[centre], longest)
	for _, near := range s.neighbours[centre] {
		if trips <= 1 {
			break
		}
		if at := s.positions[near]; at.trip >= 0 && s.history[at.trip].visit != s.visit {
			s.removeString(at, longest)
			trips--
		}
	}
}

func (s *search) removeString(at position, longest int) {
	i := int(at.trip)
	s.touch(i)
	s.history[i].visit = s.visit
	t := &s.trips[i]
	n := 1 + s.intN(min(longest, len(t.arcs)))
	first := min(max(int(at.index)-s.intN(n), 0), len(t.arcs)-n)
	t.deadhead -= s.link(t, first)
	for j := first; j < first+n; j++ {
		service := &s.services[t.arcs[j]]
		d := s.demands[service.task]
		t.deadhead, t.serve, t.mean, t.variance = t.deadhead-s.link(t, j+1), t.serve-service.serve, t.mean-d.mean, t.variance-d.variance
		s.positions[service.task].trip = unplaced
		s.removed = append(s.removed, removal{task: service.task})
	}
	t.arcs = append(t.arcs[:first], t.arcs[first+n:]...)
	if len(t.arcs) == 0 {
		s.recompute(t)
		return
	}
	t.deadhead += s.link(t, first)
	s.index(i, first)
	s.price(t)
}

// recreate puts the removed tasks back: at random, largest first, furthest first or nearest first.
func (s *search) recreate() {
	order := s.intN(11)
	for i := range s.removed {
		r := s.removed[i]
		switch refillDetour := s.services[s.specs[r.task].Arcs[0]].refillDetour; {
		case order < 4:
			r.sortKey = s.uniform()
		case order < 7:
			r.sortKey = -s.demands[r.task].mean * (1 + s.uniform()/8)
		case order < 10:
			r.sortKey = -refillDetour
		default:
			r.sortKey = refillDetour
		}
		j := i
		for ; j > 0 && s.removed[j-1].sortKey > r.sortKey; j-- {
			s.removed[j] = s.removed[j-1]
		}
		s.removed[j] = r
	}
	for _, r := range s.removed {
		s.insert(r.task)
	}
}

// reconnect links a task to a nearby one. Within one trip it reverses the tasks between them (2-opt).
// Across two trips it exchanges their tails (2-opt*).
func (s *search) reconnect(centre roads.Task) {
	a, skip := s.positions[centre], s.intN(8)
	b := a
	for _, near := range s.neighbours[centre] {
		if at := s.positions[near]; at.trip >= 0 {
			if b, skip = at, skip-1; skip < 0 {
				break
			}
		}
	}
	i, cutI := int(a.trip), int(a.index)+s.intN(2)
	j, cutJ := int(b.trip), int(b.index)+s.intN(2)
	if s.intN(8) == 0 {
		// Move the tail to a vehicle with an empty trip, or else to a new free trip.
		if j, cutJ = s.intN(s.vehicleTrips), 0; len(s.trips[j].arcs) > 0 {
			j = s.emptyFreeTrip(s.trips[i].class)
		}
	}
	if i == j {
		s.reverse(i, min(cutI, cutJ), max(cutI, cutJ))
		return
	}
	s.touch(i)
	s.touch(j)
	x, y := &s.trips[i], &s.trips[j]
	if s.intN(2) == 0 && y.reverseArcs(y.arcs) {
		cutJ = len(y.arcs) - cutJ
	}
	s.scratch = append(s.scratch[:0], x.arcs[cutI:]...)
	x.arcs, y.arcs = append(x.arcs[:cutI], y.arcs[cutJ:]...), y.arcs[:cutJ]
	y.arcs = append(y.arcs, s.scratch...)
	if s.intN(2) == 0 {
		y.reverseArcs(y.arcs)
	}
	for _, trip := range [...]int{i, j} {
		s.index(trip, 0)
		s.recompute(&s.trips[trip])
	}
}

func (s *search) reverse(i, from, to int) {
	s.touch(i)
	if s.trips[i].reverseArcs(s.trips[i].arcs[from:to]) {
		s.index(i, from)
		s.recompute(&s.trips[i])
	}
}

// reverseArcs reverses the order and direction of arcs in place. If one of the tasks cannot be served
// the other way, it changes nothing and returns false.
func (a *distances) reverseArcs(arcs []roads.Arc) bool {
	for _, arc := range arcs {
		if back := a.services[arc].back; back == roads.None || !a.plannable(back) {
			return false
		}
	}
	slices.Reverse(arcs)
	for i, arc := range arcs {
		arcs[i] = a.services[arc].back
	}
	return true
}
