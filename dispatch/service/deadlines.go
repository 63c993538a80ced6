package service

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

// deadlines ends shifts on the clock although nobody reports. Each commit stores when its shift is next due,
// so a shift is loaded only then, and any dispatcher can do it.
type deadlines struct {
	engine *engine.Engine
	log    *slog.Logger

	checks sync.WaitGroup
	mu     sync.Mutex
	// checked has the shifts that are due by their stored progress, and are being or have been checked.
	checked map[string]*deadlineCheck
}

type deadlineCheck struct {
	// of is the time of the shift's last entry when the check began.
	of   time.Time
	busy bool
	// next is when to check again if no entry comes, or zero for never.
	next time.Time
}

// round starts a check of each shift that is due. It does not wait, as a check waits for the shift's planner.
func (d *deadlines) round(ctx context.Context, listed []store.Progress) {
	d.mu.Lock()
	defer d.mu.Unlock()
	now, before := time.Now(), d.checked
	d.checked = map[string]*deadlineCheck{}
	for _, p := range listed {
		if p.Due.IsZero() || p.Due.After(now) {
			continue
		}
		c := before[p.Shift]
		if c == nil || !c.busy && (!c.of.Equal(p.At) || !c.next.IsZero() && !c.next.After(now)) {
			c = &deadlineCheck{of: p.At, busy: true}
			d.checks.Go(func() { d.check(ctx, p.Shift, c) })
		}
		d.checked[p.Shift] = c
	}
}

func (d *deadlines) check(ctx context.Context, id string, c *deadlineCheck) {
	next, err := d.engine.MeetDeadline(ctx, id)
	if engine.Transient(err) {
		next = time.Now()
	} else if err != nil {
		d.log.Error("cannot move a shift's clock on", "shift", id, "error", err)
		next = time.Now().Add(time.Minute)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	c.busy, c.next = false, next
}
