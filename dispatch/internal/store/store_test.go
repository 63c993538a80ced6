package store

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/internal/kv"
)

func TestConformance(t *testing.T) {
	databases := map[string]func(*testing.T) func() (*Store, error){
		"file": func(t *testing.T) func() (*Store, error) {
			path := filepath.Join(t.TempDir(), "state.db")
			return func() (*Store, error) { return OpenFile(path) }
		},
		"redis": func(t *testing.T) func() (*Store, error) {
			url := testbed.Redis(t).URL
			return func() (*Store, error) { return OpenRedis(t.Context(), url, "") }
		},
	}
	suite := map[string]func(*testing.T, *Store){
		"networks": networks, "policies": policies, "journal": journal, "races": races, "running": running, "formats": formats,
	}
	for database, prepare := range databases {
		t.Run(database, func(t *testing.T) {
			connect := prepare(t)
			s := must(connect())
			for name, test := range suite {
				t.Run(name, func(t *testing.T) { test(t, s) })
			}
			is(t, failure(s.Commit(t.Context(), "kept", "", entry(1, "a"), Progress{})), nil)
			is(t, s.Close(), nil)
			is(t, failure(s.Commit(t.Context(), "kept", "", entry(2, "a"), Progress{})), ErrUnavailable)

			s = must(connect())
			defer s.Close()
			equal(t, must(s.Entries(t.Context(), "kept", 0, 9)), []*contracts.Entry{entry(1, "a")})
		})
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func failure[T any](_ T, err error) error { return err }

func is(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got the error %v, want %v", err, want)
	}
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func entry(version uint64, by string) *contracts.Entry {
	return &contracts.Entry{Version: version, By: by, Event: &contracts.Event{Vehicle: by, Seq: version}}
}

func networks(t *testing.T, s *Store) {
	ctx := t.Context()
	is(t, failure(s.NetworkRef(ctx, "town")), ErrNotFound)
	var refs []NetworkRef
	for i, capacity := range []float64{1, 2} {
		ref, created, err := s.PutNetwork(ctx, "town", &contracts.Network{Name: "Town", Capacity: capacity})
		is(t, err, nil)
		equal(t, created, i == 0)
		equal(t, *must(s.NetworkRef(ctx, "town")), ref)
		refs = append(refs, ref)
	}
	equal(t, must(s.Network(ctx, refs[0].Fingerprint)).Capacity, 1)
	equal(t, must(s.Network(ctx, refs[1].Fingerprint)).Capacity, 2)
}

func policies(t *testing.T, s *Store) {
	ctx := t.Context()
	is(t, failure(s.Policy(ctx, "p", 0)), ErrNotFound)
	is(t, failure(s.PolicyVersions(ctx, "p")), ErrNotFound)
	for _, step := range []struct {
		rule    string
		version int
		created bool
	}{{"CFH", 1, true}, {"CFH", 1, false}, {"CTD", 2, true}, {"CFH", 3, true}} {
		v, created, err := s.PutPolicy(ctx, "p", &contracts.Policy{Rule: step.rule})
		is(t, err, nil)
		equal(t, v.Version, step.version)
		equal(t, created, step.created)
	}
	equal(t, must(s.Policy(ctx, "p", 0)).Version, 3)
	equal(t, must(s.Policy(ctx, "p", 2)).Document.Rule, "CTD")
	is(t, failure(s.Policy(ctx, "p", 4)), ErrNotFound)
	equal(t, len(must(s.PolicyVersions(ctx, "p"))), 3)
}

func journal(t *testing.T, s *Store) {
	ctx := t.Context()
	commit := func(e *contracts.Entry) error { return failure(s.Commit(ctx, "mon", "", e, Progress{Finished: true})) }
	is(t, commit(entry(2, "a")), ErrConflict)
	is(t, commit(entry(1, "a")), nil)
	is(t, commit(entry(1, "b")), ErrConflict)
	command := &contracts.Entry{Version: 2, Command: &contracts.Command{ID: "c"}}
	is(t, commit(command), nil)
	is(t, commit(entry(1, "a")), nil) // a client's retry, overtaken
	equal(t, must(s.Entries(ctx, "mon", 0, 9)), []*contracts.Entry{entry(1, "a"), command})
	equal(t, must(s.Entries(ctx, "mon", 0, 1)), []*contracts.Entry{entry(1, "a")})
	equal(t, len(must(s.Entries(ctx, "mon", 2, 9))), 0)

	equal(t, must(s.FindDuplicate(ctx, "mon", entry(1, "a"))), entry(1, "a"))
	equal(t, must(s.FindDuplicate(ctx, "mon", command)), command)
	is(t, failure(s.FindDuplicate(ctx, "mon", entry(1, "b"))), ErrNotFound)

	is(t, failure(s.Snapshot(ctx, "mon")), ErrNotFound)
	snapshot := &Snapshot{Version: 2, Exchanges: map[string]Exchange{"a": {EventSeq: 1 << 60}}}
	is(t, s.SaveSnapshot(ctx, "mon", snapshot), nil)
	equal(t, must(s.Snapshot(ctx, "mon")), snapshot)
}

func races(t *testing.T, s *Store) {
	const writers = 8
	var wins atomic.Int32
	var group sync.WaitGroup
	for i := range writers {
		group.Go(func() {
			if failure(s.Commit(t.Context(), "race", "", entry(1, fmt.Sprint(i)), Progress{})) == nil {
				wins.Add(1)
			}
			_, _, err := s.PutPolicy(t.Context(), "race", &contracts.Policy{Rule: fmt.Sprint(i)})
			is(t, err, nil)
		})
	}
	group.Wait()
	equal(t, wins.Load(), 1)
	equal(t, must(s.Policy(t.Context(), "race", 0)).Version, writers)
}

func running(t *testing.T, s *Store) {
	ctx := t.Context()
	is(t, failure(s.Header(ctx, "tue")), ErrNotFound)
	first := &Header{ID: "tue", Tasks: 5, Request: contracts.ShiftRequest{Network: "town"}}
	for _, h := range []*Header{first, {ID: "tue", Tasks: 6}} {
		existing, created, err := s.CreateShift(ctx, h)
		is(t, err, nil)
		equal(t, existing, first)
		equal(t, created, h == first)
	}
	equal(t, must(s.Running(ctx)), []Progress{{Shift: "tue", Network: "town", TasksRemaining: 5}})
	is(t, failure(s.Commit(ctx, "tue", "", entry(1, "a"), Progress{TasksRemaining: 4})), nil)
	equal(t, must(s.Running(ctx)), []Progress{{Shift: "tue", TasksRemaining: 4, Version: 1}})
	is(t, failure(s.Commit(ctx, "tue", "", entry(2, "a"), Progress{Finished: true})), nil)
	equal(t, len(must(s.Running(ctx))), 0)
	is(t, s.Retire(ctx, "tue", time.Time{}), nil)
	equal(t, len(must(s.records.Names(ctx, runningKey))), 0)
	is(t, s.Expire(ctx, time.Unix(0, 0), func(string) error { return nil }), nil)
	is(t, failure(s.Header(ctx, "tue")), ErrNotFound)
	equal(t, len(must(s.Entries(ctx, "tue", 0, 9)))+len(must(s.records.Names(ctx, retiredKey))), 0)
}

func formats(t *testing.T, s *Store) {
	for value, want := range map[string]string{`{"format":2,"value":[]}`: "has format 2", `{"format":1,"val`: "damaged"} {
		is(t, s.records.Set(t.Context(), shiftKey("odd"), kv.Field{Name: "header", Value: []byte(value)}), nil)
		if _, err := s.Header(t.Context(), "odd"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", value, err, want)
		}
	}
}
