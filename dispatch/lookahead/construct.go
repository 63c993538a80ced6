package lookahead

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// construct builds a plan without search, in several ways, and keeps the cheapest.
func (s *search) construct() {
	ways := []func(){func() { s.buildFrom(s.splitTour) }, func() { s.buildFrom(s.furthestFirst) }}
	if s.limited || s.ranks > 1 {
		ways = append(ways, func() { s.extend(s.routes) })
	}
	var best []dispatch.Trip
	var prizes prizes
	least := math.Inf(1)
	for i, build := range ways {
		s.restart()
		build()
		// Plans can be compared only at the same prizes.
		if s.complete(); i == 0 {
			prizes = s.prizes
		}
		s.prizes = prizes
		s.schedule()
		if cost := s.cost(); cost < least || best == nil {
			best, least = s.export(), cost
		}
	}
	s.restart()
	s.replace(best)
	s.complete()
}

// piece is tasks that fit one load, in order.
type piece struct {
	arcs           []roads.Arc
	duration, load float64
}

// buildFrom makes pieces of each tier in turn, and shares them among the vehicles, the longest first. It
// ignores how much time they have. The size of vehicle that carries most has pieces made of all that it fits, and
// each other size of what is left. Those are shared out first, as fewer vehicles can take them.
func (s *search) buildFrom(makePieces func(model *route, tier int) []piece) {
	models := s.smallestOfEachSize()
	for tier := 0; tier < 2*s.ranks && !s.stopped(); tier++ {
		bySize := make([][]piece, len(models))
		for i, model := range models {
			bySize[i] = makePieces(model, tier)
			slices.SortStableFunc(bySize[i], func(a, b piece) int { return cmp.Compare(b.duration, a.duration) })
			s.mark(bySize[i], ignored)
		}
		for i, pieces := range slices.Backward(bySize) {
			s.mark(pieces, unplaced)
			for _, piece := range pieces {
				s.handOut(piece, min(piece.load, models[i].capacity))
			}
		}
	}
}

// smallestOfEachSize is the route with the least capacity in each size class. The class that carries most comes first.
func (s *search) smallestOfEachSize() (models []*route) {
	routes := slices.Clone(s.routes)
	slices.SortStableFunc(routes, func(a, b *route) int {
		return cmp.Or(cmp.Compare(b.class.capacity, a.class.capacity), cmp.Compare(a.capacity, b.capacity))
	})
	for _, r := range routes {
		if !slices.ContainsFunc(models, func(model *route) bool { return model.class == r.class }) {
			models = append(models, r)
		}
	}
	return models
}

// mark sets whether the tasks of some pieces are unplaced or ignored.
func (s *search) mark(pieces []piece, as int32) {
	for _, p := range pieces {
		for _, arc := range p.arcs {
			s.positions[s.g.TaskOf(arc)].trip = as
		}
	}
}

// longestPiece keeps a piece near one vehicle's share of a priority class, and otherwise within a few shares.
func (s *search) longestPiece(r *route, work float64) float64 {
	if s.finishWeight == 0 && !s.limited && !s.classed {
		return math.Inf(1)
	}
	if s.classed {
		return min(1.15*work/float64(len(s.routes)), r.limit)
	}
	return min(3*work/float64(len(s.routes)), r.limit)
}

// handOut gives a piece to the vehicle of at least some capacity that could begin it soonest, on its present
// load if there is room.
func (s *search) handOut(p piece, capacity float64) {
	var best *trip
	soonest := math.Inf(1)
	for _, r := range s.routes {
		t, at := r.trips[0], r.start
		if r.last != nil {
			t, at = r.last, r.services[r.last.arcs[len(r.last.arcs)-1]].to
		}
		refills := (r.last != nil || !r.full) && t.mean+p.load > t.room
		begin := r.finish() - t.exit + r.drive(at, refills, r.services[p.arcs[0]].from)
		if refills {
			t = r.trips[t.slot+1]
		}
		if begin < soonest && r.capacity >= capacity && s.takesAll(r, p.arcs) {
			best, soonest = t, begin
		}
	}
	if best != nil {
		s.fill(best, p.arcs)
	}
}
