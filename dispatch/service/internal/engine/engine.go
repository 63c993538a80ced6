// Package engine runs shifts. For each event it decides on a cached copy of the shift, commits the result to
// the journal, and only then publishes the instructions. A commit fails if another engine committed first,
// so any number of engines can share a store without locks. The package starts no goroutine, and takes its
// journal, outbox and clock from the caller.
package engine

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/metrics"
)

// Journal is the part of a *store.Store that holds shifts.
type Journal interface {
	CreateShift(ctx context.Context, h *store.Header) (*store.Header, bool, error)
	Header(ctx context.Context, shift string) (*store.Header, error)
	Commit(ctx context.Context, shift string, epoch store.Epoch, e *contracts.Entry, p store.Progress) (store.Copy, error)
	Verify(ctx context.Context, shift string, readCopies func() ([]store.Copy, error)) (store.Epoch, store.Repair, error)
	CheckEpoch(ctx context.Context, shift string, epoch store.Epoch) error
	ClearEpoch(ctx context.Context, shift string) error
	LastCopy(ctx context.Context, shift string, e *contracts.Entry) (store.Copy, error)
	Progress(ctx context.Context, shift string) (*store.Progress, error)
	Latest(ctx context.Context, limit int) ([]store.Progress, error)
	Relist(ctx context.Context, shift string, opened time.Time) error
	Deletion(ctx context.Context, shift string) (store.Deletion, error)
	DeleteShift(ctx context.Context, shift string, d store.Deletion) error
	Published(ctx context.Context, shift string) (uint64, error)
	SetPublished(ctx context.Context, shift string, version uint64) error
	Entries(ctx context.Context, shift string, after uint64, limit int) ([]*contracts.Entry, error)
	FindDuplicate(ctx context.Context, shift string, e *contracts.Entry) (*contracts.Entry, error)
	SaveSnapshot(ctx context.Context, shift string, s *store.Snapshot) error
	Snapshot(ctx context.Context, shift string) (*store.Snapshot, error)
}

// Outbox delivers instructions to vehicles.
type Outbox interface {
	// Publish returns nil once all the instructions are durably stored.
	Publish(ctx context.Context, instructions []contracts.Instruction) error
}

// Config holds an engine's dependencies. All are required except Archive, Fixes and Purge.
type Config struct {
	// Name is recorded in this engine's entries, and must differ from that of every other engine.
	Name      string
	Catalogue *Catalogue
	Journal   Journal
	Outbox    Outbox
	// Archive is needed if the journal can lose its last writes, as Redis can in a failover.
	Archive Archive
	// Fixes is needed to follow vehicles by GPS.
	Fixes FixLog
	// Purge deletes a shift's events, fixes, instructions and rejections from their streams.
	Purge   func(ctx context.Context, shift string) error
	Metrics *metrics.Metrics
	Logger  *slog.Logger
	Now     func() time.Time
}

// Engine is safe for concurrent use. Shifts do not wait for one another.
type Engine struct {
	Config
	mu    sync.Mutex
	slots map[string]*slot
	// stopping is set by StopPlanning.
	stopping   atomic.Bool
	forecaster forecaster
	devices    devices
}

// New makes an engine with an empty cache.
func New(c Config) *Engine {
	return &Engine{Config: c, slots: map[string]*slot{}, forecaster: forecaster{turn: make(chan struct{}, 1)}}
}

// read brings the cached shift up to date with its journal, and runs f on it.
func (e *Engine) read(ctx context.Context, id string, f func(*shift) error) error {
	err := e.useShift(ctx, id, true, func(s *slot) (err error) {
		if _, err := e.catchUp(ctx, s); err != nil {
			return err
		}
		// A forecast changes nothing, so an interrupted one is only left out.
		_ = e.interruptibly(ctx, s, func() { err = f(s.shift) })
		return err
	})
	if errors.Is(err, errPlanning) {
		return e.readCopy(ctx, id, f)
	}
	return err
}

// Status returns a shift's current status.
func (e *Engine) Status(ctx context.Context, id string) (status *contracts.Shift, err error) {
	err = e.read(ctx, id, func(s *shift) error {
		status = s.status()
		return nil
	})
	return status, err
}

// InForce is a vehicle's last instruction other than continue.
func (e *Engine) InForce(ctx context.Context, id, vehicle string) (in *contracts.Instruction, err error) {
	err = e.read(ctx, id, func(s *shift) error {
		if _, known := s.FindVehicle(vehicle); !known {
			return missing("vehicle", vehicle, "is not a vehicle of the shift")
		}
		if in = s.exchanges[vehicle].InForce; in == nil {
			return missing("vehicle", vehicle, "has had no instruction yet: it signs on with vehicle_idle")
		}
		return nil
	})
	return in, err
}

// Plan is what a vehicle is to serve on its present load, as things stand.
func (e *Engine) Plan(ctx context.Context, id, vehicle string) (plan *contracts.VehiclePlan, err error) {
	err = e.read(ctx, id, func(s *shift) error {
		plan, err = s.planOf(vehicle)
		return err
	})
	return plan, err
}

// CountRejection counts a refused event under its shift, if it has one.
func (e *Engine) CountRejection(ctx context.Context, id string) {
	if contracts.CheckID("shift", id) != nil || e.withShift(ctx, id, func(s *slot) error {
		s.series.Rejected.Inc()
		return nil
	}) != nil {
		e.Metrics.RejectedUnknown()
	}
}
