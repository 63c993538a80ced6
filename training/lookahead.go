package training

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/lookahead"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
)

const (
	// raceEffort caps the planner's effort while candidates are compared, to save time.
	raceEffort = 30
	// The race and the final test each use enough samples for one policy to serve about this many
	// tasks, subject to these limits on the number of samples.
	raceTasks, maxRaceSamples = 30_000, 512
	testTasks, maxTestSamples = 6_000, 200
	minSamples                = 2
	// largeNetworkCandidates is how many candidates are tried on a large network.
	largeNetworkCandidates = 3
)

// riskFactors multiply the starting Risk and SureRisk to give the candidates. The pairs most likely to
// help come first, because a large network tries only the first few.
var riskFactors = [][2]float64{
	{1, 1}, {1.5, 1.5}, {0.6, 1}, {1.5, 1}, {1, 1.5}, {0.6, 0.7}, {1, 0.7}, {2.25, 1.5}, {0.3, 1}, {0.3, 0.5}, {2.25, 2.25},
}

// candidate is a look-ahead policy, with its results so far in the race.
type candidate struct {
	doc contracts.Policy
	totals
}

func (a *candidate) compare(b *candidate) int {
	return cmp.Or(a.unserved-b.unserved, cmp.Compare(a.cost, b.cost))
}

// untrained is the built-in planner with the run's options and starting settings.
func (r *run) untrained() contracts.Policy {
	doc, _ := policy.Builtin("lookahead")
	given, d := r.Lookahead, lookahead.Defaults()
	doc.Options, doc.Lookahead = r.Options, &contracts.Lookahead{
		Effort: cmp.Or(given.Effort, d.Effort), FinishWeight: given.FinishWeight,
		Risk: cmp.Or(given.Risk, d.Risk), SureRisk: cmp.Or(given.SureRisk, d.SureRisk),
	}
	return *doc
}

// mostTasks is the size of the largest case.
func (r *run) mostTasks() (most int) {
	for _, setup := range r.evaluator.setups {
		tasks, _ := setup.Graph.Work()
		most = max(most, tasks)
	}
	return most
}

func (r *run) plannerSamples(tasks, most int) int {
	return min(max(tasks/r.mostTasks(), minSamples), most)
}

// tune picks the planner's risk settings. It builds a first plan for each candidate, and compares the
// candidates by successive halving. If ctx ends, it returns the leader of the last complete round, or
// the untrained settings if there was none.
func (r *run) tune(ctx context.Context, evolved string) (*contracts.Lookahead, error) {
	candidates := []*candidate{{doc: r.untrained()}}
	for _, factor := range riskFactors {
		doc := r.untrained()
		doc.Rule = evolved
		doc.Lookahead.Risk *= factor[0]
		doc.Lookahead.SureRisk = max(doc.Lookahead.SureRisk*factor[1], doc.Lookahead.Risk)
		candidates = append(candidates, &candidate{doc: doc})
	}
	if r.mostTasks() > largeNetworkTasks {
		candidates = candidates[:largeNetworkCandidates]
	}
	plan := func(c candidate) (candidate, error) {
		settings, err := withFirstPlan(ctx, c.doc, r.evaluator.setups[0])
		c.doc.Rule, c.doc.Lookahead = evolved, &settings
		return c, err
	}
	// The first candidate is planned on its own, so that a run short of time still gets a plan.
	err := r.advance(ctx, candidates[:1], plan)
	if err == nil {
		err = r.advance(ctx, candidates[1:], plan)
	}
	days := r.evaluator.draw(r.Seed, lookaheadSeries, r.plannerSamples(raceTasks, maxRaceSamples))
	for upTo := max(len(days)/8, 1); err == nil && candidates[0].days < len(days); upTo *= 2 {
		round := days[candidates[0].days:min(upTo, len(days))]
		if err = r.advance(ctx, candidates, func(c candidate) (candidate, error) { return r.race(ctx, c, round) }); err == nil {
			slices.SortStableFunc(candidates, (*candidate).compare)
			candidates = candidates[:max((len(candidates)+1)/2, 2)]
		}
	}
	if ctx.Err() != nil {
		err = nil
	}
	return candidates[0].doc.Lookahead, err
}

// advance applies step to every candidate in parallel. If any step fails, no candidate changes.
func (r *run) advance(ctx context.Context, candidates []*candidate, step func(candidate) (candidate, error)) error {
	next := make([]candidate, len(candidates))
	var group errgroup.Group
	group.SetLimit(cmp.Or(r.Workers, runtime.GOMAXPROCS(0)))
	for i := range candidates {
		before := *candidates[i]
		group.Go(func() (err error) {
			next[i], err = unlessStopped(ctx, func() (candidate, error) { return step(before) })
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for i := range candidates {
		*candidates[i] = next[i]
	}
	return nil
}

// unlessStopped runs work, but returns as soon as ctx ends. A planner then stops searching, but a shift
// that has begun may be played to its end, so the work finishes in the background and its result is discarded.
func unlessStopped[T any](ctx context.Context, work func() (T, error)) (none T, _ error) {
	if err := ctx.Err(); err != nil {
		return none, err
	}
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// race plays more days with a candidate and adds them to its totals. The cost includes the makespan,
// weighted by FinishWeight.
func (r *run) race(ctx context.Context, c candidate, days []day) (candidate, error) {
	doc, settings := c.doc, *c.doc.Lookahead
	settings.Effort, doc.Lookahead = min(settings.Effort, raceEffort), &settings
	for i, setup := range r.evaluator.setups {
		newPolicy, err := policy.Compile(&doc, setup.Graph)
		if err != nil {
			return c, err
		}
		runner, planner := simulator.NewRunner(setup, false), newPolicy()
		dispatch.StopOn(planner, ctx.Done())
		for _, samples := range days {
			outcome, err := runner.Play(planner, samples[i])
			if err := errors.Join(err, ctx.Err()); err != nil {
				return c, err
			}
			// The conversions forbid a fused multiply-add.
			c.cost += float64((outcome.Cost + float64(settings.FinishWeight*outcome.Makespan)) * r.evaluator.weights[i])
			c.unserved += runner.Shift().Unfinished()
		}
	}
	c.days += len(days)
	return c, nil
}

// withFirstPlan returns a policy's settings with the plan that it makes when the first vehicle signs
// on.
func withFirstPlan(ctx context.Context, doc contracts.Policy, setup simulator.Setup) (contracts.Lookahead, error) {
	settings, g := *doc.Lookahead, setup.Graph
	newPolicy, err := policy.Compile(&doc, g)
	if err != nil {
		return settings, err
	}
	planner := newPolicy()
	dispatch.StopOn(planner, ctx.Done())
	shift := dispatch.New(dispatch.Config{Graph: g, Fleet: setup.Vehicles, Options: setup.Options, Policy: planner})
	_, err = shift.Apply(&dispatch.Event{
		Type: dispatch.VehicleIdle, Node: setup.Vehicles[0].Start, Task: roads.None, Edge: roads.None,
		RemainingCapacity: dispatch.Unknown, RemainingDemand: dispatch.Unknown, Cost: dispatch.Unknown, Time: dispatch.Unknown,
	})
	forecast := wire.Forecast(shift)
	if err := cmp.Or(err, ctx.Err()); err != nil || forecast == nil {
		return settings, err
	}
	// The forecast leaves out the task that the vehicle was given.
	first, trips := shift.Vehicle(0), []contracts.Trip{{}}
	if arc := first.Holds; arc != roads.None {
		trips[0].Tasks = []contracts.Pass{{Task: g.TaskID(g.TaskOf(arc)), Reversed: arc.Reversed()}}
	}
	for _, trip := range forecast.Trips {
		if trip.Vehicle == first.ID {
			trips[0].Tasks = append(trips[0].Tasks, trip.Tasks...)
		} else {
			trips = append(trips, contracts.Trip{Tasks: trip.Tasks})
		}
	}
	settings.Fingerprint = g.Network().Fingerprint()
	settings.FirstPlan = slices.DeleteFunc(trips, func(t contracts.Trip) bool { return len(t.Tasks) == 0 })
	return settings, nil
}
