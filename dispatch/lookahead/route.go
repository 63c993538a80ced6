package lookahead

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// A phase is the part of the day in which one priority class is served. Classes from the
// maxPhases-th on are served in order too, but are shared out among the vehicles as one.
const maxPhases = 4

// routeStart is how a vehicle will stand at its next decision.
type routeStart struct {
	vehicle dispatch.VehicleIndex
	*distances
	home  *wayHome
	start roads.Place
	// full says that it will have its whole capacity available.
	full bool
	// room is the capacity expected to be left, and roomVariance its variance.
	capacity, room, roomVariance float64
	// ready is when that will be, and limit how long it may then go on working.
	ready, limit float64
}

// route is the rest of one vehicle's day: its trips in order, with a refill between each two, and its way home.
type route struct {
	routeStart
	class *sizeClass
	// trips begins with that of its present load, and always ends with an empty one.
	trips []*trip
	// last is its last trip with tasks, or nil.
	last *trip
	// joins is the deadheading before, between and after its trips, and duration all its driving and serving.
	joins, duration float64
	// phaseEnds is when it finishes each phase.
	phaseEnds [maxPhases]float64
	// cost leaves out its trips' own.
	cost float64

	// costBefore is its cost before the current step of search, if that has touched it.
	costBefore float64
	touched    bool
}

// drive is the cost from one place to another, or home for roads.None. A loaded vehicle refills on the way.
func (r *route) drive(from roads.Place, loaded bool, to roads.Place) float64 {
	switch {
	case to != roads.None && loaded:
		return r.viaSite(from, to)
	case to != roads.None:
		return float64(r.Dist(from, to))
	case loaded:
		return float64(r.home.loaded[from])
	}
	return float64(r.home.empty[from])
}

func (r *route) finish() float64 { return r.ready + r.duration }

// nextTrip is the empty trip that follows all its work.
func (r *route) nextTrip() *trip {
	if r.last == nil {
		return r.trips[0]
	}
	return r.trips[r.last.slot+1]
}

// takes reports whether a route may have an arc.
func (p *plan) takes(r *route, arc roads.Arc) bool {
	t := r.services[arc].task
	return r.plannable(arc) && (!p.facts[t].skipped || !p.shift.Avoids(r.vehicle, t))
}

// takesAll is takes for arcs that another route had.
func (p *plan) takesAll(r *route, arcs []roads.Arc) bool {
	return len(p.classes) == 1 && !p.anySkipped || !slices.ContainsFunc(arcs, func(arc roads.Arc) bool { return !p.takes(r, arc) })
}

// prohibitive is the price of each unit of time beyond a vehicle's shift. It outweighs any work gained.
const prohibitive = 1e6

// priceRoute brings a route's sums, and the surroundings of its trips, up to date with those trips' tasks.
func (p *plan) priceRoute(r *route) {
	if len(r.trips[len(r.trips)-1].arcs) > 0 {
		p.addTrip(r)
	}
	r.last, r.joins, r.duration, r.phaseEnds = nil, 0, 0, [maxPhases]float64{}
	at, loaded, rank, inOrder := r.start, !r.full, uint8(0), true
	for _, t := range r.trips {
		t.previous, t.loaded, t.lowest = at, loaded, rank
		if n := len(t.arcs); n > 0 {
			first, last := &r.services[t.arcs[0]], &r.services[t.arcs[n-1]]
			t.entry = t.toFirst(first.from)
			r.joins, r.duration = r.joins+t.entry, r.duration+t.deadhead+t.serve+t.detours
			if p.classed {
				inOrder, rank = inOrder && p.facts[first.task].rank >= rank, p.facts[last.task].rank
				r.phaseEnds[p.facts[first.task].phase()] += t.entry
				r.phaseEnds[p.facts[last.task].phase()] += t.detours
				for k, work := range t.work {
					r.phaseEnds[k] += work
				}
			}
			at, loaded, r.last = last.to, true, t
		}
	}
	exit := r.drive(at, loaded, roads.None)
	r.joins += exit
	r.duration += r.joins
	next, rank := roads.Place(roads.None), uint8(math.MaxUint8)
	for _, t := range slices.Backward(r.trips) {
		if t.next, t.highest, t.exit = next, rank, exit; len(t.arcs) == 0 {
			t.entry = exit
		} else {
			first := &r.services[t.arcs[0]]
			next, rank, exit = first.from, p.facts[first.task].rank, t.entry
		}
	}
	r.cost = r.joins + p.finishWeight*max(r.finish()-p.evenFinish, 0)
	if r.last != nil {
		r.cost += prohibitive * max(r.duration-r.limit, 0)
	}
	for k, end := 0, r.ready; k < p.phases(); k++ {
		if k > 0 && !math.IsInf(p.evenPhaseEnds[k-1], 1) {
			end = max(end, p.evenPhaseEnds[k-1]) // a vehicle that is early must wait for the fleet
		}
		end += r.phaseEnds[k]
		r.phaseEnds[k] = end
		r.cost += p.phaseLateness(k, end)
	}
	if !inOrder {
		r.cost += prohibitive * far
	}
}

// phaseWeight is the price of each unit of time by which a vehicle ends a phase late. The others may
// not begin the next class until then, and a gritting fleet is judged by when each class is clear.
const phaseWeight = 2

// phaseLateness is the price of ending a phase at a time. It grows faster than the delay, as one very late
// vehicle holds up the whole fleet.
func (p *plan) phaseLateness(phase int, end float64) float64 {
	late := end - p.evenPhaseEnds[phase]
	if late <= 0 {
		return 0
	}
	const steepness = 4
	return phaseWeight * late * (1 + steepness*late/(p.evenPhaseEnds[phase]+1))
}

// delayCost is what a route's lateness would rise by if work of a phase took longer.
func (p *plan) delayCost(r *route, phase int, longer float64) float64 {
	late := r.finish() - p.evenFinish
	cost := p.finishWeight * (max(late+longer, 0) - max(late, 0))
	for k := phase; k < p.phases(); k++ {
		cost += p.phaseLateness(k, r.phaseEnds[k]+longer) - p.phaseLateness(k, r.phaseEnds[k])
	}
	return cost
}

// No vehicle is late until the fleet's remaining work, shared evenly, would have taken finishSlack longer.
// Chance alone spreads the finish times by that much, so evening them out further would not pay.
const finishSlack = 0.1

// schedule updates the times that lateness is measured against: when the fleet would finish each phase,
// and the day, if its work were shared evenly.
func (p *plan) schedule() {
	p.evenFinish = 0
	for _, r := range p.routes {
		p.evenFinish += (r.finish() + finishSlack*r.duration) / float64(len(p.routes))
	}
	if p.finishWeight > 0 {
		p.finishWeight = p.settings.FinishWeight / float64(max(p.lateWithoutRelief(), 1))
	}
	// A phase's ends depend on when the one before ends, so the routes are priced again after each.
	for k := range max(p.phases(), 1) {
		p.evenPhaseEnds[k] = 0
		for _, r := range p.routes {
			p.evenPhaseEnds[k] += r.phaseEnds[k] / float64(len(p.routes))
		}
		for _, r := range p.routes {
			p.priceRoute(r)
		}
	}
}

// lateWithoutRelief is how many more routes end late than there are idle vehicles to relieve them. The day ends
// sooner only if all of them do, so they share the price of a late finish.
func (p *plan) lateWithoutRelief() (n int) {
	for _, r := range p.routes {
		switch {
		case r.last == nil && r.full:
			n--
		case r.finish() > p.evenFinish:
			n++
		}
	}
	return n
}
