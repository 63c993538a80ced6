package simulator_test

import (
	"flag"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/check"
	"github.com/arcfleet/arcfleet/simulator/internal/randomshift"
)

var days = flag.Uint64("days", 1000, "random days of imperfect drivers")

// dayPolicy gives every fourth day to the planner.
func dayPolicy(seed uint64) string {
	return []string{"ps5", everyTerminal, "0 - CFH", hastyPlanner}[seed%4]
}

func playDay(t *testing.T, seed uint64) (check.Day, error) {
	t.Helper()
	s, sample := randomshift.RandomDay(seed)
	return randomshift.PlayDay(s, sample, rule(t, s.Graph, dayPolicy(seed))())
}

func TestDaysOfImperfectDriversAreRecordedTruly(t *testing.T) {
	seen := map[string]int{}
	for seed := range seedCount(*days) {
		day, err := playDay(t, seed)
		if err == nil {
			err = day.Check()
		}
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		tally(seen, &day)
	}
	for _, what := range []string{
		"task_skipped", "break_start", "break_end", "refilled", "breakdown", "edge_failure", "late", "weighed", "rejoined", "estimated",
		"take_break", "end_shift", "resume_shift", "offer_work", "skipped", "shift_ended", "out_of_time",
	} {
		if seen[what] == 0 {
			t.Errorf("no day had %s", what)
		}
	}
	t.Log(seen)
}

func TestAddedAndCorrectedTasksAreRecordedTruly(t *testing.T) {
	seen := map[string]int{}
	for seed := range seedCount(*days) {
		s, sample := randomshift.RandomCorrectedDay(seed)
		day, err := randomshift.PlayDay(s, sample, rule(t, s.Graph, dayPolicy(seed))())
		if err == nil {
			err = day.Check()
		}
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		tally(seen, &day)
		// The checker must notice if a task that was added is recorded with another amount.
		for i := range day.Added {
			day.Added[i].Demand /= 2
		}
		if day.Check() != nil {
			seen["a planted fault"]++
		}
	}
	for _, what := range []string{"add_task", "correct_service", "a planted fault"} {
		if seen[what] == 0 {
			t.Errorf("no day had %s", what)
		}
	}
	t.Log(seen)
}

// These days are too rare to be among the usual seeds.
func TestRareDaysOfImperfectDrivers(t *testing.T) {
	for name, seed := range map[string]uint64{
		"a lorry strays through an access-only street, and its other way home is closed": 6921,
		"the only drive before a break's window takes no time":                           2038,
	} {
		s, sample := randomshift.RandomCorrectedDay(seed)
		day, err := randomshift.PlayDay(s, sample, rule(t, s.Graph, dayPolicy(seed))())
		if err == nil {
			err = day.Check()
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func tally(seen map[string]int, day *check.Day) {
	count := func(what string, happened bool) {
		if happened {
			seen[what]++
		}
	}
	for _, entry := range day.Transcript {
		if e := entry.Event; e != nil {
			seen[string(e.Type)]++
			count("late", entry.Late)
			count("weighed", e.Weighed != nil)
		} else {
			c := entry.Command
			seen[string(c.Type)]++
			count("rejoined", c.Joins != nil && slices.ContainsFunc(day.Fleet, func(v contracts.Vehicle) bool { return v.ID == c.Joins.ID }))
		}
		for _, in := range entry.Instructions {
			count("take_break", in.Action == contracts.TakeBreak)
		}
	}
	for _, task := range day.Record.Tasks {
		count("estimated", task.Estimated)
	}
	for _, u := range day.Unserved {
		seen[string(u.Reason)]++
	}
}

// The replicas know of each other's work only from recorded changes. They are slow, so they get a share of the days.
func TestDaysOfImperfectDriversAreTheSameByReplicas(t *testing.T) {
	for seed := range seedCount(*days) / 5 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s, sample := randomshift.RandomDay(seed)
			want := play(t, s, dayPolicy(seed), sample).Fleet().Solution()
			if got := newRelay(t, s, dayPolicy(seed)).play(sample); !reflect.DeepEqual(want, got) {
				t.Fatalf("(-one shift +replicas):\n%s", cmp.Diff(want, got))
			}
		})
	}
}

func TestTheCheckerFindsAnUntrueRecord(t *testing.T) {
	find := func(d *check.Day, test func(contracts.TaskState) bool) *contracts.TaskState {
		if i := slices.IndexFunc(d.Record.Tasks, test); i >= 0 {
			return &d.Record.Tasks[i]
		}
		return nil
	}
	isLeft := func(task contracts.TaskState) bool { return task.Status == contracts.TaskLeft }
	// Each fault reports whether the day had room for it.
	for want, plant := range map[string]func(*check.Day) bool{
		"is recorded as done": func(d *check.Day) bool {
			task := find(d, isLeft)
			if task != nil {
				task.Status = contracts.TaskDone
			}
			return task != nil
		},
		"so is listed as unserved": func(d *check.Day) bool {
			had := len(d.Unserved) > 0
			d.Unserved = nil
			return had
		},
		"is recorded as measured": func(d *check.Day) bool {
			task := find(d, func(task contracts.TaskState) bool { return task.Estimated && task.Status == contracts.TaskDone })
			if task != nil {
				task.Estimated, task.Served = false, task.Served+0.5
			}
			return task != nil
		},
		"is not true": func(d *check.Day) bool {
			i := slices.IndexFunc(d.Unserved, func(u contracts.Unserved) bool { return u.Detail == "" })
			if i >= 0 {
				d.Unserved[i].Reason = contracts.Skipped
			}
			return i >= 0
		},
		"but had a way to": func(d *check.Day) bool {
			r := &d.Solution.Routes[0]
			n := len(r.Edges)
			if n == 0 || r.Nodes[n] == r.Nodes[n-1] || r.Nodes[n] != d.Fleet[0].End || slices.ContainsFunc(d.Transcript, func(e contracts.Entry) bool { return e.Command != nil }) || r.BrokeDown {
				return false
			}
			r.Nodes, r.Edges = r.Nodes[:n], r.Edges[:n-1]
			return true
		},
		"after end_shift": func(d *check.Day) bool {
			d.Transcript = slices.Insert(d.Transcript, 0, contracts.Entry{Command: &contracts.Command{Type: contracts.EndShift}})
			return slices.ContainsFunc(d.Transcript[1].Instructions, func(in contracts.Instruction) bool { return in.Action == contracts.Serve })
		},
	} {
		planted := 0
		for seed := uint64(0); planted < 3 && seed < 200; seed++ {
			day, err := playDay(t, seed)
			if err != nil || !plant(&day) {
				continue
			}
			planted++
			if err := day.Check(); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("seed %d: got %v, want %q", seed, err, want)
			}
		}
		if planted == 0 {
			t.Errorf("no day had room for the fault %q", want)
		}
	}
}

func TestParseDrivers(t *testing.T) {
	tuned := simulator.TypicalDrivers()
	tuned.Skip, tuned.Weighbridge = 0.5, false
	for list, want := range map[string]simulator.Drivers{
		"":                                   {},
		"typical,perfect":                    {},
		"typical,skip=0.5,weighbridge=false": tuned,
		"Wrong_Turn = 0.1, no-scales,":       {WrongTurn: 0.1, NoScales: 1},
		"no-scales=0.5,weighbridge,slow=2":   {NoScales: 0.5, Weighbridge: true, Slow: 2},
	} {
		if got, err := simulator.ParseDrivers(list); err != nil || got != want {
			t.Errorf("%q: got %+v, %v", list, got, err)
		}
	}
	for list, want := range map[string]string{
		"lazy":           `"lazy" is not one of perfect, typical`,
		"skip":           `skip needs a number from 0 to 1, as in skip=0.02, and has ""`,
		"skip=2%":        `has "2%"`,
		"late=NaN":       "late needs a number",
		"wrong-turn=1":   "from 0 to 0.5",
		"weighbridge=at": "neither true nor false",
	} {
		if _, err := simulator.ParseDrivers(list); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", list, err, want)
		}
	}
}
