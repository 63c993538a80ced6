package training

import (
	"cmp"
	"context"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/training/internal/simplify"
)

const (
	// Every entrant plays the first 1/firstRoundDivisor of the validation samples.
	firstRoundDivisor = 16
	// minFirstRound is the fewest samples in the first round. Even on a very large network, cost
	// varies as much between shifts as between rules, so one sample is not enough.
	minFirstRound = 3
	// In the early stages of simplification, a simpler rule may cost this many times as much as the
	// current one and still go on to the remaining samples.
	earlyStageTolerance = 1.005
)

// validate picks the winner by racing the search's best rules against the stock rules on fresh
// samples. The first round ignores the deadline and ends early only with stop (Ctrl-C, or the end of
// overtime), so that the winner is a
// reasonable rule however little time there was.
func (r *run) validate(stop, deadline context.Context, days []day) (rule.Rule, error) {
	_, entrants := individuals(slices.Concat(r.ranked[:min(len(r.ranked), 1)], r.finalists, r.seedRules(true)))
	first := min(max(len(days)/firstRoundDivisor, minFirstRound), len(days))
	if r.Parameters.ValidationSamples == 0 {
		first = len(days)
	}
	if complete, err := r.evaluator.play(stop, entrants, days[:first]); !complete {
		if r.done == 0 {
			// The first entrant may be a random rule, so the choice is among those that did play.
			if played := slices.DeleteFunc(entrants, func(in *individual) bool { return in.days == 0 }); len(played) > 1 {
				return slices.MinFunc(played, (*individual).compare).rule, err
			}
			return r.seedRules(true)[0], err
		}
		return entrants[0].rule, err
	}
	if r.done == 0 {
		// With no complete generation, this race is the only evidence and has few entrants, so it may
		// run past the deadline.
		deadline = stop
	}
	// The entrants have already played the first round, so the race does not repeat it.
	leader, _, err := r.evaluator.race(deadline, entrants, days, first)
	return leader.rule, err
}

// simplify shortens a rule, as long as it does no worse on the days, until ctx ends.
func (r *run) simplify(ctx context.Context, winner rule.Rule, days []day) (rule.Rule, error) {
	// Most simplifications make a rule much worse, which shows after a few days, so a candidate is
	// tested in stages and dropped at the first that it fails.
	stages := slices.Compact([]int{max(len(days)/firstRoundDivisor, 1), max(len(days)/4, 1), len(days)})
	var toBeat []totals
	var failure error
	accept := func(simpler rule.Rule) bool {
		candidate, stageTotals := &individual{rule: simpler}, []totals{}
		for i, upTo := range stages {
			complete, err := r.evaluator.play(ctx, []*individual{candidate}, days[candidate.days:upTo])
			if failure = cmp.Or(failure, err); !complete {
				return false
			}
			if toBeat != nil {
				target := individual{totals: toBeat[i]}
				if upTo < len(days) {
					target.cost *= earlyStageTolerance
				}
				if candidate.compare(&target) > 0 {
					return false
				}
			}
			stageTotals = append(stageTotals, candidate.totals)
		}
		toBeat = stageTotals
		return true
	}
	if !accept(winner) {
		return simplify.Exact(winner), failure
	}
	winner = simplify.Prune(winner, r.Parameters.Simplifications, accept)
	return winner, failure
}
