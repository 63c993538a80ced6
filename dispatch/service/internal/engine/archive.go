package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Archive keeps copies of committed data outside the store, so that writes that the store loses can be
// restored. A topic names one shift or network.
type Archive interface {
	// Append sends a copy and then the instructions, and returns nil once all are durably stored.
	Append(ctx context.Context, topic string, c store.Copy, instructions []contracts.Instruction) error
	// Has reports whether a topic has a copy that is not about to be dropped.
	Has(ctx context.Context, topic string) (bool, error)
	// Read returns a topic's copies, oldest first.
	Read(ctx context.Context, topic string) ([]store.Copy, error)
	Forget(ctx context.Context, topic string) error
}

func shiftTopic(id string) string            { return "shift." + id }
func networkTopic(fingerprint string) string { return "network." + fingerprint }

func (e *Engine) readCopies(ctx context.Context, topic string) ([]store.Copy, error) {
	if e.Archive == nil {
		return nil, nil
	}
	copies, err := e.Archive.Read(ctx, topic)
	if err != nil {
		return nil, fmt.Errorf("%w: its copies cannot be read from NATS: %w", store.ErrUnavailable, err)
	}
	return copies, nil
}

// verify restores any published entries that the store has lost, and returns the shift's epoch.
func (e *Engine) verify(ctx context.Context, id string) (store.Epoch, error) {
	epoch, repair, err := e.Journal.Verify(ctx, id, func() ([]store.Copy, error) { return e.readCopies(ctx, shiftTopic(id)) })
	if repair.Restored > 0 {
		e.Metrics.Restored.Add(float64(repair.Restored))
		e.Logger.Warn("the store had lost entries, which are restored", "shift", id, "entries", repair.Restored)
	}
	if repair.Unrestorable > 0 {
		e.Logger.Error("the store has lost entries that NATS no longer has", "shift", id, "later entries", repair.Unrestorable)
	}
	return epoch, err
}

// archiveOpening archives a shift's network and header, which are needed to restore its entries. It does
// nothing once the shift has an entry, because they were archived before that entry was committed.
func (e *Engine) archiveOpening(ctx context.Context, s *shift) error {
	if e.Archive == nil || s.version > 0 || s.archived {
		return nil
	}
	err := e.archiveNetwork(ctx, s.header.Fingerprint, func() (*contracts.Network, error) { return s.SCP().Graph().Network(), nil })
	if err != nil {
		return err
	}
	c, err := store.HeaderCopy(s.header)
	if err == nil {
		err = e.publish(ctx, s.header.ID, c, nil)
	}
	s.archived = err == nil
	return err
}

// archiveNetwork archives a network, unless the archive has a copy that will last.
func (e *Engine) archiveNetwork(ctx context.Context, fingerprint string, load func() (*contracts.Network, error)) error {
	topic := networkTopic(fingerprint)
	if has, err := e.Archive.Has(ctx, topic); has || err != nil {
		return unpublished(err)
	}
	network, err := load()
	if err != nil {
		return err
	}
	c, err := store.NetworkCopy(network)
	if err != nil {
		return err
	}
	return unpublished(e.Archive.Append(ctx, topic, c, nil))
}

// RenewNetworks archives the networks of running shifts again before the archive's limits drop them. Shifts
// share a network's copy, so it can be much older than they are.
func (e *Engine) RenewNetworks(ctx context.Context) error {
	running, failed := e.Catalogue.store.Running(ctx)
	seen := map[string]bool{}
	for _, p := range running {
		h, err := e.Journal.Header(ctx, p.Shift)
		if err == nil && !seen[h.Fingerprint] {
			seen[h.Fingerprint] = true
			err = e.archiveNetwork(ctx, h.Fingerprint, func() (*contracts.Network, error) { return e.Catalogue.store.Network(ctx, h.Fingerprint) })
		}
		if Transient(err) {
			return err
		}
		failed = errors.Join(failed, err)
	}
	return failed
}

// graph is a shift's network, restored if the store has lost it.
func (e *Engine) graph(ctx context.Context, fingerprint string) (*roads.Graph, error) {
	g, err := e.Catalogue.graph(ctx, fingerprint)
	if !errors.Is(err, store.ErrNotFound) {
		return g, err
	}
	copies, err := e.readCopies(ctx, networkTopic(fingerprint))
	if err != nil {
		return nil, err
	}
	if len(copies) == 0 {
		return nil, fmt.Errorf("%w: it has lost the network %s: store that again", store.ErrUnavailable, fingerprint)
	}
	if err := e.Catalogue.store.RestoreNetwork(ctx, fingerprint, copies[0]); err != nil {
		return nil, err
	}
	return e.Catalogue.graph(ctx, fingerprint)
}

// Forget deletes a shift from the cache and the archive. Call it before deleting the shift from the store.
func (e *Engine) Forget(ctx context.Context, id string) error {
	e.mu.Lock()
	if s := e.slots[id]; s != nil && s.users == 0 {
		delete(e.slots, id)
	}
	e.mu.Unlock()
	if e.Archive == nil {
		return nil
	}
	return e.Archive.Forget(ctx, shiftTopic(id))
}
