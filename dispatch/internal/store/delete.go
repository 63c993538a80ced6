package store

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/dispatch/internal/kv"
)

const (
	// deletedKey has a Deletion for each id whose shift an operator deleted.
	deletedKey = "deleted"
	// deletionKept is how much longer than a finished shift a Deletion is kept.
	deletionKept = 7 * 24 * time.Hour
)

// Deletion records that a shift was deleted. Another dispatcher may have been archiving the shift at that
// moment, and its copy must not bring the shift back.
type Deletion struct {
	// Opened tells the deleted shift from a later one with its id.
	Opened time.Time `json:"opened"`
	At     time.Time `json:"at"`
}

// Deletion returns the last deletion of a shift with this id, or the zero value if there was none.
func (s *Store) Deletion(ctx context.Context, shift string) (Deletion, error) {
	d, err := get[Deletion](ctx, s, deletedKey, shift)
	if errors.Is(err, ErrNotFound) {
		return Deletion{}, nil
	} else if err != nil {
		return Deletion{}, err
	}
	return *d, nil
}

// DeleteShift deletes a shift and takes it off the lists.
func (s *Store) DeleteShift(ctx context.Context, shift string, d Deletion) error {
	if err := set(ctx, s, deletedKey, shift, &d); err != nil {
		return err
	}
	retired, err := s.names(ctx, retiredKey)
	if err != nil {
		return err
	}
	if err := s.records.Drop(ctx, shiftKey(shift)); err != nil {
		return unavailable(err)
	}
	for _, name := range retired {
		if strings.HasSuffix(name, ":"+shift) {
			err = errors.Join(err, s.records.Delete(ctx, retiredKey, name))
		}
	}
	return unavailable(errors.Join(err, s.records.Delete(ctx, runningKey, shift)))
}

// clearLeftovers deletes the fields that are written without a check of the epoch. Another dispatcher may
// have written them for a deleted shift with this id, just after it was deleted.
func (s *Store) clearLeftovers(ctx context.Context, shift string) error {
	for _, name := range []string{snapshotField, publishedField, kv.EpochField} {
		if err := s.records.Delete(ctx, shiftKey(shift), name); err != nil {
			return unavailable(err)
		}
	}
	return nil
}

func (s *Store) expireDeletions(ctx context.Context, since time.Time) error {
	ids, err := s.names(ctx, deletedKey)
	if err != nil {
		return err
	}
	for _, id := range ids {
		d, err := s.Deletion(ctx, id)
		if err == nil && d.At.Add(deletionKept).Before(since) {
			err = unavailable(s.records.Delete(ctx, deletedKey, id))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
