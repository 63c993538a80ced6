package engine

import (
	"context"
	"errors"
	"log/slog"
	"path/filepath"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/metrics"
)

// faulty wraps a real store, records what is published, and can inject one fault.
type faulty struct {
	*store.Store
	beforeCommit, afterCommit, beforePublish func() error
	published                                []contracts.Instruction
}

func once(fault *func() error) error {
	f := *fault
	if *fault = nil; f == nil {
		return nil
	}
	return f()
}

func (f *faulty) Commit(ctx context.Context, shift string, epoch store.Epoch, e *contracts.Entry, p store.Progress) (store.Copy, error) {
	if err := once(&f.beforeCommit); err != nil {
		return nil, err
	}
	c, err := f.Store.Commit(ctx, shift, epoch, e, p)
	return c, errors.Join(err, once(&f.afterCommit))
}

func (f *faulty) Publish(_ context.Context, out []contracts.Instruction) error {
	if err := once(&f.beforePublish); err != nil {
		return err
	}
	f.published = append(f.published, out...)
	return nil
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// rig has the shift "mon" open, on one street.
func rig(t *testing.T) (*Engine, *faulty) {
	s, err := store.OpenFile(filepath.Join(t.TempDir(), "state.db"))
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	f := &faulty{Store: s}
	e := New(Config{Catalogue: NewCatalogue(s), Journal: f, Outbox: f, Metrics: metrics.New(s), Logger: slog.New(slog.DiscardHandler), Now: time.Now})
	_, _, err = e.Catalogue.PutNetwork(t.Context(), "lane", &contracts.Network{
		Depot: "a", Capacity: 5, Nodes: []contracts.Node{{ID: "a"}, {ID: "b"}},
		Edges: []contracts.Edge{{ID: "ab", From: "a", To: "b", Cost: 1, Required: true, Demand: 1}},
	})
	check(t, err)
	_, _, err = e.Open(t.Context(), "mon", &contracts.ShiftRequest{Network: "lane", Policy: "ps1"})
	check(t, err)
	return e, f
}

var signOn = Report{Shift: "mon", Event: &contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 1, Node: "a"}}

func TestAFaultAtAnyStepLeavesOneEntryAndOneInstruction(t *testing.T) {
	down := func() error { return store.ErrUnavailable }
	for name, set := range map[string]func(*faulty){
		"commit lost":  func(f *faulty) { f.beforeCommit = down },
		"reply lost":   func(f *faulty) { f.afterCommit = down },
		"publish lost": func(f *faulty) { f.beforePublish = down },
		"panic":        func(f *faulty) { f.beforeCommit = func() error { panic("bug") } },
	} {
		t.Run(name, func(t *testing.T) {
			e, f := rig(t)
			set(f)
			if _, err := e.Event(t.Context(), signOn); err == nil || Transient(err) == (name == "panic") || len(f.published) > 0 {
				t.Fatalf("got %v, and published %v", err, f.published)
			}
			_, err := e.Event(t.Context(), signOn)
			check(t, err)
			entries, err := f.Entries(t.Context(), "mon", 0, 9)
			check(t, err)
			if len(entries) != 1 || len(f.published) != 1 || f.published[0].Seq != 1 || f.published[0].Task != "ab" {
				t.Errorf("%d entries, and published %v", len(entries), f.published)
			}
		})
	}
}

func TestAShiftOpensAndCanBeSwitchedThoughItsPolicyDoesNotCompile(t *testing.T) {
	e, f := rig(t)
	_, err := e.Event(t.Context(), signOn)
	check(t, err)
	unknown := &contracts.PolicyVersion{Name: "odd", Version: 1, Document: contracts.Policy{Rule: "WHAT"}}
	_, err = f.Commit(t.Context(), "mon", "", &contracts.Entry{Version: 2, Policy: unknown}, store.Progress{})
	check(t, err)
	if e.Evict(0); len(e.slots) > 0 {
		t.Fatal("the shift was not evicted")
	}
	status, err := e.Status(t.Context(), "mon")
	check(t, err)
	if status.Policy != "odd" || status.Vehicles[0].Task != "ab" {
		t.Errorf("got %+v", status)
	}
	_, err = e.Switch(t.Context(), "mon", "ps2")
	check(t, err)
}
