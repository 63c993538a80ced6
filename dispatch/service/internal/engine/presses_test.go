package engine

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// fixList is the FixLog of one vehicle.
type fixList []*FixMessage

func (l *fixList) Append(_ context.Context, _, _ string, data []byte, _ uint64) (*FixMessage, error) {
	*l = append(*l, &FixMessage{Data: data, Stored: time.Now(), Seq: uint64(len(*l)) + 1})
	return (*l)[len(*l)-1], nil
}

func (l *fixList) Next(_ context.Context, _, _ string, after uint64) (*FixMessage, error) {
	if after >= uint64(len(*l)) {
		return nil, nil
	}
	return (*l)[after], nil
}

func (l *fixList) Last(ctx context.Context, shift, vehicle string) (*FixMessage, error) {
	return l.Next(ctx, shift, vehicle, uint64(max(len(*l)-1, 0)))
}

func (l *fixList) Read(_ context.Context, _, _ string, _ time.Time, before uint64) ([]*FixMessage, error) {
	return (*l)[:before-1], nil
}

// cab is a lorry on a straight road with junctions 0 to 7, which are 100 m apart. It starts at 6, and tips at 0.
// Street "n" leads from n to n+1, and all but "0" and "5" are to be served.
type cab struct {
	t      *testing.T
	engine *Engine
	store  *faulty
	now    time.Time
}

func newCab(t *testing.T, early time.Duration) *cab {
	e, f := rig(t)
	e.Fixes = new(fixList)
	road := &contracts.Network{Coordinates: contracts.LonLat, CostUnit: "s", Depot: "6", Capacity: 100, RefillSites: []contracts.RefillSite{{Node: "0", Cost: 60}}}
	for n := range 8 {
		road.Nodes = append(road.Nodes, contracts.Node{ID: strconv.Itoa(n), At: &contracts.Point{roadLon(100 * float64(n)), 0}})
		street := contracts.Edge{ID: strconv.Itoa(n), From: strconv.Itoa(n), To: strconv.Itoa(n + 1), Cost: 10}
		if n != 0 && n != 5 {
			street.Required, street.Demand, street.ServeCost = true, 1, new(40.0)
		}
		if n < 7 {
			road.Edges = append(road.Edges, street)
		}
	}
	_, _, err := e.Catalogue.PutNetwork(t.Context(), "road", road)
	check(t, err)
	c := &cab{t, e, f, time.Now().Truncate(time.Second)}
	_, _, err = e.Open(t.Context(), "tue", &contracts.ShiftRequest{Network: "road", Policy: "ps1", StartsAt: new(c.now.Add(early))})
	check(t, err)
	return c
}

func roadLon(metres float64) float64 { return 30 + metres/111_195 }

// drive sends a fix every 25 m, from one place on the road down to another.
func (c *cab) drive(from, to float64, interval time.Duration) {
	for x := from; x >= to; x -= 25 {
		c.now = c.now.Add(interval)
		_, err := c.engine.Follow(c.t.Context(), &CabReport{Shift: "tue", Vehicle: "v1", Fixes: []contracts.Fix{{At: c.now, Lon: roadLon(x)}}})
		check(c.t, err)
	}
}

// press sends presses a second apart, and returns what they add to the journal. The dispatcher crashes just
// after the commit whose number is given, if there is one, and they are sent again to another.
func (c *cab) press(crashAt int, presses ...contracts.Press) (entries []string, crashed bool) {
	ctx, report := c.t.Context(), &CabReport{Shift: "tue", Vehicle: "v1", Presses: slices.Clone(presses)}
	for i := range presses {
		report.Presses[i].At = c.now.Add(time.Duration(i+1) * time.Second)
	}
	before, err := c.engine.Status(ctx, "tue")
	check(c.t, err)
	var countDown func() error
	countDown = func() error {
		if crashAt--; crashAt == 0 {
			return store.ErrUnavailable
		}
		c.store.afterCommit = countDown
		return nil
	}
	c.store.afterCommit = countDown
	_, err = c.engine.Follow(ctx, report)
	if c.store.afterCommit, crashed = nil, err != nil; crashed {
		c.engine = New(c.engine.Config)
		_, err = c.engine.Follow(ctx, report)
		check(c.t, err)
	}
	added, err := c.store.Entries(ctx, "tue", before.Entries, 100)
	check(c.t, err)
	for _, entry := range added {
		if e := entry.Event; e != nil {
			entries = append(entries, fmt.Sprint(e.Type, " ", e.Task, e.Edge))
		} else {
			entries = append(entries, fmt.Sprint(entry.Command.Type, " ", entry.Command.Task))
		}
	}
	return entries, crashed
}

func TestAPressIsAppliedOnceWhereverItsDispatcherCrashes(t *testing.T) {
	for name, trial := range map[string]struct {
		early   time.Duration
		to      float64
		presses []contracts.Press
	}{
		"before the shift": {time.Hour, 600, []contracts.Press{{Type: contracts.PressSkip}, {Type: contracts.PressBlocked}}},
		"a whole street":   {0, 525, []contracts.Press{{Type: contracts.PressSkip, Edges: []string{"4", "3", "2"}}}},
		"a full lorry":     {0, 350, []contracts.Press{{Type: contracts.PressFull}, {Type: contracts.PressBreakStart}, {Type: contracts.PressBreakEnd}}},
		"an early tip":     {0, 0, []contracts.Press{{Type: contracts.PressTipped}}},
	} {
		t.Run(name, func(t *testing.T) {
			var want []string
			for crashAt := range 1 + 20 {
				c := newCab(t, trial.early)
				c.drive(600, trial.to, 2500*time.Millisecond)
				got, crashed := c.press(crashAt, trial.presses...)
				if crashAt == 0 {
					want = got
				}
				if !slices.Equal(got, want) || len(want) < 2 {
					t.Errorf("a crash at commit %d gave %q, want %q", crashAt, got, want)
				}
				if crashAt > 0 && !crashed {
					break
				}
			}
		})
	}
}

func TestStreetsThatWereOnlyPassedOnTheWayToTipAreGivenOutAgain(t *testing.T) {
	for servesTo, left := range map[float64]int{500: 5, 300: 3, 100: 1} {
		c := newCab(t, 0)
		c.drive(600, 500, 2500*time.Millisecond)
		c.drive(475, servesTo, 10*time.Second)
		c.drive(servesTo-25, 0, 2500*time.Millisecond)
		entries, _ := c.press(0, contracts.Press{Type: contracts.PressTipped})
		status, err := c.engine.Status(t.Context(), "tue")
		check(t, err)
		if status.TasksRemaining != left {
			t.Errorf("after serving down to %v m, %d tasks are left, want %d: %q", servesTo, status.TasksRemaining, left, entries)
		}
	}
}
