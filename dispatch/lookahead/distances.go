package lookahead

import (
	"slices"
	"sync"

	"github.com/arcfleet/arcfleet/dispatch/internal/refill"
	"github.com/arcfleet/arcfleet/dispatch/internal/travel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// far stands for a journey that cannot be made.
const far = float64(travel.Far)

// distances holds the travel costs of one class of vehicle, in the table's units. It never changes once
// built, so planners share it.
type distances struct {
	*travel.Table
	g      *roads.Graph
	places *roads.Places
	closed roads.Closures
	// sites are the refill sites that the plan may use.
	sites []roads.Site
	// site is the best refill site from each place, or roads.None. toSite is the cost of driving there
	// and refilling, and fromSite that of reaching the place from the nearest site.
	site             []roads.Node
	toSite, fromSite []int32
	services         []service // by arc
	homes            *homes
}

// service holds the fixed facts about serving a task in one direction.
type service struct {
	from, to roads.Place
	task     roads.Task
	// back is the arc that serves the same task in the other direction, or roads.None.
	back roads.Arc
	// serve is the cost of serving it, and length that of only driving along it.
	serve, length float64
	// refillDetour is the extra cost if the vehicle runs out of capacity on this arc: it drives to a
	// refill site, comes back, and drives the street again. It is far if the class cannot serve the arc.
	refillDetour float64
}

// homes caches the ways to the junctions at which vehicles end.
type homes struct {
	mu   sync.Mutex
	ways map[roads.Node]*wayHome
}

// wayHome is the cost of getting to a junction, by place. loaded includes a final unload, if the network has one.
type wayHome struct{ empty, loaded []int32 }

func newDistances(g *roads.Graph, places *roads.Places, table *travel.Table, closed roads.Closures) *distances {
	d := distances{Table: table, g: g, places: places, closed: closed, homes: &homes{ways: map[roads.Node]*wayHome{}}}
	return d.withSites(g.Sites())
}

// withSites is the same distances for a plan that may use only some refill sites.
func (a distances) withSites(sites []roads.Site) *distances {
	g := a.g
	a.sites, a.services = sites, make([]service, 2*g.Edges())
	a.findSites()
	for t := range g.Jobs() {
		spec := &g.Jobs()[t]
		for i, arc := range spec.Directions() {
			s := service{
				from: g.From(arc), to: a.places.End(arc), task: roads.Task(t), back: spec.Arcs[1-i],
				serve: spec.ServeCost / a.Unit, length: g.Cost(arc.Edge()) / a.Unit, refillDetour: far,
			}
			if begin := a.places.Begin(arc); begin != roads.None && a.toSite[s.to] < travel.Far && a.fromSite[begin] < travel.Far {
				s.from, s.refillDetour = begin, min(float64(a.toSite[s.to]+a.fromSite[begin])+s.length, far-1)
			}
			a.services[arc] = s
		}
	}
	return &a
}

func (a *distances) findSites() {
	out, back := a.places.NewSearch(a.closed), a.places.NewField(a.closed, a.sites)
	for _, site := range a.sites {
		out.Seed(site.Node, 0)
	}
	a.toSite, a.fromSite = a.inUnits(back.Dist), a.inUnits(out.Reach)
	a.site = slices.Repeat([]roads.Node{roads.None}, a.places.Len())
	var way []roads.Place
	for at := range roads.Place(a.places.Len()) {
		// Follow the way until it ends, or meets a place whose site is known.
		for way = way[:0]; a.toSite[at] < travel.Far && a.site[at] == roads.None; {
			way = append(way, at)
			if arc, next := back.Step(at); arc == roads.None {
				a.site[at] = a.places.Junction(at)
			} else {
				at = next
			}
		}
		for _, passed := range way {
			a.site[passed] = a.site[at]
		}
	}
}

func (a *distances) inUnits(cost func(roads.Place) float64) []int32 {
	costs := make([]int32, a.places.Len())
	for at := range costs {
		costs[at] = a.Units(cost(roads.Place(at)))
	}
	return costs
}

func (a *distances) wayHome(end roads.Node) *wayHome {
	a.homes.mu.Lock()
	defer a.homes.mu.Unlock()
	if a.homes.ways[end] == nil {
		field := a.places.NewField(a.closed, []roads.Site{{Node: end}})
		way := &wayHome{empty: a.inUnits(field.Dist)}
		if way.loaded = way.empty; a.g.Network().FinalUnload {
			way.loaded = a.inUnits(a.places.NewField(a.closed, refill.Usable(nil, a.g.Sites(), field.Dist, true)).Dist)
		}
		a.homes.ways[end] = way
	}
	return a.homes.ways[end]
}

// plannable reports whether a trip from a site could serve an arc and refill.
func (a *distances) plannable(arc roads.Arc) bool { return a.services[arc].refillDetour < far }

// viaSite is the cost from one place to another with a refill between.
func (a *distances) viaSite(from, to roads.Place) float64 {
	if site := a.site[from]; len(a.sites) > 1 && site != roads.None {
		return float64(a.toSite[from] + a.Dist(site, to))
	}
	return float64(a.toSite[from] + a.fromSite[to])
}
