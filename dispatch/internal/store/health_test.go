package store_test

import (
	"context"
	"errors"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/kv"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// cannotGrow takes small overwrites and no new entries, as a file on a nearly full disk does.
type cannotGrow struct {
	kv.Records
	full bool
}

func (r *cannotGrow) Append(ctx context.Context, record, epoch string, n uint64, entry []byte, fields ...kv.Field) (bool, error) {
	if r.full {
		return false, syscall.ENOSPC
	}
	return r.Records.Append(ctx, record, epoch, n, entry, fields...)
}

func TestAProbeFailsWhileCommitsDo(t *testing.T) {
	file, err := kv.OpenFile(filepath.Join(t.TempDir(), "state.db"), false)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	db := &cannotGrow{Records: file}
	s := store.New(db)
	for _, db.full = range []bool{true, false} {
		_, committed := s.Commit(t.Context(), "mon", "", &contracts.Entry{Version: 1}, store.Progress{})
		if probed := s.Probe(t.Context()); errors.Is(probed, syscall.ENOSPC) != db.full || (committed != nil) != db.full || s.Refusals() != 1 {
			t.Errorf("full: %v; the commit gave %v and the probe %v, with %d refusals", db.full, committed, probed, s.Refusals())
		}
	}
}
