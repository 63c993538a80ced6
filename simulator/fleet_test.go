package simulator_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/internal/randomshift"
)

var seeds = flag.Uint64("seeds", 300, "random shifts for each test of the fleet rules")

// seedCount is how many of its seeds a random test plays: a fifth of them under -short.
func seedCount(all uint64) uint64 {
	if testing.Short() {
		return all / 5
	}
	return all
}

// wayward uses all the freedom that a policy has: it takes any candidate or none, and
// where neither time nor class is at stake, a task that is not expected to fit.
type wayward struct{ rng *rand.Rand }

func (w wayward) Choose(d *dispatch.Decision) roads.Arc {
	if w.rng.IntN(3) == 0 {
		return roads.None
	}
	s := d.Shift()
	class := func(arc roads.Arc) int { return s.Task(s.Graph().TaskOf(arc)).Class() }
	priority := make([]float64, d.Len())
	for row := range priority {
		priority[row] = w.rng.Float64()
	}
	candidate, other := d.Lowest(priority), d.Arc(w.rng.IntN(d.Len()))
	if s.Vehicle(d.Vehicle()).ShiftLength == 0 && class(other) == class(candidate) {
		return other
	}
	return candidate
}

func TestFleetRulesHoldForAnyPolicy(t *testing.T) {
	for name, newPolicy := range map[string]func(*roads.Graph) dispatch.Policy{
		"rule":    func(g *roads.Graph) dispatch.Policy { return rule(t, g, everyTerminal)() },
		"planner": func(g *roads.Graph) dispatch.Policy { return rule(t, g, hastyPlanner)() },
		"wayward": func(g *roads.Graph) dispatch.Policy { return wayward{rand.New(rand.NewPCG(uint64(g.Edges()), 1))} },
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range seedCount(*seeds) {
				if err := randomshift.Run(seed, newPolicy); err != nil {
					t.Error(err)
				}
			}
		})
	}
}

func TestFleetRoutesAreTheSameBySearchAndByReplicas(t *testing.T) {
	for seed := range seedCount(*seeds) {
		s, sample := randomshift.Random(seed)
		want := play(t, s, everyTerminal, sample).Fleet().Solution()
		// Replicas are slow, so a short run gives them a share of the seeds.
		if seed%5 == 0 || *seeds > 1000 {
			if got := newRelay(t, s, everyTerminal).play(sample); !reflect.DeepEqual(want, got) {
				t.Fatalf("seed %d (-one shift +replicas):\n%s", seed, cmp.Diff(want, got))
			}
		}
		if s.Options.Nearest == 0 {
			s.Options.Nearest = math.MaxInt32
			if got := play(t, s, everyTerminal, sample).Fleet().Solution(); !reflect.DeepEqual(want, got) {
				t.Fatalf("seed %d (-tables +search):\n%s", seed, cmp.Diff(want, got))
			}
		}
	}
}
