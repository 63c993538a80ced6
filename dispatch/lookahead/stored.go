package lookahead

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// read fills the routes from the shift's plan.
func (p *plan) read() {
	visits := p.shift.Visits()
	var firsts []roads.Task
	for t := range visits {
		if visits[t].First {
			firsts = append(firsts, roads.Task(t))
		}
	}
	stored := func(t roads.Task) dispatch.Trip {
		return dispatch.Trip{Vehicle: visits[t].Vehicle, Later: visits[t].Later, Owner: visits[t].Owner}
	}
	slices.SortStableFunc(firsts, func(a, b roads.Task) int { return cmp.Compare(p.adoptionOrder(stored(a)), p.adoptionOrder(stored(b))) })
	for _, t := range firsts {
		trip := stored(t)
		p.linked = p.linked[:0]
		for ; t != roads.None; t = visits[t].Next {
			p.linked = append(p.linked, visits[t].Arc)
		}
		trip.Arcs = p.linked
		p.adopt(trip)
	}
}

func (p *plan) ownerOf(t dispatch.Trip) *route {
	if t.Later > 0 {
		return p.routeOf(t.Owner)
	}
	return p.routeOf(t.Vehicle)
}

// adoptionOrder puts each vehicle's trips in its own order, and those without a vehicle last.
func (p *plan) adoptionOrder(t dispatch.Trip) int32 {
	if p.ownerOf(t) == nil {
		return math.MaxInt32
	}
	return t.Later
}

// adopt adds a trip to the end of its vehicle's route. One without a vehicle goes to the route that could
// have most of it, and of those the one that ends soonest.
func (p *plan) adopt(stored dispatch.Trip) {
	r, afterRefill := p.ownerOf(stored), stored.Vehicle == dispatch.Nobody
	if r == nil {
		r, afterRefill = p.routeFor(stored.Arcs), true
	}
	t := r.nextTrip()
	if afterRefill && t.slot == 0 && !r.full {
		t = r.trips[1]
	}
	p.fill(t, stored.Arcs)
}

func (p *plan) routeFor(arcs []roads.Arc) *route {
	best, most := p.routes[0], -1
	for _, r := range p.routes {
		n, lowest := len(arcs), r.nextTrip().lowest
		if p.ranks > 1 || len(p.classes) > 1 {
			for _, arc := range arcs {
				if p.positions[p.g.TaskOf(arc)].trip != unplaced || p.rank(arc) < lowest || !r.plannable(arc) {
					n--
				}
			}
		}
		if n > most || n == most && r.busierThan(best) < 0 {
			best, most = r, n
		}
	}
	return best
}

// busierThan compares two routes by the time that they have to spare, and then by when they end.
func (r *route) busierThan(other *route) int {
	if a, b := other.limit-other.duration, r.limit-r.duration; a != b {
		return cmp.Compare(a, b)
	}
	return cmp.Compare(r.finish(), other.finish())
}

// eachTrip calls visit for the trips that have tasks, in the order of their routes. The arcs are the plan's own.
func (p *plan) eachTrip(visit func(dispatch.Trip)) {
	for _, r := range p.routes {
		later := int32(0)
		for _, t := range r.trips {
			switch {
			case len(t.arcs) > 0 && later == 0:
				visit(dispatch.Trip{Vehicle: r.vehicle, Arcs: t.arcs})
			case len(t.arcs) > 0:
				visit(dispatch.Trip{Vehicle: dispatch.Nobody, Arcs: t.arcs, Later: later, Owner: r.vehicle})
			case t.slot > 0 || r.full:
				continue
			}
			later++
		}
	}
}

// export returns a copy of the trips that have tasks.
func (p *plan) export() (trips []dispatch.Trip) {
	p.eachTrip(func(t dispatch.Trip) {
		t.Arcs = slices.Clone(t.Arcs)
		trips = append(trips, t)
	})
	return trips
}

// replace makes exported trips the plan.
func (p *plan) replace(trips []dispatch.Trip) {
	p.clear()
	for _, t := range trips {
		p.adopt(t)
	}
}

// write stores the routes as the shift's plan.
func (p *plan) write(d *dispatch.Decision) {
	for t, visit := range d.Shift().Visits() {
		if visit.Arc != roads.None && p.positions[t].trip < 0 {
			d.Plan(roads.Task(t), dispatch.Unplanned)
		}
	}
	p.eachTrip(func(t dispatch.Trip) {
		for i, arc := range t.Arcs {
			visit := dispatch.Visit{Arc: arc, Next: roads.None, Vehicle: dispatch.Nobody}
			if i == 0 {
				visit.First, visit.Vehicle, visit.Later, visit.Owner = true, t.Vehicle, t.Later, t.Owner
			}
			if i+1 < len(t.Arcs) {
				visit.Next = p.g.TaskOf(t.Arcs[i+1])
			}
			d.Plan(p.g.TaskOf(arc), visit)
		}
	})
}

// unowned returns the shift's plan as it stands, if some trip in it belongs to no vehicle. The first release stored
// such plans. Their trips get vehicles at the next decision, so until then the forecast must not name any.
func (p *plan) unowned() (trips []dispatch.Trip) {
	visits := p.shift.Visits()
	if !slices.ContainsFunc(visits, func(v dispatch.Visit) bool { return v.First && v.Vehicle == dispatch.Nobody && v.Later == 0 }) {
		return nil
	}
	for first, visit := range visits {
		trip := dispatch.Trip{Vehicle: visit.Vehicle, Later: visit.Later, Owner: visit.Owner}
		for t := roads.Task(first); visit.First && t != roads.None; t = visits[t].Next {
			if p.positions[t].trip >= 0 {
				trip.Arcs = append(trip.Arcs, visits[t].Arc)
			}
		}
		if len(trip.Arcs) > 0 {
			trips = append(trips, trip)
		}
	}
	return trips
}
