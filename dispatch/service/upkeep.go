package service

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

const (
	upkeepPeriod = time.Second
	// recheckEvery is how many rounds pass before an idle shift is checked for lost writes again.
	recheckEvery = 10
	// minAbandonedAge is the least time for which an unfinished shift is kept, so that a short retention
	// does not delete one that is only waiting.
	minAbandonedAge = 7 * 24 * time.Hour
	// maxOpeningTime is the longest that a shift may take between being listed and having a header.
	maxOpeningTime = 10 * time.Minute
)

// upkeep does the background work that no event triggers: it meets deadlines, reconciles idle shifts, and
// retires and deletes old ones. Every dispatcher runs it, and each step is safe to repeat.
type upkeep struct {
	engine    *engine.Engine
	store     *store.Store
	deadlines *deadlines
	retention time.Duration
	log       *slog.Logger

	idle    map[string]idleState
	expired time.Time
}

// idleState counts the rounds for which a journal has had the same length.
type idleState struct {
	version    uint64
	rounds     int
	reconciled bool
}

// every runs a round at once and then periodically, until Close.
func (s *Server) every(period time.Duration, round func(context.Context)) {
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan struct{})
	s.onClose(func(context.Context) {
		cancel()
		<-stopped
	})
	go func() {
		defer close(stopped)
		for ticks := time.Tick(period); ctx.Err() == nil; {
			round(ctx)
			select {
			case <-ticks:
			case <-ctx.Done():
			}
		}
	}()
}

// renewNetworks keeps the copies of running shifts' networks in the journal stream.
func (s *Server) renewNetworks(e *engine.Engine, maxAge time.Duration) {
	period := time.Minute
	if maxAge > 0 {
		period = min(period, maxAge/8)
	}
	s.every(period, func(ctx context.Context) {
		if err := e.RenewNetworks(ctx); err != nil && ctx.Err() == nil {
			s.log.Warn("cannot renew the networks' copies on NATS", "error", err)
		}
	})
}

func (u *upkeep) round(ctx context.Context) {
	u.engine.Evict(idle)
	listed, err := u.store.Listed(ctx)
	if err != nil {
		u.log.Debug("cannot list the shifts", "error", err)
		return
	}
	u.deadlines.round(ctx, listed)
	before := u.idle
	u.idle = make(map[string]idleState, len(listed))
	for _, p := range listed {
		q, known := before[p.Shift]
		if q.rounds++; !known || q.version != p.Version {
			q = idleState{version: p.Version}
		}
		// Publishing is forced only after a few rounds, so that the dispatcher that committed the last entry
		// can first record that it has published it.
		if q.rounds > 0 && (!q.reconciled || q.rounds%recheckEvery == 0) && !engine.Transient(err) {
			if q.reconciled, err = u.reconcile(ctx, p, q.rounds > 2); err != nil {
				u.log.Debug("cannot tend a shift", "shift", p.Shift, "error", err)
			}
		}
		u.idle[p.Shift] = q
	}
	if u.retention > 0 && time.Since(u.expired) >= min(u.retention, time.Minute) {
		u.expired = time.Now()
		err := u.store.Expire(ctx, u.expired.Add(-u.retention), func(shift string) error {
			u.log.Info("deleting a shift, as its retention is over", "shift", shift)
			return u.engine.Forget(ctx, shift)
		})
		if err != nil && ctx.Err() == nil {
			u.log.Warn("cannot delete old shifts", "error", err)
		}
	}
}

func (u *upkeep) reconcile(ctx context.Context, listed store.Progress, force bool) (done bool, err error) {
	p, err := u.engine.Reconcile(ctx, listed.Shift, force)
	if errors.Is(err, store.ErrNotFound) && time.Since(listed.At) > maxOpeningTime {
		p, err = &listed, nil
	}
	if err != nil || p == nil {
		return false, err
	}
	unused := time.Since(p.At)
	for _, date := range []*time.Time{p.StartsAt, p.EndsAt} {
		if date != nil {
			unused = min(unused, time.Since(*date)) // a shift may be opened long before its day
		}
	}
	if abandoned := u.retention > 0 && unused > max(u.retention, minAbandonedAge); p.Finished || abandoned {
		err = u.store.Retire(ctx, listed.Shift, p.At)
	}
	return err == nil, err
}
