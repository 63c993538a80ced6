package advice

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/town"
	"github.com/arcfleet/arcfleet/training"
)

func TestAPoorRuleIsToldOfThePlanner(t *testing.T) {
	g, err := roads.New(town.Generate(1, 8))
	if err != nil {
		t.Fatal(err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for want, ctx := range map[string]context.Context{"% cheaper": t.Context(), "was not compared": ended} {
		var said strings.Builder
		Planner(ctx, &said, training.Config{Graph: g, Time: time.Hour}, &contracts.Policy{Rule: "0 - CFH"}, time.Now())
		if !strings.Contains(said.String(), want) {
			t.Errorf("%q lacks %q", &said, want)
		}
	}
}

func TestATrainedPlannerIsJudgedByItsTest(t *testing.T) {
	for untrained, want := range map[contracts.Score]bool{{MeanCost: 90}: true, {MeanCost: 110}: false, {MeanCost: 90, MeanUnserved: 1}: false} {
		test := contracts.TrainingTest{Score: contracts.Score{MeanCost: 100}, Baselines: []contracts.Baseline{{Policy: planner, Score: untrained}, {Policy: "ps1"}}}
		doc := contracts.Policy{Lookahead: &contracts.Lookahead{}, Training: &contracts.Training{Networks: []contracts.TrainedOn{{Test: &test}}}}
		var said strings.Builder
		if Planner(t.Context(), &said, training.Config{}, &doc, time.Now()); (said.Len() > 0) != want {
			t.Errorf("against %+v, it said %q", untrained, &said)
		}
	}
}
