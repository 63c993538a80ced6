package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// silencePrefix starts the id of a command that the dispatcher itself issued for a silent vehicle.
const silencePrefix = "silence-"

// Silence is how long a vehicle may go unheard before it is flagged, and before it is
// released. 0 is never.
type Silence struct{ Flag, Release time.Duration }

// Check refuses limits that make no sense.
func (l Silence) Check() error {
	switch {
	case l.Flag < 0:
		return fmt.Errorf("silent-after: %v is negative", l.Flag)
	case l.Release < 0:
		return fmt.Errorf("release-after: %v is negative", l.Release)
	case l.Release > 0 && l.Release < l.Flag:
		return fmt.Errorf("release-after: %v is less than silent-after, %v: both count from the last report", l.Release, l.Flag)
	}
	return nil
}

// First is the shorter limit, or 0 if there is none.
func (l Silence) First() time.Duration { return cmp.Or(l.Flag, l.Release) }

// ReportingWindow is a period in which vehicles were able to report without interruption, and all of whose
// reports have been processed. Silence counts only within it, so that vehicles are not flagged for the
// dispatcher's own outage or backlog.
type ReportingWindow struct {
	From, Until time.Time
	// Latest is when vehicles were last known to be able to report. One slow shift can keep Until far behind
	// it. For a deadline between the two, Unread is asked whether the vehicle has an unprocessed report that
	// was stored after the given time. Unread may be nil.
	Latest time.Time
	Unread func(shift, vehicle string, after time.Time) bool
}

// Watch flags and releases a shift's silent vehicles. It returns the earliest time at which another vehicle
// can become overdue.
func (e *Engine) Watch(ctx context.Context, id string, l Silence, h ReportingWindow) (next time.Time, err error) {
	err = e.withShift(ctx, id, func(s *slot) error {
		if _, err := e.catchUp(ctx, s); err != nil {
			return err
		}
		for {
			var c *contracts.Command
			if c, next = s.shift.overdue(l, h); c == nil {
				return nil
			}
			if heard, err := e.heardFix(ctx, s.shift, c.Vehicle); err != nil {
				return err
			} else if heard {
				continue
			}
			// This calls attempt and not submit. If the vehicle's own report is committed first, submit
			// would retry the command although the vehicle is no longer silent.
			c.ID = fmt.Sprintf("%s%s-%d", silencePrefix, e.Name, s.shift.version+1)
			_, err := e.attempt(ctx, s, contracts.Entry{Command: c}, false)
			if errors.Is(err, store.ErrConflict) {
				err = e.resync(ctx, s)
			} else if err == nil {
				e.Logger.Warn("a vehicle is silent", "shift", id, "vehicle", c.Vehicle, "command", c.Type)
			}
			if err != nil {
				return err
			}
		}
	})
	return next, err
}

// overdue returns the command for a vehicle that has been silent too long. If there is none, it returns nil
// and the earliest time at which there can be one.
func (s *shift) overdue(l Silence, h ReportingWindow) (*contracts.Command, time.Time) {
	next := h.Until.Add(l.First())
	for i := range dispatch.VehicleIndex(s.SCP().Vehicles()) {
		v := s.SCP().Vehicle(i)
		// A shift without a clock cannot finish while a vehicle is expected, so there it must be released.
		if !v.InService() || v.Activity == dispatch.StandingBy || v.Activity == dispatch.OnBreak || v.Activity == dispatch.Expected && s.onClock() {
			continue
		}
		command, limit := contracts.FlagVehicle, l.Flag
		if v.Silent || limit == 0 {
			command, limit = contracts.ReleaseVehicle, l.Release
		}
		if limit == 0 {
			continue
		}
		due := later(later(h.From, s.header.Opened), later(s.exchanges[v.ID].Heard, s.lastFix[v.ID])).Add(limit)
		if !due.After(h.Until) || h.Unread != nil && !due.After(h.Latest) && !h.Unread(s.header.ID, v.ID, s.exchanges[v.ID].Heard) {
			return &contracts.Command{Type: command, Vehicle: v.ID}, due
		}
		if due.Before(next) {
			next = due
		}
	}
	return nil, next
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
