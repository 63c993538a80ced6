package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// slowCommit is how long a commit may take before the epoch is checked again. During a longer one, the store
// may have failed over and lost the entry after accepting it.
const slowCommit = 250 * time.Millisecond

// Report is a valid event, with its shift and time of arrival.
type Report struct {
	Shift   string
	Event   *contracts.Event
	Arrived time.Time
	// InOrder asks for ErrGap if the event is not the vehicle's next.
	InOrder bool
	// PassedOver is the fault of a field that was left out of Event. A shift on the clock refuses the event for it.
	PassedOver error
}

// Event takes a vehicle's event, and returns once its instructions are committed and published.
func (e *Engine) Event(ctx context.Context, r Report) (out []contracts.Instruction, err error) {
	if r.PassedOver != nil {
		if h, err := e.header(ctx, r.Shift); err != nil || h.Request.StartsAt != nil {
			return nil, cmp.Or(err, r.PassedOver)
		}
	}
	err = e.withDecision(ctx, r.Shift, func(s *slot) error {
		out, err = e.submit(ctx, s, contracts.Entry{Event: r.Event, At: r.Arrived}, r.InOrder)
		if err == nil {
			s.series.Latency.Observe(max(e.Now().Sub(r.Arrived), 0).Seconds())
		}
		return err
	})
	return out, err
}

// Command is Event for an operator's command.
func (e *Engine) Command(ctx context.Context, id string, c *contracts.Command) (out []contracts.Instruction, err error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	err = e.withDecision(ctx, id, func(s *slot) error {
		out, err = e.submit(ctx, s, contracts.Entry{Command: c}, false)
		return err
	})
	return out, err
}

// Switch changes the policy that makes a shift's decisions from now on.
func (e *Engine) Switch(ctx context.Context, id, policy string) (status *contracts.Shift, err error) {
	to, unknown := e.Catalogue.Policy(ctx, policy)
	if unknown != nil {
		// An unknown shift is the fault to report first. Reading does not interrupt the planner.
		return nil, cmp.Or(e.read(ctx, id, func(*shift) error { return nil }), asBadInput(unknown))
	}
	done := sync.OnceFunc(e.overtakePlanner(id))
	defer done()
	err = e.withShift(ctx, id, func(s *slot) error {
		done()
		if _, err := e.catchUp(ctx, s); err != nil {
			return err
		}
		if now := s.shift.policy; now.Name != to.Name || now.Version != to.Version {
			if _, err := e.submit(ctx, s, contracts.Entry{Policy: to}, false); err != nil {
				return err
			}
			// The new policy may have work for a vehicle that the old one left standing.
			if s.shift.anyStandsBy() {
				_, err := e.submit(ctx, s, contracts.Entry{Command: &contracts.Command{Type: contracts.OfferWork}}, false)
				if err != nil && (Transient(err) || s.shift == nil) {
					return err
				}
			}
		}
		_ = e.interruptibly(ctx, s, func() { status = s.shift.status() }) // at worst there is no forecast
		return nil
	})
	return status, err
}

// submit decides on a cause (an event, command or policy switch), commits the entry and publishes its
// instructions. It retries if another dispatcher commits first. For a duplicate, it publishes the original
// instructions again.
func (e *Engine) submit(ctx context.Context, s *slot, cause contracts.Entry, inOrder bool) ([]contracts.Instruction, error) {
	if s.catchUpsLeft > 0 {
		s.catchUpsLeft--
		if _, err := e.catchUp(ctx, s); err != nil {
			return nil, err
		}
	}
	for {
		entry, err := e.attempt(ctx, s, cause, inOrder)
		switch {
		case err == nil:
			return entry.Instructions, nil
		case errors.Is(err, store.ErrConflict):
			if err := e.resync(ctx, s); err != nil {
				return nil, err
			}
		case Transient(err) || s.shift == nil:
			return nil, err
		default:
			// The refusal may be due to an outdated cache, so try again if the journal has newer entries.
			if moved, failed := e.catchUp(ctx, s); failed != nil {
				return nil, failed
			} else if !moved {
				return nil, err
			}
		}
	}
}

// resync brings a shift up to date after its commit lost to another dispatcher's.
func (e *Engine) resync(ctx context.Context, s *slot) error {
	s.series.Conflicts.Inc()
	s.catchUpsLeft, s.contended = catchUpsAfterConflict, true
	var err error
	if s.shift == nil {
		err = e.load(ctx, s)
	} else {
		_, err = e.catchUp(ctx, s)
	}
	if err == nil && s.shift.version < s.lastAttempted {
		// No other dispatcher committed: the journal has become shorter although the epoch is unchanged.
		// Force a restore from the archive.
		return cmp.Or(e.Journal.ClearEpoch(ctx, s.id), store.ErrStale)
	}
	return err
}

// attempt makes one try at committing and publishing an entry, and returns the entry. For a duplicate cause
// it returns the original entry. The cause's At is when it arrived, or zero for now.
func (e *Engine) attempt(ctx context.Context, s *slot, entry contracts.Entry, inOrder bool) (*contracts.Entry, error) {
	arrived := entry.At
	if arrived.IsZero() {
		arrived = e.Now()
	}
	if entry.Event != nil && arrived.Before(s.shift.header.IDFreed) {
		return nil, conflict("shift", s.id, "was deleted after this event was sent, and is now another shift")
	}
	if earlier, err := e.findDuplicate(ctx, s.shift, &entry, inOrder); err != nil {
		return nil, err
	} else if earlier != nil {
		s.series.Repeats.Inc()
		return earlier, e.republish(ctx, s, earlier)
	}
	if err := s.shift.checkPlausible(&entry, arrived); err != nil {
		return nil, err
	}
	s.shift.stamp(&entry, arrived)
	if err := e.markRepeated(ctx, s.shift, &entry); err != nil {
		return nil, err
	}
	hindsight, err := e.hindsight(ctx, s.shift, &entry)
	if err != nil {
		return nil, err
	}
	if err := e.flush(ctx, s); err != nil {
		return nil, err
	}
	state := s.shift
	before, began := state.tallyBefore(&entry), e.Now()
	entry.At, entry.By = began.UTC(), e.Name
	var refusal error
	if err := e.interruptibly(ctx, s, func() { refusal = state.decide(&entry, hindsight) }); err != nil {
		s.shift = nil // it holds a decision that no other dispatcher would have made
		return nil, err
	}
	if refusal != nil {
		return nil, refusal
	}
	decided := e.Now()
	s.lastAttempted = entry.Version
	kept, err := e.commit(ctx, s, &entry, before.finished)
	if err != nil {
		if !errors.Is(err, store.ErrConflict) || !state.rollBack(&entry) {
			s.shift = nil // the cached state may now be ahead of the journal
		}
		return nil, err
	}
	if state.applyCommitted(&entry) != nil {
		state.committed = nil // the next conflict reloads the shift instead
	}

	state.count(s.series, before, &entry)
	if entry.Event != nil {
		s.series.Decision.Observe(decided.Sub(began).Seconds())
	}
	if entry.Policy != nil {
		e.selectSeries(s)
	}
	if e.Now().Sub(decided) > slowCommit {
		// The error is not wrapped, because ErrStale would make withShift run the request again although the
		// entry may be committed. The sender decides whether to retry.
		if err := e.Journal.CheckEpoch(ctx, s.id, s.epoch); err != nil {
			s.shift = nil
			return nil, fmt.Errorf("%w: %s", ErrUnpublished, err.Error())
		}
	}
	if err := e.publish(ctx, s.id, kept, entry.Instructions); err != nil {
		return nil, err
	}
	s.published.Store(entry.Version)
	// The snapshot is saved after publishing, so that it never includes an entry that the archive lacks.
	if state.snapshotDue() {
		if err := e.Journal.SaveSnapshot(ctx, s.id, state.snapshot()); err != nil {
			e.Logger.Warn("cannot save a snapshot", "shift", s.id, "error", err)
		}
	}
	return &entry, nil
}

// commit appends an entry to the journal. A shift that had finished may have been retired, and is listed again
// so that its instructions, deadlines and retention are looked after. That is done before the commit in case of
// a crash, and after it in case the shift was being retired just then.
func (e *Engine) commit(ctx context.Context, s *slot, entry *contracts.Entry, wasFinished bool) (store.Copy, error) {
	if wasFinished {
		if err := e.Journal.Relist(ctx, s.id, s.shift.header.Opened); err != nil {
			return nil, err
		}
	}
	kept, err := e.Journal.Commit(ctx, s.id, s.epoch, entry, s.shift.progress())
	if err == nil && wasFinished {
		if err := e.Journal.Relist(ctx, s.id, s.shift.header.Opened); err != nil {
			e.Logger.Warn("cannot list a finished shift again", "shift", s.id, "error", err)
		}
	}
	return kept, err
}
