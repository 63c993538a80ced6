package lookahead

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/refill"
	"github.com/arcfleet/arcfleet/dispatch/internal/travel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// sizeClass is the vehicles that fit the same streets.
type sizeClass struct {
	places *roads.Places
	// ends are the junctions at which its vehicles end.
	ends []roads.Node
	// current is its distances as the shift stands.
	current *distances
	// withClosures caches the distances for the most recent set of closed streets, and
	// withFewerSites those for when only some sites have a way home.
	withClosures, withFewerSites *distances
	usable                       []roads.Site
	// links remembers, by arc, the cost of the last drive that followed it. Most of a plan stays from one
	// decision to the next, and this is much faster to read than a large table.
	links []link
	// search finds the nearest task. It is made on first use.
	search *roads.Search
	// capacity is the sum over its vehicles that have a route.
	capacity float64
	// leastBusy is scratch for insertion.
	leastBusy *route
}

type link struct {
	to   roads.Place
	cost int32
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
	for _, c := range p.classes {
		c.update(s, p.cache.allOpen(c.places))
		p.unit = c.current.Unit
	}
}

func (p *plan) classOf(size roads.Size) *sizeClass {
	c := p.bySize[size]
	if c == nil {
		c = &sizeClass{places: p.g.Places(size)}
		for _, other := range p.bySize {
			if other.places == c.places {
				c = other
			}
		}
		p.bySize[size] = c
	}
	return c
}

// update picks the distances that match the shift's closed streets and usable sites.
func (c *sizeClass) update(s *dispatch.Shift, allOpen *distances) {
	g, d := s.Graph(), allOpen
	if !sameClosures(s, d.closed) {
		if old := c.withClosures; old == nil || !sameClosures(s, old.closed) {
			closed := make(roads.Closures, g.Edges())
			for e := range closed {
				closed[e] = s.Closed(roads.Edge(e))
			}
			c.withClosures = newDistances(g, c.places, d.Without(closed), closed)
		}
		d = c.withClosures
	}
	c.usable = refill.Usable(c.usable[:0], g.Sites(), func(site roads.Node) float64 {
		if slices.ContainsFunc(c.ends, func(end roads.Node) bool { return d.wayHome(end).empty[site] < travel.Far }) {
			return 0
		}
		return math.Inf(1)
	}, false)
	if len(c.usable) < len(d.sites) {
		if old := c.withFewerSites; old == nil || old.Table != d.Table || !slices.Equal(old.sites, c.usable) {
			c.withFewerSites = d.withSites(slices.Clone(c.usable))
		}
		d = c.withFewerSites
	}
	if c.current == nil || c.current.Table != d.Table {
		c.links, c.search = slices.Repeat([]link{{to: roads.None}}, 2*g.Edges()), nil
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

// between is the deadheading from the end of one arc to the beginning of the next.
func (c *sizeClass) between(a, b roads.Arc) float64 {
	d := c.current
	l, to := &c.links[a], d.services[b].from
	if l.to != to {
		*l = link{to, d.Once(d.services[a].to, to)}
	}
	return float64(l.cost)
}

// searchFrom starts the class's search at a place.
func (c *sizeClass) searchFrom(at roads.Place) *roads.Search {
	if c.search == nil {
		c.search = c.places.NewSearch(c.current.closed)
	}
	c.search.Clear()
	c.search.Seed(at, 0)
	return c.search
}
