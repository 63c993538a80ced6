package engine

import (
	"runtime"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/roads"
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
	for _, tasks := range []int{600, 4000} { // with and without a table of distances
		before := heap()
		n := town.Generate(1, tasks)
		g, err := roads.New(n)
		check(t, err)
		g.Table()
		withGraph := heap()
		near("a graph", graphBytes(n), withGraph-before)

		fleet := wire.DefaultFleet(g, 20)
		for i := range fleet[:10] {
			fleet[i].End = roads.Node(i)
		}
		s, err := newShift(&store.Header{Fleet: wire.EncodeFleet(g, fleet...)}, g, &compiler{})
		check(t, err)
		near("a shift", shiftBytes(g, fleet), heap()-withGraph)
		runtime.KeepAlive(s)
	}
}
