package lookahead

import (
	"math"
	"slices"
	"sync"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/refill"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// distances holds the travel costs that a plan is priced with, in the matrix's units. It never changes
// once built, so planners share it.
type distances struct {
	*roads.Matrix
	closed roads.Closures
	// sites are the refill sites that the plan may use.
	sites []roads.Site
	// toSite and fromSite are the costs to and from the best refill site, by junction, or +Inf if
	// there is no route. toSite includes the cost of refilling.
	toSite, fromSite []float64
	services         []service // by arc
}

// service holds the fixed facts about serving a task in one direction.
type service struct {
	from, to roads.Node
	task     roads.Task
	// back is the arc that serves the same task in the other direction, or roads.None.
	back  roads.Arc
	serve float64
	// refillDetour is the extra cost if the vehicle runs out of capacity on this arc: it drives to a
	// refill site, comes back, and drives the street again.
	refillDetour float64
}

func newDistances(g *roads.Graph, m *roads.Matrix, closed roads.Closures, sites []roads.Site) *distances {
	a := &distances{Matrix: m, closed: closed, sites: sites, services: make([]service, 2*g.Edges())}
	a.toSite = slices.Repeat([]float64{math.Inf(1)}, g.Nodes())
	a.fromSite = slices.Clone(a.toSite)
	for n := range roads.Node(g.Nodes()) {
		for _, site := range sites {
			if d := m.Dist(n, site.Node); d != roads.Far {
				a.toSite[n] = min(a.toSite[n], float64(d)+site.Cost/m.Unit)
			}
			if d := m.Dist(site.Node, n); d != roads.Far {
				a.fromSite[n] = min(a.fromSite[n], float64(d))
			}
		}
	}
	for t := range g.Jobs() {
		spec := &g.Jobs()[t]
		for i, arc := range spec.Directions() {
			from, to := g.From(arc), g.To(arc)
			a.services[arc] = service{
				from: from, to: to, task: roads.Task(t), back: spec.Arcs[1-i], serve: spec.ServeCost / m.Unit,
				refillDetour: a.toSite[to] + a.fromSite[from] + g.Cost(arc.Edge())/m.Unit,
			}
		}
	}
	return a
}

// usableSites appends the sites from which some vehicle of a shift can get home.
func (a *distances) usableSites(list []roads.Site, s *dispatch.Shift) []roads.Site {
	return refill.Usable(list, s.Graph().Sites(), func(site roads.Node) float64 {
		for i := range dispatch.VehicleIndex(s.Vehicles()) {
			if d := a.Dist(site, s.Vehicle(i).End); d != roads.Far {
				return float64(d) * a.Unit
			}
		}
		return math.Inf(1)
	}, false)
}

// plannable reports whether a trip from a site could serve an arc and refill.
func (a *distances) plannable(arc roads.Arc) bool {
	return !math.IsInf(a.services[arc].refillDetour, 1)
}

// neighbourCount is the length of each task's list of nearest tasks.
const neighbourCount = 150

// listNeighbours lists the nearest required tasks for each task, nearest first. Tasks that are not
// required get a list too, since they can be added during a shift.
func listNeighbours(g *roads.Graph) [][]roads.Task {
	specs := g.Jobs()
	lists := make([][]roads.Task, len(specs))
	listedFor := slices.Repeat([]int{roads.None}, len(specs))
	search := roads.NewSearch(g, make(roads.Closures, g.Edges()))
	for t := range specs {
		search.Clear()
		search.Seed(g.From(specs[t].Arcs[0]), 0)
		search.Seed(g.To(specs[t].Arcs[0]), 0)
		listedFor[t] = t
		for n := search.Next(); n != roads.None && len(lists[t]) < neighbourCount; n = search.Next() {
			for _, link := range g.Out(n) {
				if near := g.TaskOf(link.Arc); specs[near].Required && listedFor[near] != t {
					listedFor[near], lists[t] = t, append(lists[t], near)
				}
			}
		}
	}
	return lists
}

// networkCache holds what all planners on a network share: the distances with every street open, and
// the neighbour lists. Each is computed on first use.
type networkCache struct {
	allOpen    func() *distances
	neighbours func() [][]roads.Task
	// ready starts computing both in the background, and returns a channel that is closed when they are done.
	ready func() <-chan struct{}
}

func newNetworkCache(g *roads.Graph) networkCache {
	c := networkCache{
		allOpen:    sync.OnceValue(func() *distances { return newDistances(g, g.Matrix(), make(roads.Closures, g.Edges()), g.Sites()) }),
		neighbours: sync.OnceValue(func() [][]roads.Task { return listNeighbours(g) }),
	}
	c.ready = sync.OnceValue(func() <-chan struct{} {
		done := make(chan struct{})
		go func() {
			defer close(done)
			// OnceValue repeats a panic to its next caller, where it fails one request and not the process.
			defer func() { _ = recover() }()
			c.allOpen()
			c.neighbours()
		}()
		return done
	})
	return c
}
