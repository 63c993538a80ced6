package engine

import (
	"context"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/directions"
)

// NearbyStreets returns the part of a shift's network around a place.
func (e *Engine) NearbyStreets(ctx context.Context, id string, at contracts.Point) (*contracts.NearbyStreets, error) {
	h, err := e.header(ctx, id)
	if err != nil {
		return nil, err
	}
	g, err := e.graph(ctx, h.Fingerprint)
	if err != nil {
		return nil, err
	}
	return directions.Nearby(g, at), nil
}
