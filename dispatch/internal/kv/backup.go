package kv

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"go.etcd.io/bbolt"
)

// Copier is a database that can be copied whole while it is in use.
type Copier interface {
	// Copy returns the database as it was at one instant, and its size.
	Copy() (io.ReadCloser, int64, error)
}

// Copy goes through a file beside the database. bbolt cannot grow while a transaction reads it, so a slow
// reader of the database itself would hold up commits.
func (r fileRecords) Copy() (io.ReadCloser, int64, error) {
	f, err := os.CreateTemp(filepath.Dir(r.db.Path()), ".backup-*")
	if err != nil {
		return nil, 0, err
	}
	// Where an open file can be removed, a crash then leaves nothing behind.
	copied := temporaryFile{f, os.Remove(f.Name()) == nil}
	var size int64
	err = r.db.View(func(tx *bbolt.Tx) (err error) {
		size, err = tx.WriteTo(f)
		return err
	})
	if err == nil {
		_, err = f.Seek(0, io.SeekStart)
	}
	if err != nil {
		return nil, 0, errors.Join(err, copied.Close())
	}
	return copied, size, nil
}

type temporaryFile struct {
	*os.File
	removed bool
}

func (f temporaryFile) Close() error {
	err := f.File.Close()
	if f.removed {
		return err
	}
	return errors.Join(err, os.Remove(f.Name()))
}
