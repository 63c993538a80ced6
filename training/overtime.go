package training

import (
	"context"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator"
)

// overtime is how long the first round of validation and the test may go on after Config.Time, between them.
func (r *run) overtime() time.Duration { return max(r.Time/10, 2*time.Second) }

// withOvertime returns a context that ends one overtime after Config.Time, if there is a limit.
func (r *run) withOvertime(parent context.Context, start time.Time) (context.Context, context.CancelFunc) {
	if r.Time <= 0 {
		return context.WithCancel(parent)
	}
	return withTimeLimit(parent, start, r.Time+r.overtime())
}

// test scores the winner and the baselines on every case, and records the results. Under a time limit it
// tries ever more samples, and keeps the largest test that was finished in time.
func (r *run) test(ctx context.Context, doc contracts.Policy, baselines []baseline, record *contracts.Training, start time.Time) error {
	ctx, cancel := withGracePeriod(ctx, testGrace)
	defer cancel()
	wanted := record.Parameters.TestSamples
	if r.Time <= 0 {
		_, err := r.testOn(ctx, wanted, doc, baselines, record)
		return err
	}
	ctx, cancel = r.withOvertime(ctx, start)
	defer cancel()
	end, _ := ctx.Deadline()
	for samples := min(minSamples, wanted); ctx.Err() == nil; {
		began := time.Now()
		if complete, err := r.testOn(ctx, samples, doc, baselines, record); !complete {
			return err
		}
		// Only part of the time left is counted on, as a test that does not finish is wasted.
		const margin = 0.7
		affordable := int(min(margin*float64(samples)*float64(time.Until(end))/float64(time.Since(began)+1), float64(wanted)))
		if affordable <= samples {
			return nil
		}
		samples = affordable
	}
	return nil
}

// testOn is a test on so many samples. If ctx ends first, an earlier test's results are kept. Without one,
// the cases that were finished are recorded.
func (r *run) testOn(ctx context.Context, samples int, doc contracts.Policy, baselines []baseline, record *contracts.Training) (complete bool, err error) {
	var results []*contracts.TrainingTest
	for _, setup := range r.evaluator.setups {
		result, err := scoreWithBaselines(ctx, doc, baselines, setup, simulator.Trial{Samples: samples, Seed: r.Seed, Workers: r.Workers})
		if err != nil {
			return false, err
		}
		if result == nil {
			break
		}
		results = append(results, result)
	}
	if complete = len(results) == len(r.evaluator.setups); complete || record.Networks[0].Test == nil {
		for i, result := range results {
			record.Networks[i].Test, record.Parameters.TestSamples = result, samples
		}
	}
	return complete, nil
}
