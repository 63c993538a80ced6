package lookahead

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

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
