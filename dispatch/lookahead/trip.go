package lookahead

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// tripStart is where and how a trip begins.
type tripStart struct {
	vehicle dispatch.VehicleIndex
	class   *sizeClass
	*distances
	// start is roads.None for a free trip, which leaves from the best site.
	start roads.Place
	// full says that the vehicle will have its whole capacity available there.
	full bool
	// room is the capacity expected to be left there, and roomVariance its variance.
	room, roomVariance float64
	// ready is when the trip can begin, and timeLeft how much working time is then left.
	ready, timeLeft float64
}

// totals are the sums over a trip's tasks.
type totals struct {
	deadhead, serve float64
	mean, variance  float64
	// overflow is the chance that the trip's demand exceeds its room, and recourse the expected cost
	// of the refill detour that follows.
	overflow, recourse float64
	// cheapestDetour is the smallest refill detour among the tasks where the vehicle may run out.
	cheapestDetour float64
	cost           float64
}

type trip struct {
	tripStart
	totals
	arcs []roads.Arc
}

func (t *trip) copyFrom(from *trip) {
	t.totals, t.arcs = from.totals, append(t.arcs[:0], from.arcs...)
}

// demand is the estimate of a task's remaining demand.
type demand struct{ mean, variance float64 }

// remaining is the mean and variance of a task's demand, less what has been served. For a
// part-served task they are those of the truncated normal.
func remaining(t *dispatch.TaskState, demandKnown bool) demand {
	d := demand{t.Remaining, t.DemandSD * t.DemandSD}
	if t.Served > 0 {
		if d.variance = max(d.variance-t.Remaining*(t.Remaining+t.Served-t.Demand), 0); demandKnown {
			d.variance = 0
		}
	}
	return d
}

// The normal tail is tabulated out to tailEnd standard deviations either way.
const (
	tailEnd   = 3.0
	tailSteps = 32
)

var tail = func() (table [2*tailEnd*tailSteps + 2]float64) {
	floor := distuv.UnitNormal.Survival(tailEnd)
	for i := range table {
		// Rounding hides the last bits, in which processors' Erfc may differ.
		p := (distuv.UnitNormal.Survival(float64(i)/tailSteps-tailEnd) - floor) / (1 - 2*floor)
		table[i] = math.Round(max(p, 0)*1e9) / 1e9
	}
	return table
}()

// overflowChance returns the chance that a normally distributed load exceeds the capacity, given the
// mean spare capacity and its variance.
func overflowChance(spare, variance float64) float64 {
	if spare*spare >= tailEnd*tailEnd*variance {
		if spare < 0 {
			return 1
		}
		return 0
	}
	x := (spare/math.Sqrt(variance) + tailEnd) * tailSteps
	i := int(x)
	return tail[i] + (tail[i+1]-tail[i])*(x-float64(i))
}

// tailTasks is how many tasks at the end of a trip get their own chance of running out. The chance of
// running out earlier is charged to the first of them.
const tailTasks = 8

// before and after are the places either side of position i of a trip.
func (p *plan) before(t *trip, i int) roads.Place {
	if i == 0 {
		return t.start
	}
	return t.services[t.arcs[i-1]].to
}

func (p *plan) after(t *trip, i int) roads.Place {
	if i == len(t.arcs) {
		return roads.None
	}
	return t.services[t.arcs[i]].from
}

// link returns the deadheading between the tasks either side of position i. It is 0 for a full vehicle
// with no tasks, which need not move.
func (p *plan) link(t *trip, i int) float64 {
	if len(t.arcs) == 0 && t.full {
		return 0
	}
	return t.gap(p.before(t, i), p.after(t, i))
}

// recompute works out a trip's totals from its tasks.
func (p *plan) recompute(t *trip) {
	t.totals = totals{deadhead: p.link(t, len(t.arcs))}
	at := t.start
	for _, arc := range t.arcs {
		service := &t.services[arc]
		d := p.demands[service.task]
		if t.deadhead += t.gap(at, service.from); service.refillDetour > math.MaxFloat64 {
			t.deadhead = math.Inf(1) // the task came from a trip of another class
		}
		t.serve, t.mean, t.variance, at = t.serve+service.serve, t.mean+d.mean, t.variance+d.variance, service.to
	}
	p.price(t)
}

// price computes a trip's overflow chance, recourse and cost from its sums. The recourse adds up, for
// each of the last tasks, the chance of running out there times its refill detour.
func (p *plan) price(t *trip) {
	spare, variance := t.room-t.mean, t.roomVariance+t.variance
	t.overflow, t.recourse, t.cheapestDetour = 0, 0, math.Inf(1)
	if n := len(t.arcs); n > 0 {
		t.overflow, t.cheapestDetour = overflowChance(spare, variance), t.services[t.arcs[n-1]].refillDetour
	}
	for i, by := len(t.arcs)-1, t.overflow; by > 0; i-- {
		service, earlier := &t.services[t.arcs[i]], 0.0
		if i > 0 && len(t.arcs)-i < tailTasks {
			spare, variance = spare+p.demands[service.task].mean, variance-p.demands[service.task].variance
			earlier = min(overflowChance(spare, variance), by)
		}
		t.recourse += (by - earlier) * service.refillDetour
		t.cheapestDetour, by = min(t.cheapestDetour, service.refillDetour), earlier
	}
	t.cost = t.deadhead + p.risk(t.overflow)*t.recourse + p.overload(t, 0) + p.lateness(t, t.deadhead+t.serve)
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

// overtimePrice is the penalty per unit of time beyond a vehicle's shift. It is high, so that the
// search prefers almost any plan without overtime.
const overtimePrice = 50

// lateness returns the penalty for ending a trip after the fleet's balanced finish time, and for
// ending it after the vehicle's shift.
func (p *plan) lateness(t *trip, duration float64) float64 {
	if !p.timed || duration == 0 {
		return 0
	}
	return p.settings.FinishWeight*max(t.ready+duration-p.balancedFinish, 0) + overtimePrice*max(duration-t.timeLeft, 0)
}
