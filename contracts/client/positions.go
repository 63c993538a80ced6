package client

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/nats-io/nats.go"

	"github.com/arcfleet/arcfleet/contracts"
)

// PostFixes reports where a vehicle has been, and returns its route ahead. Sending fixes again is safe.
func (c *Client) PostFixes(ctx context.Context, shift, vehicle string, fixes ...contracts.Fix) (contracts.RouteAhead, error) {
	return send[contracts.RouteAhead](ctx, c, http.MethodPost, route("shifts", shift, "vehicles", vehicle, "positions"), append([]contracts.Fix{}, fixes...))
}

// PostPresses reports a driver's buttons, and returns the route ahead. Send the fixes that came before them
// first. Sending presses again is safe.
func (c *Client) PostPresses(ctx context.Context, shift, vehicle string, presses ...contracts.Press) (contracts.RouteAhead, error) {
	return send[contracts.RouteAhead](ctx, c, http.MethodPost, route("shifts", shift, "vehicles", vehicle, "presses"), append([]contracts.Press{}, presses...))
}

// Route returns a vehicle's route ahead.
func (c *Client) Route(ctx context.Context, shift, vehicle string) (contracts.RouteAhead, error) {
	return get[contracts.RouteAhead](ctx, c, route("shifts", shift, "vehicles", vehicle, "route"))
}

// NearbyStreets returns the streets around a longitude and latitude, for the map in a vehicle's cab.
func (c *Client) NearbyStreets(ctx context.Context, shift, vehicle string, at contracts.Point) (contracts.NearbyStreets, error) {
	return get[contracts.NearbyStreets](ctx, c, route("shifts", shift, "vehicles", vehicle, "streets")+fmt.Sprintf("?lon=%f&lat=%f", at[0], at[1]))
}

// Positions returns where the vehicles of a shift were last seen.
func (c *Client) Positions(ctx context.Context, shift string) ([]contracts.VehiclePosition, error) {
	list, err := get[contracts.PositionList](ctx, c, route("shifts", shift, "positions"))
	return list.Positions, err
}

// DriverLink makes a link to a vehicle's page. With watch, whoever opens it can only look.
func (c *Client) DriverLink(ctx context.Context, shift, vehicle string, watch bool) (contracts.DriverLink, error) {
	path := route("shifts", shift, "vehicles", vehicle, "driver-link")
	if watch {
		path += "?watch=true"
	}
	return call[contracts.DriverLink](ctx, c, http.MethodPost, path, "", nil)
}

// SetDevice gives a vehicle a tracker for the rest of the shift. An empty device takes it away.
func (c *Client) SetDevice(ctx context.Context, shift, vehicle, device string) (contracts.DeviceChange, error) {
	return send[contracts.DeviceChange](ctx, c, http.MethodPut, route("shifts", shift, "vehicles", vehicle, "device"), contracts.DeviceChange{Device: device})
}

// UnknownDevices lists the trackers that report, but belong to no vehicle of a running shift.
func (c *Client) UnknownDevices(ctx context.Context) ([]contracts.UnknownDevice, error) {
	list, err := get[contracts.UnknownDevices](ctx, c, route("devices", "unknown"))
	return list.Devices, err
}

// SendFixes returns once NATS has stored a vehicle's fixes. WatchRoute gets the answer.
func (l *Link) SendFixes(ctx context.Context, shift, vehicle string, fixes ...contracts.Fix) error {
	if err := cmp.Or(contracts.CheckID("shift", shift), contracts.CheckID("vehicle", vehicle), l.speaksFor(shift, vehicle), l.health.refused()); err != nil {
		return err
	}
	payload, err := json.Marshal(append([]contracts.Fix{}, fixes...))
	if err != nil {
		return err
	}
	if _, err := l.js.Publish(ctx, contracts.Positions.Subject(shift, vehicle), payload); err != nil {
		return fmt.Errorf("NATS did not store the fixes of vehicle %s: %w", vehicle, err)
	}
	return nil
}

// WatchRoute calls each with the answers to a vehicle's SendFixes, one at a time, from now until ctx ends. An
// answer that is missed is not sent again, as the next replaces it.
func (l *Link) WatchRoute(ctx context.Context, shift, vehicle string, each func(contracts.RouteAhead)) error {
	if err := cmp.Or(contracts.CheckID("shift", shift), contracts.CheckID("vehicle", vehicle)); err != nil {
		return err
	}
	if err := l.speaksFor(shift, vehicle); err != nil && !l.listening {
		return err
	}
	subscription, err := l.conn.Subscribe(contracts.Routes.Subject(shift, vehicle), func(msg *nats.Msg) {
		var ahead contracts.RouteAhead
		if json.Unmarshal(msg.Data, &ahead) == nil && ahead.Vehicle == vehicle {
			each(ahead)
		}
	})
	if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { _ = subscription.Unsubscribe() }) // fails only once the link is closed
	return l.conn.Flush()
}
