package api

import (
	"cmp"
	"context"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/streets"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/decode"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/resident"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/schedule"
)

const (
	defaultStreets = 20
	// defaultDays takes in the last visit of a fortnightly round.
	defaultDays = 15
	maxDays     = 366
)

// streets searches a stored network, or the one that a shift opened with.
func (a *API) streets(ctx context.Context, c *call) (*contracts.StreetList, error) {
	limit, err := intParam("limit", c.parameter("limit"), defaultStreets, 1, maxListed)
	if err != nil {
		return nil, err
	}
	var g *roads.Graph
	if c.shift != "" {
		g, err = a.Engine.Graph(ctx, c.shift)
	} else {
		g, err = a.Engine.Catalogue.Graph(ctx, c.network)
	}
	if err != nil {
		return nil, err
	}
	if near := c.parameter("near"); near != "" {
		street, err := streets.Describe(g, &contracts.Stretch{Near: near, From: c.parameter("from"), To: c.parameter("to")})
		return &contracts.StreetList{Streets: []contracts.Street{street}}, err
	}
	return &contracts.StreetList{Streets: streets.Search(g, c.parameter("q"), limit)}, nil
}

func (a *API) streetHistory(ctx context.Context, c *call) (*contracts.StreetHistory, error) {
	days, err := intParam("days", c.parameter("days"), defaultDays, 1, maxDays)
	if err != nil {
		return nil, err
	}
	g, err := a.Engine.Catalogue.Graph(ctx, c.network)
	if err != nil {
		return nil, err
	}
	stretch := &contracts.Stretch{Name: c.parameter("name"), Near: c.parameter("near"), From: c.parameter("from"), To: c.parameter("to")}
	edges, err := streets.Edges(g, stretch)
	if err != nil {
		return nil, err
	}
	h := &contracts.StreetHistory{Name: g.Network().Edges[edges[0]].Name, Edges: streets.IDs(g, edges)}
	if h.Shifts, err = a.Engine.StreetShifts(ctx, c.network, stretch, h.Edges, c.arrived.AddDate(0, 0, -days)); err != nil {
		return nil, err
	}
	var districts []string
	for _, e := range edges {
		if edge := &g.Network().Edges[e]; edge.Required {
			districts = append(districts, edge.District)
		}
	}
	depotZone, err := a.Schedules.NextVisit(ctx, c.network, districts, h)
	if err != nil {
		return nil, err
	}
	h.TimeZone = cmp.Or(c.parameter("time_zone"), depotZone, "UTC")
	zone, err := schedule.Zone(h.TimeZone)
	if err != nil {
		return nil, err
	}
	work := slices.DeleteFunc(streets.Tasks(g, edges), func(t roads.Task) bool { return !g.Jobs()[t].Required })
	h.Answer = resident.Answer(h, len(work), zone, days)
	return h, nil
}

func (a *API) preview(ctx context.Context, c *call) (*contracts.Preview, error) {
	command, err := decode.Strict[contracts.Command](c.body)
	if err != nil {
		return nil, err
	}
	return a.Engine.Preview(ctx, c.shift, command)
}
