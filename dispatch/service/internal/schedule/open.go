package schedule

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

const (
	// retryEvery spaces the attempts at a shift that cannot be opened, as each one loads its network.
	retryEvery = 10 * time.Second
	// shiftsSearched is how many of the latest shifts are searched for a schedule's last one.
	shiftsSearched = 1000
	// takeOverWithin is how old a shift that was opened by hand may be, for a new schedule to take what it left.
	// After a week, its streets are due again anyway.
	takeOverWithin = 7 * 24 * time.Hour
)

// OpenDue opens the shifts that are due, including those whose start passed while no dispatcher ran. Every
// dispatcher calls it, from one goroutine. A shift's id follows from its date, and the store gives an id out
// once, so the shift opens once however many try.
func (k *Keeper) OpenDue(ctx context.Context) {
	ids, err := k.Store.ScheduleIDs(ctx)
	if err != nil {
		k.Logger.Debug("cannot list the schedules", "error", err)
		return
	}
	now, before := k.Engine.Now(), k.retryAt
	k.retryAt = map[string]time.Time{}
	for _, id := range ids {
		if before[id].After(now) {
			k.retryAt[id] = before[id]
		} else if err := k.openNext(ctx, id, now); err != nil && ctx.Err() == nil && !engine.Transient(err) {
			k.Logger.Error("cannot open a scheduled shift", "schedule", id, "error", err)
			k.retryAt[id] = now.Add(retryEvery)
		}
	}
}

func (k *Keeper) openNext(ctx context.Context, id string, now time.Time) error {
	l, err := k.load(ctx, id)
	if err != nil {
		return err
	}
	pending := l.pending(now)
	if len(pending) == 0 || now.Before(pending[0].StartsAt.Add(-l.calendar.lead)) {
		return nil
	}
	o := pending[0]
	previous, err := k.previous(ctx, l, o.Shift)
	if err != nil {
		return err
	}
	if previous != nil && !previous.Finished && previous.EndsAt != nil && now.Before(*previous.EndsAt) && now.Before(o.StartsAt) {
		return nil // what it will leave is not known yet
	}
	err = k.open(ctx, l, &o, previous)
	if engine.Transient(err) || ctx.Err() != nil {
		return err
	} else if err != nil {
		o.Problem = err.Error()
	}
	return errors.Join(err, k.Store.SetLastScheduled(ctx, id, &o.ScheduledShift))
}

// open opens a shift, unless an operator has deleted it or opened it in another way.
func (k *Keeper) open(ctx context.Context, l loaded, o *occurrence, previous *store.Progress) error {
	if deleted, err := k.Store.Deletion(ctx, o.Shift); err != nil || deleted.At.After(l.Since) {
		return err
	}
	r := request(&l.Schedule.Schedule, *o)
	if o.NoWork = o.day.OnlyCarryOver && (previous == nil || previous.TasksRemaining == 0); o.NoWork {
		return nil
	}
	// A shift on the whole network has what was left anyway, and carry_over_from would limit it to that.
	if previous != nil && (o.day.OnlyCarryOver || o.day.CarryOver && len(o.Districts) > 0) {
		if r.CarryOverFrom = previous.Shift; !previous.Finished {
			// It may have finished meanwhile, and refuse. If it is still running, the opening says so.
			if _, err := k.Engine.Command(ctx, previous.Shift, &contracts.Command{Type: contracts.EndShift, ID: "make-way-" + o.StartsAt.Format(time.DateOnly)}); engine.Transient(err) {
				return err
			}
		}
	}
	_, created, err := k.Engine.Open(ctx, o.Shift, r)
	if created {
		k.Logger.Info("opened a scheduled shift", "shift", o.Shift)
	}
	if taken, ok := errors.AsType[engine.Conflict](err); ok && taken.Field == "shift" {
		return nil
	}
	return err
}

// previous finds the shift that has a schedule's undone work, or nil. That is its last one, unless an operator
// has carried the work over to another. next is the id of the shift being opened, which may exist already.
func (k *Keeper) previous(ctx context.Context, l loaded, next string) (found *store.Progress, err error) {
	latest, err := k.Store.Latest(ctx, shiftsSearched)
	latest = slices.DeleteFunc(latest, func(p store.Progress) bool { return p.Network != l.Schedule.Schedule.Network || p.Shift == next })
	i := slices.IndexFunc(latest, func(p store.Progress) bool {
		return isShiftOf(l.calendar.id, p.Shift) && (next == "" || p.Shift < next)
	})
	if err != nil {
		return nil, err
	} else if i < 0 {
		return k.lastByHand(ctx, latest)
	}
	for found = &latest[i]; i > 0; i-- {
		h, err := k.Store.Header(ctx, latest[i-1].Shift)
		if engine.Transient(err) {
			return nil, err
		} else if err == nil && h.Request.CarryOverFrom == found.Shift {
			found = &latest[i-1]
		}
	}
	return found, nil
}

// lastByHand finds the shift that a schedule's first one follows, among a network's latest, or nil. That is
// the last which an operator opened, if it is recent and over, and no other shift has taken its work.
func (k *Keeper) lastByHand(ctx context.Context, latest []store.Progress) (*store.Progress, error) {
	schedules, err := k.Store.ScheduleIDs(ctx)
	if err != nil {
		return nil, err
	}
	now, taken := k.Engine.Now(), map[string]bool{}
	for _, p := range latest {
		if now.Sub(*cmp.Or(p.StartsAt, &p.Opened)) > takeOverWithin {
			continue
		}
		over := p.StartsAt != nil && p.Finished || p.EndsAt != nil && !now.Before(*p.EndsAt)
		if over && !slices.ContainsFunc(schedules, func(id string) bool { return isShiftOf(id, p.Shift) }) {
			if taken[p.Shift] {
				break
			}
			return &p, nil
		}
		if h, err := k.Store.Header(ctx, p.Shift); err == nil {
			taken[h.Request.CarryOverFrom] = true
		} else if engine.Transient(err) {
			return nil, err
		}
	}
	return nil, nil
}

func isShiftOf(schedule, shift string) bool {
	date, found := strings.CutPrefix(shift, schedule+"-")
	_, err := time.Parse(time.DateOnly, date)
	return found && err == nil
}
