package lookahead

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// A shift does not follow its plan to the letter: the search goes on, and vehicles help one another.
// This file holds a forecast's allowances for that.

// searchToCome is the share of the first plan's rounds of search that is still to be made.
func (p *plan) searchToCome() float64 {
	return min(float64(p.shift.Books().PlanRounds)/townRounds, 1)
}

// deadheadKept is the share of the driving between tasks that is expected to outlast the rounds of search
// still to come. The gains are those typical of the real maps in the benchmarks.
func (p *plan) deadheadKept() float64 {
	const townGain, countyGain = 0.05, 0.15
	toCome := p.searchToCome()
	switch {
	case p.limited && p.cut < 2*p.ranks:
		return 1 // the time that is saved goes to more work
	case p.routes[0].Exact():
		return 1 - townGain*toCome*toCome
	}
	return 1 - countyGain*toCome*toCome
}

// recourseKept is the share of the charge for overflows that is expected to be paid. The more trips there
// are, the likelier it is that one has room for what another leaves.
func (p *plan) recourseKept() float64 {
	const tripsThatHalveIt = 30
	return tripsThatHalveIt / (tripsThatHalveIt + p.tripsWithTasks())
}

func (p *plan) tripsWithTasks() (n float64) {
	for _, t := range p.trips {
		n += float64(min(len(t.arcs), 1))
	}
	return n
}

// longStreetDetours is the expected cost of a route's refills on those of some streets that take more than a
// whole load. No repair of the plan avoids them.
func (p *plan) longStreetDetours(r *route, arcs ...roads.Arc) (cost float64) {
	const uncertainLoads = 8
	for _, arc := range arcs {
		if !r.plannable(arc) {
			continue
		}
		d := remaining(p.shift.Task(p.g.TaskOf(arc)), p.shift.Options().ActualDemand)
		sure := max(math.Floor(d.mean/r.capacity)-uncertainLoads/2, 0)
		refills := sure
		for load := 1.0; load <= uncertainLoads; load++ {
			refills += overflowChance((sure+load)*r.capacity-d.mean, d.variance)
		}
		cost += refills * r.services[arc].refillDetour
	}
	return cost
}

// heldStreetDetours is longStreetDetours for the task that a vehicle holds, which is not in the plan.
func (p *plan) heldStreetDetours(r *route) float64 {
	v := p.shift.Vehicle(r.vehicle)
	if v.Activity != dispatch.Serving || len(v.Path) == 0 || !v.Path[len(v.Path)-1].Serve {
		return 0
	}
	return p.longStreetDetours(r, v.Path[len(v.Path)-1].Arc)
}

// shareLaterTrips changes the routes' finish times as takeTrip will: a vehicle that has run out of work takes
// a trip that the latest one has not begun.
func (p *plan) shareLaterTrips(finish []float64) {
	later := make([][]*trip, len(p.routes))
	for i, r := range p.routes {
		later[i] = slices.DeleteFunc(slices.Clone(r.trips[1:]), func(t *trip) bool { return len(t.arcs) == 0 })
	}
	for {
		late := slices.Index(finish, slices.Max(finish))
		if len(later[late]) == 0 {
			return
		}
		t, helper := later[late][len(later[late])-1], late
		for i, r := range p.routes {
			if finish[i] < finish[helper] && r.capacity >= t.route.capacity && p.takesAll(r, t.arcs) {
				helper = i
			}
		}
		first, last := &t.route.services[t.arcs[0]], &t.route.services[t.arcs[len(t.arcs)-1]]
		length := (float64(t.route.fromSite[first.from]+t.route.toSite[last.to]) + t.deadhead + t.serve + t.detours) * p.unit
		if finish[helper]+length >= finish[late] {
			return
		}
		finish[late], finish[helper], later[late] = finish[late]-length, finish[helper]+length, later[late][:len(later[late])-1]
	}
}

// allowForSearch shortens the late routes as the rounds of search still to come are expected to. An idle vehicle
// relieves a route if the time saved is worth another drive out and back. With none idle, long routes trade streets
// until none is late. Vehicles of different sizes can do little of either.
func (p *plan) allowForSearch(finish []float64) {
	const longRouteTasks = 100
	if p.finishWeight == 0 || len(p.classes) > 1 {
		return
	}
	now := p.shift.Books().Time
	even, anyIdle := now, false
	for i, r := range p.routes {
		even, anyIdle = even+(finish[i]-now)*(1+finishSlack)/float64(len(p.routes)), anyIdle || r.last == nil
	}
	for i, r := range p.routes {
		if late := max(finish[i]-even, 0); anyIdle {
			finish[i] -= p.searchToCome() * max(late-r.joins*p.unit/p.finishWeight, 0)
		} else if len(p.tasks) > longRouteTasks*len(p.routes) {
			finish[i] -= p.searchToCome() * late
		}
	}
}

// helpedWith is how much of the refill detours on a street of several loads other vehicles are expected to drive.
func (p *plan) helpedWith(detours float64) float64 {
	if len(p.routes) == 1 || p.limited {
		return 0
	}
	return detours / 2
}

// allowForLaterTrips brings the finish times of a busy fleet together. Its work is shared out again all day, so
// only about the last trip and a half of each route is left uneven.
func (p *plan) allowForLaterTrips(finish []float64) {
	const unevenTrips = 1.5
	if p.finishWeight == 0 || len(p.classes) > 1 || slices.ContainsFunc(p.routes, func(r *route) bool { return r.last == nil }) {
		return
	}
	vehicles, mean := float64(len(p.routes)), 0.0
	for _, time := range finish {
		mean += time / vehicles
	}
	kept := min(unevenTrips*vehicles/p.tripsWithTasks(), 1)
	for i := range finish {
		finish[i] -= (1 - kept) * max(finish[i]-mean, 0)
	}
}

// allowForChance delays the last route. The more routes are due to end at about that time, the later the
// unluckiest of them will.
func (p *plan) allowForChance(finish []float64) {
	// The vehicles even out most of their luck, so the delay is a small part of the spread of a street's cost.
	const aboutThen, delayPerSpread = 0.9, 0.05
	now, last := p.shift.Books().Time, slices.Index(finish, slices.Max(finish))
	toGo, rivals := finish[last]-now, 0.0
	for i, r := range p.routes {
		if r.last != nil && finish[i]-now >= aboutThen*toGo {
			rivals++
		}
	}
	cost, sd := 0.0, 0.0
	for _, t := range p.tasks {
		e := p.specs[t].Arcs[0].Edge()
		cost, sd = cost+p.g.Cost(e), sd+p.g.CostSD(e)
	}
	if rivals > 1 && toGo > 0 && cost > 0 {
		finish[last] += toGo * delayPerSpread * sd / cost * math.Log(rivals)
	}
}
