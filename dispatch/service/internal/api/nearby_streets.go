package api

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/arcfleet/arcfleet/contracts"
)

func (a *API) nearbyStreets(ctx context.Context, c *call) (*contracts.NearbyStreets, error) {
	var at contracts.Point
	for i, name := range []string{"lon", "lat"} {
		text, most := c.parameter(name), 180/float64(i+1)
		var err error
		if at[i], err = strconv.ParseFloat(text, 64); err != nil || math.IsNaN(at[i]) || math.Abs(at[i]) > most {
			return nil, contracts.Invalid(name, fmt.Sprintf("%.40q is not from %v to %v degrees", text, -most, most))
		}
	}
	return a.Engine.NearbyStreets(ctx, c.shift, at)
}
