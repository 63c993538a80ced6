package engine

import (
	"context"
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// Delete deletes a shift with its journal and messages, and returns how it stood. A running one is first ended
// by force, so that the vehicles that are listening are told to finish.
func (e *Engine) Delete(ctx context.Context, id string) (*contracts.ShiftSummary, error) {
	h, err := e.header(ctx, id)
	if err != nil {
		return nil, err
	}
	p, err := e.Journal.Progress(ctx, id)
	if err != nil {
		return nil, orMissing(err, "shift", id, noShift)
	}
	if p.Shift = id; !p.Finished && p.Version > 0 {
		// A shift that can no longer be loaded must still be deleted.
		if _, err := e.Command(ctx, id, &contracts.Command{Type: contracts.EndShift, Force: true}); err != nil {
			e.Logger.Warn("cannot end a shift before deleting it", "shift", id, "error", err)
		}
	}
	if err := e.deleteMessages(ctx, id); err != nil {
		return nil, fmt.Errorf("%w: the shift's messages cannot be deleted from NATS: %w", store.ErrUnavailable, err)
	}
	if err := e.Journal.DeleteShift(ctx, id, store.Deletion{Opened: h.Opened, At: e.Now().UTC()}); err != nil {
		return nil, err
	}
	// Reports may have been answered between the two steps above.
	if err := e.deleteMessages(ctx, id); err != nil {
		e.Logger.Warn("cannot delete a shift's last messages", "shift", id, "error", err)
	}
	e.Logger.Info("a shift was deleted", "shift", id)
	return new(summary(p)), nil
}

func (e *Engine) deleteMessages(ctx context.Context, id string) error {
	if e.Purge != nil {
		if err := e.Purge(ctx, id); err != nil {
			return err
		}
	}
	return e.Forget(ctx, id)
}
