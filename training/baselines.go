package training

import (
	"context"
	"errors"
	"strconv"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/simulator"
)

// After a run is stopped, validation and then the test may continue for this long. The limits are
// short because a user who waits much longer will kill the process and lose the rule.
const (
	validationGrace = time.Second
	testGrace       = 3 * time.Second
)

// withGracePeriod returns a context that ends the given time after stop ends.
func withGracePeriod(stop context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(stop))
	release := context.AfterFunc(stop, func() { time.AfterFunc(grace, cancel) })
	return ctx, func() {
		release()
		cancel()
	}
}

// baseline is a built-in policy that the winner is compared with.
type baseline struct {
	name string
	doc  contracts.Policy
}

func scanningBaselines(o contracts.Options) (baselines []baseline) {
	for i, r := range rule.PathScanning() {
		baselines = append(baselines, baseline{"ps" + strconv.Itoa(i+1), contracts.Policy{Rule: r.String(), Options: o}})
	}
	return baselines
}

// scoreWithBaselines scores the winner and the baselines on the same samples. It returns nil if ctx
// ends.
func scoreWithBaselines(ctx context.Context, winner contracts.Policy, baselines []baseline, setup simulator.Setup, trial simulator.Trial) (*contracts.TrainingTest, error) {
	var result contracts.TrainingTest
	for i, r := range append([]baseline{{doc: winner}}, baselines...) {
		newPolicy, err := policy.Compile(&r.doc, setup.Graph)
		if err != nil {
			return nil, err
		}
		summary, err := unlessStopped(ctx, func() (simulator.Summary, error) { return simulator.Evaluate(ctx, setup, newPolicy, trial) })
		if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
			return nil, nil
		}
		if err != nil {
			return nil, err
		}
		score := contracts.Score{MeanCost: summary.MeanCost, CostSD: summary.CostSD, MeanMakespan: summary.MeanMakespan, MeanUnserved: summary.MeanUnserved}
		if i == 0 {
			result.Score = score
		} else {
			result.Baselines = append(result.Baselines, contracts.Baseline{Policy: r.name, Score: score})
		}
	}
	return &result, nil
}
