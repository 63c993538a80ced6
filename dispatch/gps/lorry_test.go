package gps_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

const capacity = 1000

var midnight = time.Date(2026, 1, 5, 0, 0, 0, 0, time.UTC)

// lonLat places metres east and north on the equator.
func lonLat(x, y float64) contracts.Point { return contracts.Point{30 + x/111_195, y / 111_195} }

func everyStreet(string) bool { return true }

func only(ids ...string) func(string) bool {
	return func(id string) bool { return slices.Contains(ids, id) }
}

// grid has n by n junctions, 100 m apart and named "x,y". The depot is 0,0.
func grid(n int, required func(id string) bool) *contracts.Network {
	doc := &contracts.Network{Format: contracts.NetworkFormat, Coordinates: contracts.LonLat, CostUnit: "s", Depot: "0,0", Capacity: capacity}
	name := func(x, y int) string { return fmt.Sprintf("%d,%d", x, y) }
	for i := range n * n {
		x, y := i%n, i/n
		doc.Nodes = append(doc.Nodes, contracts.Node{ID: name(x, y), At: new(lonLat(100*float64(x), 100*float64(y)))})
		for _, to := range [][2]int{{x + 1, y}, {x, y + 1}} {
			e := contracts.Edge{From: name(x, y), To: name(to[0], to[1]), Cost: 20}
			if e.ID = e.From + "-" + e.To; required(e.ID) {
				e.Required, e.Demand = true, 10
			}
			if max(to[0], to[1]) < n {
				doc.Edges = append(doc.Edges, e)
			}
		}
	}
	return doc
}

// lorry drives where a test tells it, and sends noisy fixes to a follower of its own shift.
type lorry struct {
	t        *testing.T
	g        *roads.Graph
	m        *gps.Map
	shift    *dispatch.Shift
	follower *gps.Follower
	random   *rand.Rand

	speed, interval, noise float64
	working                *bool
	load                   func() float64
	// offline keeps the fixes from the follower.
	offline  bool
	afterFix func()

	x, y, time, due float64
	fixes           []contracts.Fix
	events          []dispatch.Event
	reroutes        int
}

func prepare(tb testing.TB, doc *contracts.Network) (*roads.Graph, *gps.Map) {
	tb.Helper()
	g, err := roads.New(doc)
	if err != nil {
		tb.Fatal(err)
	}
	m, err := gps.NewMap(g)
	if err != nil {
		tb.Fatal(err)
	}
	return g, m
}

func newLorry(t *testing.T, doc *contracts.Network, seed uint64) *lorry {
	t.Helper()
	g, m := prepare(t, doc)
	shift := dispatch.New(dispatch.Config{
		Graph: g, Fleet: []dispatch.Vehicle{{ID: "1", Capacity: capacity, Start: g.Depot(), End: g.Depot()}},
		Policy: nearestFirst(t, g), Journal: true, Terms: dispatch.Terms{Clock: true},
	})
	return &lorry{t: t, g: g, m: m, shift: shift, follower: gps.NewFollower(m, 0, midnight), random: rand.New(rand.NewPCG(seed, 1)), noise: 4, speed: 5, interval: 5, time: 1, due: 1}
}

func (l *lorry) vehicle() *dispatch.VehicleState { return l.shift.Vehicle(0) }

func (l *lorry) firstStep() string {
	if len(l.vehicle().Path) == 0 {
		return ""
	}
	return l.g.EdgeID(l.vehicle().Path[0].Arc.Edge())
}

func (l *lorry) now() time.Time { return midnight.Add(time.Duration(l.time * float64(time.Second))) }

// send gives the follower a fix near a point.
func (l *lorry) send(x, y float64) {
	l.time += 0.001
	p := lonLat(x+l.noise*l.random.NormFloat64(), y+l.noise*l.random.NormFloat64())
	fix := contracts.Fix{At: l.now(), Lon: p[0], Lat: p[1], Working: l.working}
	if l.load != nil {
		fix.Load = new(l.load())
	}
	l.fixes = append(l.fixes, fix)
	if l.observe(fix); l.afterFix != nil {
		l.afterFix()
	}
}

func (l *lorry) observe(fix contracts.Fix) {
	if l.offline {
		return
	}
	if err := l.follower.Observe(l.shift, fix); err != nil && !errors.Is(err, gps.ErrLate) && !errors.Is(err, gps.ErrRepeated) {
		l.t.Fatal(err)
	}
	l.apply()
}

func (l *lorry) press(kind contracts.PressType) {
	l.t.Helper()
	if err := l.follower.Press(l.shift, contracts.Press{At: l.now(), Type: kind}); err != nil {
		l.t.Fatal(err)
	}
	l.apply()
}

func (l *lorry) apply() {
	for e, ok := l.follower.Next(l.shift); ok; e, ok = l.follower.Next(l.shift) {
		if l.events = append(l.events, e); e.HasEntered {
			l.reroutes++
		}
		if _, err := l.shift.Apply(&e); err != nil || len(l.events) > 1000 {
			l.t.Fatalf("event %d, %+v: %v", len(l.events), e, err)
		}
	}
}

// move goes straight to a point in so many seconds.
func (l *lorry) move(x, y, seconds float64) {
	x0, y0, began := l.x, l.y, l.time
	for ; l.due <= began+seconds; l.due += l.interval {
		share := max(l.due-began, 0) / max(seconds, 1e-9)
		l.x, l.y, l.time = x0+share*(x-x0), y0+share*(y-y0), l.due
		l.send(l.x, l.y)
	}
	l.x, l.y, l.time = x, y, max(l.time, began+seconds)
}

func (l *lorry) stand(seconds float64) { l.move(l.x, l.y, seconds) }

// drive follows a line of x, y pairs.
func (l *lorry) drive(line ...float64) {
	for i := 0; i < len(line); i += 2 {
		l.move(line[i], line[i+1], math.Hypot(line[i]-l.x, line[i+1]-l.y)/l.speed)
	}
}

// unseen is drive with no fixes.
func (l *lorry) unseen(line ...float64) {
	l.due = math.Inf(1)
	l.drive(line...)
	l.due = l.time
}

// followRoute drives the steps in the order of their numbers, until there are no more.
func (l *lorry) followRoute(afterFix func()) {
	l.afterFix = afterFix
	l.stand(1)
	for n := 0; n < 500 && !l.shift.Finished(); n++ {
		if n-l.vehicle().Steps >= len(l.vehicle().Path) {
			l.stand(20)
			n = l.vehicle().Steps - 1
			continue
		}
		to := l.g.Network().Nodes[l.g.To(l.vehicle().Path[max(n-l.vehicle().Steps, 0)].Arc)].At
		l.drive((to[0]-30)*111_195, to[1]*111_195)
	}
}

func (l *lorry) wantServed(want ...string) {
	l.t.Helper()
	var got []string
	for t := range roads.Task(len(l.g.Jobs())) {
		if l.shift.Task(t).Status == dispatch.Done {
			got = append(got, l.g.TaskID(t))
		}
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		l.t.Errorf("served %v, want %v", got, want)
	}
}

func nearestFirst(t *testing.T, g *roads.Graph) dispatch.Policy {
	t.Helper()
	newPolicy, err := policy.Compile(&contracts.Policy{Rule: "CFH"}, g)
	if err != nil {
		t.Fatal(err)
	}
	return newPolicy()
}
