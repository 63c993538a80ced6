package training

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func small(t *testing.T, network *contracts.Network) Config {
	t.Helper()
	g, err := roads.New(network)
	if err != nil {
		t.Fatal(err)
	}
	p := Brief(g)
	p.Population, p.Generations, p.Samples, p.TestSamples = 40, 4, 2, 10
	return Config{Graph: g, Parameters: p, Seed: 1}
}

// improved is the default method in small.
func improved(t *testing.T) Config {
	t.Helper()
	g := village(t)
	p := Default(g)
	p.Population, p.Generations, p.Samples, p.TestSamples = 40, 4, 4, 2
	p.ValidationSamples, p.Finalists, p.Simplifications = 16, 8, 10
	return Config{Graph: g, Parameters: p, Seed: 1}
}

func train(ctx context.Context, t *testing.T, c Config) *contracts.Policy {
	t.Helper()
	doc, err := Train(ctx, c)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func TestTheSeedDecidesAndTheWorkersDoNot(t *testing.T) {
	c := improved(t)
	c.Also = []Case{{Graph: c.Graph, Vehicles: 4}}
	c.Workers = 1
	want := train(t.Context(), t, c)
	c.Workers = 5
	if diff := cmp.Diff(want, train(t.Context(), t, c)); diff != "" {
		t.Error(diff)
	}
	c.Seed++
	if train(t.Context(), t, c).Rule == want.Rule {
		t.Error("another seed gave the same rule")
	}
}

func TestABriefRunBeatsTheStockRulesInTheDemoTown(t *testing.T) {
	if testing.Short() {
		t.Skip("trains for several seconds")
	}
	c := small(t, town.Generate(1, town.DefaultSize))
	c.Parameters = Brief(c.Graph)
	// Shorter still, as the race detector makes a shift many times slower.
	c.Parameters.Population, c.Parameters.Generations, c.Parameters.Samples, c.Parameters.TestSamples = 128, 10, 2, 20
	result := train(t.Context(), t, c).Training.Networks[0].Test
	if len(result.Baselines) != 5 {
		t.Fatalf("%d baselines", len(result.Baselines))
	}
	for _, b := range result.Baselines {
		if result.MeanCost >= b.MeanCost {
			t.Errorf("the trained rule costs %.0f, and %s %.0f", result.MeanCost, b.Policy, b.MeanCost)
		}
	}
}

func TestEachGenerationHasFreshUnseenSamples(t *testing.T) {
	c := small(t, town.Generate(1, 16))
	// A lone rule is its own elite, so only the samples change.
	c.Parameters.Population, c.Parameters.TestSamples = 1, c.Parameters.Samples
	var costs []float64
	c.Progress = func(p Progress) { costs = append(costs, p.MeanCost) }
	tested := train(t.Context(), t, c).Training.Networks[0].Test.MeanCost
	costs = append(costs, tested)
	if slices.Sort(costs); len(slices.Compact(costs)) != c.Parameters.Generations+1 {
		t.Errorf("costs repeat: %v", costs)
	}
}

func TestStoppingKeepsTheBestSoFar(t *testing.T) {
	c := small(t, town.Generate(1, 16))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last Progress
	c.Progress = func(p Progress) {
		if last = p; p.Generation == 2 {
			cancel()
		}
	}
	doc := train(ctx, t, c)
	if doc.Training.GenerationsDone != 2 || doc.Rule != last.Rule.String() || doc.Training.Networks[0].Test == nil {
		t.Errorf("got %s, %+v after %+v", doc.Rule, doc.Training, last)
	}
	if _, err := Train(ctx, c); !errors.Is(err, context.Canceled) {
		t.Errorf("a run stopped before it began gave %v", err)
	}
}

func TestUnservedTasksOutweighCost(t *testing.T) {
	network := town.Generate(1, 30)
	g := small(t, network).Graph
	population := rule.PathScanning()
	for _, text := range []string{"CFH", "-CFH", "SC", "-SC", "DEM", "CTD", "-CTD"} {
		r, err := rule.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		population = append(population, r)
	}
	// There is time to serve every street, but none to drive between them.
	fleet := wire.DefaultFleet(g, 1)
	for _, spec := range g.Jobs() {
		if spec.Required {
			fleet[0].ShiftLength += spec.ServeCost
		}
	}
	p := newEvaluator([]simulator.Setup{{Graph: g, Vehicles: fleet}}, 2)
	ranked, _, err := p.rank(t.Context(), population, p.draw(1, 0, 1), 0)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.IsSortedFunc(ranked, func(a, b *individual) int { return a.unserved - b.unserved }) {
		t.Error("a rule that serves less ranks higher")
	}
	if !slices.ContainsFunc(ranked, func(in *individual) bool { return in.unserved > ranked[0].unserved && in.cost < ranked[0].cost }) {
		t.Error("no rule is cheaper by serving less, so this shows nothing")
	}
}

func TestIdenticalRulesAreEvaluatedOnce(t *testing.T) {
	all, distinct := individuals(append(rule.PathScanning(), rule.PathScanning()...))
	if len(distinct) != 5 || !slices.Equal(all, slices.Concat(distinct, distinct)) {
		t.Errorf("%d individuals for %d rules", len(distinct), len(all))
	}
}

func TestBadSettingsNameTheField(t *testing.T) {
	for field, spoil := range map[string]func(*Config){
		"population":           func(c *Config) { c.Parameters.Population = 0 },
		"crossover + mutation": func(c *Config) { c.Parameters.Mutation = 0.5 },
		"max_depth":            func(c *Config) { c.Parameters.MaxDepth = 13 },
		"validation_samples":   func(c *Config) { c.Parameters.Finalists = 1 },
		"vehicles":             func(c *Config) { c.Vehicles = -1 },
		"estimate":             func(c *Config) { c.Options.Estimate = "exact" },
	} {
		c := small(t, town.Generate(1, 16))
		spoil(&c)
		_, err := Train(t.Context(), c)
		if fault, ok := errors.AsType[*contracts.FieldError](err); !ok || fault.Field != field {
			t.Errorf("%s: got %v", field, err)
		}
	}
}
