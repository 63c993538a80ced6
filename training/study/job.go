// Package study runs methods on instances, several times each, and compares them with
// one another and with the published figures.
package study

import (
	"context"
	"fmt"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
)

// key holds every setting that a run's result depends on.
type key struct {
	Method      string `json:"method"`
	Instance    string `json:"instance"`
	Fingerprint string `json:"fingerprint"`
	// Seed seeds both the search and the test samples, so all methods are tested on the same samples.
	Seed    uint64 `json:"seed"`
	Samples int    `json:"samples"`
	// Generations and Population are 0 to use the method's defaults.
	Generations int `json:"generations,omitempty"`
	Population  int `json:"population,omitempty"`
}

// resultFormat marks a stored run and its version.
const resultFormat = "arcfleet.run/1"

// result is one run of one method on one instance.
type result struct {
	Format string `json:"format"`
	key
	Tasks        int     `json:"tasks"`
	Vehicles     int     `json:"vehicles"`
	MeanCost     float64 `json:"mean_cost"`
	CostSD       float64 `json:"cost_sd"`
	MeanMakespan float64 `json:"mean_makespan"`
	// Seconds is the run's wall-clock time.
	Seconds float64 `json:"seconds"`
	// Curve is the cost of each generation's best on the first few test samples.
	Curve  []float64         `json:"curve,omitempty"`
	Policy *contracts.Policy `json:"policy,omitempty"`
}

// curveSamples is the number of samples for each point of a convergence curve. It is small, so that
// the curve takes under 1% of a run's time.
const curveSamples = 30

// perform does one run, on one core. A stopped run has no result.
func perform(ctx context.Context, k key, g *roads.Graph) (result, error) {
	m, ok := findMethod(k.Method)
	if !ok {
		return result{}, fmt.Errorf("%.80q is not a method", k.Method)
	}
	if err := wire.CheckDefaultFleet(g); err != nil {
		return result{}, err
	}
	start := time.Now()
	r := result{Format: resultFormat, key: k, Vehicles: len(wire.DefaultFleet(g, 0))}
	r.Tasks, _ = g.Work()
	summary, err := m.run(ctx, g, &r)
	if err == nil {
		err = ctx.Err()
	}
	if err != nil {
		return result{}, err
	}
	r.MeanCost, r.CostSD, r.MeanMakespan = summary.MeanCost, summary.CostSD, summary.MeanMakespan
	r.Seconds = time.Since(start).Seconds()
	return r, nil
}

func (k key) trial(samples int) simulator.Trial {
	return simulator.Trial{Samples: min(samples, k.Samples), Seed: k.Seed, Workers: 1}
}

// String names a run for people.
func (k key) String() string { return fmt.Sprintf("%s on %s, seed %d", k.Method, k.Instance, k.Seed) }
