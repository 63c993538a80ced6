package training_test

import (
	"context"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/town"
	"github.com/arcfleet/arcfleet/training"
)

func plannerRun(t *testing.T) training.Config {
	t.Helper()
	network := town.Generate(1, 12)
	for i := range network.Edges {
		network.Edges[i].Priority = 0
	}
	g, err := roads.New(network)
	if err != nil {
		t.Fatal(err)
	}
	p := training.Paper()
	p.Population, p.Generations, p.TestSamples = 8, 2, 4
	return training.Config{Graph: g, Parameters: p, Seed: 1, Lookahead: &contracts.Lookahead{Effort: 1, FinishWeight: 0.25}}
}

func TestATrainedPlannerHasAWholePlanWhateverTheWorkers(t *testing.T) {
	if testing.Short() {
		t.Skip("trains for several seconds")
	}
	c := plannerRun(t)
	var docs [2]*contracts.Policy
	for i := range docs {
		c.Workers = 1 + 2*i
		var err error
		if docs[i], err = training.Train(t.Context(), c); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(docs[0], docs[1]); diff != "" {
		t.Error(diff)
	}
	l, planned, passes := docs[0].Lookahead, map[string]bool{}, 0
	for _, trip := range l.FirstPlan {
		for _, pass := range trip.Tasks {
			planned[pass.Task] = true
			passes++
		}
	}
	if tasks, _ := c.Graph.Work(); len(planned) != tasks || passes != tasks || l.Fingerprint != c.Graph.Network().Fingerprint() {
		t.Errorf("the network has %d tasks, and the plan is %+v", tasks, l)
	}
	if l.Effort != 1 || l.FinishWeight != 0.25 || l.Risk <= 0 {
		t.Errorf("the settings are %+v", l)
	}
	if scoreWithBaselines := docs[0].Training.Networks[0].Test; len(scoreWithBaselines.Baselines) != 6 || scoreWithBaselines.Baselines[0].Policy != "lookahead" || scoreWithBaselines.MeanMakespan <= 0 {
		t.Errorf("the test is %+v", scoreWithBaselines)
	}
}

func TestAStoppedRunStillGivesAPlanner(t *testing.T) {
	c := plannerRun(t)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	c.Progress = func(training.Progress) { stop() }
	doc, err := training.Train(ctx, c)
	if err != nil {
		t.Fatal(err)
	}
	if doc.Lookahead == nil || doc.Lookahead.Effort != 1 || len(doc.Lookahead.FirstPlan) > 0 {
		t.Errorf("got %+v, want the settings given, and no plan", doc.Lookahead)
	}
}
