package rounds

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// choosePlaces keeps, of several streets that have a row's name, the one nearest to the rows around it.
func choosePlaces(g *roads.Graph, v dispatch.Vehicle, streets []street) (chosen int) {
	for i := range streets {
		if len(streets[i].places) < 2 {
			continue
		}
		detour := detours(g, v, streets, i)
		nearest := func(tasks []roads.Task) float64 {
			return detour(slices.MinFunc(tasks, func(a, b roads.Task) int { return cmp.Compare(detour(a), detour(b)) }))
		}
		streets[i].tasks = slices.MinFunc(streets[i].places, func(a, b []roads.Task) int { return cmp.Compare(nearest(a), nearest(b)) })
		chosen++
	}
	return chosen
}

// detours gives the drive from the street before a row to the street after it, by way of a task.
func detours(g *roads.Graph, v dispatch.Vehicle, streets []street, row int) func(roads.Task) float64 {
	open := make(roads.Closures, g.Edges())
	search := roads.NewSearch(g, open)
	search.Clear()
	for _, site := range neighbour(g, streets, row, -1, v.Start) {
		search.Seed(site.Node, 0)
	}
	after := roads.NewField(g, open, neighbour(g, streets, row, 1, v.End))
	return func(t roads.Task) float64 {
		least := math.Inf(1)
		for _, a := range g.Jobs()[t].Directions() {
			least = min(least, search.Reach(g.From(a))+after.Dist(g.To(a)))
		}
		return least
	}
}

// neighbour is the junctions of the nearest row in one direction that has work, or else the end of the round.
func neighbour(g *roads.Graph, streets []street, row, step int, end roads.Node) []roads.Site {
	for i := row + step; i >= 0 && i < len(streets); i += step {
		var junctions []roads.Site
		for _, t := range streets[i].tasks {
			a := g.Jobs()[t].Arcs[0]
			junctions = append(junctions, roads.Site{Node: g.From(a)}, roads.Site{Node: g.To(a)})
		}
		if junctions != nil {
			return junctions
		}
	}
	return []roads.Site{{Node: end}}
}
