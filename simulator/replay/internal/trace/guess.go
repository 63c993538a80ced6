package trace

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// guess is the shortest legal way to where a report came from, along its task if that ends there, or else
// along the street that it arrived by. A driver may have gone where the vehicle is not allowed, so with no
// legal way it is the shortest of any.
func (w *walker) guess(d *driver, r report) []roads.Arc {
	g, last := w.Graph, r.arrival
	if r.service != nil {
		ways := g.Jobs()[r.service.Task].Directions()
		if i := slices.IndexFunc(ways, func(a roads.Arc) bool { return g.To(a) == r.node }); i >= 0 {
			last = ways[i]
		}
	}
	places, junction := g.Places(w.Vehicles[r.vehicle].Size), r.node
	goal := func(at roads.Place) bool { return places.Junction(at) == r.node }
	if last != roads.None {
		junction, goal = g.From(last), func(at roads.Place) bool { return at == places.Begin(last) }
	}
	arcs, found := w.way(places, places.At(d.node, d.arrived), goal)
	if !found {
		arcs, _ = w.way(nil, d.node, func(at roads.Place) bool { return at == junction })
	}
	if last != roads.None {
		arcs = append(arcs, last)
	}
	return arcs
}

// way is the shortest from a place to a goal. With nil places it ignores turns and limits.
func (w *walker) way(places *roads.Places, from roads.Place, goal func(roads.Place) bool) (arcs []roads.Arc, found bool) {
	search := w.searches[places]
	if search == nil {
		if allOpen := make(roads.Closures, w.Graph.Edges()); places == nil {
			search = roads.NewSearch(w.Graph, allOpen)
		} else {
			search = places.NewSearch(allOpen)
		}
		w.searches[places] = search
	}
	search.Clear()
	search.Seed(from, 0)
	end := search.Next()
	for end != roads.None && !goal(end) {
		end = search.Next()
	}
	if end == roads.None {
		return nil, false
	}
	for arc, at := search.Back(end); arc != roads.None; arc, at = search.Back(at) {
		arcs = append(arcs, arc)
	}
	slices.Reverse(arcs)
	return arcs, true
}
