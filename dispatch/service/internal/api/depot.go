package api

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/decode"
)

// These routes change a stored network as the importer's options would have, so that its map need not be sent again.

func (a *API) putFleet(ctx context.Context, c *call) (*contracts.StoredNetwork, error) {
	return a.amendWithFile(ctx, c, "fleet")
}

func (a *API) putDistricts(ctx context.Context, c *call) (*contracts.StoredNetwork, error) {
	return a.amendWithFile(ctx, c, "districts")
}

func (a *API) amendWithFile(ctx context.Context, c *call, option string) (*contracts.StoredNetwork, error) {
	options, err := networkOptions(c.query)
	if err != nil {
		return nil, err
	}
	if err := options.Set(option, string(c.body)); err != nil {
		return nil, contracts.Invalid("body", err.Error())
	}
	need, err := formats.Memory(c.body)
	if err == nil {
		err = c.memory.Grow(need, "reading the "+option)
	}
	if err != nil {
		return nil, badDocument(err)
	}
	return a.Engine.Catalogue.Amend(ctx, c.network, options, c.memory)
}

func (a *API) putSites(ctx context.Context, c *call) (*contracts.StoredNetwork, error) {
	sites, err := decode.Strict[contracts.Sites](c.body)
	if err != nil {
		return nil, err
	}
	var options importer.Options
	place := func(option, field string, site contracts.Site, suffix string) error {
		if (site.Node == "") == (site.At == nil) {
			return contracts.Invalid(field, "needs either a node or a position, at")
		}
		if site.At != nil {
			site.Node = fmt.Sprintf("%v,%v", site.At[0], site.At[1])
		}
		if err := options.Set(option, site.Node+suffix); err != nil {
			return contracts.Invalid(field, err.Error())
		}
		return nil
	}
	if sites.Depot != nil {
		err = place("depot", "depot", *sites.Depot, "")
	}
	for i, site := range sites.RefillSites {
		err = cmp.Or(err, place("refill", fmt.Sprintf("refill_sites[%d]", i), site, fmt.Sprint(":", site.Cost)))
	}
	if sites.FinalUnload != nil {
		err = cmp.Or(err, options.Set("final-unload", strconv.FormatBool(*sites.FinalUnload)))
	}
	if err != nil {
		return nil, err
	}
	return a.Engine.Catalogue.Amend(ctx, c.network, options, c.memory)
}
