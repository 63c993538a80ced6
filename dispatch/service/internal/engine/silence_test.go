package engine

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// quiet is the shift "tue", opened at minute 0 with v1 serving, v2 standing by and v3 yet to
// sign on, and a clock in minutes.
type quiet struct {
	*faulty
	t      *testing.T
	engine *Engine
	now    int
}

func minute(n int) time.Time { return time.Date(2030, 1, 1, 0, n, 0, 0, time.UTC) }

func newQuiet(t *testing.T) *quiet {
	e, f := rig(t)
	q := &quiet{faulty: f, t: t, engine: e}
	e.Now = func() time.Time { return minute(q.now) }
	_, _, err := e.Open(t.Context(), "tue", &contracts.ShiftRequest{Network: "lane", Policy: "ps1", Vehicles: []contracts.Vehicle{{ID: "v1"}, {ID: "v2"}, {ID: "v3"}}})
	check(t, err)
	q.report(e, "v1", 1)
	q.report(e, "v2", 1)
	return q
}

// replica is another engine on the same store, or the same one after a restart.
func (q *quiet) replica() *Engine {
	c := q.engine.Config
	c.Name += "x"
	return New(c)
}

func (q *quiet) report(e *Engine, vehicle string, seq uint64) {
	_, err := e.Event(q.t.Context(), Report{Shift: "tue", Event: &contracts.Event{Type: contracts.VehicleIdle, Vehicle: vehicle, Seq: seq, Node: "a"}})
	check(q.t, err)
}

func (q *quiet) watch(e *Engine, from, until int) error {
	q.now = until
	_, err := e.Watch(q.t.Context(), "tue", Silence{10 * time.Minute, 30 * time.Minute}, ReportingWindow{From: minute(from), Until: minute(until)})
	return err
}

func (q *quiet) expect(want ...string) {
	q.t.Helper()
	entries, err := q.Entries(q.t.Context(), "tue", 0, 99)
	check(q.t, err)
	var got []string
	for _, e := range entries {
		if e.Command != nil {
			got = append(got, fmt.Sprint(e.At.Minute(), " ", e.Command.Type, " ", e.Command.Vehicle))
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		q.t.Fatalf("commands (-want +got):\n%s", diff)
	}
}

func TestSilenceFlagsAndReleasesOnceWhicheverDispatcherLooks(t *testing.T) {
	q := newQuiet(t)
	for now := range 45 {
		check(t, q.watch(q.replica(), 0, now))
		check(t, q.watch(q.engine, 0, now))
	}
	// v2 stands by until v1's task is released, and is then given the whole time.
	q.expect("10 flag_vehicle v1", "10 flag_vehicle v3", "30 release_vehicle v1", "30 release_vehicle v3", "40 flag_vehicle v2")
}

func TestSilenceCountsOnlyWhileVehiclesCouldBeHeard(t *testing.T) {
	q := newQuiet(t)
	check(t, q.watch(q.engine, 40, 49))
	q.expect()
	check(t, q.watch(q.engine, 40, 50))
	q.expect("50 flag_vehicle v1", "50 flag_vehicle v3")
}

func TestAReportThatWinsTheRaceIsNotFlagged(t *testing.T) {
	q := newQuiet(t)
	q.beforeCommit = func() error {
		q.report(q.replica(), "v1", 2)
		return nil
	}
	check(t, q.watch(q.engine, 0, 10))
	q.expect("10 flag_vehicle v3")
}

func TestAnotherDispatcherPublishesAReleaseThatWasOnlyCommitted(t *testing.T) {
	q := newQuiet(t)
	check(t, q.watch(q.engine, 0, 10))
	q.published, q.afterCommit = nil, func() error { return store.ErrUnavailable }
	if err := q.watch(q.engine, 0, 30); !errors.Is(err, store.ErrUnavailable) || len(q.published) > 0 {
		t.Fatalf("got %v, and published %v", err, q.published)
	}
	_, err := q.replica().Reconcile(t.Context(), "tue", true)
	check(t, err)
	if p := q.published; len(p) < 2 || p[0].Action != contracts.Stop || p[1].Vehicle != "v2" || p[1].Task != "ab" {
		t.Errorf("published %+v, want a stop for v1 and its task for v2", p)
	}
}

func TestALostRaceIsTakenBackWithoutAReload(t *testing.T) {
	q := newQuiet(t)
	other := q.replica()
	var cached *shift
	for i, c := range []contracts.Command{
		{Type: contracts.FlagVehicle, Vehicle: "v3"}, {Type: contracts.ReleaseVehicle, Vehicle: "v1"},
		{Type: contracts.CloseStreet, Edge: "ab"}, {Type: contracts.ReopenStreet, Edge: "ab"}, {Type: contracts.CancelTask, Task: "ab"},
	} {
		q.beforeCommit = func() error {
			_, err := other.Command(t.Context(), "tue", &contracts.Command{Type: contracts.FlagVehicle, Vehicle: "v2"})
			return err
		}
		// A command that was not taken back would be refused the second time, or change less.
		_, err := q.engine.Command(t.Context(), "tue", &c)
		check(t, err)
		fresh := q.replica()
		_, err = fresh.Status(t.Context(), "tue")
		check(t, err)
		got := q.engine.slots["tue"].shift
		if diff := cmp.Diff(fresh.slots["tue"].shift.snapshot(), got.snapshot()); diff != "" {
			t.Fatalf("after %s (-journal +cache):\n%s", c.Type, diff)
		}
		if i > 0 && got != cached {
			t.Errorf("%s reloaded the shift", c.Type)
		}
		cached = got
	}
}

func TestASlowShiftElsewhereHoldsBackOnlyVehiclesWithAReportWaiting(t *testing.T) {
	q := newQuiet(t)
	q.now = 10
	_, err := q.engine.Watch(t.Context(), "tue", Silence{Flag: 10 * time.Minute}, ReportingWindow{
		From: minute(0), Until: minute(1), Latest: minute(10),
		Unread: func(_, vehicle string, _ time.Time) bool { return vehicle == "v1" },
	})
	check(t, err)
	q.expect("10 flag_vehicle v3")
}
