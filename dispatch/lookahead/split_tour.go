package lookahead

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// splitTour makes pieces the route-first, cluster-second way: one tour of all the tasks, cut at the cheapest places.
func (s *search) splitTour(r *route, tier int) []piece { return s.cutTour(r, s.tour(r, r.start, tier)) }

// tour orders the unplaced tasks of a tier by always taking the nearest.
func (s *search) tour(r *route, at roads.Place, tier int) (tour []roads.Arc) {
	n := 0
	for _, t := range s.tasks {
		if s.positions[t].trip == unplaced && s.facts[t].tier() == tier {
			n++
		}
	}
	for len(tour) < n {
		arc := s.nearestTask(r, at, tier, math.Inf(1))
		if arc == roads.None {
			break
		}
		tour, at = append(tour, arc), r.services[arc].to
		s.positions[s.g.TaskOf(arc)].trip = ignored
	}
	for _, arc := range tour {
		s.positions[s.g.TaskOf(arc)].trip = unplaced
	}
	return tour
}

// cutTour finds the cheapest cuts as a shortest path over the tour's positions (Ulusoy, 1985).
func (s *search) cutTour(r *route, tour []roads.Arc) (pieces []piece) {
	n := len(tour)
	time, demands := make([]float64, n+1), make([]demand, n+1) // sums up to each position
	links := make([]float64, n+1)
	for i, arc := range tour {
		if i > 0 {
			links[i] = r.class.between(tour[i-1], arc)
		}
		f := &s.facts[s.g.TaskOf(arc)]
		time[i+1], demands[i+1] = time[i]+links[i]+r.services[arc].serve, demand{demands[i].mean + f.mean, demands[i].variance + f.variance}
	}
	longest := s.longestPiece(r, time[n])
	cost, from := slices.Repeat([]float64{math.Inf(1)}, n+1), make([]int, n+1)
	cost[0] = 0
	// Far from the limits of a very long piece, only some cuts are tried.
	stride := 1 + n/2048
	for i := range n {
		out := cost[i] + float64(r.fromSite[r.services[tour[i]].from]) - links[i]
		for j := i + 1; j <= n; j++ {
			load := demands[j].mean - demands[i].mean
			if j > i+1 && (load > r.capacity || time[j]-time[i]-links[i] > longest) {
				break
			}
			last := &r.services[tour[j-1]]
			overflow := overflowChance(r.capacity-load, demands[j].variance-demands[i].variance)
			if c := out + float64(r.toSite[last.to]) + splitRisk*overflow*last.refillDetour; c < cost[j] {
				cost[j], from[j] = c, i
			}
			if j > i+64 && j+stride < n {
				j += stride - 1
			}
		}
	}
	for j := n; j > 0; j = from[j] {
		i := from[j]
		pieces = append(pieces, piece{tour[i:j], time[j] - time[i] - links[i], demands[j].mean - demands[i].mean})
	}
	return pieces
}

// splitRisk is the share of the expected refill detours that the cuts are charged. It is low, as the search
// that follows is good at making a full trip safer, and poor at doing away with a whole trip.
const splitRisk = 0.1
