// Package store keeps networks, policy versions and shifts, in Redis or in a local file.
package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/internal/kv"
	"github.com/arcfleet/arcfleet/dispatch/internal/refusals"
)

var (
	// ErrNotFound means that nothing is stored under the name.
	ErrNotFound = errors.New("not found")
	// ErrConflict means that the journal does not end just before the entry.
	ErrConflict = errors.New("the journal has moved on")
	// ErrStale means that the database may have lost writes. The caller must Verify the shift and load it
	// again.
	ErrStale = kv.ErrStale
	// ErrUnavailable wraps a failure of the database. A write may still have taken
	// effect, and is safe to repeat.
	ErrUnavailable = errors.New("the store is unavailable")
)

// Store is safe for concurrent use, and on Redis for use by many processes.
type Store struct {
	records kv.Records
	commits refusals.Tracker
}

// OpenRedis connects to a server, Sentinels or a cluster. caFile may be empty.
func OpenRedis(ctx context.Context, url, caFile string) (*Store, error) {
	return open(kv.OpenRedis(ctx, url, caFile))
}

// Warnings names the database's settings that can lose data.
func (s *Store) Warnings(ctx context.Context) []string { return s.records.Warnings(ctx) }

// OpenFile opens or makes a local store.
func OpenFile(path string) (*Store, error) { return open(kv.OpenFile(path, true)) }

// OpenScratch is OpenFile for a store that need not survive a power cut.
func OpenScratch(path string) (*Store, error) { return open(kv.OpenFile(path, false)) }

// New makes a store on top of any implementation of kv.Records.
func New(records kv.Records) *Store { return &Store{records: records} }

func open(records kv.Records, err error) (*Store, error) {
	if err != nil {
		return nil, err
	}
	return New(records), nil
}

// Ping checks that the database answers.
func (s *Store) Ping(ctx context.Context) error { return unavailable(s.records.Ping(ctx)) }

// Close closes the database.
func (s *Store) Close() error { return s.records.Close() }

func unavailable(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w: %w", ErrUnavailable, err)
}

// format is the version of everything stored. Adding a field does not change it.
const format = 1

// stored is the form of every value in the database.
type stored[T any] struct {
	Format int `json:"format"`
	Value  *T  `json:"value"`
}

func encode[T any](value *T) ([]byte, error) { return json.Marshal(stored[T]{format, value}) }

func decode[T any](data []byte) (*T, error) {
	var s stored[T]
	err := json.Unmarshal(data, &s)
	switch {
	case s.Format > format:
		return nil, fmt.Errorf("the stored data has format %d and this release reads up to %d: upgrade it", s.Format, format)
	case err != nil:
		return nil, fmt.Errorf("the stored data is damaged: %w", err)
	case s.Value == nil:
		return nil, errors.New("the stored data is damaged: it has no value")
	}
	return s.Value, nil
}

func get[T any](ctx context.Context, s *Store, key, name string) (*T, error) {
	data, err := s.records.Get(ctx, key, name)
	if err != nil {
		return nil, unavailable(err)
	}
	if data == nil {
		return nil, ErrNotFound
	}
	return decode[T](data)
}

func set[T any](ctx context.Context, s *Store, key, name string, value *T) error {
	data, err := encode(value)
	if err != nil {
		return err
	}
	return unavailable(s.records.Set(ctx, key, kv.Field{Name: name, Value: data}))
}

func (s *Store) names(ctx context.Context, key string) ([]string, error) {
	names, err := s.records.Names(ctx, key)
	slices.Sort(names)
	return names, unavailable(err)
}

func entries[T any](ctx context.Context, s *Store, key string, from uint64, limit int) ([]*T, error) {
	raw, err := s.records.Entries(ctx, key, from, limit)
	if err != nil {
		return nil, unavailable(err)
	}
	list := make([]*T, len(raw))
	for i, data := range raw {
		if list[i], err = decode[T](data); err != nil {
			return nil, fmt.Errorf("entry %d of %s: %w", from+uint64(i), key, err)
		}
	}
	return list, nil
}

func firstOrNotFound[T any](list []*T, err error) (*T, error) {
	if err != nil {
		return nil, err
	}
	if len(list) == 0 {
		return nil, ErrNotFound
	}
	return list[0], nil
}
