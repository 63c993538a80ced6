package travel_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/travel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func TestNearCostsAreExactAndFarOnesClose(t *testing.T) {
	doc := town.Generate(1, 1500)
	doc.TurnCosts = &contracts.TurnCosts{Nearside: 3, Offside: 10, UTurn: 90}
	g, err := roads.New(doc)
	if err != nil {
		t.Fatal(err)
	}
	places, rng := g.Places(roads.Size{}), rand.New(rand.NewPCG(1, 1))
	allOpen, closed := travel.New(g, places), make(roads.Closures, g.Edges())
	for range 30 {
		closed[rng.IntN(g.Edges())] = true
	}
	for name, c := range map[string]struct {
		table  *travel.Table
		closed roads.Closures
	}{"open": {allOpen, make(roads.Closures, g.Edges())}, "with closures": {allOpen.Without(closed), closed}} {
		search, wrong, total := places.NewSearch(c.closed), 0.0, 0.0
		for e := 0; e < g.Edges(); e += 50 {
			from, seen := places.End(roads.Edge(e).Arc(false)), 0
			search.Clear()
			search.Seed(from, 0)
			for to := search.Next(); to != roads.None; to = search.Next() {
				if len(places.Starts(to)) == 0 {
					continue
				}
				got, want := c.table.Dist(from, to), c.table.Units(search.Dist(to))
				if seen++; seen <= 100 && got != want {
					t.Fatalf("%s: near place %d costs %d, not %d", name, seen, got, want)
				}
				if got != travel.Far {
					wrong, total = wrong+math.Abs(float64(got-want)), total+float64(want)
				}
			}
		}
		if t.Logf("%s: off by %.1f%%", name, 100*wrong/total); !(wrong < 0.05*total) {
			t.Errorf("%s: the costs are off by more than 5%% on average", name)
		}
	}
}
