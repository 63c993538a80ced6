package service

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/bus"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

// watch looks for silent vehicles. Every dispatcher runs one. If several find the same vehicle, only one
// commit succeeds.
type watch struct {
	engine *engine.Engine
	store  *store.Store
	bus    *bus.Bus
	health *health
	limits engine.Silence
	log    *slog.Logger

	window windowTracker
	// refusals is the count of failed writes at the last round.
	refusals uint64

	checks sync.WaitGroup
	mu     sync.Mutex
	// next is when each shift should be checked again. It is zero after a check that met an outage.
	next map[string]time.Time
	// busy are the shifts being checked. A check can be slow, because it waits for any decision in progress.
	busy map[string]bool
	// outage is a transient error that a check has met since the last round.
	outage error
}

// maxChecks limits how many shifts are checked at once.
const maxChecks = 512

// period is the time between rounds. A gap longer than maxGap means that this dispatcher was not listening.
func (w *watch) period() time.Duration {
	return min(max(w.limits.First()/10, 10*time.Millisecond), 5*time.Second)
}
func (w *watch) maxGap() time.Duration { return max(3*w.period(), time.Second) }

func (s *Server) watchSilence(w *watch) {
	w.next, w.busy = map[string]time.Time{}, map[string]bool{}
	s.onClose(func(context.Context) { w.checks.Wait() })
	s.every(w.period(), func(ctx context.Context) {
		if err := w.round(ctx); err != nil {
			w.window = windowTracker{}
			w.log.Debug("cannot watch for silent vehicles", "error", err)
		}
	})
}

// round starts a check of each shift that is due. It returns an error only if the store or NATS does
// not take writes.
func (w *watch) round(ctx context.Context) error {
	running, err := w.listen(ctx)
	w.mu.Lock()
	defer w.mu.Unlock()
	if err, w.outage = cmp.Or(err, w.outage), nil; err != nil {
		return err
	}
	heard, done := w.window.ReportingWindow, w.window.done
	heard.Unread = func(shift, vehicle string, after time.Time) bool {
		return w.bus.Unread(ctx, shift, vehicle, done, after)
	}
	next := make(map[string]time.Time, len(running))
	for _, p := range running {
		due, known := w.next[p.Shift]
		if !known {
			due = heard.From.Add(w.limits.First())
		}
		if next[p.Shift] = due; !due.After(heard.Latest) && !w.busy[p.Shift] && len(w.busy) < maxChecks {
			w.busy[p.Shift] = true
			w.checks.Go(func() { w.check(ctx, p.Shift, heard) })
		}
	}
	w.next = next
	return nil
}

func (w *watch) check(ctx context.Context, id string, heard engine.ReportingWindow) {
	next, err := w.engine.Watch(ctx, id, w.limits, heard)
	w.mu.Lock()
	defer w.mu.Unlock()
	if engine.Transient(err) {
		next, w.outage = time.Time{}, err
	} else if err != nil {
		w.log.Error("cannot watch a shift for silent vehicles", "shift", id, "error", err)
		next = heard.Latest.Add(w.limits.First())
	}
	w.next[id] = next
	delete(w.busy, id)
}

// listen checks that vehicles' reports can be received and stored, and lists the running shifts.
func (w *watch) listen(ctx context.Context) ([]store.Progress, error) {
	ctx, cancel := context.WithTimeout(ctx, w.maxGap())
	defer cancel()
	if err := cmp.Or(w.store.Probe(ctx), w.health.probeBus(ctx)); err != nil {
		return nil, err
	}
	if n := w.health.refusals(); n != w.refusals { // an outage too short for a probe to meet
		w.refusals, w.window = n, windowTracker{}
	}
	now := time.Now() // after the probes, whose retries may have outlasted an outage
	backlog, err := w.bus.Backlog(ctx)
	if err != nil {
		return nil, err
	}
	w.window.observe(now, backlog, w.maxGap())
	return w.store.Running(ctx)
}

// windowTracker works out the reporting window from successive readings of the event stream's backlog.
type windowTracker struct {
	engine.ReportingWindow
	done       uint64
	reconnects uint64
	// mark is the stream's last position at the time marked. Once all events up to mark are done, Until
	// advances to marked. Waiting for an empty backlog would not work, because a busy stream always has one.
	marked time.Time
	mark   uint64
}

func (h *windowTracker) observe(now time.Time, b bus.Backlog, maxGap time.Duration) {
	now = now.Round(0) // by the wall clock, which unlike the monotonic one counts a suspension
	if h.Latest.IsZero() || now.Sub(h.Latest) > maxGap || b.Reconnects != h.reconnects || b.Last < h.mark {
		*h = windowTracker{ReportingWindow: engine.ReportingWindow{From: now, Until: now}, reconnects: b.Reconnects, marked: now, mark: b.Last}
	}
	h.Latest, h.done = now, b.Done
	if b.Done >= h.mark {
		h.Until, h.marked, h.mark = h.marked, now, b.Last
	}
	if b.Done >= b.Last {
		h.Until = now
	}
}
