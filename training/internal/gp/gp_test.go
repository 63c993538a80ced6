package gp_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/training"
	"github.com/arcfleet/arcfleet/training/internal/gp"
)

func newBreeder() *gp.Breeder {
	return &gp.Breeder{TrainingParameters: training.Paper(), Rand: rand.New(rand.NewPCG(1, 2))}
}

func texts(population []rule.Rule) (all []string) {
	for _, r := range population {
		all = append(all, r.String())
	}
	return all
}

func TestTheFirstGenerationIsVaried(t *testing.T) {
	population := newBreeder().First()
	kinds, deepest := map[rule.Node]bool{}, 0
	for _, r := range population {
		deepest = max(deepest, r.Depth())
		for _, node := range r {
			if node.Value < 0 || node.Value >= 1 {
				t.Fatalf("constant %v", node.Value)
			}
			node.Value = 0
			kinds[node] = true
		}
	}
	distinct := len(slices.Compact(slices.Sorted(slices.Values(texts(population)))))
	if distinct != 1024 || deepest != 6 || len(kinds) != 6+13+1 {
		t.Errorf("%d distinct rules, up to %d deep, of %d kinds of node", distinct, deepest, len(kinds))
	}
}

func TestBreedingFollowsTheRankingWithinTheLimits(t *testing.T) {
	b := newBreeder()
	b.Population = 101
	population := b.First()
	for range 20 {
		// Rewarding size presses against the depth limit.
		slices.SortStableFunc(population, func(a, b rule.Rule) int { return len(b) - len(a) })
		before := texts(population)
		ranks := make([]int, len(population))
		for i := range ranks {
			ranks[i] = i
		}
		next := b.Next(population, ranks)
		if !slices.Equal(texts(population), before) {
			t.Fatal("breeding changed a parent")
		}
		if len(next) != b.Population || !slices.Equal(texts(next[:b.Elites]), before[:b.Elites]) {
			t.Fatalf("%d children, or the elites were lost", len(next))
		}
		for _, r := range next {
			if len(r.Subtree(0)) != len(r) || r.Depth() > b.MaxDepth {
				t.Fatalf("%s is malformed or too deep", r)
			}
		}
		population = next
	}
	if largestAtFirst := 1<<b.MaxInitialDepth - 1; len(population[0]) < 2*largestAtFirst {
		t.Errorf("the best rule grew to only %d nodes", len(population[0]))
	}
}

func TestATournamentFavoursNoneAmongEquals(t *testing.T) {
	b, ranked, later := newBreeder(), make([]rule.Rule, 1000), 0
	b.Elites, b.Crossover, b.Mutation = 0, 0, 0
	for i := range ranked {
		ranked[i] = rule.Rule{{Op: rule.Const, Value: float64(i)}}
	}
	for _, child := range b.Next(ranked, make([]int, len(ranked))) {
		later += int(child[0].Value) / 500
	}
	if later < 430 || later > 570 {
		t.Errorf("the second half won %d of 1000", later)
	}
}
