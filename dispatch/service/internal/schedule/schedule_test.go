package schedule

import (
	"context"
	"log/slog"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/metrics"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
}

func TestTimesOfDayFollowDaylightSaving(t *testing.T) {
	for _, c := range []struct{ zone, sunday, starts, ends, want string }{
		{"Europe/Helsinki", "2026-03-22", "06:00", "14:00", "06:00+02 8h0m0s"},
		{"Europe/Helsinki", "2026-03-29", "06:00", "14:00", "06:00+03 8h0m0s"},
		{"Europe/Helsinki", "2026-03-29", "00:30", "06:00", "00:30+02 4h30m0s"},
		{"Europe/Helsinki", "2026-03-29", "03:30", "06:00", "04:30+03 1h30m0s"},
		{"Europe/Helsinki", "2026-03-29", "03:30", "04:15", "04:30+03 45m0s"},
		{"Europe/Helsinki", "2026-10-25", "03:30", "06:00", "03:30+03 3h30m0s"},
		{"America/Chicago", "2026-03-08", "02:30", "06:00", "03:30-05 2h30m0s"},
		{"America/Chicago", "2026-11-01", "01:30", "06:00", "01:30-05 5h30m0s"},
		{"Pacific/Auckland", "2026-04-05", "22:00", "6:00", "22:00+12 8h0m0s"},
	} {
		s := &contracts.Schedule{TimeZone: c.zone, Days: []contracts.ScheduleDay{{Day: "sun", Starts: c.starts, Ends: c.ends}}}
		o := must(newCalendar("bins", s)).coming(must(time.Parse(time.DateOnly, c.sunday)).AddDate(0, 0, -2))[0]
		equal(t, o.Shift+" "+o.StartsAt.Format("15:04-07 ")+o.EndsAt.Sub(o.StartsAt).String(), "bins-"+c.sunday+" "+c.want)
	}
}

type nowhere struct{}

func (nowhere) Publish(context.Context, []contracts.Instruction) error { return nil }

// depot is a keeper with a clock that the test sets, in the week of Monday 5 January 2026.
type depot struct {
	*Keeper
	t   *testing.T
	now time.Time
}

func newDepot(t *testing.T) *depot {
	st := must(store.OpenScratch(filepath.Join(t.TempDir(), "state.db")))
	t.Cleanup(func() { equal(t, st.Close(), nil) })
	d, log := &depot{t: t}, slog.New(slog.DiscardHandler)
	d.Keeper = &Keeper{Store: st, Logger: log, Engine: engine.New(engine.Config{
		Name: "only", Catalogue: engine.NewCatalogue(st), Journal: st, Outbox: nowhere{}, Metrics: metrics.New(st), Logger: log,
		Now: func() time.Time { return d.now },
	})}
	d.putNetwork("South")
	d.at("04 12:00")
	return d
}

func (d *depot) putNetwork(second string) {
	_, _, err := d.Engine.Catalogue.PutNetwork(d.t.Context(), "town", &contracts.Network{
		Depot: "a", Capacity: 5, CostUnit: "s", Nodes: []contracts.Node{{ID: "a"}, {ID: "b"}},
		Edges: []contracts.Edge{
			{ID: "n", From: "a", To: "b", Cost: 60, Required: true, Demand: 1, District: "North"},
			{ID: "s", From: "b", To: "a", Cost: 60, Required: true, Demand: 1, District: second},
		},
	})
	equal(d.t, err, nil)
}

func (d *depot) put(days ...contracts.ScheduleDay) error {
	_, _, err := d.Put(d.t.Context(), "bins", &contracts.Schedule{Network: "town", Policy: "ps1", TimeZone: "Europe/Helsinki", Days: days})
	return err
}

// at sets the depot's clocks to a day of January and a time, and lists the shifts that there then are.
func (d *depot) at(when string) (ids []string) {
	d.now = must(time.Parse("2006-01-02 15:04-07", "2026-01-"+when+"+02"))
	d.OpenDue(d.t.Context())
	for _, s := range must(d.Engine.Shifts(d.t.Context(), 100)).Shifts {
		ids = append(ids, strings.TrimPrefix(s.ID, "bins-2026-01-"))
	}
	slices.Sort(ids)
	return ids
}

func (d *depot) shift(day string) *contracts.Shift {
	return must(d.Engine.Status(d.t.Context(), "bins-2026-01-"+day))
}

func morning(day string, districts ...string) contracts.ScheduleDay {
	return contracts.ScheduleDay{Day: day, Starts: "06:00", Ends: "14:00", Districts: districts, CarryOver: true}
}

func TestAWeekOfShiftsOpensByItself(t *testing.T) {
	d, catchUp := newDepot(t), morning("sat")
	catchUp.OnlyCarryOver = true
	equal(t, d.put(morning("mon", "North"), morning("tue", "South"), morning("wed"), morning("thu", "North"), catchUp), nil)
	equal(t, d.at("05 04:59"), nil)
	equal(t, d.at("05 05:00"), []string{"05"})
	equal(t, d.shift("05").StartsAt.UTC().Format(time.DateTime), "2026-01-05 04:00:00")
	until := d.now.Add(52 * time.Hour)
	must(d.Engine.Command(t.Context(), "bins-2026-01-05", &contracts.Command{Type: contracts.CloseStreet, Edge: "n", Until: &until}))

	// No dispatcher ran at Tuesday's start.
	equal(t, d.at("06 09:00"), []string{"05", "06"})
	equal(t, d.shift("05").Status, contracts.ShiftFinished)
	equal(t, d.shift("06").Tasks, 2)
	d.at("07 05:00")
	equal(t, d.shift("07").Tasks, 2)
	equal(t, d.shift("07").Closures, []contracts.Closure{{Edges: []string{"n"}, Until: until}})

	// Thursday is a holiday, and Wednesday's work is carried over by hand.
	equal(t, d.at("08 05:10"), []string{"05", "06", "07", "08"})
	equal(t, d.shift("08").Closures, nil)
	must(d.Engine.Delete(t.Context(), "bins-2026-01-08"))
	equal(t, d.at("08 05:20"), []string{"05", "06", "07"})
	_, _, err := d.Engine.Open(t.Context(), "extra", &contracts.ShiftRequest{Network: "town", Policy: "ps1", CarryOverFrom: "bins-2026-01-07"})
	equal(t, err, nil)
	must(d.Engine.Command(t.Context(), "extra", &contracts.Command{Type: contracts.CancelTask, Task: "s"}))
	d.at("10 05:00")
	equal(t, d.shift("10").CarryOverFrom, "extra")
	equal(t, d.shift("10").Tasks, 1)
}

func TestANewScheduleLeavesTodayAloneOnceItHasBegun(t *testing.T) {
	d := newDepot(t)
	d.at("05 10:00")
	equal(t, d.put(morning("mon")), nil)
	equal(t, d.at("05 10:01"), nil)
	equal(t, must(d.Get(t.Context(), "bins")).Next[0].Shift, "bins-2026-01-12")
}

func TestAShiftThatCannotOpenSaysWhyAndIsTriedAgain(t *testing.T) {
	d := newDepot(t)
	equal(t, strings.HasPrefix(d.put(morning("mon"), morning("tue", "West")).Error(), `days[1].districts[0]: "West" is not a district`), true)
	equal(t, d.put(morning("mon", "South")), nil)
	d.putNetwork("East")
	equal(t, d.at("05 06:30"), nil)
	equal(t, strings.Contains(must(d.Get(t.Context(), "bins")).Last.Problem, `"South" is not a district`), true)
	equal(t, d.put(morning("mon", "East")), nil)
	equal(t, d.at("05 06:31"), []string{"05"})
	equal(t, must(d.Get(t.Context(), "bins")).Last.Problem, "")
}

func TestAShiftWaitsForTheEndOfTheOneBefore(t *testing.T) {
	d, long := newDepot(t), morning("mon", "North")
	long.Ends = "05:30"
	equal(t, d.put(long, morning("tue", "South")), nil)
	d.at("05 06:00")
	equal(t, d.at("06 05:29"), []string{"05"})
	equal(t, d.at("06 05:30"), []string{"05", "06"})
}

// byHand opens a shift on the North that starts now, as an operator would.
func (d *depot) byHand(id string) *contracts.Shift {
	shift, _, err := d.Engine.Open(d.t.Context(), id, &contracts.ShiftRequest{Network: "town", Policy: "ps1", StartsAt: new(d.now), Districts: []string{"North"}})
	equal(d.t, err, nil)
	return shift
}

func TestAClosureReachesEveryLaterShiftUntilItIsLifted(t *testing.T) {
	d := newDepot(t)
	until := d.now.Add(5 * 24 * time.Hour).UTC()
	closed := []contracts.Closure{{Edges: []string{"s"}, Until: until}}
	d.byHand("early")
	d.at("04 12:01")
	d.byHand("late")
	must(d.Engine.Command(t.Context(), "early", &contracts.Command{Type: contracts.CloseStreet, Edge: "s", Until: &until}))
	equal(t, d.put(morning("mon", "North")), nil)
	d.at("05 05:00")
	equal(t, d.shift("05").Closures, closed)
	d.at("06 06:00")
	equal(t, d.byHand("tue").Closures, closed)

	must(d.Engine.Command(t.Context(), "tue", &contracts.Command{Type: contracts.ReopenStreet, Edge: "s"}))
	d.at("07 06:00")
	equal(t, d.byHand("wed").Closures, nil)
	d.at("08 06:00")
	equal(t, d.byHand("thu").Closures, nil)
}

func TestANewScheduleTakesWhatAnOperatorsShiftLeft(t *testing.T) {
	for name, c := range map[string]struct {
		ended        bool
		opens, wants string
	}{
		"ended":         {true, "05", "sun"},
		"still running": {false, "05", ""},
		"long ago":      {true, "12", ""},
	} {
		t.Run(name, func(t *testing.T) {
			d := newDepot(t)
			if d.byHand("sun"); c.ended {
				must(d.Engine.Command(t.Context(), "sun", &contracts.Command{Type: contracts.EndShift, Force: true}))
			}
			d.at(c.opens + " 04:00")
			equal(t, d.put(morning("mon", "South")), nil)
			_, _, err := d.Put(t.Context(), "glass", new(must(d.Get(t.Context(), "bins")).Schedule))
			equal(t, err, nil)
			d.at(c.opens + " 05:00")
			// Only one of the two schedules takes it.
			equal(t, d.shift(c.opens).CarryOverFrom+must(d.Engine.Status(t.Context(), "glass-2026-01-"+c.opens)).CarryOverFrom, c.wants)
		})
	}
}
