package api

import (
	"context"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/decode"
)

func (a *API) changeTurn(ctx context.Context, c *call) (*contracts.StoredNetwork, error) {
	change, err := decode.Strict[contracts.TurnChange](c.body)
	if err != nil {
		return nil, err
	}
	return a.Engine.Catalogue.ChangeTurn(ctx, c.network, *change, c.memory)
}
