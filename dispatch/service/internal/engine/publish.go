package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

func unpublished(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w: %w", ErrUnpublished, err)
}

// publish sends instructions. If c is not nil and there is an archive, the copy is sent first.
func (e *Engine) publish(ctx context.Context, id string, c store.Copy, instructions []contracts.Instruction) error {
	if c == nil || e.Archive == nil {
		return unpublished(e.Outbox.Publish(ctx, instructions))
	}
	return unpublished(e.Archive.Append(ctx, shiftTopic(id), c, instructions))
}

// flush publishes the last entry unless it is known to be published. An entry is committed only after the
// previous one is published, so only the last entry of a journal can be unpublished.
func (e *Engine) flush(ctx context.Context, s *slot) error {
	version := s.shift.version
	if version == 0 {
		return e.archiveOpening(ctx, s.shift)
	}
	if s.published.Load() >= version {
		return nil
	}
	if err := e.publishLast(ctx, s.id, s.epoch, version); err != nil {
		return err
	}
	s.published.Store(version)
	return nil
}

// publishLast publishes the entry with this version if it is still the journal's last, whichever dispatcher
// committed it.
func (e *Engine) publishLast(ctx context.Context, id string, epoch store.Epoch, version uint64) error {
	entries, err := e.Journal.Entries(ctx, id, version-1, 1)
	var c store.Copy
	if len(entries) > 0 {
		c, err = e.Journal.LastCopy(ctx, id, entries[0])
	}
	if stale := e.Journal.CheckEpoch(ctx, id, epoch); stale != nil {
		return stale
	}
	if err != nil || c == nil {
		return err
	}
	return e.publish(ctx, id, c, entries[0].Instructions)
}

// republish publishes an entry's instructions again.
func (e *Engine) republish(ctx context.Context, s *slot, entry *contracts.Entry) (err error) {
	var c store.Copy
	if entry.Version > s.published.Load() {
		c, err = e.Journal.LastCopy(ctx, s.id, entry)
	}
	if stale := e.Journal.CheckEpoch(ctx, s.id, s.epoch); stale != nil {
		return stale
	}
	if err == nil {
		err = e.publish(ctx, s.id, c, entry.Instructions)
	}
	if err == nil {
		s.published.Store(max(s.published.Load(), entry.Version))
	}
	return err
}

// Reconcile does the recovery for an idle shift that its next event would do, without loading it: it
// restores lost entries and makes sure that the last entry is published. Unless force is set, it leaves
// publishing to the dispatcher that committed the entry. It returns the shift's progress if everything is
// published, and otherwise nil.
func (e *Engine) Reconcile(ctx context.Context, id string, force bool) (*store.Progress, error) {
	epoch, err := e.verify(ctx, id)
	if err != nil {
		return nil, err
	}
	p, err := e.Journal.Progress(ctx, id)
	if err != nil {
		return nil, err
	}
	published, err := e.Journal.Published(ctx, id)
	if err != nil {
		return nil, err
	}
	if published >= p.Version {
		return p, nil
	}
	e.mu.Lock()
	s := e.slots[id]
	e.mu.Unlock()
	if s == nil || !p.Opened.IsZero() && s.publishedOf.Load() != p.Opened.UnixNano() || s.published.Load() < p.Version {
		if !force {
			return nil, nil
		}
		if err := e.publishLast(ctx, id, epoch, p.Version); err != nil {
			return nil, err
		}
	}
	return p, e.Journal.SetPublished(ctx, id, p.Version)
}

// SavePublished records in the store what this engine has published. Call it at shutdown, so that other
// engines do not publish the same entries again.
func (e *Engine) SavePublished(ctx context.Context) {
	e.mu.Lock()
	ids := slices.Collect(maps.Keys(e.slots))
	e.mu.Unlock()
	for _, id := range ids {
		if _, err := e.Reconcile(ctx, id, false); Transient(err) {
			return
		}
	}
}
