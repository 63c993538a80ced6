// Package gp implements the operators of tree-based genetic programming. No operator modifies the
// rules that it is given, so parents and children may share memory.
package gp

import (
	"math/rand/v2"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/rule"
)

const (
	functions = int(rule.Min) + 1
	// leaves counts the kinds of leaf: the terminals and the random constant.
	leaves = int(dispatch.Terminals) + 1
	// functionPointShare is the share of crossover and mutation points that are functions.
	functionPointShare = 0.9
	// retries limits the attempts to generate a first-generation rule that is not a duplicate.
	retries = 100
)

// Breeder makes generations.
type Breeder struct {
	contracts.TrainingParameters
	Rand *rand.Rand
}

// First builds the first generation by ramped half-and-half, avoiding duplicates where possible. If
// seed rules are given, they and their mutants make up a quarter of it.
func (b *Breeder) First(seedRules ...rule.Rule) []rule.Rule {
	population := make([]rule.Rule, b.Population)
	var seen Set
	for i := range population {
		for range retries {
			switch {
			case i < len(seedRules):
				population[i] = seedRules[i]
			case len(seedRules) > 0 && i < b.Population/4:
				population[i] = b.mutant(seedRules[i%len(seedRules)])
			default:
				depth := b.MinInitialDepth + b.Rand.IntN(b.MaxInitialDepth-b.MinInitialDepth+1)
				population[i] = b.tree(nil, depth, b.Rand.IntN(2) == 0)
			}
			if _, added := seen.Add(population[i]); added {
				break
			}
		}
	}
	return population
}

// Next breeds a generation from one that is sorted best first. ranks gives each rule's rank; rules of
// equal fitness have the same rank.
func (b *Breeder) Next(ranked []rule.Rule, ranks []int) []rule.Rule {
	// A tiny population would otherwise be all elites, and never change.
	next := append(make([]rule.Rule, 0, len(ranked)+1), ranked[:min(b.Elites, (len(ranked)+1)/2)]...)
	for len(next) < len(ranked) {
		parent := ranked[b.tournament(ranks)]
		switch draw := b.Rand.Float64(); {
		case draw < b.Crossover:
			other := ranked[b.tournament(ranks)]
			i, j := b.point(parent), b.point(other)
			next = append(next, b.replaceSubtree(parent, i, other.Subtree(j)), b.replaceSubtree(other, j, parent.Subtree(i)))
		case draw < b.Crossover+b.Mutation:
			next = append(next, b.mutant(parent))
		default:
			next = append(next, parent)
		}
	}
	return next[:len(ranked)]
}

func (b *Breeder) mutant(r rule.Rule) rule.Rule {
	return b.replaceSubtree(r, b.point(r), b.tree(nil, b.MutationDepth, false))
}

// tree appends a random tree of at most this depth. If full, every leaf is that deep.
func (b *Breeder) tree(r rule.Rule, depth int, full bool) rule.Rule {
	if depth > 1 && (full || b.Rand.IntN(functions+leaves) < functions) {
		r = append(r, rule.Node{Op: rule.Op(b.Rand.IntN(functions))})
		return b.tree(b.tree(r, depth-1, full), depth-1, full)
	}
	t := dispatch.Terminal(b.Rand.IntN(leaves))
	for b.Local && (t == dispatch.CFR1 || t == dispatch.RQ1) {
		t = dispatch.Terminal(b.Rand.IntN(leaves))
	}
	if t < dispatch.Terminals {
		return append(r, rule.Node{Op: rule.Read, Terminal: t})
	}
	return append(r, rule.Node{Op: rule.Const, Value: b.Rand.Float64()})
}

// tournament returns the best of several rules drawn at random. A tie goes to the first drawn. On a
// small network hundreds of rules tie, and preferring the lowest index would breed from the elites
// alone.
func (b *Breeder) tournament(ranks []int) int {
	best := b.Rand.IntN(len(ranks))
	for range b.Tournament - 1 {
		if other := b.Rand.IntN(len(ranks)); ranks[other] < ranks[best] {
			best = other
		}
	}
	return best
}

func (b *Breeder) point(r rule.Rule) int {
	leaf := len(r) == 1 || b.Rand.Float64() >= functionPointShare
	for {
		// About half of the nodes are leaves, so this soon finds one of the wanted kind.
		if i := b.Rand.IntN(len(r)); r[i].Leaf() == leaf {
			return i
		}
	}
}

// replaceSubtree puts branch in place of subtree i, unless that makes the rule too deep.
func (b *Breeder) replaceSubtree(r rule.Rule, i int, branch rule.Rule) rule.Rule {
	if child := slices.Concat(r[:i], branch, r[i+len(r.Subtree(i)):]); child.Depth() <= b.MaxDepth {
		return child
	}
	return r
}
