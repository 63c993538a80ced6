package lookahead

import (
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// plan is the working copy of a shift's plan. It is read from the shift at every decision and written
// back afterwards, so it holds no state that another replica would lack.
type plan struct {
	g        *roads.Graph
	specs    []roads.Job
	settings contracts.Lookahead
	shift    *dispatch.Shift
	// deciding is the vehicle that needs a task, or dispatch.Nobody.
	deciding dispatch.VehicleIndex
	// classes are those of the shift's vehicles. unit is the cost of one unit of their distances.
	classes []*sizeClass
	bySize  map[roads.Size]*sizeClass
	unit    float64

	// routes are those of the vehicles that can work, and trips all of theirs.
	routes []*route
	trips  []*trip
	// tasks lists the tasks to plan. facts and positions are indexed by task.
	tasks     []roads.Task
	facts     []facts
	positions []position
	// ranks is the number of priority classes among the tasks.
	ranks int
	// classed says that the shift has or had several.
	classed, anySkipped bool
	// limited says that some vehicle has a shift length, so that tasks may have to be left.
	limited bool
	prizes

	overloadPrice            float64
	finishWeight, evenFinish float64
	evenPhaseEnds            [maxPhases]float64

	// linked is scratch for reading a trip.
	linked []roads.Arc
}

// facts are what a plan depends on of a task.
type facts struct {
	demand
	// rank numbers the priority classes that have tasks, from 0 for the highest.
	rank                 uint8
	carriedOver, skipped bool
}

func (f *facts) phase() int { return min(int(f.rank), maxPhases-1) }

// phases is how many phases there are to share out evenly. It is 0 in a shift of one class.
func (p *plan) phases() int {
	if !p.classed {
		return 0
	}
	return min(p.ranks, maxPhases)
}

// position locates a task in the plan: its trip, and its index in that trip.
type position struct{ trip, index int32 }

// These are the values of position.trip for a task that is in no trip.
const (
	unplaced = -1 // still to be inserted, or left for want of time
	ignored  = -2 // not part of this plan
)

// index records the positions of a trip's tasks from index i onwards.
func (p *plan) index(t *trip, i int) {
	for services := t.route.services; i < len(t.arcs); i++ {
		p.positions[services[t.arcs[i]].task] = position{t.id, int32(i)}
	}
}

// reuse lengthens a list by one, and returns the new element. It keeps the memory of an earlier plan.
func reuse[T route | trip](list *[]*T) *T {
	n := len(*list)
	if *list = slices.Grow(*list, 1)[:n+1]; (*list)[n] == nil {
		(*list)[n] = new(T)
	}
	return (*list)[n]
}

func (p *plan) addRoute(start routeStart, class *sizeClass) {
	r := reuse(&p.routes)
	*r = route{routeStart: start, class: class, trips: r.trips[:0]}
	p.addTrip(r)
	p.addTrip(r)
	r.trips[0].room, r.trips[0].roomVariance = start.room, start.roomVariance
}

func (p *plan) addTrip(r *route) {
	t := reuse(&p.trips)
	*t = trip{
		id: int32(len(p.trips) - 1), slot: len(r.trips), route: r, room: r.capacity,
		contents: contents{arcs: t.arcs[:0], cheapestDetour: far}, history: history{last: t.last, best: t.best},
	}
	r.trips = append(r.trips, t)
}

func (p *plan) routeOf(v dispatch.VehicleIndex) *route {
	if i, found := slices.BinarySearchFunc(p.routes, v, func(r *route, v dispatch.VehicleIndex) int { return int(r.vehicle - v) }); found {
		return p.routes[i]
	}
	return nil
}

// add puts an arc at position i of a trip.
func (p *plan) add(t *trip, i int, arc roads.Arc) {
	p.countLink(t, i, -1)
	t.arcs = slices.Insert(t.arcs, i, arc)
	p.count(t, i, 1)
	p.countLink(t, i, 1)
	p.countLink(t, i+1, 1)
	p.index(t, i)
	p.price(t)
	p.priceRoute(t.route)
}

// remove takes n tasks out of a trip, from position first on.
func (p *plan) remove(t *trip, first, n int) {
	for i := first; i < first+n; i++ {
		p.count(t, i, -1)
		p.countLink(t, i, -1)
		p.positions[t.route.services[t.arcs[i]].task].trip = unplaced
	}
	p.countLink(t, first+n, -1)
	t.arcs = append(t.arcs[:first], t.arcs[first+n:]...)
	p.countLink(t, first, 1)
	p.index(t, first)
	p.price(t)
	p.priceRoute(t.route)
}

// refresh brings everything up to date after a trip's arcs were changed directly.
func (p *plan) refresh(t *trip) {
	p.index(t, 0)
	p.recompute(t)
	p.priceRoute(t.route)
}

// fill appends to a trip those arcs that are unplaced and that it may have. The trip must follow all other work of its route.
func (p *plan) fill(t *trip, arcs []roads.Arc) {
	rank := t.lowest
	if n := len(t.arcs); n > 0 {
		rank = p.rank(t.arcs[n-1])
	}
	for _, arc := range arcs {
		task := t.route.services[arc].task
		if p.positions[task].trip == unplaced && p.facts[task].rank >= rank && p.takes(t.route, arc) {
			p.positions[task], rank = position{t.id, int32(len(t.arcs))}, p.facts[task].rank
			t.arcs = append(t.arcs, arc)
		}
	}
	p.recompute(t)
	p.priceRoute(t.route)
}

// clear takes every task out of its trip.
func (p *plan) clear() {
	for _, t := range p.trips {
		p.remove(t, 0, len(t.arcs))
	}
}

// placed counts the tasks that are in a trip.
func (p *plan) placed() (n int) {
	for _, t := range p.trips {
		n += len(t.arcs)
	}
	return n
}

// cost is what the search minimises.
func (p *plan) cost() (total float64) {
	for _, t := range p.trips {
		total += t.cost
	}
	for _, r := range p.routes {
		total += r.cost
	}
	for _, t := range p.tasks {
		if p.positions[t].trip == unplaced {
			total += p.prize(t)
		}
	}
	return total
}
