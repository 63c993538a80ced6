package kv

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/redis/go-redis/v9"
)

// RoomChecker is a database that can refuse new data although it lets one small field be overwritten.
type RoomChecker interface {
	CheckRoom(ctx context.Context) error
}

// CheckDisk returns an error unless a file of the given size can be written in the folder.
func CheckDisk(dir string, size int) error {
	f, err := os.CreateTemp(dir, ".probe-*")
	if err != nil {
		return err
	}
	_, err = f.Write(make([]byte, size))
	return errors.Join(err, f.Close(), os.Remove(f.Name()))
}

// CheckRoom asks the disk, because bbolt overwrites a field in pages that it already has.
func (r fileRecords) CheckRoom(context.Context) error {
	return CheckDisk(filepath.Dir(r.db.Path()), 64<<10)
}

// CheckRoom asks every primary of a cluster, as each has its own memory limit. A server that cannot take
// writes refuses any script that starts with "#!lua" and does not declare itself read-only.
func (r redisRecords) CheckRoom(ctx context.Context) error {
	cluster, ok := r.client.(*redis.ClusterClient)
	if !ok {
		return nil
	}
	return cluster.ForEachMaster(ctx, func(ctx context.Context, primary *redis.Client) error {
		return primary.Eval(ctx, "#!lua\nreturn 1", nil).Err()
	})
}
