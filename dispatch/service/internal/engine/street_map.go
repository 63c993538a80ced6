package engine

import (
	"maps"
	"weak"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
)

// streetMap is a network as the matcher needs it. Shifts on the same network share one.
type streetMap struct {
	*gps.Map
	fingerprint string
}

// streetMap returns a graph's map, and makes it if no cached shift has it.
func (c *Catalogue) streetMap(fingerprint string, g *roads.Graph) (*streetMap, error) {
	c.mapping.Lock()
	defer c.mapping.Unlock()
	if m := c.streetMaps[fingerprint].Value(); m != nil {
		return m, nil
	}
	m := &streetMap{fingerprint: fingerprint}
	err := memory.Hold(c.Budget(), m, streetMapBytes(g.Network()), "matching fixes to the network")
	if err != nil {
		return nil, err
	}
	if m.Map, err = gps.NewMap(g); err != nil {
		return nil, conflict("network", g.Network().Name, "cannot take fixes: "+err.Error())
	}
	maps.DeleteFunc(c.streetMaps, func(_ string, m weak.Pointer[streetMap]) bool { return m.Value() == nil })
	c.streetMaps[fingerprint] = weak.Make(m)
	return m, nil
}

func streetMapBytes(n *contracts.Network) (bytes int64) {
	const perEdge, perPoint = 200, 50
	for i := range n.Edges {
		bytes += perEdge + perPoint*int64(len(n.Edges[i].Shape))
	}
	return bytes
}
