package engine

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// homeWithin is how long a shift on the clock waits for its vehicles once the work has stopped.
const homeWithin = 2 * time.Hour

// deadline returns the next command that the dispatcher must give by the clock, and when. The date is zero if
// there is none.
func (s *shift) deadline() (contracts.Command, time.Time) {
	if !s.onClock() || s.SCP().Finished() {
		return contracts.Command{}, time.Time{}
	}
	c, at := contracts.Command{Type: contracts.OfferWork}, s.SCP().Deadline()
	if s.books().Ending {
		c, at = contracts.Command{Type: contracts.EndShift, Force: true}, s.books().EndedOrResumed+homeWithin.Seconds()/s.secondsPerCost()
	}
	if timed := s.closures(); len(timed) > 0 && s.timeOf(timed[0].Until) < at {
		c, at = contracts.Command{Type: contracts.ReopenStreet, Street: &contracts.Stretch{Edges: timed[0].Edges}}, s.timeOf(timed[0].Until)
	}
	if math.IsInf(at, 1) {
		return contracts.Command{}, time.Time{}
	}
	c.Time = &at
	return c, s.dateOf(at).UTC()
}

// MeetDeadline gives the command that a shift's clock calls for, if one is due. It returns when the next is,
// or zero. If several dispatchers try at once, one commit succeeds and the others find nothing due.
func (e *Engine) MeetDeadline(ctx context.Context, id string) (next time.Time, err error) {
	err = e.withDecision(ctx, id, func(s *slot) error {
		if _, err := e.catchUp(ctx, s); err != nil {
			return err
		}
		for {
			c, due := s.shift.deadline()
			if next = due; due.IsZero() || due.After(e.Now()) {
				return nil
			}
			c.Time = new(max(*c.Time, s.shift.present(e.Now())))
			_, err := e.attempt(ctx, s, contracts.Entry{Command: &c}, false)
			if err == nil {
				_, next = s.shift.deadline()
			}
			if !errors.Is(err, store.ErrConflict) {
				return err
			}
			if err := e.resync(ctx, s); err != nil {
				return err
			}
		}
	})
	return next, err
}

// anyStandsBy reports whether a vehicle is waiting for work that the shift could still give it.
func (s *shift) anyStandsBy() bool {
	for i := range dispatch.VehicleIndex(s.SCP().Vehicles()) {
		if s.SCP().Vehicle(i).Activity == dispatch.StandingBy {
			return s.givesWork()
		}
	}
	return false
}
