package training

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/training/internal/gp"
)

const (
	// breedingStream is the second half of the seed of the breeder's random generator.
	breedingStream = 0x9e3779b97f4a7c15
	// finalGenerations is about how many generations the finalists come from.
	finalGenerations = 8
)

// search is the state that one generation passes to the next, and that a checkpoint saves.
type search struct {
	done   int
	random *rand.PCG
	// ranked is the last complete generation, best first. If the first generation was interrupted, it
	// holds only the best rule evaluated so far, if any.
	ranked []rule.Rule
	// ranks is the rank of each rule in ranked. Rules of equal fitness have the same rank.
	ranks []int
	// finalists are the best rules of recent generations, newest first. Validation picks the winner
	// from them.
	finalists []rule.Rule
}

// evolve breeds and evaluates generations until the last one, or until ctx ends.
func (r *run) evolve(ctx context.Context) error {
	p := r.Parameters
	breeder := gp.Breeder{TrainingParameters: p, Rand: rand.New(r.random)}
	for r.done < p.Generations && ctx.Err() == nil {
		var population []rule.Rule
		if r.done == 0 {
			population = breeder.First(r.seedRules(p.FromStock)...)
		} else {
			population = breeder.Next(r.ranked, r.ranks)
		}
		days := r.evaluator.draw(r.Seed, trainingSeries+uint64(r.done)*uint64(p.Samples), p.Samples)
		ranked, complete, err := r.evaluator.rank(ctx, population, days, p.RaceAfter)
		if !complete {
			if r.done == 0 && len(ranked) > 0 {
				r.ranked = []rule.Rule{ranked[0].rule}
			}
			return err
		}
		r.ranks = make([]int, len(ranked))
		for i := range ranked {
			if population[i], r.ranks[i] = ranked[i].rule, i; i > 0 && ranked[i].compare(ranked[i-1]) == 0 {
				r.ranks[i] = r.ranks[i-1]
			}
		}
		r.ranked, r.done = population, r.done+1
		best := firstDistinct(population, (p.Finalists+finalGenerations-1)/finalGenerations)
		r.finalists = firstDistinct(slices.Concat(best, r.finalists), p.Finalists)
		if err := r.save(); err != nil {
			return err
		}
		if first := ranked[0]; r.Progress != nil {
			r.Progress(Progress{Generation: r.done, Rule: first.rule, MeanCost: first.meanCost(), MeanUnserved: float64(first.unserved) / float64(first.days)})
		}
	}
	return nil
}

func firstDistinct(rules []rule.Rule, n int) (first []rule.Rule) {
	var seen gp.Set
	for _, r := range rules {
		if len(first) == n {
			break
		}
		if _, added := seen.Add(r); added {
			first = append(first, r)
		}
	}
	return first
}

// seedRules returns the rules that the first generation starts from: Config.From if it is set, and the
// stock rules if withStock is true.
func (r *run) seedRules(withStock bool) (rules []rule.Rule) {
	if len(r.From) > 0 {
		rules = append(rules, r.From)
	}
	if withStock {
		rules = append(rules, stockRules()...)
	}
	return rules
}

// stockRules returns the path-scanning rules PS1-PS5 and three more. Two of those weigh the distance
// to the depot against the distance to the task, where path scanning uses it only to break ties. The
// last starts each trip far from the other vehicles.
func stockRules() []rule.Rule {
	rules := rule.PathScanning()
	for _, text := range []string{"CFH + CTD * (FULL - 0.7) * 0.5", "CFH * 3 - CTD * (1 - FULL) + CTT1", "CFH * min(FULL * 1000000, 100) - CFR1"} {
		r, err := rule.Parse(text)
		if err != nil {
			panic(err)
		}
		rules = append(rules, r)
	}
	return rules
}
