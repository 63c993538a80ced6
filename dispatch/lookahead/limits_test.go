package lookahead

import (
	"runtime"
	"slices"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func compiled(t *testing.T, g *roads.Graph, effort int) func() dispatch.Policy {
	t.Helper()
	newPolicy, err := Compile(contracts.Lookahead{Effort: effort}, rule.PathScanning()[0], g)
	if err != nil {
		t.Fatal(err)
	}
	return newPolicy
}

// signOn returns a shift after its first decision.
func signOn(t *testing.T, g *roads.Graph, p dispatch.Policy) *dispatch.Shift {
	t.Helper()
	fleet := wire.DefaultFleet(g, 3)
	s := dispatch.New(dispatch.Config{Graph: g, Fleet: fleet, Policy: p})
	if _, err := s.Apply(&dispatch.Event{
		Type: dispatch.VehicleIdle, Node: fleet[0].Start, Task: roads.None, Edge: roads.None,
		RemainingCapacity: dispatch.Unknown, RemainingDemand: dispatch.Unknown, Cost: dispatch.Unknown, Time: dispatch.Unknown,
	}); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAStoppedFirstPlanIsNotKeptForOtherShifts(t *testing.T) {
	g := graph(t, town.Generate(1, 40))
	want := signOn(t, g, compiled(t, g, 5)()).Visits()

	newPolicy, stop := compiled(t, g, 5), make(chan struct{})
	close(stop)
	stopped, _ := newPolicy().(*planner)
	stopped.StopOn(stop)
	s := dispatch.New(dispatch.Config{Graph: g, Fleet: wire.DefaultFleet(g, 3)})
	stopped.prepare(s, 0)
	stopped.firstPlanner.start(&stopped.search)
	if stopped.firstPlanner.result.trips != nil {
		t.Error("the unfinished plan was kept")
	}

	next := newPolicy()
	dispatch.StopOn(next, make(chan struct{}))
	if got := signOn(t, g, next).Visits(); len(got) == 0 || !slices.Equal(got, want) {
		t.Error("a planner that could be stopped, and was not, made another plan")
	}
}

func TestAStoppedSearchMakesNoStep(t *testing.T) {
	p, stop := greedyPlan(t, town.Generate(1, 40), 0), make(chan struct{})
	close(stop)
	p.StopOn(stop)
	before := p.rng
	if p.anneal(annealing{steps: 1000, startTemp: 1, endTemp: 0.5}); p.rng != before {
		t.Error("the search went on")
	}
}

func TestATinyCapacityDoesNotMakeEndlessTrips(t *testing.T) {
	doc := town.Generate(1, 12)
	doc.Capacity, doc.Vehicles = 1e-6, nil
	g := graph(t, doc)
	if f, _ := signOn(t, g, compiled(t, g, 5)()).Forecast(); len(f.Trips) == 0 || len(f.Trips) > len(g.Jobs()) {
		t.Errorf("%d trips", len(f.Trips))
	}
}

func TestMemoryIsNearWhatAPlannerKeeps(t *testing.T) {
	heap := func() int64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int64(m.HeapAlloc)
	}
	g := graph(t, town.Generate(1, 2000))
	s := dispatch.New(dispatch.Config{Graph: g, Fleet: wire.DefaultFleet(g, 0)})
	before := heap()
	p, _ := compiled(t, g, 1)().(*planner)
	p.prepare(s, 0)
	p.complete()
	p.anneal(annealing{steps: 2000, startTemp: 1, endTemp: 1}) // so that every row and list is made
	kept := heap() - before
	runtime.KeepAlive(p)
	runtime.KeepAlive(s)
	perPolicy, perShift := Memory(g)
	if estimate := perPolicy + perShift; estimate < kept*9/10 || estimate > 2*kept {
		t.Errorf("the estimate is %d bytes, and the planner keeps %d", estimate, kept)
	}
}
