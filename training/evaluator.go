package training

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/training/internal/gp"
)

// day is one simulated shift for every case: a sample of demands and travel costs for each.
type day []*simulator.Sample

// totals sums a policy's results over the days that it has played.
type totals struct {
	days, unserved int
	cost           float64
}

func (t *totals) add(other totals) {
	t.days, t.unserved, t.cost = t.days+other.days, t.unserved+other.unserved, t.cost+other.cost
}

func (t totals) meanCost() float64 { return t.cost / float64(t.days) }

// individual is a rule of the population, with its results so far.
type individual struct {
	rule rule.Rule
	totals
}

// compare orders rules best first. A rule that played more days survived longer in the race, so it
// comes first. Fewer unserved tasks come next, before cost, because skipping a street is always
// cheaper than serving it.
func (a *individual) compare(b *individual) int {
	if order := cmp.Or(b.days-a.days, a.unserved-b.unserved); order != 0 {
		return order
	}
	return cmp.Compare(a.meanCost(), b.meanCost())
}

// worker holds the simulators and the compiled rule that one goroutine reuses.
type worker struct {
	runners  []*simulator.Runner
	compiled rule.Evaluator
}

// play fills in a result for each day, until ctx ends.
func (w *worker) play(ctx context.Context, r rule.Rule, days []day, weights []float64, results []totals) error {
	w.compiled.Load(r)
	for d, samples := range days {
		result := totals{days: 1}
		for c, runner := range w.runners {
			runner.StopOn(ctx.Done()) // one shift of a county takes seconds
			outcome, err := runner.Play(&w.compiled, samples[c])
			if errors.Is(err, context.Canceled) {
				return nil
			}
			if err != nil {
				return fmt.Errorf("playing the rule %s: %w", r, err)
			}
			result.unserved += runner.Shift().Unfinished()
			result.cost += float64(outcome.Cost * weights[c]) // the conversion forbids a fused multiply-add
		}
		results[d] = result
	}
	return nil
}

// evaluator measures the fitness of rules by simulating shifts in parallel.
type evaluator struct {
	setups []simulator.Setup
	// weights multiply the cases' costs.
	weights []float64
	workers []*worker
}

func newEvaluator(setups []simulator.Setup, workers int) *evaluator {
	ev := &evaluator{setups: setups, weights: slices.Repeat([]float64{1}, len(setups))}
	for range cmp.Or(workers, runtime.GOMAXPROCS(0)) {
		w := &worker{}
		for _, setup := range setups {
			w.runners = append(w.runners, simulator.NewRunner(setup, false))
		}
		ev.workers = append(ev.workers, w)
	}
	return ev
}

// normalise sets the weights so that every case counts equally, whatever its size. Each case's cost is
// divided by the mean cost of the rule PS1 on these days.
func (ev *evaluator) normalise(days []day) error {
	ps1 := rule.NewEvaluator(rule.PathScanning()[0])
	for c, runner := range ev.workers[0].runners {
		total := 0.0
		for _, samples := range days {
			outcome, err := runner.Play(ps1, samples[c])
			if err != nil {
				return err
			}
			total += outcome.Cost
		}
		if total > 0 {
			ev.weights[c] = float64(len(days)) / total / float64(len(ev.setups))
		}
	}
	return nil
}

func (ev *evaluator) draw(seed, first uint64, n int) []day {
	days := make([]day, n)
	for d := range days {
		for _, setup := range ev.setups {
			days[d] = append(days[d], simulator.Draw(setup.Graph, seed, first+uint64(d)))
		}
	}
	return days
}

// play simulates the days with every entrant and adds the results to its totals. They are added in day
// order, so the sums do not depend on the number of workers. If ctx ends, an entrant that has not
// played every day is left unchanged.
func (ev *evaluator) play(ctx context.Context, entrants []*individual, days []day) (complete bool, err error) {
	// With few entrants, each one's days are split into parts to keep all workers busy.
	parts := min(len(days), 1+4*len(ev.workers)/len(entrants))
	results := make([]totals, len(entrants)*len(days))
	var taken atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for _, w := range ev.workers {
		group.Go(func() error {
			for i := int(taken.Add(1) - 1); i < len(entrants)*parts && ctx.Err() == nil; i = int(taken.Add(1) - 1) {
				e, part := i/parts, i%parts
				from, to := part*len(days)/parts, (part+1)*len(days)/parts
				if err := w.play(ctx, entrants[e].rule, days[from:to], ev.weights, results[e*len(days)+from:]); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return false, err
	}
	complete = true
	for e, in := range entrants {
		sum := in.totals
		for _, result := range results[e*len(days) : (e+1)*len(days)] {
			sum.add(result)
		}
		if sum.days == in.days+len(days) {
			in.totals = sum
		} else {
			complete = false
		}
	}
	return complete, nil
}

// race finds the best entrant by successive halving, which spends few days on poor rules. All play up
// to day upTo, then the better half plays up to twice that, and so on. If ctx ends, it returns the
// leader of the last complete round.
func (ev *evaluator) race(ctx context.Context, entrants []*individual, days []day, upTo int) (leader *individual, complete bool, err error) {
	for {
		upTo = min(upTo, len(days))
		if complete, err := ev.play(ctx, entrants, days[entrants[0].days:upTo]); !complete {
			return entrants[0], false, err
		}
		if upTo == len(days) {
			return slices.MinFunc(entrants, (*individual).compare), true, nil
		}
		slices.SortStableFunc(entrants, (*individual).compare)
		// Rules with equal totals nearly always make the same decisions. Only one of them is kept, so
		// that they do not crowd out rules that differ.
		distinct := slices.CompactFunc(slices.Clone(entrants), func(a, b *individual) bool { return a.totals == b.totals })
		kept := min(len(distinct), (len(entrants)+1)/2)
		entrants, upTo = distinct[:kept], 2*upTo
	}
}

// rank returns the population best first, keeping the order of equal rules. If ctx ends, it leaves out
// the rules that have not been evaluated.
func (ev *evaluator) rank(ctx context.Context, population []rule.Rule, days []day, raceAfter int) (ranked []*individual, complete bool, err error) {
	all, distinct := individuals(population)
	if _, complete, err = ev.race(ctx, distinct, days, cmp.Or(raceAfter, len(days))); err != nil {
		return nil, false, err
	}
	all = slices.DeleteFunc(all, func(in *individual) bool { return in.days == 0 })
	slices.SortStableFunc(all, (*individual).compare)
	return all, complete, nil
}

// individuals wraps each rule in an individual. Identical rules share one, so that they are evaluated
// only once.
func individuals(population []rule.Rule) (all, distinct []*individual) {
	var seen gp.Set
	all = make([]*individual, len(population))
	for i, r := range population {
		number, added := seen.Add(r)
		if added {
			distinct = append(distinct, &individual{rule: r})
		}
		all[i] = distinct[number]
	}
	return all, distinct
}
