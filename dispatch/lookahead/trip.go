package lookahead

import (
	"math"
	"sort"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// trip is the tasks that a vehicle serves on one load. It may be empty, and then costs nothing.
type trip struct {
	// id is its index in plan.trips, and slot that in its route's.
	id    int32
	slot  int
	route *route
	// room is the capacity expected to be free as it begins, and roomVariance its variance.
	room, roomVariance float64
	surroundings
	contents
	history
}

// contents are a trip's tasks and the sums over them. They leave out the drives to its first task and from its last.
type contents struct {
	arcs []roads.Arc
	// deadhead is the driving between its tasks.
	deadhead, serve float64
	// work splits deadhead and serve by phase. A drive belongs to the phase of the task that it leads to.
	work           [maxPhases]float64
	mean, variance float64
	// overflow is the chance that the trip's demand exceeds its room, and recourse the expected cost
	// of the refill detour that follows.
	overflow, recourse float64
	// cheapestDetour is the smallest refill detour among the tasks where the vehicle may run out.
	cheapestDetour float64
	// detours is the time of the refills that its expected demand forces, as on a street longer than one load.
	detours float64
	cost    float64
}

func (c *contents) copyFrom(from *contents) {
	arcs := c.arcs[:0]
	*c = *from
	arcs = append(arcs, from.arcs...)
	c.arcs = arcs
}

// surroundings are what the rest of its route means to a trip. priceRoute keeps them up to date.
type surroundings struct {
	// previous is where the work before it ends, and next where the work after it begins, or roads.None for home.
	previous, next roads.Place
	// loaded says that the vehicle has a load at previous.
	loaded bool
	// entry is the cost from previous to its first task, and exit that from its last task to next.
	// For an empty trip both are the cost from previous to next.
	entry, exit float64
	// Its tasks' ranks must be from lowest to highest, as a route takes the priority classes in order.
	lowest, highest uint8
}

// toFirst is the cost of reaching a place as the trip's first task. Only a vehicle's first trip goes on with its load.
func (t *trip) toFirst(at roads.Place) float64 {
	return t.route.drive(t.previous, t.loaded && t.slot > 0, at)
}

// link is the deadheading between whatever is either side of position i.
func (t *trip) link(i int) float64 {
	switch i {
	case 0:
		return t.entry
	case len(t.arcs):
		return t.exit
	}
	return t.route.class.between(t.arcs[i-1], t.arcs[i])
}

func (p *plan) rank(arc roads.Arc) uint8 { return p.facts[p.g.TaskOf(arc)].rank }

// span is the first and last position at which a trip may take a task of a rank. With none, first is above last.
func (p *plan) span(t *trip, rank uint8) (first, last int) {
	n := len(t.arcs)
	switch {
	case p.ranks == 1:
		return 0, n
	case rank < t.lowest || rank > t.highest:
		return 1, 0
	}
	return sort.Search(n, func(i int) bool { return p.rank(t.arcs[i]) >= rank }), sort.Search(n, func(i int) bool { return p.rank(t.arcs[i]) > rank })
}

// count adds the task at position i to the trip's sums, or with a sign of -1 takes it out of them.
func (p *plan) count(t *trip, i int, sign float64) {
	service := &t.route.services[t.arcs[i]]
	f := &p.facts[service.task]
	t.serve, t.mean, t.variance = t.serve+sign*service.serve, t.mean+sign*f.mean, t.variance+sign*f.variance
	t.work[f.phase()] += sign * service.serve
}

// countLink is count for the drive to position i, if that has a task either side.
func (p *plan) countLink(t *trip, i int, sign float64) {
	if i > 0 && i < len(t.arcs) {
		cost := sign * t.route.class.between(t.arcs[i-1], t.arcs[i])
		t.deadhead += cost
		t.work[p.facts[t.route.services[t.arcs[i]].task].phase()] += cost
	}
}

// recompute works out a trip's sums from its tasks, and prices it. The caller must then price its route.
func (p *plan) recompute(t *trip) {
	t.contents = contents{arcs: t.arcs}
	for i := range t.arcs {
		p.count(t, i, 1)
		p.countLink(t, i, 1)
	}
	p.price(t)
}

// tailTasks is how many tasks at the end of a trip get their own chance of running out. The chance of
// running out earlier is charged to the first of them.
const tailTasks = 8

// price computes a trip's overflow chance, recourse and cost from its sums. The recourse adds up, for
// each of the last tasks, the chance of running out there times its refill detour.
func (p *plan) price(t *trip) {
	services, n := t.route.services, len(t.arcs)
	if n == 0 {
		t.contents = contents{arcs: t.arcs, cheapestDetour: far}
		return
	}
	spare, variance := t.room-t.mean, t.roomVariance+t.variance
	t.overflow, t.recourse, t.cheapestDetour = overflowChance(spare, variance), 0, services[t.arcs[n-1]].refillDetour
	for i, by := n-1, t.overflow; by > 0; i-- {
		service, earlier := &services[t.arcs[i]], 0.0
		if i > 0 && n-i < tailTasks {
			spare, variance = spare+p.facts[service.task].mean, variance-p.facts[service.task].variance
			earlier = min(overflowChance(spare, variance), by)
		}
		t.recourse += (by - earlier) * service.refillDetour
		t.cheapestDetour, by = min(t.cheapestDetour, service.refillDetour), earlier
	}
	t.detours = math.Ceil(max(t.mean-t.room, 0)/t.route.capacity) * t.cheapestDetour
	t.cost = t.deadhead + p.risk(t.overflow)*t.recourse + p.overload(t, 0)
}

// risk returns the fraction of the expected refill detour that a trip is charged. It is normally below
// 1, because the vehicle can still refill early and others can help. It rises with the chance of
// overflow, so that the plan does not rely on that.
func (p *plan) risk(overflow float64) float64 {
	return p.settings.Risk + (p.settings.SureRisk-p.settings.Risk)*overflow*overflow
}

// overload returns the penalty for expected demand above a trip's room, after adding more to it.
// Without it, a trip that is sure to overflow could take any amount for the price of one detour.
func (p *plan) overload(t *trip, more float64) float64 {
	if over := t.mean + more - max(t.room, 0); over > 0 {
		return over * p.overloadPrice
	}
	return 0
}
