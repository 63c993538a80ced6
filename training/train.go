// Package training evolves routing policies by genetic programming (GPHH-C), judging
// each rule by the shifts that the SCP makes with it.
package training

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
)

// Config sets up a run. Only Graph is required.
type Config struct {
	Graph *roads.Graph
	// Vehicles is the fleet's size; 0 is the network's usual fleet.
	Vehicles int
	// Also is further cases that the same rule must suit.
	Also    []Case
	Options contracts.Options
	// Parameters are the Default of the largest network if left empty.
	Parameters contracts.TrainingParameters
	Seed       uint64
	// From is a rule to start from. It and its mutants join the first generation.
	From rule.Rule
	// Lookahead, if present, makes the policy a planner. Its Effort and FinishWeight are kept,
	// its risks are tuned, and a first plan is made for Graph. The rule then has half of Time.
	Lookahead *contracts.Lookahead
	// Checkpoint is a file that each generation is saved in. If it exists, the run goes on
	// from it, and must have the same settings but for Generations, Time and Workers.
	Checkpoint string
	// Time roughly bounds the search, validation and simplification; 0 is no limit. The
	// test may add a tenth of it, or 2 s if that is more, and takes fewer samples to fit.
	Time time.Duration
	// Workers is all cores if 0. It does not change the result.
	Workers int
	// Progress is called after each generation, on Train's goroutine.
	Progress func(Progress)
}

// Case is a network and the size of its fleet, 0 being the usual one.
type Case struct {
	Graph    *roads.Graph
	Vehicles int
}

// Progress is the best rule of a generation.
type Progress struct {
	// Generation counts from 1.
	Generation int
	Rule       rule.Rule
	// MeanCost and MeanUnserved are over that generation's samples, so they can rise. With
	// several cases, the cost is a mean ratio to PS1's, and the unserved tasks are a sum.
	MeanCost, MeanUnserved float64
}

// Each stage draws its samples from its own range of indices, which starts here, so no two stages see
// the same samples. The test starts at 0, like any other evaluation.
const (
	trainingSeries   = 1 << 48
	validationSeries = 2 << 48
	referenceSeries  = 3 << 48
	lookaheadSeries  = 4 << 48
)

// The search and the validation must end by these fractions of Config.Time.
const (
	searchShare     = 0.8
	validationShare = 0.9
)

// ruleShare is the fraction of Config.Time spent on the rule when a planner is trained. The rest goes
// to tuning the planner.
const ruleShare = 0.5

// run is a training run in progress: its Config with defaults applied, and its state.
type run struct {
	Config
	search
	evaluator *evaluator
	// record describes the run for the policy document. The results are added at the end.
	record contracts.Training
}

// Train returns the winning rule as a policy, with its test result for each case.
//
// If ctx ends first, the winner comes from the whole generations, or from the rules
// judged so far in the first. Train then returns an error only if there are none.
func Train(ctx context.Context, c Config) (*contracts.Policy, error) {
	start := time.Now()
	r, err := newRun(c)
	if err != nil {
		return nil, err
	}
	winner, err := r.findWinner(ctx, start)
	if err != nil {
		return nil, err
	}
	record := r.record
	record.GenerationsDone = r.done
	doc := contracts.Policy{Format: contracts.PolicyFormat, Rule: winner.String(), Options: r.Options}
	baselines := scanningBaselines(r.Options)
	if r.Lookahead != nil {
		tuning, endTuning := withTimeLimit(ctx, start, r.Time)
		defer endTuning()
		if doc.Lookahead, err = r.tune(tuning, doc.Rule); err != nil {
			return nil, err
		}
		baselines = append([]baseline{{"lookahead", r.untrained()}}, baselines...)
		record.Parameters.TestSamples = min(r.Parameters.TestSamples, r.plannerSamples(testTasks, maxTestSamples))
	}
	if err := r.test(ctx, doc, baselines, &record, start); err != nil {
		return nil, err
	}
	doc.Training = &record
	return &doc, nil
}

// withTimeLimit returns a context that ends limit after start. A limit of 0 means no deadline.
func withTimeLimit(parent context.Context, start time.Time, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit <= 0 {
		return context.WithCancel(parent)
	}
	return context.WithDeadline(parent, start.Add(limit))
}

func newRun(c Config) (*run, error) {
	cases := append([]Case{{Graph: c.Graph, Vehicles: c.Vehicles}}, c.Also...)
	if err := c.applyDefaults(cases); err != nil {
		return nil, err
	}
	r := &run{
		Config: c, search: search{random: rand.NewPCG(c.Seed, breedingStream)},
		record: contracts.Training{Seed: c.Seed, Parameters: c.Parameters},
	}
	if len(c.From) > 0 {
		r.record.From = c.From.String()
	}
	var setups []simulator.Setup
	for _, one := range cases {
		fleet, network := wire.DefaultFleet(one.Graph, one.Vehicles), one.Graph.Network()
		setups = append(setups, simulator.Setup{Graph: one.Graph, Vehicles: fleet, Options: wire.Options(c.Options)})
		r.record.Networks = append(r.record.Networks, contracts.TrainedOn{Name: network.Name, Fingerprint: network.Fingerprint(), Vehicles: len(fleet)})
	}
	if err := r.resume(); err != nil {
		return nil, fmt.Errorf("cannot resume from %s: %w", c.Checkpoint, err)
	}
	r.evaluator = newEvaluator(setups, c.Workers)
	if len(cases) == 1 {
		return r, nil
	}
	return r, r.evaluator.normalise(r.evaluator.draw(c.Seed, referenceSeries, c.Parameters.Samples))
}

// applyDefaults fills in the defaults and checks the settings.
func (c *Config) applyDefaults(cases []Case) error {
	largest, mostTasks := c.Graph, 0
	for _, one := range cases {
		tasks, _ := one.Graph.Work()
		if tasks == 0 {
			return fmt.Errorf("the network has no tasks to train on (%s)", cmp.Or(one.Graph.Network().Name, "unnamed"))
		}
		if err := wire.CheckDefaultFleet(one.Graph); err != nil && one.Vehicles == 0 {
			return err
		}
		if tasks > mostTasks {
			largest, mostTasks = one.Graph, tasks
		}
		if err := between("vehicles", one.Vehicles, 0, MaxCount); err != nil {
			return err
		}
	}
	c.Parameters = cmp.Or(c.Parameters, Default(largest))
	if len(c.From) > 0 {
		depth := c.From.Depth()
		if depth > depthLimit {
			return contracts.Invalid("from", fmt.Sprintf("the rule is %d levels deep, and training allows %d", depth, depthLimit))
		}
		// Raise the limit to the starting rule's depth, or nearly all its children would be rejected.
		c.Parameters.MaxDepth = max(c.Parameters.MaxDepth, depth)
	}
	c.Options.Collaboration = cmp.Or(c.Options.Collaboration, contracts.CollaborateBoth)
	c.Options.StartAfield = c.Options.StartAfield || c.Parameters.StartAfield
	c.Options.Estimate = cmp.Or(c.Options.Estimate, contracts.EstimateTruncated)
	settings := contracts.Policy{Rule: "CFH", Options: c.Options, Lookahead: c.Lookahead}
	return cmp.Or(checkParameters(c.Parameters), settings.Validate(), between("workers", c.Workers, 0, MaxCount))
}

// findWinner searches, validates and simplifies.
func (r *run) findWinner(ctx context.Context, start time.Time) (rule.Rule, error) {
	until := func(parent context.Context, share float64) (context.Context, context.CancelFunc) {
		if r.Lookahead != nil {
			share *= ruleShare
		}
		return withTimeLimit(parent, start, time.Duration(math.Ceil(share*float64(r.Time))))
	}
	p, share := r.Parameters, searchShare
	if p.ValidationSamples == 0 {
		share = 1
	}
	searching, endSearch := until(ctx, share)
	defer endSearch()
	switch err := r.evolve(searching); {
	case err != nil:
		return nil, err
	case len(r.ranked) == 0 && ctx.Err() != nil:
		return nil, fmt.Errorf("stopped before any rule was judged: %w", ctx.Err())
	case p.ValidationSamples == 0 && (r.done > 0 || ctx.Err() != nil):
		return r.ranked[0], nil
	}

	stop, endGrace := withGracePeriod(ctx, validationGrace)
	defer endGrace()
	stop, endOvertime := r.withOvertime(stop, start)
	defer endOvertime()
	validating, endValidation := until(stop, validationShare)
	defer endValidation()
	days := r.evaluator.draw(r.Seed, validationSeries, cmp.Or(p.ValidationSamples, p.Samples))
	winner, err := r.validate(stop, validating, days)
	if err != nil || p.Simplifications == 0 {
		return winner, err
	}
	simplifying, endSimplification := until(stop, 1)
	defer endSimplification()
	return r.simplify(simplifying, winner, days)
}
