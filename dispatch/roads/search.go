package roads

import (
	"math"
	"slices"
)

// Closures says, by edge, which streets are closed.
type Closures []bool

// Search is Dijkstra's algorithm, run one place at a time so that a caller pays
// only for the neighbourhood that it needs. It reuses its memory. What its methods
// say of junctions holds for places.
type Search struct {
	p       *Places
	closed  Closures
	labels  []label
	touched []Node
	queue   queue
	// order is the junctions settled so far, of which Next has returned the first few.
	order    []Node
	returned int
}

type label struct {
	dist    float64
	via     Arc
	origin  int16
	settled bool
	refills bool
}

var unseen = label{dist: math.Inf(1), via: None}

// NewSearch makes a search of the junctions, which ignores turns and limits.
func NewSearch(g *Graph, closed Closures) *Search { return g.junctions.NewSearch(closed) }

// NewSearch makes a search that sees later changes to closed from its next Clear on.
func (p *Places) NewSearch(closed Closures) *Search {
	return &Search{p: p, closed: closed, labels: slices.Repeat([]label{unseen}, p.count), queue: newQueue(p.g)}
}

// Clear forgets the last search.
func (s *Search) Clear() {
	for _, n := range s.touched {
		s.labels[n] = unseen
	}
	s.touched, s.queue.keys = s.touched[:0], s.queue.keys[:0]
	s.order, s.returned = s.order[:0], 0
}

// Rewind has Next begin again, at no cost as far as the search has been.
func (s *Search) Rewind() { s.returned = 0 }

// Seed adds a starting junction. Of equally near origins, the lowest counts.
func (s *Search) Seed(n Node, origin int) {
	s.offer(n, label{via: None, origin: int16(origin)})
}

func (s *Search) offer(n Node, l label) {
	old := &s.labels[n]
	switch {
	case l.dist < old.dist:
		if old.dist == unseen.dist {
			s.touched = append(s.touched, n)
		}
		*old = l
		s.queue.push(n, l.dist)
	case l.dist == old.dist && (l.origin < old.origin || l.origin == old.origin && l.via < old.via):
		*old = l
	}
}

// Next settles the nearest unsettled junction, lowest index first among equals, and
// returns None when all that can be reached are settled.
func (s *Search) Next() Node {
	if s.returned == len(s.order) && s.settle() == None {
		return None
	}
	s.returned++
	return s.order[s.returned-1]
}

func (s *Search) settle() Node {
	for !s.queue.empty() {
		n, _ := s.queue.pop()
		here := &s.labels[n]
		if here.settled {
			continue
		}
		here.settled, s.order = true, append(s.order, n)
		here.refills = here.via != None && (n < s.p.firstDeparture && s.p.g.FreeSite(s.p.junction[n]) || s.labels[s.p.tail[here.via]].refills)
		for _, link := range s.p.out.of(n) {
			if d := here.dist + link.Cost; d <= s.labels[link.Node].dist && !s.p.blocked(link.Arc, s.closed) {
				s.offer(link.Node, label{dist: d, via: link.Arc, origin: here.origin})
			}
		}
		return n
	}
	return None
}

// Reach runs on until n is settled, and returns its distance: +Inf if there is no way.
func (s *Search) Reach(n Node) float64 {
	for !s.labels[n].settled {
		if s.settle() == None {
			break
		}
	}
	return s.labels[n].dist
}

// Dist is the distance to a settled junction.
func (s *Search) Dist(n Node) float64 { return s.labels[n].dist }

// Via is the last arc of the way to a settled junction; None for a seed.
func (s *Search) Via(n Node) Arc {
	arc, _ := s.Back(n)
	return arc
}

// Back is the last arc of the way to a settled place, and the place before that arc. The arc is
// None where the way has no more.
func (s *Search) Back(at Place) (Arc, Place) {
	for link := s.labels[at].via; link != None; link = s.labels[at].via {
		at = s.p.tail[link]
		if arc := s.p.street(link); arc != None {
			return arc, at
		}
	}
	return None, at
}

// End is the place after taking the way to an arc's settled Begin, and serving the arc.
func (s *Search) End(a Arc) Place {
	p := s.p
	if at := p.begin[a]; at >= p.firstMerge && s.labels[at].via != None {
		return p.special[int(s.labels[at].via)-len(p.g.from)].end
	}
	return p.end[a]
}

// ReachesTrap reports whether the search comes to an arc by a way that is ruled out only because bans would
// leave no way back after serving it.
func (s *Search) ReachesTrap(a Arc) bool {
	p := s.p
	return p.begin[a] >= p.firstMerge && slices.ContainsFunc(p.in.of(p.begin[a]), func(link Link) bool {
		return p.special[int(link.Arc)-len(p.g.from)].trap && !math.IsInf(s.Reach(link.Node), 1)
	})
}

// Origin is that of the seed nearest to a settled junction.
func (s *Search) Origin(n Node) int { return int(s.labels[n].origin) }

// Refills reports whether the way to a settled junction reaches a free refill site.
func (s *Search) Refills(n Node) bool { return s.labels[n].refills }
