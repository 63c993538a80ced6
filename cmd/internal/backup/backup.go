// Package backup saves a running dispatcher's state.
package backup

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

// Save writes a backup and returns its size. The file appears only once it is whole, checked and on disk. No
// file is replaced, as it could be the last good backup or the state file in use.
func Save(ctx context.Context, c *client.Client, path string) (int64, error) {
	if _, err := os.Lstat(path); err == nil {
		return 0, fmt.Errorf("%s exists: a backup replaces nothing, so choose a new name", path)
	}
	f, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return 0, fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer func() { _ = os.Remove(f.Name()) }()
	size, err := c.Backup(ctx, f)
	if err = errors.Join(err, f.Sync(), f.Close()); err != nil {
		return 0, fmt.Errorf("no backup was made: %w", err)
	}
	if err := service.CheckBackup(f.Name()); err != nil {
		return 0, fmt.Errorf("no backup was made: the copy %w", err)
	}
	return size, os.Rename(f.Name(), path)
}
