package client

import (
	"context"
	"net/http"

	"github.com/arcfleet/arcfleet/contracts"
)

// ChangeTurn bans or allows a turn in a stored network. Running shifts keep the network that they opened with.
func (c *Client) ChangeTurn(ctx context.Context, network string, change contracts.TurnChange) (contracts.StoredNetwork, error) {
	return send[contracts.StoredNetwork](ctx, c, http.MethodPost, route("networks", network, "turns"), change)
}
