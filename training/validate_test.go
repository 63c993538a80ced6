package training

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func parse(t *testing.T, text string) rule.Rule {
	t.Helper()
	r, err := rule.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func prepare(t *testing.T, c Config) *run {
	t.Helper()
	r, err := newRun(c)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func rank(t *testing.T, r *run, rules []rule.Rule, days []day, raceAfter int) []*individual {
	t.Helper()
	ranked, _, err := r.evaluator.rank(t.Context(), rules, days, raceAfter)
	if err != nil {
		t.Fatal(err)
	}
	return ranked
}

func TestARaceHalvesTheRulesAsTheSamplesDouble(t *testing.T) {
	r := prepare(t, improved(t))
	ranked := rank(t, r, append(stockRules()[:7], parse(t, "-CFH")), r.evaluator.draw(1, 0, 6), 1)
	var played []int
	for _, in := range ranked {
		played = append(played, in.days)
	}
	if !slices.Equal(played, []int{6, 4, 2, 2, 1, 1, 1, 1}) || !slices.Equal(ranked[7].rule, parse(t, "-CFH")) {
		t.Errorf("they played %v samples, and %s came last", played, ranked[7].rule)
	}
}

func TestValidationOverrulesTheLastGeneration(t *testing.T) {
	r := prepare(t, improved(t))
	r.ranked = []rule.Rule{parse(t, "-CFH")}
	winner, err := r.validate(t.Context(), t.Context(), r.evaluator.draw(1, validationSeries, 16))
	if err != nil || !slices.Contains(texts(stockRules()), winner.String()) {
		t.Errorf("got %v, %v", winner, err)
	}
}

func TestSimplifyingShortensAndCostsNothing(t *testing.T) {
	r := prepare(t, improved(t))
	r.Parameters.Simplifications = 50
	days := r.evaluator.draw(1, validationSeries, 16)
	long := parse(t, "(CFH - CTD * 0.2512345) * (RQ / RQ) + min(FRT, FUT)")
	short, err := r.simplify(t.Context(), long, days)
	if err != nil {
		t.Fatal(err)
	}
	before, after := rank(t, r, []rule.Rule{long}, days, 0)[0], rank(t, r, []rule.Rule{short}, days, 0)[0]
	if len(short) > 5 || after.compare(before) > 0 {
		t.Errorf("%s costs %v, against %v", short, after.cost, before.cost)
	}
}

func TestWithNoTimeTheBestStockRuleWins(t *testing.T) {
	c := improved(t)
	c.Time, c.Parameters = time.Nanosecond, Paper()
	c.Parameters.TestSamples = 1
	r := prepare(t, c)
	want := rank(t, r, stockRules(), r.evaluator.draw(c.Seed, validationSeries, c.Parameters.Samples), 0)[0].rule
	if doc := train(t.Context(), t, c); doc.Rule != want.String() || doc.Training.GenerationsDone != 0 {
		t.Errorf("got %s after %d generations, want %s", doc.Rule, doc.Training.GenerationsDone, want)
	}
}

func TestAWarmStartJoinsTheFirstGeneration(t *testing.T) {
	c := improved(t)
	c.From = parse(t, "CFH + 1 + 2 + 3 + 4 + 5 + 6 + 7 + 8 + 9")
	c.Parameters.Population, c.Parameters.Generations = 1, 1
	var first rule.Rule
	c.Progress = func(p Progress) { first = p.Rule }
	record := train(t.Context(), t, c).Training
	if !slices.Equal(first, c.From) || record.From != c.From.String() || record.Parameters.MaxDepth != 10 {
		t.Errorf("started from %s, and recorded %+v", first, record)
	}
}

func TestCasesCountAlikeAndAreTestedApart(t *testing.T) {
	c := improved(t)
	other := small(t, town.Generate(2, 12)).Graph
	c.Also = []Case{{Graph: other, Vehicles: 3}}
	r := prepare(t, c)
	days := r.evaluator.draw(c.Seed, referenceSeries, c.Parameters.Samples)
	if cost := rank(t, r, rule.PathScanning()[:1], days, 0)[0].meanCost(); math.Abs(cost-1) > 1e-9 || r.evaluator.weights[0] >= r.evaluator.weights[1] {
		t.Errorf("PS1 costs %v with weights %v", cost, r.evaluator.weights)
	}
	both := train(t.Context(), t, c).Training.Networks
	c.Graph, c.Vehicles, c.Also = other, 3, nil
	alone := train(t.Context(), t, c).Training.Networks
	// The trained rules differ, and the baselines must not.
	if diff := cmp.Diff(alone, both[1:], cmp.Comparer(func(a, b *contracts.TrainingTest) bool { return slices.Equal(a.Baselines, b.Baselines) })); diff != "" {
		t.Error(diff)
	}
}

func TestOnlyOneOfRulesThatDriveAlikeStaysInTheRace(t *testing.T) {
	r := prepare(t, improved(t))
	rules := []rule.Rule{parse(t, "CFH"), parse(t, "CFH * 2"), parse(t, "CFH * 4"), parse(t, "-CFH")}
	got := rank(t, r, rules, r.evaluator.draw(1, 0, 2), 1)
	if !slices.Equal(got[0].rule, rules[0]) || !slices.Equal(got[1].rule, rules[3]) || got[2].days != 1 {
		t.Errorf("the order is %s, %s, %s", got[0].rule, got[1].rule, got[2].rule)
	}
}
