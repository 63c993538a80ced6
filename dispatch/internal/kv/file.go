package kv

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const lockTimeout = 100 * time.Millisecond

// fileRecords implements Records with one bbolt bucket for each record. The bucket's sequence number is the
// length of the log. Keys start with "f" for fields and "e" for log entries.
type fileRecords struct{ db *bbolt.DB }

func fieldKey(name string) []byte { return []byte("f" + name) }
func entryKey(n uint64) []byte    { return binary.BigEndian.AppendUint64([]byte("e"), n) }

// OpenFile opens or creates a database file, which only one process can have open at a time. If synced is
// false, writes are faster but a power cut can damage the file.
func OpenFile(path string, synced bool) (Records, error) {
	err := CheckFile(path)
	isNew := errors.Is(err, fs.ErrNotExist)
	if errors.Is(err, ErrDamaged) {
		return nil, fmt.Errorf("%w. Move its folder away, and copy a file from arcfleet backup to this path. "+
			"With no file here, the dispatcher starts without networks, policies or shifts", err)
	} else if err != nil && !isNew {
		return nil, err
	}
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{Timeout: lockTimeout, NoFreelistSync: true, NoSync: !synced, NoGrowSync: !synced})
	if err != nil {
		if isNew && !errors.Is(err, bolterrors.ErrTimeout) {
			_ = os.Remove(path) // or the next start would take what a full disk left for a damaged file
		}
		return nil, fmt.Errorf("cannot open %s: %w", path, err)
	}
	return fileRecords{db}, nil
}

// read calls f only if the record exists.
func (r fileRecords) read(record string, f func(*bbolt.Bucket)) error {
	return r.db.View(func(tx *bbolt.Tx) error {
		if b := tx.Bucket([]byte(record)); b != nil {
			f(b)
		}
		return nil
	})
}

func (r fileRecords) write(record string, f func(*bbolt.Bucket) error) error {
	return r.db.Update(func(tx *bbolt.Tx) error {
		b, err := tx.CreateBucketIfNotExists([]byte(record))
		if err != nil {
			return err
		}
		return f(b)
	})
}

func (r fileRecords) Get(_ context.Context, record, name string) (value []byte, err error) {
	err = r.read(record, func(b *bbolt.Bucket) { value = bytes.Clone(b.Get(fieldKey(name))) })
	return value, err
}

func (r fileRecords) GetEach(ctx context.Context, records []string, name string) (values [][]byte, err error) {
	values = make([][]byte, len(records))
	for i := 0; i < len(records) && err == nil; i++ {
		values[i], err = r.Get(ctx, records[i], name)
	}
	return values, err
}

func (r fileRecords) Set(_ context.Context, record string, f Field) error {
	return r.write(record, func(b *bbolt.Bucket) error { return b.Put(fieldKey(f.Name), f.Value) })
}

func (r fileRecords) Create(_ context.Context, record string, f Field) ([]byte, error) {
	value := f.Value
	err := r.write(record, func(b *bbolt.Bucket) error {
		if old := b.Get(fieldKey(f.Name)); old != nil {
			value = bytes.Clone(old)
			return nil
		}
		return b.Put(fieldKey(f.Name), f.Value)
	})
	return value, err
}

func (r fileRecords) Delete(_ context.Context, record, name string) error {
	return r.write(record, func(b *bbolt.Bucket) error { return b.Delete(fieldKey(name)) })
}

func (r fileRecords) Names(_ context.Context, record string) (names []string, err error) {
	err = r.read(record, func(b *bbolt.Bucket) {
		c := b.Cursor()
		for key, _ := c.Seek(fieldKey("")); key != nil; key, _ = c.Next() {
			names = append(names, string(key[1:]))
		}
	})
	return names, err
}

func (r fileRecords) Append(_ context.Context, record, savedEpoch string, n uint64, entry []byte, fields ...Field) (ok bool, err error) {
	err = r.write(record, func(b *bbolt.Bucket) error {
		if savedEpoch != "" && savedEpoch != string(b.Get(fieldKey(EpochField))) {
			return ErrStale
		}
		if b.Sequence() != n-1 {
			ok = bytes.Equal(b.Get(entryKey(n)), entry)
			return nil
		}
		for _, f := range fields {
			if err := b.Put(fieldKey(f.Name), f.Value); err != nil {
				return err
			}
		}
		if err := b.Put(entryKey(n), entry); err != nil {
			return err
		}
		ok = true
		return b.SetSequence(n)
	})
	return ok, err
}

func (r fileRecords) Entries(_ context.Context, record string, n uint64, limit int) (entries [][]byte, err error) {
	err = r.read(record, func(b *bbolt.Bucket) {
		for ; n <= b.Sequence() && len(entries) < limit; n++ {
			entries = append(entries, bytes.Clone(b.Get(entryKey(n))))
		}
	})
	return entries, err
}

func (r fileRecords) Length(_ context.Context, record string) (n uint64, err error) {
	err = r.read(record, func(b *bbolt.Bucket) { n = b.Sequence() })
	return n, err
}

// Epoch returns a constant epoch, because a file cannot lose writes while it is open.
func (r fileRecords) Epoch(ctx context.Context, record string) (epoch, savedEpoch string, err error) {
	value, err := r.Get(ctx, record, EpochField)
	return "file", string(value), err
}

func (r fileRecords) Drop(_ context.Context, record string) error {
	return r.db.Update(func(tx *bbolt.Tx) error {
		if tx.Bucket([]byte(record)) == nil {
			return nil
		}
		return tx.DeleteBucket([]byte(record))
	})
}

func (fileRecords) Warnings(context.Context) []string { return nil }

func (r fileRecords) Ping(context.Context) error {
	return r.db.View(func(*bbolt.Tx) error { return nil })
}

func (r fileRecords) Close() error { return r.db.Close() }
