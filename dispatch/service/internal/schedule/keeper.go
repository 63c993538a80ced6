// Package schedule keeps weekly schedules, and opens their shifts when they are due.
package schedule

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

// Keeper is a store's schedules. It takes the time from its engine.
type Keeper struct {
	Engine *engine.Engine
	Store  *store.Store
	Logger *slog.Logger
	// retryAt is when to try a schedule again that has failed. Only OpenDue uses it.
	retryAt map[string]time.Time
}

// loaded is all that is stored of a schedule.
type loaded struct {
	*store.Schedule
	calendar *calendar
	// last is nil until a shift has been due.
	last *contracts.ScheduledShift
}

func (k *Keeper) load(ctx context.Context, id string) (l loaded, err error) {
	if l.Schedule, err = k.Store.Schedule(ctx, id); errors.Is(err, store.ErrNotFound) {
		return l, engine.Missing{FieldError: &contracts.FieldError{Field: "schedule", Cause: fmt.Sprintf("%q is not a stored schedule", id)}}
	} else if err != nil {
		return l, err
	}
	if l.calendar, err = newCalendar(id, &l.Schedule.Schedule); err == nil {
		l.last, err = k.Store.LastScheduled(ctx, id)
	}
	return l, err
}

// pending lists the coming shifts that are still to be opened.
func (l loaded) pending(now time.Time) []occurrence {
	return slices.DeleteFunc(l.calendar.coming(now), func(o occurrence) bool {
		// Ids end in the date, so they sort by it.
		dealtWith := l.last != nil && (o.Shift < l.last.Shift || o.Shift == l.last.Shift && l.last.Problem == "")
		return l.Schedule.Schedule.Paused || dealtWith || o.StartsAt.Before(l.Since)
	})
}

func request(s *contracts.Schedule, o occurrence) *contracts.ShiftRequest {
	return &contracts.ShiftRequest{
		Network: s.Network, Policy: s.Policy, Vehicles: o.day.Vehicles, Districts: o.Districts, StartsAt: &o.StartsAt, EndsAt: &o.EndsAt,
	}
}

// Put stores a schedule, if each of its days could be opened as things stand.
func (k *Keeper) Put(ctx context.Context, id string, s *contracts.Schedule) (stored *contracts.StoredSchedule, created bool, err error) {
	c, err := newCalendar(id, s)
	if err != nil {
		return nil, false, err
	}
	now := k.Engine.Now()
	for _, o := range c.coming(now) {
		if err := k.Engine.Check(ctx, o.Shift, request(s, o)); err != nil {
			return nil, false, o.day.blame(err)
		}
	}
	// Times of day have no seconds, so a start in this very minute counts as still to come.
	next := &store.Schedule{Schedule: *s, Since: now.UTC().Truncate(time.Minute)}
	before, err := k.load(ctx, id)
	if created = errors.As(err, new(engine.Missing)); engine.Transient(err) {
		return nil, false, err
	}
	// An edit may be what lets today's shift open after all.
	if err == nil && (reflect.DeepEqual(before.Schedule.Schedule, *s) || before.last != nil && before.last.Problem != "") {
		next.Since = before.Since
	}
	if err := k.Store.PutSchedule(ctx, id, next); err != nil {
		return nil, false, err
	}
	stored, err = k.Get(ctx, id)
	return stored, created, err
}

// blame renames the field of a shift's request to the schedule's field that it came from.
func (d *day) blame(err error) error {
	fault, ok := errors.AsType[*contracts.FieldError](err)
	switch {
	case ok && fault.Field == "starts_at":
		return contracts.Invalid("network", fault.Cause)
	case ok && (strings.HasPrefix(fault.Field, "districts") || strings.HasPrefix(fault.Field, "vehicles")):
		return contracts.Invalid(d.field(fault.Field), fault.Cause)
	}
	return err
}

// Get returns a schedule, and how it stands.
func (k *Keeper) Get(ctx context.Context, id string) (*contracts.StoredSchedule, error) {
	l, err := k.load(ctx, id)
	if err != nil {
		return nil, err
	}
	out := &contracts.StoredSchedule{ID: id, Schedule: l.Schedule.Schedule, Last: l.last, Next: []contracts.ScheduledShift{}}
	for _, o := range l.pending(k.Engine.Now()) {
		out.Next = append(out.Next, o.ScheduledShift)
	}
	return out, nil
}

// List returns every schedule.
func (k *Keeper) List(ctx context.Context) (*contracts.ScheduleList, error) {
	ids, err := k.Store.ScheduleIDs(ctx)
	list := &contracts.ScheduleList{Schedules: []contracts.StoredSchedule{}}
	for _, id := range ids {
		if s, err := k.Get(ctx, id); err == nil {
			list.Schedules = append(list.Schedules, *s)
		} else if !errors.As(err, new(engine.Missing)) {
			return nil, err
		}
	}
	return list, err
}

// Delete deletes a schedule, and returns how it stood. Its shifts stay.
func (k *Keeper) Delete(ctx context.Context, id string) (*contracts.StoredSchedule, error) {
	s, err := k.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	return s, k.Store.DeleteSchedule(ctx, id)
}

// NextVisit fills in the next scheduled shift that would have work on a street, whose history so far is given.
// districts are those of its edges that have work, with "" for none. It returns the time zone of the network's
// schedules, or "" if it has none.
func (k *Keeper) NextVisit(ctx context.Context, network string, districts []string, h *contracts.StreetHistory) (zone string, err error) {
	ids, err := k.Store.ScheduleIDs(ctx)
	for _, id := range ids {
		l, err := k.load(ctx, id)
		if engine.Transient(err) {
			return "", err
		} else if err != nil || l.Schedule.Schedule.Network != network {
			continue
		}
		zone = l.Schedule.Schedule.TimeZone
		missed, err := k.leftUndone(ctx, l, h)
		if err != nil {
			return "", err
		}
		for i, o := range l.pending(k.Engine.Now()) {
			carried := missed && i == 0 && (o.day.CarryOver || o.day.OnlyCarryOver)
			regular := slices.ContainsFunc(districts, func(d string) bool {
				return !o.day.OnlyCarryOver && (len(o.Districts) == 0 || slices.Contains(o.Districts, d))
			})
			if (carried || regular) && (h.Next == nil || o.StartsAt.Before(h.Next.StartsAt)) {
				h.Next = &o.ScheduledShift
			}
		}
	}
	return zone, err
}

// leftUndone reports whether the shift that a schedule would carry over from has work left on a street.
func (k *Keeper) leftUndone(ctx context.Context, l loaded, h *contracts.StreetHistory) (bool, error) {
	previous, err := k.previous(ctx, l, "")
	return previous != nil && slices.ContainsFunc(h.Shifts, func(s contracts.StreetShift) bool {
		return s.Shift == previous.Shift && s.Done+s.Cancelled < s.Tasks
	}), err
}
