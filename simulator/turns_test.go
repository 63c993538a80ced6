package simulator_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/internal/randomshift"
)

func TestTurnRulesAndLimitsHoldForAnyPolicy(t *testing.T) {
	for name, newPolicy := range map[string]func(*roads.Graph) dispatch.Policy{
		"rule":    func(g *roads.Graph) dispatch.Policy { return rule(t, g, everyTerminal)() },
		"planner": func(g *roads.Graph) dispatch.Policy { return rule(t, g, hastyPlanner)() },
		"wayward": newWayward,
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range seedCount(*seeds / 2) {
				if err := randomshift.RunTurns(seed, newPolicy); err != nil {
					t.Error(err)
				}
			}
		})
	}
}

// These shifts are too rare to be among the usual seeds.
func TestRareShiftsWithTurnRules(t *testing.T) {
	for name, seeds := range map[string][]uint64{
		"a way that is a trap only for vehicles that end at the depot": {3704, 5406, 7143},
		"an empty vehicle turns round in a site that has a cost":       {5699, 7198},
	} {
		for _, seed := range seeds {
			if err := randomshift.RunTurns(seed, func(g *roads.Graph) dispatch.Policy { return rule(t, g, everyTerminal)() }); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
	if err := randomshift.RunTurns(3190, newWayward); err != nil {
		t.Errorf("a long ban begins with a U-turn that a closure allowed: %v", err)
	}
}

func newWayward(g *roads.Graph) dispatch.Policy {
	return wayward{rand.New(rand.NewPCG(uint64(g.Edges()), 1))}
}

func TestTurnRulesAndLimitsSurviveRestoring(t *testing.T) {
	for name, policy := range map[string]string{"rule": everyTerminal, "planner": hastyPlanner} {
		t.Run(name, func(t *testing.T) {
			for seed := range seedCount(*seeds / 10) {
				s, sample := randomshift.RandomTurns(seed)
				want := play(t, s, policy, sample).Fleet().Solution()
				if got := newRelay(t, s, policy).play(sample); !reflect.DeepEqual(want, got) {
					t.Fatalf("seed %d (-one shift +replicas):\n%s", seed, cmp.Diff(want, got))
				}
			}
		})
	}
}
