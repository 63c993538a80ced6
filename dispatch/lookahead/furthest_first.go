package lookahead

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// furthestFirst makes pieces that each begin with the task furthest from a refill site, and go on to the
// nearest that fits. They are fuller than those cut from a tour, which counts where the site is far away.
func (s *search) furthestFirst(r *route, tier int) (pieces []piece) {
	var seeds []roads.Arc
	work := 0.0
	for _, t := range s.tasks {
		directions := s.specs[t].Directions()
		if i := slices.IndexFunc(directions, func(arc roads.Arc) bool { return s.takes(r, arc) }); i >= 0 && s.positions[t].trip == unplaced && s.facts[t].tier() == tier {
			seeds, work = append(seeds, directions[i]), work+r.services[directions[i]].serve+r.services[directions[i]].length/2
		}
	}
	slices.SortStableFunc(seeds, func(a, b roads.Arc) int { return cmp.Compare(r.services[b].refillDetour, r.services[a].refillDetour) })
	longest := s.longestPiece(r, work)
	for _, seed := range seeds {
		if s.positions[s.g.TaskOf(seed)].trip == unplaced {
			pieces = append(pieces, s.growPiece(r, seed, longest))
		}
	}
	for _, seed := range seeds {
		s.positions[s.g.TaskOf(seed)].trip = unplaced
	}
	return pieces
}

// spareSDs is the capacity that a piece leaves free, in standard deviations of its load.
const spareSDs = 0.8

// growPiece marks the tasks that it takes as ignored. It goes no further for the next one than the capacity
// that is left is worth, as a share of a refill detour.
func (s *search) growPiece(r *route, arc roads.Arc, longest float64) (p piece) {
	tier, variance := s.facts[s.g.TaskOf(arc)].tier(), 0.0
	for approach := 0.0; arc != roads.None; {
		service := &r.services[arc]
		f := &s.facts[service.task]
		p.arcs, p.load, variance, p.duration = append(p.arcs, arc), p.load+f.mean, variance+f.variance, p.duration+approach+service.serve
		s.positions[service.task].trip = ignored
		reach := min(service.refillDetour*max(1-p.load/r.capacity, 0), longest-p.duration)
		arc, approach = r.nearest(service.to, reach, func(arc roads.Arc, _ float64) bool {
			t := r.services[arc].task
			f := &s.facts[t]
			return s.positions[t].trip == unplaced && f.tier() == tier && s.takes(r, arc) && p.load+f.mean+spareSDs*math.Sqrt(variance+f.variance) <= r.capacity
		})
	}
	return p
}
