package engine

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
)

const (
	// fixesPerMessage keeps a long offline queue within the size of a NATS message.
	fixesPerMessage = 1000
	// streamedLag is how far behind the journal a shift may be when fixes come from NATS. Reading the journal for
	// each would cost more than matching it, and a commit finds out in any case.
	streamedLag = time.Second
	// positionsLag is how long a listed position is trusted without a look at the FixLog.
	positionsLag = 5 * time.Second
)

// CabReport is what a vehicle has sent over HTTP. With neither fixes nor presses, it only asks for the route ahead.
type CabReport struct {
	Shift   string `json:"shift"`
	Vehicle string `json:"vehicle"`
	// Device, if given, must be the vehicle's, and the shift must be running. Otherwise the error is a Missing.
	Device  string            `json:"device,omitempty"`
	Fixes   []contracts.Fix   `json:"fixes,omitempty"`
	Presses []contracts.Press `json:"presses,omitempty"`
}

// Follow stores a vehicle's fixes, commits the events that they and its presses lead to, and returns its route
// ahead. Sending the same report again changes nothing.
func (e *Engine) Follow(ctx context.Context, r *CabReport) (route *contracts.RouteAhead, err error) {
	if len(r.Fixes)+len(r.Presses) == 0 {
		return e.route(ctx, r.Shift, r.Vehicle)
	}
	arrived := e.Now()
	var last uint64
	err = e.withShift(ctx, r.Shift, func(s *slot) error {
		if t := s.tracks[r.Vehicle]; t != nil {
			last = t.seq
		}
		if err := e.admitFixes(ctx, s, r.Vehicle, arrived); err != nil {
			return err
		}
		if v, _ := s.shift.FindVehicle(r.Vehicle); r.Device != "" && (s.shift.SCP().Vehicle(v).Device != r.Device || s.shift.SCP().Finished()) {
			return missing("device", r.Device, "is no longer that of this vehicle")
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	// The shift's lock is not held meanwhile, so that its vehicles' messages are stored side by side.
	var stored *FixMessage
	for fixes := range slices.Chunk(r.Fixes, fixesPerMessage) {
		data, err := json.Marshal(fixes)
		if err != nil {
			return nil, err
		}
		if stored, err = e.Fixes.Append(ctx, r.Shift, r.Vehicle, data, last); err != nil {
			return nil, fixLogError(err)
		}
		last = stored.Seq
	}
	err = e.withDecision(ctx, r.Shift, func(s *slot) error {
		if err := e.admitFixes(ctx, s, r.Vehicle, arrived); err != nil {
			return err
		}
		var refusal error
		t, err := e.withTrack(ctx, s, r.Vehicle, stored, func(t *track) (err error) {
			refusal, err = e.takePresses(ctx, s, t, r.Presses)
			return err
		})
		if err != nil {
			return err
		}
		if route = s.shift.routeAhead(t.index, t); len(r.Presses) > 0 {
			route.Ignored = reason(refusal)
		}
		return nil
	})
	return route, err
}

// FollowStored is Follow for a message that a vehicle put in the FixLog itself, and that arrived here at a time.
func (e *Engine) FollowStored(ctx context.Context, id, vehicle string, m *FixMessage, arrived time.Time) (route *contracts.RouteAhead, err error) {
	err = e.withDecision(ctx, id, func(s *slot) error {
		if err := e.admitFixes(ctx, s, vehicle, arrived.Add(-streamedLag)); err != nil {
			return err
		}
		t, err := e.withTrack(ctx, s, vehicle, m, nil)
		if err == nil {
			route = s.shift.routeAhead(t.index, t)
		}
		return err
	})
	return route, err
}

// findVehicle looks a vehicle up in a shift that has all the entries made before a time.
func (e *Engine) findVehicle(ctx context.Context, s *slot, vehicle string, since time.Time) (dispatch.VehicleIndex, error) {
	if _, known := s.shift.FindVehicle(vehicle); !known || !s.caughtUp.After(since) {
		began := e.Now()
		if _, err := e.catchUp(ctx, s); err != nil {
			return 0, err
		}
		s.caughtUp = began
	}
	return s.shift.vehicleIndex(vehicle)
}

func (s *shift) vehicleIndex(vehicle string) (dispatch.VehicleIndex, error) {
	v, known := s.FindVehicle(vehicle)
	if !known {
		return 0, missing("vehicle", vehicle, "is not a vehicle of the shift")
	}
	return v, nil
}

func (e *Engine) admitFixes(ctx context.Context, s *slot, vehicle string, since time.Time) error {
	if _, err := e.findVehicle(ctx, s, vehicle, since); err != nil {
		return err
	}
	return s.shift.takesFixes()
}

func (s *shift) takesFixes() error {
	switch {
	case !s.onClock():
		return conflict("shift", s.header.ID, "has no clock, so it cannot take fixes: open one with starts_at")
	case s.SCP().Graph().Network().Coordinates != contracts.LonLat:
		return conflict("shift", s.header.ID, "is on a network without longitudes and latitudes, so it cannot take fixes")
	}
	return nil
}

func (e *Engine) route(ctx context.Context, id, vehicle string) (route *contracts.RouteAhead, err error) {
	arrived := e.Now()
	err = e.useShift(ctx, id, true, func(s *slot) error {
		v, err := e.findVehicle(ctx, s, vehicle, arrived)
		var t *track
		if err == nil && s.shift.takesFixes() == nil {
			t, err = e.withTrack(ctx, s, vehicle, nil, nil)
		}
		if err == nil {
			route = s.shift.routeAhead(v, t)
		}
		return err
	})
	if !errors.Is(err, errPlanning) {
		return route, err
	}
	err = e.readCopy(ctx, id, func(s *shift) error {
		v, err := s.vehicleIndex(vehicle)
		if err == nil {
			route = s.routeAhead(v, nil)
		}
		return err
	})
	return route, err
}

// Positions is where each vehicle of a shift was last seen.
func (e *Engine) Positions(ctx context.Context, id string) (list *contracts.PositionList, err error) {
	err = e.withDecision(ctx, id, func(s *slot) error {
		list = &contracts.PositionList{Positions: []contracts.VehiclePosition{}}
		if _, err := e.catchUp(ctx, s); err != nil {
			return err
		}
		for i := range dispatch.VehicleIndex(s.shift.SCP().Vehicles()) {
			v := s.shift.SCP().Vehicle(i)
			vehicle, t := v.ID, s.tracks[v.ID]
			if t == nil && v.Horizon == 0 || s.shift.takesFixes() != nil {
				continue
			}
			if !t.follows(s.shift) || e.Now().Sub(t.checked) > positionsLag {
				if t, err = e.withTrack(ctx, s, vehicle, nil, nil); err != nil {
					return err
				}
			}
			if p, seen := t.follower.Position(); seen {
				list.Positions = append(list.Positions, contracts.VehiclePosition{Vehicle: vehicle, Position: p})
			}
		}
		return nil
	})
	return list, err
}

// DrivenUntil returns the date by which a shift should be over, for a vehicle that is to send fixes in it.
func (e *Engine) DrivenUntil(ctx context.Context, id, vehicle string) (until time.Time, err error) {
	err = e.read(ctx, id, func(s *shift) error {
		_, unknown := s.vehicleIndex(vehicle)
		if err := cmp.Or(unknown, s.takesFixes()); err != nil {
			return err
		}
		r := &s.header.Request
		if until = later(e.Now(), *r.StartsAt).Add(24 * time.Hour); r.EndsAt != nil {
			until = later(until, r.EndsAt.Add(homeWithin))
		}
		return nil
	})
	return until, err
}

// heardFix reports whether a vehicle has sent a fix since the shift last noted one. A vehicle that stands, or is
// on a long street, causes no event and yet is not silent.
func (e *Engine) heardFix(ctx context.Context, s *shift, vehicle string) (bool, error) {
	if e.Fixes == nil || s.takesFixes() != nil {
		return false, nil
	}
	last, err := e.Fixes.Last(ctx, s.header.ID, vehicle)
	if last == nil || !last.Stored.After(s.lastFix[vehicle]) {
		return false, fixLogError(err)
	}
	if s.lastFix == nil {
		s.lastFix = map[string]time.Time{}
	}
	s.lastFix[vehicle] = last.Stored
	return true, nil
}
