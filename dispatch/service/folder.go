package service

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/arcfleet/arcfleet/dispatch/internal/kv"
)

// What the data folder holds.
const (
	stateFile     = "state.db"
	streamsFolder = "nats"
)

// stateIsMissing is true if an earlier dispatcher left its streams in the folder, and no state file.
func stateIsMissing(dir string) bool {
	_, stateErr := os.Stat(filepath.Join(dir, stateFile))
	_, streamsErr := os.Stat(filepath.Join(dir, streamsFolder))
	return errors.Is(stateErr, fs.ErrNotExist) && streamsErr == nil
}

// lockFolder keeps other dispatchers out of the data folder, which an embedded NATS server
// does not do itself. An empty bbolt file is a lock that works on every system, and that
// ends with the process.
func lockFolder(dir string) (io.Closer, error) {
	if dir == "" {
		return nil, errors.New("a data folder is needed unless both a NATS and a Redis URL are given")
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("cannot make the data folder: %w", err)
	}
	path := filepath.Join(dir, "lock")
	if errors.Is(kv.CheckFile(path), kv.ErrDamaged) {
		_ = os.Truncate(path, 0) // it holds nothing, and bbolt sets up an empty file anew
	}
	lock, err := bbolt.Open(path, 0o600, &bbolt.Options{Timeout: 200 * time.Millisecond})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, fmt.Errorf("the data folder %s is in use by another dispatcher", dir)
	} else if err != nil {
		return nil, fmt.Errorf("cannot use the data folder %s: %w", dir, err)
	}
	return lock, nil
}
