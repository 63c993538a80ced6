package api

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/decode"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

func (a *API) positionRoutes(r chi.Router) {
	operators, viewers, vehicles := r.With(a.allow()), r.With(a.allow(contracts.RoleViewer)), r.With(a.allow(contracts.RoleVehicle))
	readers := r.With(a.allow(contracts.RoleViewer, contracts.RoleVehicle, contracts.RoleWatcher))
	vehicles.Post("/v1/shifts/{shift}/vehicles/{vehicle}/positions", route(a, maxRequestBytes, a.postFixes))
	vehicles.Post("/v1/shifts/{shift}/vehicles/{vehicle}/presses", route(a, maxRequestBytes, a.postPresses))
	readers.Get("/v1/shifts/{shift}/vehicles/{vehicle}/route", route(a, 0, a.routeAhead))
	readers.Get("/v1/shifts/{shift}/vehicles/{vehicle}/streets", route(a, 0, a.nearbyStreets))
	viewers.Get("/v1/shifts/{shift}/positions", route(a, 0, a.positions))
	operators.Post("/v1/shifts/{shift}/vehicles/{vehicle}/driver-link", route(a, 0, a.driverLink))
}

func (a *API) postFixes(ctx context.Context, c *call) (*contracts.RouteAhead, error) {
	list, err := decode.Fixes(c.body)
	if list.Invalid > 0 {
		a.Engine.Metrics.IgnoredFixes(list.Invalid)
	}
	if err != nil {
		return nil, err
	}
	ahead, err := a.follow(ctx, &engine.CabReport{Shift: c.shift, Vehicle: c.vehicle, Fixes: list.Fixes})
	if err == nil && list.Fault != nil {
		ahead.Ignored = list.Fault.Error()
	}
	return ahead, err
}

func (a *API) postPresses(ctx context.Context, c *call) (*contracts.RouteAhead, error) {
	presses, err := decode.Presses(c.body)
	if err != nil {
		return nil, err
	}
	return a.follow(ctx, &engine.CabReport{Shift: c.shift, Vehicle: c.vehicle, Presses: presses})
}

func (a *API) routeAhead(ctx context.Context, c *call) (*contracts.RouteAhead, error) {
	return a.follow(ctx, &engine.CabReport{Shift: c.shift, Vehicle: c.vehicle})
}

func (a *API) follow(ctx context.Context, r *engine.CabReport) (*contracts.RouteAhead, error) {
	if err := a.BusReady(); err != nil {
		return nil, unavailable(err)
	}
	return a.Dispatchers.Follow(ctx, r)
}

func (a *API) positions(ctx context.Context, c *call) (*contracts.PositionList, error) {
	return a.Dispatchers.Positions(ctx, c.shift)
}

func (a *API) driverLink(ctx context.Context, c *call) (*contracts.DriverLink, error) {
	text := c.parameter("watch")
	watch, err := strconv.ParseBool(cmp.Or(text, "false"))
	if err != nil {
		return nil, contracts.Invalid("watch", fmt.Sprintf("%.40q is neither true nor false", text))
	}
	until, err := a.Engine.DrivenUntil(ctx, c.shift, c.vehicle)
	if err != nil {
		return nil, err
	}
	link := &contracts.DriverLink{Path: "/driver#shift=" + c.shift + "&vehicle=" + c.vehicle}
	who := contracts.Session{Role: contracts.RoleVehicle, Name: c.vehicle, Shift: c.shift, Expires: new(until.UTC().Truncate(time.Second))}
	if watch {
		who.Role, link.Path = contracts.RoleWatcher, link.Path+"&watch=true"
	}
	if a.Keys == nil {
		return link, nil
	}
	token, err := a.Keys.Sign(who)
	link.Path, link.Expires = link.Path+"&token="+url.QueryEscape(token), who.Expires
	return link, err
}
