package store

import (
	"context"
	"errors"
	"io"

	"github.com/arcfleet/arcfleet/dispatch/internal/kv"
)

// Probe checks that the database takes writes, which a full or read-only one does not.
func (s *Store) Probe(ctx context.Context) error {
	if err := set(ctx, s, "probe", "written", new(true)); err != nil {
		return err
	}
	if db, ok := s.records.(kv.RoomChecker); ok {
		if err := db.CheckRoom(ctx); err != nil {
			return unavailable(err)
		}
	}
	return unavailable(s.commits.Recent())
}

// Refusals counts the commits that the database has failed to take.
func (s *Store) Refusals() uint64 { return s.commits.Count() }

// Backup returns a consistent copy of a local store's file, and its size. On Redis the error is
// errors.ErrUnsupported.
func (s *Store) Backup() (io.ReadCloser, int64, error) {
	db, ok := s.records.(kv.Copier)
	if !ok {
		return nil, 0, errors.ErrUnsupported
	}
	copied, size, err := db.Copy()
	return copied, size, unavailable(err)
}
