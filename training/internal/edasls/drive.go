package edasls

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
)

// Plan is a set of fixed trips, each starting and ending at the depot.
type Plan struct{ trips [][]visit }

// shift computes the cost of trips under one sample of demands and travel costs.
type shift struct {
	*Problem
	demand, travel []float64
	nodes          int
	// pathCosts caches the results of pathCost by pair of junctions. 0 means not yet computed.
	pathCosts []float64
}

func newShift(p *Problem) *shift {
	n := p.graph.Nodes()
	return &shift{Problem: p, nodes: n, pathCosts: make([]float64, n*n)}
}

func (s *shift) load(sample *simulator.Sample) {
	clear(s.pathCosts)
	s.demand, s.travel = sample.Demand, append(s.travel[:0], sample.Travel...)
	if slices.Contains(s.travel, math.Inf(1)) {
		s.priceDetours()
	}
}

// priceDetours gives each closed street the actual cost of the way round it, or its own
// expected cost where there is no such way.
func (s *shift) priceDetours() {
	g := s.graph
	closed := make(roads.Closures, g.Edges())
	for e, cost := range s.travel {
		closed[e] = math.IsInf(cost, 1)
	}
	search := roads.NewSearch(g, closed)
	for e := range roads.Edge(g.Edges()) {
		if !closed[e] {
			continue
		}
		from, to := g.From(e.Arc(false)), g.To(e.Arc(false))
		search.Clear()
		search.Seed(from, 0)
		if from == to || math.IsInf(search.Reach(to), 1) {
			s.travel[e] = g.Cost(e)
			continue
		}
		s.travel[e] = 0
		for at := to; at != from; at = g.From(search.Via(at)) {
			s.travel[e] += s.travel[search.Via(at).Edge()]
		}
	}
}

// pathCost returns the sampled cost of the path that is shortest by expected cost.
func (s *shift) pathCost(from, to roads.Node) float64 {
	cost := &s.pathCosts[int(from)*s.nodes+int(to)]
	if *cost == 0 && from != to {
		last := s.table.Via(from)[to]
		*cost = s.pathCost(from, s.graph.From(last)) + s.travel[last.Edge()]
	}
	return *cost
}

// drive is the cost of one trip, and its number of route failures.
func (s *shift) drive(trip []visit) (cost, failures float64) {
	at, room := s.depot, s.capacity
	for _, v := range trip {
		next := &s.visits[v]
		if at == s.depot || s.table.Refills(at)[next.from] {
			room = s.capacity
		} else if next.demand > room {
			cost += s.pathCost(at, s.depot)
			at, room = s.depot, s.capacity
		}
		cost += s.pathCost(at, next.from) + next.serveCost
		if room -= s.demand[next.task]; room < 0 {
			// The shares served add up to one, so each further pass adds one travel cost.
			passes := math.Ceil(-room / s.capacity)
			cost += passes * (s.travel[next.edge] + s.pathCost(next.to, s.depot) + s.pathCost(s.depot, next.from))
			room += passes * s.capacity
			failures += passes
		}
		at = next.to
	}
	return cost + s.pathCost(at, s.depot), failures
}

// Evaluate drives each plan through the samples that simulator.Evaluate would use, on one
// core. Each trip in turn goes to the vehicle that is free first.
func (p *Problem) Evaluate(ctx context.Context, plans []Plan, t simulator.Trial) ([]simulator.Summary, error) {
	summaries, costs := make([]simulator.Summary, len(plans)), make([][]float64, len(plans))
	s, busy, samples := newShift(p), make([]float64, p.vehicles), float64(t.Samples)
	for index := range t.Samples {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.load(simulator.Draw(p.graph, t.Seed, uint64(index)))
		for i, plan := range plans {
			clear(busy)
			for _, trip := range plan.trips {
				cost, failures := s.drive(trip)
				busy[floats.MinIdx(busy)] += cost
				summaries[i].MeanRouteFailures += failures / samples
			}
			costs[i] = append(costs[i], floats.Sum(busy))
			summaries[i].MeanMakespan += slices.Max(busy) / samples
		}
	}
	for i := range summaries {
		summaries[i].MeanCost = stat.Mean(costs[i], nil)
		if t.Samples > 1 {
			summaries[i].CostSD = stat.StdDev(costs[i], nil)
		}
	}
	return summaries, nil
}
