package engine

import (
	"context"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads/legal"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
)

// ChangeTurn points an id at a copy of its network with a turn banned or allowed.
func (c *Catalogue) ChangeTurn(ctx context.Context, id string, change contracts.TurnChange, reserved *memory.Reservation) (*contracts.StoredNetwork, error) {
	// Two changes that began from the same network would lose one of them.
	c.changing.Lock()
	defer c.changing.Unlock()
	ref, err := c.networkRef(ctx, id)
	if err != nil {
		return nil, err
	}
	g, err := c.graph(ctx, ref.Fingerprint)
	if err != nil {
		return nil, err
	}
	if err := reserved.Grow(graphBytes(g.Network()), "changing the network"); err != nil {
		return nil, err
	}
	changed, notes, err := legal.Change(g, change)
	if err != nil {
		return nil, err
	}
	doc := *changed.Network()
	doc.Name = ref.Name
	stored, _, err := c.PutNetwork(ctx, id, &doc)
	if err != nil {
		return nil, err
	}
	stored.Notes = notes
	return stored, nil
}
