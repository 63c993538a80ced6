package service

import (
	"context"
	"sync"
	"time"

	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/bus"
)

const (
	probeTimeout = 1500 * time.Millisecond
	// probeReuse is how long a probe's result is reused. Anyone may ask for /readyz, and must not be able to
	// keep the disk busy by asking.
	probeReuse = 250 * time.Millisecond
)

// health says whether the store and NATS take writes. Readiness, the gauges and the silence watcher all ask
// it, so that they agree.
type health struct {
	store *store.Store
	bus   *bus.Bus
	// embedded is nil with an external NATS server.
	embedded *bus.Supervisor

	lastStore, lastBus probeResult
}

func (h *health) storeWritable(ctx context.Context) error {
	if err := h.store.Ping(ctx); err != nil {
		return err
	}
	return h.lastStore.get(h.store.Probe)
}

func (h *health) busWritable() error {
	if err := h.bus.Ready(); err != nil {
		return err
	}
	return h.lastBus.get(h.probeBus)
}

func (h *health) probeBus(ctx context.Context) error {
	if h.embedded != nil {
		if err := h.embedded.Broken(); err != nil {
			return err
		}
	}
	return h.bus.Probe(ctx)
}

// refusals changes whenever a write has failed, however briefly.
func (h *health) refusals() uint64 { return h.store.Refusals() + h.bus.Refusals() }

// probeResult shares one probe among the callers that ask at about the same time.
type probeResult struct {
	mu  sync.Mutex
	at  time.Time
	err error
}

// get gives the probe a context of its own, so that one impatient caller does not fail it for the others.
func (r *probeResult) get(probe func(context.Context) error) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if time.Since(r.at) >= probeReuse {
		ctx, cancel := context.WithTimeout(context.Background(), probeTimeout)
		defer cancel()
		r.err = probe(ctx)
		r.at = time.Now()
	}
	return r.err
}
