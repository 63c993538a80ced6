package town_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator/town"
)

// reached counts the junctions that can be reached from the depot by the edges that open allows.
func reached(n *contracts.Network, open func(contracts.Edge) bool) int {
	next := map[string][]string{}
	for _, e := range n.Edges {
		if open(e) {
			next[e.From] = append(next[e.From], e.To)
			next[e.To] = append(next[e.To], e.From)
		}
	}
	seen := map[string]bool{}
	for queue := []string{n.Depot}; len(queue) > 0; queue = queue[1:] {
		if !seen[queue[0]] {
			seen[queue[0]] = true
			queue = append(queue, next[queue[0]]...)
		}
	}
	return len(seen)
}

func TestTownsAreValidConnectedAndOfTheSizeAsked(t *testing.T) {
	for size, seeds := range map[int]uint64{-1: 20, 30: 20, town.DefaultSize: 20, 1000: 2, 15000: 1} {
		for seed := range seeds {
			n := town.Generate(seed, size)
			if err := n.Validate(); err != nil {
				t.Fatalf("size %d, seed %d: %v", size, seed, err)
			}
			got, want := reached(n, func(e contracts.Edge) bool { return !e.OneWay }), max(size, 12)
			if got != len(n.Nodes) || got > want || got < want*9/10 {
				t.Errorf("size %d, seed %d: reached %d of %d junctions", size, seed, got, len(n.Nodes))
			}
			for _, e := range n.Edges {
				if e.Name == "" || e.Cost <= 0 || e.Required && (*e.ServeCost <= e.Cost || e.Demand <= 0) {
					t.Fatalf("size %d, seed %d: edge %+v", size, seed, e)
				}
			}
		}
	}
}

func TestDefaultTown(t *testing.T) {
	for seed := range uint64(100) {
		n := town.Generate(seed, town.DefaultSize)
		tasks, demand := 0, 0.0
		for _, e := range n.Edges {
			if e.Required {
				tasks++
				demand += e.Demand
			}
		}
		fleet := math.Ceil(demand / n.Capacity)
		if tasks < 120 || tasks > 150 || fleet < 6 || fleet > 8 || len(n.Vehicles) > 0 {
			t.Errorf("seed %d: %d tasks, %v vehicles needed, %d listed", seed, tasks, fleet, len(n.Vehicles))
		}
		if reached(n, func(e contracts.Edge) bool { return !strings.HasSuffix(e.Name, " Bridge") }) == len(n.Nodes) {
			t.Errorf("seed %d: the river can be crossed without a bridge", seed)
		}
	}
}

func TestSeedDecidesTheTown(t *testing.T) {
	fingerprint := func(seed uint64) string { return town.Generate(seed, town.DefaultSize).Fingerprint() }
	if first, again, other := fingerprint(1), fingerprint(1), fingerprint(2); first != again || first == other {
		t.Errorf("seeds 1, 1 and 2 gave %s, %s and %s", first, again, other)
	}
}

func BenchmarkGenerate(b *testing.B) {
	for _, size := range []int{town.DefaultSize, 1500, 15000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			for b.Loop() {
				town.Generate(1, size)
			}
		})
	}
}

func TestDistrictsShareTheWork(t *testing.T) {
	n := town.Generate(1, town.DefaultSize)
	town.AddDistricts(n, 3)
	demand, total := map[string]float64{}, 0.0
	for _, e := range n.Edges {
		demand[e.District], total = demand[e.District]+e.Demand, total+e.Demand
	}
	for _, day := range []string{"Mon", "Tue", "Wed"} {
		if share := demand[day] / total; share < 0.32 || share > 0.35 || demand[""] > 0 {
			t.Errorf("%s has %v of %v", day, share, demand)
		}
	}
}
