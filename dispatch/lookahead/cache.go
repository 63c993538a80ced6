package lookahead

import (
	"sync"

	"github.com/arcfleet/arcfleet/dispatch/internal/travel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// networkCache holds what all planners on a network share: the distances with every street open, and
// the neighbour lists. Each is computed on first use.
type networkCache struct {
	g *roads.Graph
	// fromMatrix is the distances of a fleet that no turn rule or limit concerns.
	fromMatrix func() *distances
	neighbours func() [][]roads.Task
	// ready starts the slow work in the background, and returns a channel that is closed when it is done.
	ready func() <-chan struct{}

	mu      sync.Mutex
	byClass map[*roads.Places]*distances
}

func newNetworkCache(g *roads.Graph) *networkCache {
	c := &networkCache{
		g: g, byClass: map[*roads.Places]*distances{},
		fromMatrix: sync.OnceValue(func() *distances { return matrixDistances(g, g.Matrix(), make(roads.Closures, g.Edges())) }),
		neighbours: sync.OnceValue(func() [][]roads.Task { return listNeighbours(g) }),
	}
	c.ready = sync.OnceValue(func() <-chan struct{} {
		done := make(chan struct{})
		go func() {
			defer close(done)
			// OnceValue repeats a panic to its next caller, where it fails one request and not the process.
			defer func() { _ = recover() }()
			if !g.HasTurns() {
				c.fromMatrix()
			}
			c.neighbours()
		}()
		return done
	})
	return c
}

func matrixDistances(g *roads.Graph, m *roads.Matrix, closed roads.Closures) *distances {
	return newDistances(g, g.Places(roads.Size{}), travel.FromMatrix(m), m, closed)
}

// allOpen is a class's distances with no street closed.
func (c *networkCache) allOpen(places *roads.Places) *distances {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byClass[places] == nil {
		c.byClass[places] = newDistances(c.g, places, travel.New(c.g, places), nil, make(roads.Closures, c.g.Edges()))
	}
	return c.byClass[places]
}
