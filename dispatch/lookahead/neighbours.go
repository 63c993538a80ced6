package lookahead

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// neighbourCount is the length of each task's list of nearest tasks.
const neighbourCount = 150

// neighbours lists the nearest required tasks for each task, nearest first. A list is made when first
// asked for. Goroutines may share it.
type neighbours struct {
	g     *roads.Graph
	lists []atomic.Pointer[[]roads.Task]

	mu        sync.Mutex
	search    *roads.Search
	listedFor []roads.Task
}

func newNeighbours(g *roads.Graph) *neighbours {
	return &neighbours{g: g, lists: make([]atomic.Pointer[[]roads.Task], len(g.Jobs()))}
}

func (n *neighbours) of(t roads.Task) []roads.Task {
	if list := n.lists[t].Load(); list != nil {
		return *list
	}
	return n.list(t)
}

func (n *neighbours) list(t roads.Task) []roads.Task {
	n.mu.Lock()
	defer n.mu.Unlock()
	if list := n.lists[t].Load(); list != nil {
		return *list
	}
	g, specs := n.g, n.g.Jobs()
	if n.search == nil {
		n.search, n.listedFor = roads.NewSearch(g, make(roads.Closures, g.Edges())), slices.Repeat([]roads.Task{roads.None}, len(specs))
	}
	n.search.Clear()
	n.search.Seed(g.From(specs[t].Arcs[0]), 0)
	n.search.Seed(g.To(specs[t].Arcs[0]), 0)
	n.listedFor[t] = t
	list := make([]roads.Task, 0, min(neighbourCount+8, len(specs)))
	for at := n.search.Next(); at != roads.None && len(list) < neighbourCount; at = n.search.Next() {
		for _, link := range g.Out(at) {
			if near := g.TaskOf(link.Arc); specs[near].Required && n.listedFor[near] != t {
				n.listedFor[near], list = t, append(list, near)
			}
		}
	}
	n.lists[t].Store(&list)
	return list
}
