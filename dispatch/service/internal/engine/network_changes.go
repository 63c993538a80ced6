package engine

import (
	"context"
	"encoding/json"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/roads/legal"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
)

// ChangeTurn points an id at a copy of its network with a turn banned or allowed.
func (c *Catalogue) ChangeTurn(ctx context.Context, id string, change contracts.TurnChange, reserved *memory.Reservation) (*contracts.StoredNetwork, error) {
	return c.change(ctx, id, reserved, func(g *roads.Graph) (*importer.Result, error) {
		changed, notes, err := legal.Change(g, change)
		if err != nil {
			return nil, err
		}
		return &importer.Result{Network: changed.Network(), Notes: notes}, nil
	})
}

// Amend points an id at a copy of its network, to which the importer's options have been applied.
func (c *Catalogue) Amend(ctx context.Context, id string, options importer.Options, reserved *memory.Reservation) (*contracts.StoredNetwork, error) {
	return c.change(ctx, id, reserved, func(g *roads.Graph) (*importer.Result, error) {
		document, err := json.Marshal(g.Network())
		if err != nil {
			return nil, err
		}
		read, err := importer.Read(document, options)
		if err != nil {
			return nil, contracts.Invalid("body", err.Error())
		}
		return read, nil
	})
}

func (c *Catalogue) change(ctx context.Context, id string, reserved *memory.Reservation, edit func(*roads.Graph) (*importer.Result, error)) (*contracts.StoredNetwork, error) {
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
	changed, err := edit(g)
	if err != nil {
		return nil, err
	}
	doc := *changed.Network
	doc.Name = ref.Name
	stored, _, err := c.PutNetwork(ctx, id, &doc)
	if err != nil {
		return nil, err
	}
	stored.Notes, stored.Warnings = append(stored.Notes, changed.Notes...), append(stored.Warnings, changed.Warnings...)
	return stored, nil
}
