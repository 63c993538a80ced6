package api

import (
	"context"

	"github.com/arcfleet/arcfleet/contracts"
)

func (a *API) forecast(ctx context.Context, c *call) (*contracts.ShiftForecast, error) {
	routes, err := c.boolParam("routes")
	if err != nil {
		return nil, err
	}
	// A forecast stores nothing, so it can stop when nobody waits for it any more.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		select {
		case <-c.gone:
			cancel()
		case <-ctx.Done():
		}
	}()
	return a.Engine.Forecast(ctx, c.shift, routes)
}
