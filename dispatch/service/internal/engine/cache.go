package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/metrics"
)

const (
	// pageSize is how many entries are read at once.
	pageSize = 512
	// toEnd is past the end of any journal.
	toEnd   = math.MaxUint64
	noShift = "is not a shift that has been opened"
)

// slot is a shift's entry in the cache. Its fields belong to the holder of lock unless noted otherwise. lock
// is a channel and not a mutex, so that waiting for it can be cancelled.
type slot struct {
	id   string
	lock chan struct{}
	// shift is nil until it is loaded, and is reset to nil whenever it may differ from the journal.
	shift *shift
	// series are the metrics for the shift's network and current policy.
	series *metrics.Series
	// catchUpsLeft is how many more requests read the journal before deciding. It is reset whenever another
	// dispatcher is seen to write, because reading first is then cheaper than a failed commit.
	catchUpsLeft int
	// contended is set once a commit has lost to another dispatcher's. From then on it is worth the memory
	// to keep shift.committed.
	contended bool
	// lastAttempted is the version of the last entry that this engine tried to commit.
	lastAttempted uint64
	// epoch is the store's epoch when the shift was loaded.
	epoch store.Epoch
	// published is the last entry whose instructions are known to have reached NATS. It is read without the
	// shift's lock.
	published atomic.Uint64
	// publishedOf is the opening time of the shift that published refers to, in Unix nanoseconds. Another
	// dispatcher may have deleted that shift and used its id again.
	publishedOf atomic.Int64
	planning    planning
	// tracks are by vehicle id, and streets is what they match on. Both outlast a reload of the shift.
	tracks  map[string]*track
	streets *streetMap
	// caughtUp is a time before which the shift has every entry. See findVehicle.
	caughtUp time.Time

	// These are guarded by the engine's mutex.
	users    int
	finished bool
	used     time.Time
}

const (
	catchUpsAfterConflict = 32
	// finishedIdle is how long a finished shift stays cached: long enough for Reconcile to see that its last
	// entry was published, and so not publish it again.
	finishedIdle = 4 * time.Second
)

// withShift locks and loads the shift and runs f. The shift may be behind its journal. A panic in f fails
// only this request, and discards the cached state.
func (e *Engine) withShift(ctx context.Context, id string, f func(*slot) error) error {
	return e.useShift(ctx, id, false, f)
}

// useShift is withShift, and for an impatient caller may return errPlanning instead.
func (e *Engine) useShift(ctx context.Context, id string, impatient bool, f func(*slot) error) (err error) {
	s := e.acquire(id)
	known, finished := true, false
	defer func() { e.release(s, known, finished) }()
	if err := s.take(ctx, impatient); err != nil {
		return err
	}
	defer func() {
		if cause := recover(); cause != nil {
			e.Logger.Error("panic in a shift", "shift", id, "cause", cause, "stack", string(debug.Stack()))
			s.shift, err = nil, fmt.Errorf("the dispatcher failed on shift %s: %v", id, cause)
		}
		known = s.shift != nil
		finished = known && s.shift.SCP().Finished()
		<-s.lock
	}()
	// ErrStale is returned before anything is committed or published, so it is safe to reload the shift and
	// run f again.
	for range 3 {
		if err = nil; s.shift == nil {
			err = e.load(ctx, s)
		}
		if err == nil {
			err = f(s)
		}
		if !errors.Is(err, store.ErrStale) {
			break
		}
		s.shift = nil
	}
	return err
}

func (e *Engine) acquire(id string) *slot {
	e.mu.Lock()
	defer e.mu.Unlock()
	s := e.slots[id]
	if s == nil {
		s = &slot{id: id, lock: make(chan struct{}, 1)}
		e.slots[id] = s
	}
	s.users++
	return s
}

func (e *Engine) release(s *slot, keep, finished bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	s.used, s.finished = e.Now(), finished
	if s.users--; s.users == 0 && !keep {
		delete(e.slots, s.id)
	}
}

// Evict forgets the shifts that nobody has used for a while. They load again on demand.
func (e *Engine) Evict(idle time.Duration) {
	e.mu.Lock()
	defer e.mu.Unlock()
	now := e.Now()
	maps.DeleteFunc(e.slots, func(_ string, s *slot) bool {
		unused := now.Sub(s.used)
		return s.users == 0 && (unused >= idle || s.finished && unused >= finishedIdle)
	})
}

// load rebuilds a shift from its header, its snapshot and the entries after that.
func (e *Engine) load(ctx context.Context, s *slot) (err error) {
	s.shift = nil
	if s.epoch, err = e.verify(ctx, s.id); err != nil {
		return orMissing(err, "shift", s.id, noShift)
	}
	loaded, err := e.rebuild(ctx, s)
	if err = cmp.Or(e.Journal.CheckEpoch(ctx, s.id, s.epoch), err); err != nil {
		return err
	}
	s.shift = loaded
	e.selectSeries(s)
	return nil
}

func (e *Engine) rebuild(ctx context.Context, s *slot) (*shift, error) {
	header, err := e.Journal.Header(ctx, s.id)
	if err != nil {
		return nil, orMissing(err, "shift", s.id, noShift)
	}
	g, err := e.graph(ctx, header.Fingerprint)
	if err != nil {
		return nil, err
	}
	published, err := e.Journal.Published(ctx, s.id)
	if err != nil {
		return nil, err
	}
	s.published.Store(published)
	s.publishedOf.Store(header.Opened.UnixNano())
	loaded, err := newShift(header, g, &e.Catalogue.policies)
	if err == nil && s.contended {
		loaded.committed, err = newShift(header, g, &e.Catalogue.policies)
	}
	if err != nil {
		return nil, err
	}
	return loaded, e.replayTo(ctx, loaded, toEnd)
}

// replayTo brings a newly opened shift to the given version. It starts from the snapshot, unless the
// snapshot is past that version.
func (e *Engine) replayTo(ctx context.Context, s *shift, until uint64) error {
	snapshot, err := e.Journal.Snapshot(ctx, s.header.ID)
	if err == nil && snapshot.Version <= until {
		err = s.resume(snapshot)
	}
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return err
	}
	_, err = e.applyJournal(ctx, s, until)
	return err
}

func (e *Engine) selectSeries(s *slot) {
	s.series = e.Metrics.Series(s.shift.header.Request.Network, s.shift.policy.Name)
}

// catchUp applies what other dispatchers have committed, and reports whether there was any.
func (e *Engine) catchUp(ctx context.Context, s *slot) (moved bool, err error) {
	named := s.shift.policy.Name
	moved, err = e.applyJournal(ctx, s.shift, toEnd)
	err = cmp.Or(e.Journal.CheckEpoch(ctx, s.id, s.epoch), err)
	if moved {
		s.catchUpsLeft = catchUpsAfterConflict
	}
	if s.shift.policy.Name != named {
		e.selectSeries(s)
	}
	return moved, err
}

func (e *Engine) applyJournal(ctx context.Context, s *shift, until uint64) (moved bool, err error) {
	for s.version < until {
		entries, err := e.Journal.Entries(ctx, s.header.ID, s.version, int(min(pageSize, until-s.version)))
		if err != nil {
			return moved, err
		}
		for _, entry := range entries {
			if err := s.applyEntry(entry); err != nil {
				return moved, err
			}
			moved = true
		}
		if len(entries) < pageSize {
			break
		}
	}
	return moved, nil
}
