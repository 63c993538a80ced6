package lookahead

import (
	"math"
	"math/bits"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/travel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// overloadDetours is the penalty for exceeding capacity by one full load, as a multiple of the mean
// refill detour.
const overloadDetours = 1.5

// restart rebuilds the task list and an empty route for each vehicle from the shift's state. The deciding
// vehicle, if any, starts from where it is now.
func (p *plan) restart() {
	s, deciding, n := p.shift, p.deciding, len(p.specs)
	p.tasks, p.routes, p.trips, p.limited, p.prizes = p.tasks[:0], p.routes[:0], p.trips[:0], false, prizes{cut: tiers, servingWorth: mostWorth}
	for _, c := range p.classes {
		c.capacity = 0
	}
	p.facts, p.positions = slices.Grow(p.facts[:0], n)[:n], slices.Grow(p.positions[:0], n)[:n]
	for t := range p.positions {
		p.positions[t].trip = unplaced
	}
	capacity := 0.0
	for i := range dispatch.VehicleIndex(s.Vehicles()) {
		v := s.Vehicle(i)
		if !v.InService() || i != deciding && hasNotCome(s, v) {
			continue
		}
		c := p.classOf(v.Size)
		if o := p.routeStartOf(i, c, i == deciding); o.toSite[o.start] < travel.Far && o.home.loaded[o.start] < travel.Far {
			p.addRoute(o, c)
			capacity, c.capacity, p.limited = capacity+o.capacity, c.capacity+o.capacity, p.limited || v.ShiftLength > 0
		}
	}
	detour := p.listTasks()
	p.overloadPrice = overloadDetours * detour * float64(len(p.routes)) / max(capacity, math.SmallestNonzeroFloat64)
	p.finishWeight, p.evenFinish = p.settings.FinishWeight, math.Inf(1)
	for k := range p.evenPhaseEnds {
		p.evenPhaseEnds[k] = math.Inf(1)
	}
	for _, r := range p.routes {
		p.priceRoute(r)
	}
}

// listTasks lists the waiting tasks that some route may have, and returns their mean refill detour.
func (p *plan) listTasks() float64 {
	s, demandKnown := p.shift, p.shift.Options().ActualDemand
	var classes, everClasses uint64
	detours := 0.0
	p.anySkipped = false
	for t := range roads.Task(len(p.specs)) {
		task, detour := s.Task(t), far
		if task.Status != dispatch.NoTask {
			everClasses |= 1 << task.Class()
		}
		if task.Status == dispatch.Waiting && p.positions[t].trip == unplaced && !s.Closed(p.specs[t].Arcs[0].Edge()) {
			detour = p.leastDetour(t)
		}
		if detour == far || task.Skips > 0 && !slices.ContainsFunc(p.routes, func(r *route) bool { return !s.Avoids(r.vehicle, t) }) {
			p.positions[t].trip, p.facts[t] = ignored, facts{}
			continue
		}
		p.facts[t] = facts{demand: remaining(task, demandKnown), rank: uint8(task.Class()), carriedOver: task.CarriedOver, skipped: task.Skips > 0}
		p.tasks, p.anySkipped, detours = append(p.tasks, t), p.anySkipped || task.Skips > 0, detours+detour
		classes |= 1 << task.Class()
	}
	for _, t := range p.tasks {
		p.facts[t].rank = uint8(bits.OnesCount64(classes & (1<<p.facts[t].rank - 1)))
	}
	p.ranks, p.classed = max(bits.OnesCount64(classes), 1), bits.OnesCount64(everClasses) > 1
	return detours / float64(max(len(p.tasks), 1))
}

// leastDetour is a task's lowest refill detour for any vehicle with a route. It is far if none can serve it.
func (p *plan) leastDetour(t roads.Task) float64 {
	detour := far
	for _, c := range p.classes {
		for _, arc := range p.specs[t].Directions() {
			if d := c.current.services[arc].refillDetour; c.capacity > 0 && d < detour {
				detour = d
			}
		}
	}
	return detour
}

// graceSeconds is how long a shift on the clock keeps work for a vehicle that has yet to sign on, and how
// much longer a break that was not planned is expected to last.
const graceSeconds = 15 * 60

func hasNotCome(s *dispatch.Shift, v *dispatch.VehicleState) bool {
	return s.Terms().Clock && v.Activity == dispatch.Expected && s.Books().Time-v.Time > inCostUnits(s.Graph(), graceSeconds)
}

// inCostUnits is 0 where costs are not times.
func inCostUnits(g *roads.Graph, seconds float64) float64 {
	if unit, isTime := g.Network().SecondsPerCost(); isTime {
		return seconds / unit
	}
	return 0
}

// capacityTolerance is a tiny fraction of extra capacity, so that rounding never makes a load that
// fits exactly count as an overflow.
const capacityTolerance = 1e-6

// routeStartOf predicts a vehicle's state at its next decision by following its current path. A waiting
// task that it will probably finish on that path is left out of the plan.
func (p *plan) routeStartOf(i dispatch.VehicleIndex, c *sizeClass, deciding bool) routeStart {
	s, g, v := p.shift, p.g, p.shift.Vehicle(i)
	o := routeStart{
		vehicle: i, distances: c.current, home: c.current.wayHome(v.End), start: c.places.At(v.Node, v.Arrived), room: v.Remaining, ready: v.Time,
	}
	switch {
	case deciding:
	case v.Activity == dispatch.Serving || v.Activity == dispatch.Refilling:
		last := roads.Arc(roads.None)
		if len(v.Arrived) > 0 {
			last = v.Arrived[len(v.Arrived)-1]
		}
		for _, step := range v.Path {
			o.ready += g.TurnCost(last, step.Arc)
			if o.start, last = c.places.End(step.Arc), step.Arc; step.Serve && s.Task(g.TaskOf(step.Arc)).Unfinished() {
				p.predictService(&o, g.TaskOf(step.Arc))
			} else {
				o.ready += g.Cost(step.Arc.Edge())
			}
			if step.Refill {
				o.start, last = g.To(step.Arc), roads.None
				o.room, o.roomVariance, o.ready = v.Capacity, 0, o.ready+g.RefillCost(o.start)
			}
		}
	case v.Activity == dispatch.OnBreak && v.BreakStatus == dispatch.BreakOrdered:
		o.ready = max(o.ready, s.Books().Time-v.Break.Length) // TimeLeft allows for the break itself
	case v.Activity == dispatch.OnBreak:
		o.ready = max(o.ready, s.Books().Time) + inCostUnits(g, graceSeconds)
	case v.Activity != dispatch.Stopping:
		o.ready = max(o.ready, s.Books().Time)
	}
	o.capacity = v.Capacity + capacityTolerance*v.Capacity
	o.full, o.room = o.room >= v.Capacity, o.room+capacityTolerance*v.Capacity
	o.limit = (v.TimeLeft()/(1+max(v.Delay, 0))-(o.ready-v.Time))/p.unit - s.TimeMargin()*float64(o.home.loaded[o.start])
	if v.BreakStatus == dispatch.BreakOrdered && !deciding {
		o.ready += v.Break.Length
	}
	o.ready /= p.unit
	return o
}

func (p *plan) predictService(o *routeStart, t roads.Task) {
	d := remaining(p.shift.Task(t), p.shift.Options().ActualDemand)
	o.room, o.roomVariance, o.ready = o.room-d.mean, o.roomVariance+d.variance, o.ready+p.specs[t].ServeCost
	if overflowChance(o.room, o.roomVariance) < 0.5 {
		p.positions[t].trip = ignored
	}
}
