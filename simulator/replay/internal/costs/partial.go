package costs

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
)

// partialLeg is a leg that served a share of its task which the journal does not settle.
type partialLeg struct {
	*trace.Leg
	// didEmptyTask says that its task held nothing or was not weighed, and that this leg did the work.
	didEmptyTask bool
}

// newPartialLeg takes the first vehicle to report an empty task for the one that did it.
func newPartialLeg(leg *trace.Leg, vehicle dispatch.VehicleIndex) partialLeg {
	first := leg.Service.Passes[0]
	return partialLeg{leg, first.Completed && first.Vehicle == vehicle}
}

// Demand is all that a task held, as far as the journal and the legs' costs tell.
func (c *Costs) Demand(s *trace.Service) float64 {
	if demand, found := c.demands[s]; found {
		return demand
	}
	return s.Demand
}

// addPartialLegs adds their equations, unless they contradict the others. The share that a pass took of an
// unfinished task rests on its demand. That is the dispatcher's estimate, or else what the pass's cost implies.
func (c *Costs) addPartialLegs(system []equation, legs []partialLeg, mean, spread []float64) []equation {
	if len(legs) == 0 {
		return system
	}
	withLegs := func() (all []equation, consistent bool) {
		all = slices.Clone(system)
		for _, leg := range legs {
			all = append(all, equateShare(leg.Leg, len(c.Driven), c.likelyShare(leg)))
		}
		return all, misfit(all, solve(all, mean, spread, 0)) <= exactly
	}
	all, consistent := withLegs()
	if !consistent {
		c.inferShares(legs, solve(system, mean, spread, 0))
		all, consistent = withLegs()
	}
	if !consistent {
		c.demands, c.Skipped = nil, c.Skipped+len(legs)
		return system
	}
	c.Estimated = len(legs)
	return all
}

func (c *Costs) likelyShare(leg partialLeg) float64 {
	switch s := leg.Service; {
	case s.Served > 0:
		return min(leg.Served/c.Demand(s), 1)
	case leg.didEmptyTask:
		return 1
	}
	return 0
}

// inferShares places each leg's cost between that of serving none of its task and that of serving it all.
func (c *Costs) inferShares(legs []partialLeg, costs []float64) {
	c.demands = map[*trace.Service]float64{}
	for i, leg := range legs {
		none, whole := equateShare(leg.Leg, len(c.Driven), 0), equateShare(leg.Leg, len(c.Driven), 1)
		share := (none.total - none.at(costs)) / (whole.at(costs) - none.at(costs))
		switch s := leg.Service; {
		case s.Served == 0:
			legs[i].didEmptyTask = share > 0.5
		case !s.Exact && !s.Estimated && share > exactly && leg.Served/share > s.Served:
			c.demands[s] = leg.Served / share
		}
	}
}
