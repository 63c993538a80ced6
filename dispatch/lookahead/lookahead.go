// Package lookahead is the policy that keeps a plan for the whole fleet, and repairs it at every
// decision.
//
// The plan puts every waiting task in a trip, which is a sequence of tasks that ends at a refill site.
// Each vehicle has one trip, starting where it will make its next decision. The other trips are called
// free: they start at a refill site and have no vehicle yet. A trip costs its deadheading (driving
// without serving) plus the expected cost of running out of capacity.
//
// The plan is part of the shift's state, effort is counted in steps rather than time, and the search
// is seeded from that state, so every replica gives the same answers.
package lookahead

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/rule"
)

// Defaults returns the built-in policy's settings. They also replace any setting left at 0, except
// FinishWeight, for which 0 is a valid choice.
func Defaults() contracts.Lookahead {
	return contracts.Lookahead{Effort: 100, Risk: 0.5, SureRisk: 0.9, FinishWeight: 0.3}
}

// Compile prepares the policy for a network, and returns a function that makes one for each
// goroutine or shift. On a network too large to plan, the rule decides alone.
func Compile(settings contracts.Lookahead, r rule.Rule, g *roads.Graph) (func() dispatch.Policy, error) {
	if g.Nodes() > roads.MaxMatrixNodes && !g.HasTurns() {
		return func() dispatch.Policy { return rule.NewEvaluator(r) }, nil
	}
	d := Defaults()
	settings.Effort, settings.Risk = cmp.Or(settings.Effort, d.Effort), cmp.Or(settings.Risk, d.Risk)
	settings.SureRisk = cmp.Or(settings.SureRisk, d.SureRisk)
	given, err := firstPlan(settings, g)
	if err != nil {
		return nil, err
	}
	cache, first := newNetworkCache(g), &firstPlanner{rule: r, given: given}
	return func() dispatch.Policy {
		return &planner{
			cache: cache, firstPlanner: first, rule: rule.NewEvaluator(r),
			search: search{plan: plan{g: g, settings: settings, bySize: map[roads.Size]*sizeClass{}}, specs: g.Jobs()},
		}
	}, nil
}

const (
	// With fewer than fewTasks tasks left, a decision uses proportionally less effort.
	fewTasks = 20
	// repairTemp is the starting temperature of a decision's search. It is low, so that a decision
	// makes small repairs and keeps the rest of the plan.
	repairTemp = 0.05
)

type planner struct {
	search
	cache        *networkCache
	firstPlanner *firstPlanner
	rule         *rule.Evaluator
}

// Choose repairs the plan, and gives the vehicle the first task of its trip.
func (p *planner) Choose(d *dispatch.Decision) roads.Arc {
	if !p.awaitDistances() {
		return p.rule.Choose(d)
	}
	s := d.Shift()
	p.prepare(s, d.Vehicle())
	own := p.tripOf(d.Vehicle())
	if own < 0 || len(p.tasks) == 0 {
		return p.rule.Choose(d)
	}
	p.read(s)
	missing := p.countUnplaced()
	if missing == 0 && s.Vehicle(d.Vehicle()).Activity == dispatch.StandingBy && p.longestAvailable(own) < 0 {
		return p.withoutTrip(d, own)
	}
	seed := stateHash(s, d.Vehicle(), p.tasks)
	if missing > len(p.tasks)/2 {
		p.firstPlanner.start(p, s, d.Vehicle(), seed)
	}
	p.rng.Seed(seed, 1)
	p.complete()
	p.takeTrip(own)
	p.anneal(min(p.settings.Effort, p.settings.Effort*len(p.tasks)/fewTasks+10), repairTemp, repairTemp/4, own)
	p.takeTrip(own)

	var arc roads.Arc
	if t := &p.trips[own]; len(t.arcs) == 0 {
		arc = p.withoutTrip(d, own)
	} else if arc = t.arcs[0]; !d.Allows(arc) {
		arc = p.rule.Choose(d)
	}
	if arc != roads.None {
		p.drop(p.g.TaskOf(arc))
	}
	p.write(d)
	if slices.ContainsFunc(p.trips, func(t trip) bool { return len(t.arcs) > 0 && t.full && t.vehicle != d.Vehicle() }) {
		d.CallOut()
	}
	return arc
}

// prepare picks the distances that match the shift, and resets the plan.
func (p *planner) prepare(s *dispatch.Shift, deciding dispatch.VehicleIndex) {
	p.neighbours = p.cache.neighbours()
	p.classify(s)
	p.reset(s, deciding)
}

// longestAvailable returns the longest trip that the vehicle of trip own could start, or -1 if there
// is none. A full vehicle may also take a free trip, or the trip of another full vehicle with the same
// capacity and starting point.
func (p *plan) longestAvailable(own int) int {
	o, best, longest := &p.trips[own], -1, -1.0
	for i := range p.trips {
		t := &p.trips[i]
		length := t.deadhead + t.serve
		switch {
		case len(t.arcs) == 0 || length <= longest || t.class != o.class:
		case i == own, o.full && i >= p.vehicleTrips && len(o.arcs) == 0,
			o.full && t.full && t.room == o.room && length <= o.timeLeft && (t.start == o.start || i >= p.vehicleTrips && o.fromSite[o.start] == 0):
			best, longest = i, length
		}
	}
	return best
}

// takeTrip gives a vehicle the longest trip available to it. Starting long trips first leaves the
// short ones to even out finish times and to absorb tasks that did not fit elsewhere.
func (p *plan) takeTrip(own int) {
	if i := p.longestAvailable(own); i >= 0 && i != own {
		p.exchange(own, i)
	}
}

// withoutTrip decides for a vehicle whose trip is empty. It normally returns roads.None, which sends
// the vehicle to refill or stand by. The rule picks a task instead if the vehicle could not work again
// after refilling, or if priority classes outside the plan may have work for it.
func (p *planner) withoutTrip(d *dispatch.Decision, own int) roads.Arc {
	if !p.trips[own].full {
		if slices.ContainsFunc(p.trips[p.vehicleTrips:], func(t trip) bool { return len(t.arcs) > 0 }) && !d.WorthRefilling() {
			return p.rule.Choose(d)
		}
		return roads.None
	}
	if d.Shift().SeveralClasses() {
		return p.rule.Choose(d)
	}
	return roads.None
}

// drop takes a task out of the plan.
func (p *plan) drop(task roads.Task) {
	if at := p.positions[task]; at.trip >= 0 {
		t := &p.trips[at.trip]
		t.arcs = slices.Delete(t.arcs, int(at.index), int(at.index)+1)
	}
	p.positions[task].trip = ignored
}

// stateHash hashes the state that a plan depends on, to seed the search. Names and reported costs are
// left out, so that renaming vehicles or streets does not change the plan.
func stateHash(s *dispatch.Shift, deciding dispatch.VehicleIndex, tasks []roads.Task) uint64 {
	h := uint64(deciding)
	mix := func(values ...float64) {
		for _, x := range values {
			h = (h ^ math.Float64bits(x)) * 0x9e3779b97f4a7c15
			h ^= h >> 29
		}
	}
	for _, t := range tasks {
		mix(float64(t), s.Task(t).Remaining)
	}
	for i := range dispatch.VehicleIndex(s.Vehicles()) {
		mix(float64(s.Vehicle(i).Node), s.Vehicle(i).Remaining)
	}
	return h
}
