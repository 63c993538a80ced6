package lookahead

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/refill"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// sizeClass is the vehicles that fit the same streets.
type sizeClass struct {
	places *roads.Places
	// size is that of one of its vehicles, and ends are the junctions at which they end.
	size roads.Size
	ends []roads.Node
	// current is its distances as the shift stands.
	current *distances
	// free is how its free trips start, and vehicles how many of its vehicles have a trip.
	free     tripStart
	vehicles int
	// withClosures caches the distances for the most recent set of closed streets, and
	// withFewerSites those for when only some sites have a way home.
	withClosures, withFewerSites *distances
	usable                       []roads.Site
}

// classify sorts the shift's vehicles into classes, and brings each class's distances up to date.
func (p *planner) classify(s *dispatch.Shift) {
	p.classes = p.classes[:0]
	for i := range dispatch.VehicleIndex(s.Vehicles()) {
		v := s.Vehicle(i)
		c := p.classOf(v.Size)
		if !slices.Contains(p.classes, c) {
			p.classes, c.ends = append(p.classes, c), c.ends[:0]
		}
		if !slices.Contains(c.ends, v.End) {
			c.ends = append(c.ends, v.End)
		}
	}
	if len(p.classes) == 0 {
		p.classes = append(p.classes, p.classOf(roads.Size{}))
	}
	for _, c := range p.classes {
		if len(p.classes) == 1 && c.places.Plain() {
			c.update(s, p.cache.fromMatrix())
		} else {
			c.update(s, p.cache.allOpen(c.places))
		}
	}
	p.distances = p.classes[0].current
}

func (p *plan) classOf(size roads.Size) *sizeClass {
	c := p.bySize[size]
	if c == nil {
		c = &sizeClass{places: p.g.Places(size), size: size}
		for _, other := range p.bySize {
			if other.places == c.places {
				c = other
			}
		}
		p.bySize[size] = c
	}
	return c
}

// Above maxRebuildNodes junctions, rebuilding a matrix after a closure takes too long, so the plan is priced
// as if all streets were open. The shift still routes vehicles round the closures.
const maxRebuildNodes = 400

// update picks the distances that match the shift's closed streets and usable sites.
func (c *sizeClass) update(s *dispatch.Shift, allOpen *distances) {
	g, d := s.Graph(), allOpen
	if (d.matrix == nil || g.Nodes() <= maxRebuildNodes) && !sameClosures(s, d.closed) {
		if old := c.withClosures; old == nil || (old.matrix == nil) != (d.matrix == nil) || !sameClosures(s, old.closed) {
			closed := make(roads.Closures, g.Edges())
			for e := range closed {
				closed[e] = s.Closed(roads.Edge(e))
			}
			if d.matrix != nil {
				c.withClosures = matrixDistances(g, roads.NewMatrix(g, closed), closed)
			} else {
				c.withClosures = newDistances(g, c.places, d.Without(closed), nil, closed)
			}
		}
		d = c.withClosures
	}
	c.usable = refill.Usable(c.usable[:0], g.Sites(), func(site roads.Node) float64 {
		way := math.Inf(1)
		for _, end := range c.ends {
			way = min(way, d.home(end).Dist(site))
		}
		return way
	}, false)
	if len(c.usable) < len(d.sites) {
		if old := c.withFewerSites; old == nil || old.Table != d.Table || !slices.Equal(old.sites, c.usable) {
			c.withFewerSites = d.withSites(slices.Clone(c.usable))
		}
		d = c.withFewerSites
	}
	c.current = d
}

func sameClosures(s *dispatch.Shift, closed roads.Closures) bool {
	for e := range closed {
		if closed[e] != s.Closed(roads.Edge(e)) {
			return false
		}
	}
	return true
}

// anyClassPlans reports whether some class with a vehicle in service could serve an arc.
func (p *plan) anyClassPlans(arc roads.Arc) bool {
	return slices.ContainsFunc(p.classes, func(c *sizeClass) bool { return c.vehicles > 0 && c.current.plannable(arc) })
}

// classFor is the class for a free trip: the one that can serve the most of it, and of those the roomiest.
func (p *plan) classFor(arcs []roads.Arc) *sizeClass {
	best, most := p.classes[0], -1
	for _, c := range p.classes {
		if c.vehicles == 0 || len(p.classes) == 1 {
			continue
		}
		n := 0
		for _, arc := range arcs {
			if c.current.plannable(arc) {
				n++
			}
		}
		if n > most || n == most && c.free.room > best.free.room {
			best, most = c, n
		}
	}
	return best
}
