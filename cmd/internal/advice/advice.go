// Package advice tells someone who has trained a policy when the untrained planner would serve them better.
package advice

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/training"
)

const (
	planner = "lookahead"
	// A comparison has enough samples for a policy to serve about this many tasks, within these limits.
	comparedTasks, minSamples, maxSamples = 1000, 2, 20
	// leastPatience is the time that even the shortest run may add.
	leastPatience = 2 * time.Second
)

// Planner says if the untrained planner is cheaper than a policy on the first case of its training, which began at start.
// A planner's own test has the figures. A rule is played beside the planner now, for a bounded time.
func Planner(ctx context.Context, w io.Writer, c training.Config, doc *contracts.Policy, start time.Time) {
	if doc.Lookahead != nil {
		if test := doc.Training.Networks[0].Test; test != nil {
			for _, b := range test.Baselines {
				if b.Policy == planner {
					sayIfCheaper(w, test.Score, b.Score, doc.Training.Parameters.TestSamples)
				}
			}
		}
		return
	}
	deadline := time.Now().Add(max(time.Since(start)/2, leastPatience))
	if c.Time > 0 {
		deadline = start.Add(c.Time + max(c.Time/10, leastPatience))
	}
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	tasks, _ := c.Graph.Work()
	trial := simulator.Trial{Samples: min(max(comparedTasks/tasks, minSamples), maxSamples), Seed: c.Seed, Workers: c.Workers}
	builtin, _ := policy.Builtin(planner)
	builtin.Options.OnTheWay = doc.Options.OnTheWay
	var scores []contracts.Score
	for _, p := range []*contracts.Policy{doc, builtin} {
		s, err := score(ctx, c, p, trial)
		if err != nil {
			fmt.Fprintln(w, "note: the untrained planner is usually cheaper than a rule, and was not compared: try arcfleet evaluate --policy lookahead --samples 5")
			return
		}
		scores = append(scores, s)
	}
	sayIfCheaper(w, scores[0], scores[1], trial.Samples)
}

func score(ctx context.Context, c training.Config, doc *contracts.Policy, trial simulator.Trial) (contracts.Score, error) {
	if err := ctx.Err(); err != nil {
		return contracts.Score{}, err
	}
	newPolicy, err := policy.Compile(doc, c.Graph)
	if err != nil {
		return contracts.Score{}, err
	}
	setup := simulator.Setup{Graph: c.Graph, Vehicles: wire.DefaultFleet(c.Graph, c.Vehicles), Options: wire.Options(doc.Options)}
	s, err := simulator.Evaluate(ctx, setup, newPolicy, trial)
	return contracts.Score{MeanCost: s.MeanCost, MeanUnserved: s.MeanUnserved}, err
}

// sayIfCheaper is silent if the planner saves by serving less, or saves too little to tell from chance.
func sayIfCheaper(w io.Writer, trained, untrained contracts.Score, samples int) {
	if untrained.MeanCost < 0.99*trained.MeanCost && untrained.MeanUnserved <= trained.MeanUnserved {
		fmt.Fprintf(w, "note: the untrained planner is %.1f%% cheaper (%.2f against %.2f, on %d of the unseen samples): use --policy lookahead\n",
			100*(1-untrained.MeanCost/trained.MeanCost), untrained.MeanCost, trained.MeanCost, samples)
	}
}
