// Package costs recovers what each street cost on a recorded day. A vehicle reports only its
// running total, so each leg is one equation in the costs of its streets. Of all the costs
// that satisfy them, this finds those nearest to the network's, in standard deviations.
package costs

import (
	"math"
	"math/rand/v2"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
)

const (
	// paceSpread is that of the whole day's pace, which carries over to streets that nobody drove.
	paceSpread = 0.2
	// passNoise is how far one leg strays from its streets' costs, as a share of their spread.
	passNoise = 0.3
	// exactly is the misfit that is put down to rounding.
	exactly = 1e-6
)

// Costs are one day's, by edge.
type Costs struct {
	Travel, Serve []float64
	// Driven marks the edges whose travel cost some leg bears on.
	Driven []bool
	// Legs is the number that gave an equation, and Skipped the number that could not.
	Legs, Skipped int
	// Estimated is how many of the Legs served a share of a task that is only estimated.
	Estimated int
	// Misfit is how far these costs miss the legs', as a share of their total. It is 0 where
	// each street cost the same at every pass.
	Misfit float64

	// demands replace the dispatcher's estimates for tasks that were left part served.
	demands      map[*trace.Service]float64
	system       []equation
	mean, spread []float64
	noise        float64
}

// Draw is other costs that explain the legs as well: those nearest to a random day's.
func (c Costs) Draw(rng *rand.Rand) Costs {
	start := make([]float64, len(c.mean))
	for i := range start {
		start[i] = max(c.mean[i]+c.spread[i]*rng.NormFloat64(), 0)
	}
	costs := solve(c.system, start, c.spread, c.noise)
	c.Travel, c.Serve = costs[:len(c.Travel)], costs[len(c.Travel):]
	return c
}

// Recover first takes the day for one of the simulator's, on which only travel varies, and only
// by street. If that does not explain it, serve costs may vary too, and so may single passes.
func Recover(day *trace.Day) Costs {
	g := day.Graph
	n := g.Edges()
	c := Costs{Driven: make([]bool, n)}
	// The unknowns are each edge's travel cost, then each edge's serve cost.
	mean, spread := make([]float64, 2*n), make([]float64, 2*n)
	for e := range roads.Edge(n) {
		mean[e], spread[e] = g.Network().Edges[e].Cost, g.CostSD(e)
		mean[n+int(e)] = g.Jobs()[e].ServeCost
	}
	var system []equation
	var partial []partialLeg
	for index, v := range day.Vehicles {
		for i := range v.Legs {
			if leg := &v.Legs[i]; len(leg.Arcs) == 0 {
				continue
			} else if eq, ok := equate(leg, n); ok {
				system = append(system, eq)
			} else if leg.Service != nil && leg.Measured && !leg.Guessed {
				partial = append(partial, newPartialLeg(leg, dispatch.VehicleIndex(index)))
			} else {
				c.Skipped++
			}
		}
	}
	system = c.addPartialLegs(system, partial, mean, spread)
	c.Legs = len(system)
	for _, eq := range system {
		for _, t := range eq.terms {
			if t.unknown < n {
				c.Driven[t.unknown] = true
			}
		}
	}

	costs := solve(system, mean, spread, 0)
	if misfit(system, costs) > exactly {
		for i := range spread {
			spread[i] = max(spread[i], contracts.DefaultSpread*mean[i])
		}
		costs = solve(system, mean, spread, passNoise)
		c.Misfit, c.noise = misfit(system, costs), passNoise
	}
	c.system, c.mean, c.spread = system, mean, spread
	c.Travel, c.Serve = costs[:n], costs[n:]
	return c
}

// equate is false for a leg whose cost, way or share of a task is not known.
func equate(leg *trace.Leg, edges int) (equation, bool) {
	share := 0.0
	switch s := leg.Service; {
	case s == nil:
	case len(s.Passes) == 1 && s.Failures == 0 && s.Status == contracts.TaskDone:
		share = 1
	case s.Exact && s.Demand > 0 && s.Corrections == 0:
		share = leg.Served / s.Demand
	default:
		return equation{}, false
	}
	return equateShare(leg, edges, share), leg.Measured && !leg.Guessed
}

// equateShare is the equation of a leg that served a share of the task on its last street.
func equateShare(leg *trace.Leg, edges int, share float64) equation {
	eq := equation{total: leg.Cost - leg.RefillCost - leg.TurnCost}
	for i, arc := range leg.Arcs {
		travel := term{int(arc.Edge()), 1}
		if i == len(leg.Arcs)-1 && share > 0 {
			eq.terms = append(eq.terms, term{edges + travel.unknown, share})
			travel.weight -= share
		}
		if travel.weight > 0 {
			eq.terms = append(eq.terms, travel)
		}
	}
	return eq
}

func misfit(system []equation, costs []float64) float64 {
	missed, total := 0.0, math.SmallestNonzeroFloat64
	for _, eq := range system {
		missed += math.Abs(eq.total - eq.at(costs))
		total += max(math.Abs(eq.total), eq.at(costs))
	}
	return missed / total
}
