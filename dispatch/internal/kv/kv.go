// Package kv keeps bytes in Redis or in a local file. A record is a set of named
// fields and an append-only log, and is the unit of atomicity.
package kv

import (
	"context"
	"errors"
)

// EpochField names the field in which a record keeps the epoch when it was last known to be complete. The
// value starts with that epoch (see Records.Epoch). Stored data uses the name "seal", so it cannot change.
const EpochField = "seal"

// ErrStale means that a record's saved epoch differs from the one that the caller expects, or from the
// database's current epoch.
var ErrStale = errors.New("the store may have lost writes")

// Field is a named value. Values are never empty.
type Field struct {
	Name  string
	Value []byte
}

// Records is the interface to a database. Every method is safe to repeat. After an error, a write may or may
// not have taken effect.
type Records interface {
	// Get returns nil for a field that is not set.
	Get(ctx context.Context, record, name string) ([]byte, error)
	// GetEach is Get for the same field of many records.
	GetEach(ctx context.Context, records []string, name string) ([][]byte, error)
	Set(ctx context.Context, record string, f Field) error
	// Create sets a field unless it is set, and returns the value that it now has.
	Create(ctx context.Context, record string, f Field) ([]byte, error)
	Delete(ctx context.Context, record, name string) error
	Names(ctx context.Context, record string) ([]string, error)
	// Append atomically writes entry number n of the log, counted from 1, and sets the fields. It reports
	// true if the log had n-1 entries, or already has this same entry at n, and false otherwise. If
	// savedEpoch is not empty, it must equal the record's EpochField and start with the current epoch, or a
	// new entry is refused with ErrStale.
	Append(ctx context.Context, record, savedEpoch string, n uint64, entry []byte, fields ...Field) (bool, error)
	// Entries returns up to limit entries from number n on.
	Entries(ctx context.Context, record string, n uint64, limit int) ([][]byte, error)
	Length(ctx context.Context, record string) (uint64, error)
	// Epoch returns the database's current epoch, and the value of the record's EpochField. The epoch is an
	// id that changes whenever writes may have been lost. On Redis it is the replication id.
	Epoch(ctx context.Context, record string) (epoch, savedEpoch string, err error)
	// Drop deletes a record.
	Drop(ctx context.Context, record string) error
	// Warnings names the settings that can lose data.
	Warnings(ctx context.Context) []string
	Ping(ctx context.Context) error
	Close() error
}
