package lookahead

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// overloadDetours is the penalty for exceeding capacity by one full load, as a multiple of the mean
// refill detour.
const overloadDetours = 1.5

// reset rebuilds the task list and an empty trip for each vehicle from the shift's state. The deciding
// vehicle, if any, starts from where it is now. Only the most urgent priority class with plannable
// tasks is included, because no later class may be served before it.
func (p *plan) reset(s *dispatch.Shift, deciding dispatch.VehicleIndex) {
	specs, demandKnown := s.Graph().Jobs(), s.Options().ActualDemand
	p.tasks, p.trips = p.tasks[:0], p.trips[:0]
	p.demands, p.positions = slices.Grow(p.demands[:0], len(specs))[:len(specs)], slices.Grow(p.positions[:0], len(specs))[:len(specs)]
	for _, c := range p.classes {
		c.vehicles = 0
	}
	for i := range dispatch.VehicleIndex(s.Vehicles()) {
		if v := s.Vehicle(i); v.InService() {
			p.classOf(v.Size).vehicles++
		}
	}
	first := dispatch.Classes
	for t := range roads.Task(len(specs)) {
		p.positions[t].trip = ignored
		task := s.Task(t)
		if task.Status != dispatch.Waiting || task.Class() > first || deciding != dispatch.Nobody && task.Skips > 0 && s.Avoids(deciding, t) ||
			s.Closed(specs[t].Arcs[0].Edge()) || !slices.ContainsFunc(specs[t].Directions(), p.anyClassPlans) {
			continue
		}
		if task.Class() < first {
			first, p.tasks = task.Class(), p.tasks[:0]
		}
		p.tasks, p.demands[t] = append(p.tasks, t), remaining(task, demandKnown)
	}
	refillDetours := 0.0
	for _, t := range p.tasks {
		p.positions[t].trip = unplaced
		detour := float64(roads.Far)
		for _, c := range p.classes {
			detour = min(detour, c.current.services[specs[t].Arcs[0]].refillDetour)
		}
		refillDetours += detour
	}

	p.timed, p.balancedFinish = p.settings.FinishWeight > 0, math.Inf(1)
	room := 0.0
	for _, c := range p.classes {
		c.free, c.vehicles = tripStart{vehicle: dispatch.Nobody, class: c, distances: c.current, start: roads.None, full: true}, 0
	}
	for i := range dispatch.VehicleIndex(s.Vehicles()) {
		v := s.Vehicle(i)
		if !v.InService() {
			continue
		}
		if o := p.tripStartOf(s, i, i == deciding); !math.IsInf(o.toSite[o.start], 1) {
			p.timed = p.timed || v.ShiftLength > 0
			p.addTrip(o)
			room += v.Capacity + capacityTolerance*v.Capacity
			o.class.vehicles++
			o.class.free.room += v.Capacity + capacityTolerance*v.Capacity
			o.class.free.timeLeft = max(o.class.free.timeLeft, o.timeLeft)
		}
	}
	p.vehicleTrips = len(p.trips)
	for _, c := range p.classes {
		c.free.room /= float64(max(c.vehicles, 1))
	}
	p.overloadPrice = overloadDetours * refillDetours / float64(max(len(p.tasks), 1)) / (room / float64(max(p.vehicleTrips, 1)))
	for _, t := range p.tasks {
		if !slices.ContainsFunc(specs[t].Directions(), p.anyClassPlans) {
			p.positions[t].trip = ignored // the only vehicles that fit it are stranded
		}
	}
	p.tasks = slices.DeleteFunc(p.tasks, func(t roads.Task) bool { return p.positions[t].trip == ignored })
}

// capacityTolerance is a tiny fraction of extra capacity, so that rounding never makes a load that
// fits exactly count as an overflow.
const capacityTolerance = 1e-6

// tripStartOf predicts a vehicle's state at its next decision by following its current path. A waiting
// task that it will probably finish on that path is left out of the plan.
func (p *plan) tripStartOf(s *dispatch.Shift, i dispatch.VehicleIndex, deciding bool) tripStart {
	g, v := s.Graph(), s.Vehicle(i)
	c := p.classOf(v.Size)
	o := tripStart{vehicle: i, class: c, distances: c.current, start: c.places.At(v.Node, v.Arrived), room: v.Remaining, ready: v.Time}
	if v.Activity == dispatch.StandingBy {
		o.ready = max(o.ready, s.Books().Time)
	}
	serve := func(arc roads.Arc) {
		t := g.TaskOf(arc)
		d := remaining(s.Task(t), s.Options().ActualDemand)
		o.room, o.roomVariance, o.ready = o.room-d.mean, o.roomVariance+d.variance, o.ready+g.Jobs()[t].ServeCost
		if overflowChance(o.room, o.roomVariance) < 0.5 {
			p.positions[t].trip = ignored
		}
	}
	if !deciding && (v.Activity == dispatch.Serving || v.Activity == dispatch.Refilling) {
		for _, step := range v.Path {
			if o.start = c.places.End(step.Arc); step.Serve && s.Task(g.TaskOf(step.Arc)).Unfinished() {
				serve(step.Arc)
			} else {
				o.ready += g.Cost(step.Arc.Edge())
			}
			if step.Refill {
				o.start = g.To(step.Arc)
				o.room, o.roomVariance, o.ready = v.Capacity, 0, o.ready+g.RefillCost(o.start)
			}
		}
	}
	o.full, o.room = o.room >= v.Capacity, o.room+capacityTolerance*v.Capacity
	o.timeLeft = (v.TimeLeft() - (o.ready - v.Time) - o.costToEnd(v.End)) / p.Unit
	o.ready /= p.Unit
	return o
}

// costToEnd returns the cost from the last refill site to a vehicle's end point. It is 0 unless the
// network requires a final unload, since only then is that drive sure to follow the trip.
func (a *distances) costToEnd(end roads.Node) float64 {
	if !a.g.Network().FinalUnload || math.IsInf(a.fromSite[end], 1) {
		return 0
	}
	return a.fromSite[end] * a.Unit
}

// read fills the trips from the shift's plan.
func (p *plan) read(s *dispatch.Shift) {
	visits := s.Visits()
	for t := range visits {
		if !visits[t].First {
			continue
		}
		p.linked = p.linked[:0]
		for next := roads.Task(t); next != roads.None; next = visits[next].Next {
			p.linked = append(p.linked, visits[next].Arc)
		}
		i := p.tripOf(visits[t].Vehicle)
		if i < 0 {
			i = p.addTrip(p.classFor(p.linked).free)
		}
		for _, arc := range p.linked {
			p.extend(i, arc)
		}
		p.recompute(&p.trips[i])
	}
}

// write stores the trips as the shift's plan.
func (p *plan) write(d *dispatch.Decision) {
	for t, visit := range d.Shift().Visits() {
		if visit.Arc != roads.None && p.positions[t].trip < 0 {
			d.Plan(roads.Task(t), dispatch.Unplanned)
		}
	}
	for i := range p.trips {
		arcs := p.trips[i].arcs
		for j, arc := range arcs {
			visit := dispatch.Visit{Arc: arc, Next: roads.None, Vehicle: dispatch.Nobody}
			if j == 0 {
				visit.First, visit.Vehicle = true, p.trips[i].vehicle
			}
			if j+1 < len(arcs) {
				visit.Next = p.services[arcs[j+1]].task
			}
			d.Plan(p.services[arc].task, visit)
		}
	}
}
