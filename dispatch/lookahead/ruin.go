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
	// Where tasks are left for want of time, a step also tries up to maxLeftTried of those nearby.
	maxLeftTried = 5
	// A trip of more than longTrip tasks is long.
	longTrip = 30
)

// removal is a task to insert, with the key that sets the order of insertion.
type removal struct {
	task    roads.Task
	sortKey float64
}

// ruin removes a string (a run of consecutive tasks) from each of a few trips near a task.
func (s *search) ruin(centre roads.Task) {
	s.removed = s.removed[:0]
	for _, near := range s.neighbours.of(centre) {
		if !s.limited || len(s.removed) == maxLeftTried {
			break
		}
		if s.positions[near].trip == unplaced && s.facts[near].tier() <= max(s.cut, s.facts[centre].tier()) {
			s.removed, s.wereLeft = append(s.removed, removal{task: near}), append(s.wereLeft, near)
		}
	}
	s.visit++
	longest := min(maxStringLength, max(s.tasksPerTrip, 3))
	trips := 1 + s.intN(min(max(4*meanRemoved/(1+longest)-1, 2), maxRuinedTrips))
	s.removeString(s.positions[centre], longest)
	// A long trip often passes a place more than once, and each pass may give a string.
	again := s.tasksPerTrip > longTrip
	for _, near := range s.neighbours.of(centre) {
		if trips <= 1 {
			break
		}
		if at := s.positions[near]; at.trip >= 0 && (again || s.trips[at.trip].visit != s.visit) && s.facts[near].rank == s.facts[centre].rank {
			s.removeString(at, longest)
			trips--
		}
	}
}

func (s *search) removeString(at position, longest int) {
	t := s.trips[at.trip]
	t.visit = s.visit
	n := 1 + s.intN(min(longest, len(t.arcs)))
	s.takeOut(t, min(max(int(at.index)-s.intN(n), 0), len(t.arcs)-n), n)
}

// takeOut removes tasks from a trip, and lists them for insertion.
func (s *search) takeOut(t *trip, first, n int) {
	s.touch(t)
	for _, arc := range t.arcs[first : first+n] {
		s.removed = append(s.removed, removal{task: s.g.TaskOf(arc)})
	}
	s.remove(t, first, n)
}

// recreate puts the removed tasks back: at random, largest first, furthest first or nearest first. Where time
// is short, the higher tiers go first.
func (s *search) recreate() {
	order := s.intN(11)
	for i := range s.removed {
		r := s.removed[i]
		switch {
		case order < 4:
			r.sortKey = s.uniform()
		case order < 7:
			r.sortKey = -s.facts[r.task].mean * (1 + s.uniform()/8)
		case order < 10:
			r.sortKey = -s.leastDetour(r.task)
		default:
			r.sortKey = s.leastDetour(r.task)
		}
		j := i
		for ; j > 0 && s.goesAfter(s.removed[j-1], r); j-- {
			s.removed[j] = s.removed[j-1]
		}
		s.removed[j] = r
	}
	for _, r := range s.removed {
		if !s.insert(r.task) {
			s.nowLeft = append(s.nowLeft, r.task)
		}
	}
}

func (s *search) goesAfter(a, b removal) bool {
	if x, y := s.facts[a.task].tier(), s.facts[b.task].tier(); s.limited && x != y {
		return x > y
	}
	return a.sortKey > b.sortKey
}

// displace inserts a task that was left, and makes time for it by leaving others.
func (s *search) displace(task roads.Task) {
	s.removed = s.removed[:0]
	if r := s.force(task); r != nil {
		s.wereLeft = append(s.wereLeft, task)
		s.trim(r, maxDisplaced)
		s.recreate()
	}
}

// maxDisplaced bounds the work of one step.
const maxDisplaced = 48

// trim takes up to so many tasks out of a route until it ends in time: the lowest tier first, from the end.
func (s *search) trim(r *route, most int) {
	for ; most > 0 && r.last != nil && r.duration > r.limit; most-- {
		t, i := r.last, len(r.last.arcs)-1
		if rank := s.rank(t.arcs[i]); s.facts[s.g.TaskOf(t.arcs[i])].carriedOver {
			t, i = s.lastNotCarriedOver(r, rank)
		}
		s.takeOut(t, i, 1)
	}
}

// lastNotCarriedOver finds a route's last task of a rank that was not carried over, or else its very last.
func (s *search) lastNotCarriedOver(r *route, rank uint8) (*trip, int) {
	for _, t := range slices.Backward(r.trips) {
		for i, arc := range slices.Backward(t.arcs) {
			if f := &s.facts[s.g.TaskOf(arc)]; f.rank == rank && !f.carriedOver {
				return t, i
			}
		}
	}
	return r.last, len(r.last.arcs) - 1
}
