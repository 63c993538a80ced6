package lookahead

import (
	"sync"

	"github.com/arcfleet/arcfleet/dispatch/internal/travel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// networkCache holds what all planners on a network share: the distances with every street open, and
// the neighbour lists. Each is computed on first use.
type networkCache struct {
	g          *roads.Graph
	neighbours *neighbours

	mu      sync.Mutex
	byClass map[*roads.Places]*distances
}

func newNetworkCache(g *roads.Graph) *networkCache {
	return &networkCache{g: g, neighbours: newNeighbours(g), byClass: map[*roads.Places]*distances{}}
}

// allOpen is a class's distances with no street closed.
func (c *networkCache) allOpen(places *roads.Places) *distances {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byClass[places] == nil {
		c.byClass[places] = newDistances(c.g, places, travel.New(c.g, places), make(roads.Closures, c.g.Edges()))
	}
	return c.byClass[places]
}
