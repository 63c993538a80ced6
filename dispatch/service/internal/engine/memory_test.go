package engine

import (
	"errors"
	"runtime"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func TestMemoryEstimatesAreNearWhatIsKept(t *testing.T) {
	heap := func() int64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int64(m.HeapAlloc)
	}
	near := func(what string, estimate, kept int64) {
		t.Helper()
		if estimate < kept || estimate > 3*kept {
			t.Errorf("%s: the estimate is %d bytes, and %d are kept", what, estimate, kept)
		}
	}
	// With and without a table of distances, and then with turns.
	for i, tasks := range []int{600, 4000, 4000} {
		before := heap()
		n := town.Generate(1, tasks)
		if i == 2 {
			n.TurnCosts = &contracts.TurnCosts{Nearside: 3, Offside: 10, UTurn: 90}
			n.Edges[5].MaxWeight, n.Edges[9].MaxWeight, n.Edges[20].ExceptForAccess = 7.5, 18, &contracts.Limits{MaxWeight: 18}
		}
		g, err := roads.New(n)
		check(t, err)
		g.Table()
		g.Places(roads.Size{})
		withGraph := heap()
		near("a graph", graphBytes(n), withGraph-before)

		fleet := wire.DefaultFleet(g, 20)
		for i := range fleet[:10] {
			fleet[i].End, fleet[i].Size.Weight = roads.Node(i), float64(3*i)
		}
		c := &compiler{}
		if classes := c.newClassBytes(&contracts.PolicyVersion{}, g, classesOf(g, fleet)); i == 2 {
			for _, v := range fleet {
				g.Places(v.Size)
			}
			near("the classes", classes, heap()-withGraph)
			withGraph = heap()
		}
		s, err := newShift(&store.Header{Fleet: wire.EncodeFleet(g, fleet...)}, g, c)
		check(t, err)
		near("a shift", shiftBytes(g, fleet), heap()-withGraph)
		runtime.KeepAlive(s)
	}
}

func TestAClosureUnderAPlannerIsCountedButNeverRefused(t *testing.T) {
	g, err := roads.New(town.Generate(1, 300))
	check(t, err)
	fleet, planner := wire.DefaultFleet(g, 2), contracts.Policy{Rule: "CFH", Lookahead: &contracts.Lookahead{Effort: 1}}
	const limit = 100 << 20
	c := &NewCatalogue(nil).policies
	c.budget = memory.NewBudget(limit)
	s, err := newShift(&store.Header{Fleet: wire.EncodeFleet(g, fleet...), Policy: contracts.PolicyVersion{Document: planner}}, g, c)
	check(t, err)
	check(t, s.ensurePolicy())
	for full := false; !full; {
		full = memory.Hold(c.budget, s, plannerBytes(g)/4, "other work") != nil
	}
	check(t, memory.Hold(c.budget, s, 0, "nothing"))
	for _, command := range []contracts.CommandType{contracts.CloseStreet, contracts.ReopenStreet} {
		check(t, s.decide(&contracts.Entry{Command: &contracts.Command{Type: command, Edge: g.EdgeID(0)}}, nil))
	}
	if err := memory.Hold(c.budget, s, 0, "nothing"); !errors.Is(err, memory.ErrFull) {
		t.Errorf("the closure's distances were not counted: %v", err)
	}
}
