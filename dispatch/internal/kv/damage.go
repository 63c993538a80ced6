package kv

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"syscall"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// ErrDamaged means that a file is not a whole database.
var ErrDamaged = errors.New("is damaged")

// CheckFile reads all of a database file without changing it. bbolt trusts a file that it opens for writing:
// it takes an empty one for a new database, and on a damaged one it panics where nothing can recover.
func CheckFile(path string) (err error) {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	damaged := func(why string) error { return fmt.Errorf("%s %w: %s", path, ErrDamaged, why) }
	if info.Size() == 0 {
		return damaged("it is empty")
	}
	// The file is mapped into memory, so reading past its end is a fault and not an error.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			err = damaged("some of its pages are missing or overwritten")
		}
	}()
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{ReadOnly: true, Timeout: lockTimeout})
	if errors.Is(err, bolterrors.ErrTimeout) || errors.As(err, new(*fs.PathError)) || errors.As(err, new(syscall.Errno)) {
		return fmt.Errorf("cannot open %s: %w", path, err)
	} else if err != nil {
		return damaged(err.Error())
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	return db.View(func(tx *bbolt.Tx) error {
		if tx.Size() > info.Size() {
			return damaged(fmt.Sprintf("it is cut short, at %d of %d bytes", info.Size(), tx.Size()))
		}
		return tx.ForEach(func(record []byte, b *bbolt.Bucket) error {
			if b == nil || !whole(b) {
				return damaged(fmt.Sprintf("the record %.80q is overwritten", record))
			}
			return nil
		})
	})
}

// whole reports whether a record's keys are in order and can be looked up, and no value has been zeroed. bbolt
// has no checksum of values, but the store's are text, which never has a run of zero bytes.
func whole(b *bbolt.Bucket) bool {
	var previous []byte
	var zeros [8]byte
	c := b.Cursor()
	for key, value := c.First(); key != nil; key, value = c.Next() {
		if bytes.Compare(previous, key) >= 0 || b.Get(key) == nil || bytes.Contains(value, zeros[:]) {
			return false
		}
		previous = key
	}
	return true
}
