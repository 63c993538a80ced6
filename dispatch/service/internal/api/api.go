// Package api is the dispatcher's HTTP interface.
package api

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/access"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/bus"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/decode"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/schedule"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/trackers"
)

const (
	maxNetworkBytes   = 256 << 20
	maxDistrictsBytes = 32 << 20
	maxRequestBytes   = 4 << 20
	// workTimeout leaves room for the first plan of a large network on a busy machine.
	workTimeout = 2 * time.Minute
)

// API is what the routes need.
type API struct {
	Engine    *engine.Engine
	Schedules *schedule.Keeper
	// Export may be nil.
	Export func(w io.Writer, format, shift string, network *contracts.Network, journal *contracts.Journal) error
	System contracts.System
	// Dispatchers takes requests about positions to the dispatcher that follows the shift's vehicles.
	Dispatchers *bus.Consumer
	Trackers    trackers.Settings
	// Pages serves the console and the driver's page.
	Pages http.Handler
	// StoreReady and BusReady say why the store or NATS cannot be used.
	StoreReady func(context.Context) error
	BusReady   func() error
	// Backup returns a copy of the store and its size.
	Backup func() (io.ReadCloser, int64, error)
	Logger *slog.Logger
	// If Keys is nil, no token is needed: every request addressed to an IP address, localhost or one of
	// Hosts is an operator's.
	Keys    access.Keys
	Hosts   []string
	Limiter access.Limiter

	origins http.CrossOriginProtection
}

// Handler serves every route.
func (a *API) Handler() http.Handler {
	r := chi.NewRouter()
	r.Get("/healthz", route(a, 0, a.health))
	r.Get("/readyz", route(a, 0, a.ready))
	// The pages need no token: they contain no data, and are where the user gives a token.
	for _, path := range []string{"/", "/driver", "/console/*"} {
		r.Handle(path, a.Pages)
	}
	operators, anyRole := r.With(a.allow()), r.With(a.allow(access.Roles...))
	viewers, vehicles := r.With(a.allow(contracts.RoleViewer)), r.With(a.allow(contracts.RoleVehicle))
	viewers.Method(http.MethodGet, "/metrics", a.Engine.Metrics.Handler())
	anyRole.Get("/v1/session", route(a, 0, a.session))
	anyRole.Get("/v1/system", route(a, 0, a.system))
	operators.Get("/v1/backup", a.backup)
	viewers.Get("/v1/networks", route(a, 0, a.networks))
	operators.Put("/v1/networks/{network}", route(a, maxNetworkBytes, a.putNetwork))
	viewers.Get("/v1/networks/{network}", route(a, 0, a.network))
	operators.Post("/v1/networks/{network}/turns", route(a, decode.MaxEventBytes, a.changeTurn))
	operators.Put("/v1/networks/{network}/fleet", route(a, maxRequestBytes, a.putFleet))
	operators.Put("/v1/networks/{network}/districts", route(a, maxDistrictsBytes, a.putDistricts))
	operators.Put("/v1/networks/{network}/sites", route(a, decode.MaxEventBytes, a.putSites))
	viewers.Get("/v1/networks/{network}/streets", route(a, 0, a.streets))
	viewers.Get("/v1/networks/{network}/streets/history", route(a, 0, a.streetHistory))
	viewers.Get("/v1/schedules", route(a, 0, a.schedules))
	operators.Put("/v1/schedules/{schedule}", route(a, maxRequestBytes, a.putSchedule))
	viewers.Get("/v1/schedules/{schedule}", route(a, 0, a.schedule))
	operators.Delete("/v1/schedules/{schedule}", route(a, 0, a.deleteSchedule))
	viewers.Get("/v1/policies", route(a, 0, a.policies))
	operators.Put("/v1/policies/{policy}", route(a, maxRequestBytes, a.putPolicy))
	viewers.Get("/v1/policies/{policy}", route(a, 0, a.policy))
	viewers.Get("/v1/policies/{policy}/versions", route(a, 0, a.policyVersions))
	viewers.Get("/v1/shifts", route(a, 0, a.shifts))
	operators.Put("/v1/shifts/{shift}", route(a, maxRequestBytes, a.putShift))
	viewers.Get("/v1/shifts/{shift}", route(a, 0, a.shift))
	operators.Delete("/v1/shifts/{shift}", route(a, 0, a.deleteShift))
	viewers.Get("/v1/shifts/{shift}/tasks/{task}", route(a, 0, a.task))
	viewers.Get("/v1/shifts/{shift}/network", route(a, 0, a.shiftNetwork))
	viewers.Get("/v1/shifts/{shift}/streets", route(a, 0, a.streets))
	viewers.Get("/v1/shifts/{shift}/forecast", route(a, 0, a.forecast))
	viewers.Get("/v1/shifts/{shift}/export", a.export)
	operators.Post("/v1/shifts/{shift}/commands/preview", route(a, decode.MaxEventBytes, a.preview))
	viewers.Get("/v1/shifts/{shift}/state", route(a, 0, a.state))
	viewers.Get("/v1/shifts/{shift}/journal", route(a, 0, a.journal))
	viewers.Get("/v1/shifts/{shift}/journal/{entry}/why", route(a, 0, a.why))
	operators.Put("/v1/shifts/{shift}/policy", route(a, maxRequestBytes, a.switchPolicy))
	vehicles.Post("/v1/shifts/{shift}/events", route(a, decode.MaxEventBytes, a.postEvent))
	operators.Post("/v1/shifts/{shift}/commands", route(a, decode.MaxEventBytes, a.postCommand))
	readers := r.With(a.allow(contracts.RoleViewer, contracts.RoleVehicle, contracts.RoleWatcher))
	readers.Get("/v1/shifts/{shift}/vehicles/{vehicle}/instruction", route(a, 0, a.instruction))
	readers.Get("/v1/shifts/{shift}/vehicles/{vehicle}/plan", route(a, 0, a.plan))
	a.positionRoutes(r)
	a.trackerRoutes(r)

	r.NotFound(func(w http.ResponseWriter, req *http.Request) {
		a.fail(w, req, problem(http.StatusNotFound, "", fmt.Sprintf("%.200q is not a route", req.URL.Path)))
	})
	r.MethodNotAllowed(func(w http.ResponseWriter, req *http.Request) {
		for _, method := range []string{http.MethodGet, http.MethodPut, http.MethodPost, http.MethodDelete} {
			if r.Match(chi.NewRouteContext(), method, req.URL.Path) {
				w.Header().Add("Allow", method)
			}
		}
		a.fail(w, req, problem(http.StatusMethodNotAllowed, "", fmt.Sprintf("%.200q does not take %.20s", req.URL.Path, req.Method)))
	})
	return r
}

// call is one request, read and with its ids checked.
type call struct {
	network, policy, shift, vehicle string
	schedule                        string
	body                            []byte
	entry, task, query              string
	arrived                         time.Time
	header                          http.Header
	who                             contracts.Session
	// gone is closed when the client hangs up or the dispatcher stops.
	gone <-chan struct{}
	// created is set by a handler that made something new.
	created bool
	// memory is released when the request has been answered.
	memory *memory.Reservation
}

func readCall(w http.ResponseWriter, r *http.Request, limit int64, reserved *memory.Reservation) (*call, error) {
	c := &call{memory: reserved, arrived: time.Now(), query: r.URL.RawQuery, header: r.Header, entry: chi.URLParam(r, "entry"), who: sessionOf(r), gone: r.Context().Done()}
	// A task's id is any text. The router has already unescaped it, unless the URL has a RawPath.
	if c.task = chi.URLParam(r, "task"); r.URL.RawPath != "" {
		c.task = pathID(r, "task")
	}
	for name, id := range map[string]*string{"network": &c.network, "policy": &c.policy, "shift": &c.shift, "vehicle": &c.vehicle, "schedule": &c.schedule} {
		*id = pathID(r, name)
		// A policy's name may end in @version, so its handlers check it themselves.
		if *id != "" && name != "policy" {
			if err := contracts.CheckID(name, *id); err != nil {
				return nil, err
			}
		}
	}
	if limit == 0 {
		return c, nil
	}
	var err error
	if r.ContentLength <= limit {
		c.body, err = io.ReadAll(&countedBody{Reader: http.MaxBytesReader(w, r.Body, limit), memory: reserved})
	}
	if r.ContentLength > limit || errors.As(err, new(*http.MaxBytesError)) {
		return nil, problem(http.StatusRequestEntityTooLarge, "body", fmt.Sprintf("body: is larger than the limit of %d bytes", limit))
	} else if err != nil {
		return nil, badDocument(err)
	}
	if limit <= maxRequestBytes {
		return c, c.reserveDecoding()
	}
	return c, nil
}

// route serves a handler whose request has a body of up to limit bytes.
func route[T any](a *API, limit int64, handle func(context.Context, *call) (T, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		defer func() {
			if cause := recover(); cause != nil {
				a.Logger.Error("panic in a request", "cause", cause, "stack", string(debug.Stack()))
				a.fail(w, r, fmt.Errorf("the dispatcher failed: %v", cause))
			}
		}()
		reserved := &memory.Reservation{Budget: a.Engine.Catalogue.Budget()}
		defer reserved.Release()
		c, err := readCall(w, r, limit, reserved)
		if err != nil {
			a.fail(w, r, err)
			return
		}
		// A client that hangs up must not stop the work between commit and publish.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(r.Context()), workTimeout)
		defer cancel()
		switch answer, err := handle(ctx, c); {
		case err != nil:
			a.fail(w, r, err)
		case c.created:
			write(w, http.StatusCreated, "application/json", answer)
		default:
			write(w, http.StatusOK, "application/json", answer)
		}
	}
}
