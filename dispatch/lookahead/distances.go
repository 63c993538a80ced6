package lookahead

import (
	"math"
	"slices"
	"sync"

	"github.com/arcfleet/arcfleet/dispatch/internal/travel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// distances holds the travel costs of one class of vehicle, in the table's units. It never changes once
// built, so planners share it.
type distances struct {
	*travel.Table
	g      *roads.Graph
	places *roads.Places
	// matrix is what the table reads, or nil.
	matrix *roads.Matrix
	closed roads.Closures
	// sites are the refill sites that the plan may use.
	sites []roads.Site
	// toSite and fromSite are the costs to and from the best refill site, by place, or +Inf if
	// there is no route. toSite includes the cost of refilling.
	toSite, fromSite []float64
	services         []service // by arc
	homes            *homes
}

// service holds the fixed facts about serving a task in one direction.
type service struct {
	from, to roads.Place
	task     roads.Task
	// back is the arc that serves the same task in the other direction, or roads.None.
	back  roads.Arc
	serve float64
	// refillDetour is the extra cost if the vehicle runs out of capacity on this arc: it drives to a
	// refill site, comes back, and drives the street again. It is +Inf if the class cannot serve the arc.
	refillDetour float64
}

// homes caches the ways to the junctions at which vehicles end.
type homes struct {
	mu     sync.Mutex
	fields map[roads.Node]*roads.Field
}

// newDistances makes a class's distances from a table. matrix is what the table reads, if any.
func newDistances(g *roads.Graph, places *roads.Places, table *travel.Table, matrix *roads.Matrix, closed roads.Closures) *distances {
	d := distances{Table: table, g: g, places: places, matrix: matrix, closed: closed, homes: &homes{fields: map[roads.Node]*roads.Field{}}}
	return d.withSites(g.Sites())
}

// withSites is the same distances for a plan that may use only some refill sites.
func (a distances) withSites(sites []roads.Site) *distances {
	g := a.g
	a.sites, a.services = sites, make([]service, 2*g.Edges())
	a.toSite = slices.Repeat([]float64{math.Inf(1)}, a.places.Len())
	a.fromSite = slices.Clone(a.toSite)
	if a.matrix != nil {
		a.readSiteCosts()
	} else {
		a.searchSiteCosts()
	}
	for t := range g.Jobs() {
		spec := &g.Jobs()[t]
		for i, arc := range spec.Directions() {
			s := service{
				from: g.From(arc), to: a.places.End(arc), task: roads.Task(t), back: spec.Arcs[1-i],
				serve: spec.ServeCost / a.Unit, refillDetour: math.Inf(1),
			}
			if begin := a.places.Begin(arc); begin != roads.None {
				s.from, s.refillDetour = begin, a.toSite[s.to]+a.fromSite[begin]+g.Cost(arc.Edge())/a.Unit
			}
			a.services[arc] = s
		}
	}
	return &a
}

func (a *distances) readSiteCosts() {
	for n := range roads.Node(a.g.Nodes()) {
		for _, site := range a.sites {
			if d := a.matrix.Dist(n, site.Node); d != roads.Far {
				a.toSite[n] = min(a.toSite[n], float64(d)+site.Cost/a.Unit)
			}
			if d := a.matrix.Dist(site.Node, n); d != roads.Far {
				a.fromSite[n] = min(a.fromSite[n], float64(d))
			}
		}
	}
}

func (a *distances) searchSiteCosts() {
	out, back := a.places.NewSearch(a.closed), a.places.NewField(a.closed, a.sites)
	for _, site := range a.sites {
		out.Seed(site.Node, 0)
	}
	for at := range roads.Place(a.places.Len()) {
		a.toSite[at], a.fromSite[at] = math.Round(back.Dist(at)/a.Unit), math.Round(out.Reach(at)/a.Unit)
		// A junction counts as reached by whichever street.
		n := a.places.Junction(at)
		a.fromSite[n] = min(a.fromSite[n], a.fromSite[at])
	}
}

// home is the cost of the way from every place to a junction.
func (a *distances) home(end roads.Node) *roads.Field {
	a.homes.mu.Lock()
	defer a.homes.mu.Unlock()
	if a.homes.fields[end] == nil {
		a.homes.fields[end] = a.places.NewField(a.closed, []roads.Site{{Node: end}})
	}
	return a.homes.fields[end]
}

// plannable reports whether a trip from a site could serve an arc and refill.
func (a *distances) plannable(arc roads.Arc) bool {
	return !math.IsInf(a.services[arc].refillDetour, 1)
}

// gap is the deadheading from one place to another. None stands for a refill site.
func (a *distances) gap(from, to roads.Place) float64 {
	switch {
	case from == roads.None && to == roads.None:
		return 0
	case from == roads.None:
		return a.fromSite[to]
	case to == roads.None:
		return a.toSite[from]
	}
	return float64(a.Dist(from, to))
}

// length is the cost of driving from one end of an arc to the other.
func (a *distances) length(arc roads.Arc) float64 {
	if a.matrix != nil {
		return float64(a.Dist(a.services[arc].from, a.services[arc].to))
	}
	return a.g.Cost(arc.Edge()) / a.Unit
}
