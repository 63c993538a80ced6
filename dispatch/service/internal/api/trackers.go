package api

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/decode"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/trackers"
)

func (a *API) trackerRoutes(r chi.Router) {
	senders := r.With(asTracker, a.allow(contracts.RoleTracker, contracts.RoleVehicle))
	senders.Get("/v1/track/osmand", route(a, maxRequestBytes, a.track(trackers.OsmAnd)))
	senders.Post("/v1/track/osmand", route(a, maxRequestBytes, a.track(trackers.OsmAnd)))
	senders.Post("/v1/track/traccar", route(a, maxRequestBytes, a.track(trackers.Traccar)))
	senders.Post("/v1/track/owntracks", route(a, maxRequestBytes, a.trackOwnTracks))
	r.With(a.allow(contracts.RoleViewer)).Get("/v1/devices/unknown", route(a, 0, a.unknownDevices))
	r.With(a.allow()).Put("/v1/shifts/{shift}/vehicles/{vehicle}/device", route(a, decode.MaxEventBytes, a.putDevice))
}

// asTracker lets a token come in the ways that trackers can give it: in the URL, or as the password of Basic
// authentication. It also makes a GET count as the write that it is, so that no web page can send one.
func asTracker(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r = r.Clone(r.Context())
		// An app may add its own "?" to an address that already has one.
		r.Method, r.URL.RawQuery = http.MethodPost, strings.ReplaceAll(r.URL.RawQuery, "?", "&")
		user, password, _ := r.BasicAuth()
		if token := cmp.Or(r.URL.Query().Get("token"), password, user); token != "" {
			r.Header.Set("Authorization", "Bearer "+token)
		}
		w.Header().Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}

// track refuses only what a retry or a new token can mend. Trackers send a refused fix again for ever, and
// nothing after it.
func (a *API) track(format trackers.Format) func(context.Context, *call) (*contracts.TrackAnswer, error) {
	return func(ctx context.Context, c *call) (*contracts.TrackAnswer, error) {
		query, _ := url.ParseQuery(c.query) // a malformed pair counts as absent
		report := format.Read(&trackers.Request{Query: query, Header: c.header, Body: c.body, Arrived: c.arrived}, a.Trackers)
		answer, unused := &contracts.TrackAnswer{}, report.Fault
		if report.Device != "" {
			// The list of devices may be a moment old, so a fix that it misdirects gets a second try.
			if unused = a.deliver(ctx, c, format, &report, answer, false); errors.As(unused, new(engine.Missing)) {
				unused = a.deliver(ctx, c, format, &report, answer, true)
			}
		}
		switch {
		case unused == nil:
			return answer, nil
		case errors.As(unused, new(*contracts.FieldError)):
			a.Engine.Metrics.IgnoredFixes(1)
		case !errors.Is(unused, trackers.ErrNotAFix):
			return nil, unused
		}
		answer.Ignored = unused.Error()
		return answer, nil
	}
}

// deliver gives a fix to the vehicle that has its tracker, and fills in the answer.
func (a *API) deliver(ctx context.Context, c *call, format trackers.Format, report *trackers.Report, answer *contracts.TrackAnswer, afresh bool) error {
	at, seen := c.arrived, contracts.UnknownDevice{Device: report.Device, Format: format.Name, At: c.arrived.UTC()}
	if report.Fault == nil {
		at, seen.Lon, seen.Lat = report.Fix.At, &report.Fix.Lon, &report.Fix.Lat
	}
	carrier, found, err := a.Engine.FindDevice(ctx, report.Device, at, afresh)
	if err != nil {
		return err
	}
	if err := speaksFor(c.who, carrier.Shift, carrier.Vehicle); err != nil {
		return err
	}
	switch answer.Shift, answer.Vehicle = carrier.Shift, carrier.Vehicle; {
	case !found:
		a.Engine.Metrics.UnknownDevices.Inc()
		a.Dispatchers.NoteUnknown(seen)
		return contracts.Invalid("device", "is that of no vehicle in a running shift with starts_at")
	case report.Fault != nil:
		return report.Fault
	case carrier.Early:
		return contracts.Invalid("at", "is too long before the shift starts")
	}
	ahead, err := a.follow(ctx, &engine.CabReport{Shift: carrier.Shift, Vehicle: carrier.Vehicle, Device: report.Device, Fixes: []contracts.Fix{report.Fix}})
	if err == nil {
		answer.Ignored = ahead.Ignored
	}
	return err
}

// trackOwnTracks answers with the list of messages for the app, which is empty.
func (a *API) trackOwnTracks(ctx context.Context, c *call) ([]string, error) {
	_, err := a.track(trackers.OwnTracks)(ctx, c)
	return []string{}, err
}

func (a *API) unknownDevices(ctx context.Context, _ *call) (*contracts.UnknownDevices, error) {
	heard := a.Dispatchers.Unknown()
	list := &contracts.UnknownDevices{Devices: []contracts.UnknownDevice{}}
	known, err := a.Engine.Devices(ctx)
	for _, d := range heard {
		if !known[d.Device] {
			list.Devices = append(list.Devices, d)
		}
	}
	return list, err
}

func (a *API) putDevice(ctx context.Context, c *call) (*contracts.DeviceChange, error) {
	change, err := decode.Strict[contracts.DeviceChange](c.body)
	if err != nil {
		return nil, err
	}
	if err := a.BusReady(); err != nil {
		return nil, unavailable(err)
	}
	change.Device = strings.TrimSpace(change.Device)
	return change, a.Engine.SetDevice(ctx, c.shift, c.vehicle, change.Device)
}
