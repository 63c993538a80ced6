// Package kv keeps bytes in Redis or in a local file. A record is a set of named
// fields and an append-only log, and is the unit of atomicity.
package kv

import (
	"context"
	"errors"
)

// SealField names the field that guards a log against lost writes. Its value starts with an epoch.
const SealField = "seal"

// ErrStale means that a record's seal is not the one given, or is of an earlier epoch.
var ErrStale = errors.New("the store may have lost writes")

// Field is a named value. Values are never empty.
type Field struct {
	Name  string
	Value []byte
}

// Records is what a database must do. Every method is safe to repeat, and an error
// leaves open whether a write took effect.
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
	// Append makes entry number n of the log, counted from 1, and sets the fields, all
	// or nothing. It reports false unless the log has n-1 entries, or has this very one at n.
	// Unless seal is empty, a new entry needs it to be the record's and of this epoch, or gets ErrStale.
	Append(ctx context.Context, record, seal string, n uint64, entry []byte, fields ...Field) (bool, error)
	// Entries returns up to limit entries from number n on.
	Entries(ctx context.Context, record string, n uint64, limit int) ([][]byte, error)
	Length(ctx context.Context, record string) (uint64, error)
	// Epoch changes whenever the record may have lost writes. It comes with the record's seal.
	Epoch(ctx context.Context, record string) (epoch, seal string, err error)
	// Drop deletes a record.
	Drop(ctx context.Context, record string) error
	// Warnings names the settings that can lose data.
	Warnings(ctx context.Context) []string
	Ping(ctx context.Context) error
	Close() error
}
