// Package lookahead is the policy that keeps a plan for the whole fleet's day, and repairs it at every
// decision.
//
// The plan gives each vehicle a route: its trips in order, with a refill between each two, and its way
// home. A trip is the tasks served on one load. A route takes the priority classes in order, and ends within
// its vehicle's shift, so tasks may be left. The plan costs its deadheading (driving without serving), the
// expected cost of running out of capacity, a price for finishing late, and a prize for each task left.
//
// The plan is part of the shift's state, effort is counted in steps rather than time, and the search
// is seeded from that state, so every replica gives the same answers.
package lookahead

import (
	"cmp"
	"math"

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
// goroutine or shift. The rule decides where the plan has no answer.
func Compile(settings contracts.Lookahead, r rule.Rule, g *roads.Graph) (func() dispatch.Policy, error) {
	d := Defaults()
	settings.Effort, settings.Risk = cmp.Or(settings.Effort, d.Effort), cmp.Or(settings.Risk, d.Risk)
	settings.SureRisk = cmp.Or(settings.SureRisk, d.SureRisk)
	given, err := givenPlan(settings, g)
	if err != nil {
		return nil, err
	}
	cache, first := newNetworkCache(g), &firstPlanner{given: given}
	return func() dispatch.Policy {
		return &planner{
			cache: cache, firstPlanner: first, rule: rule.NewEvaluator(r),
			search: search{plan: plan{g: g, specs: g.Jobs(), settings: settings, bySize: map[roads.Size]*sizeClass{}}, neighbours: cache.neighbours, tried: make([]uint64, len(g.Jobs()))},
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

// Choose repairs the plan, and gives the vehicle the first task of its route.
func (p *planner) Choose(d *dispatch.Decision) roads.Arc {
	s := d.Shift()
	p.prepare(s, d.Vehicle())
	own, activity := p.routeOf(d.Vehicle()), s.Vehicle(d.Vehicle()).Activity
	if own == nil || len(p.tasks) == 0 {
		return p.byRule(d)
	}
	p.read()
	fresh := p.needsFirstPlan()
	if fresh {
		d.SetPlanRounds(p.firstPlanner.start(&p.search))
		own = p.routeOf(d.Vehicle())
	}
	p.rng.Seed(stateHash(s, d.Vehicle(), p.tasks), 1)
	p.complete()
	if p.takeTrip(own); activity == dispatch.StandingBy && own.last == nil {
		return p.withoutTask(d, own)
	}
	// A vehicle that signs on is not kept waiting, as the rest of the fleet is likely to be just behind it. But
	// where each has few tasks, the first of them settles its route, and later search would come too late.
	signsOn := activity == dispatch.Expected && (p.placed() > longTrip*len(p.routes) || fresh)
	if left := s.Books().PlanRounds; left > 0 && !signsOn && activity != dispatch.StandingBy {
		p.improve(left)
		d.SetPlanRounds(left - 1)
	}
	steps := min(p.settings.Effort, p.settings.Effort*p.placed()/fewTasks+10)
	if !own.Exact() {
		steps = (steps + 1) / 2 // a step takes several times as long on so large a network
	}
	p.anneal(annealing{steps: steps, startTemp: repairTemp, endTemp: repairTemp / 4, focus: own})
	p.takeTrip(own)
	for _, r := range p.routes {
		if r != own && r.last == nil && s.Vehicle(r.vehicle).Activity == dispatch.StandingBy {
			p.takeTrip(r)
		}
	}
	arc := p.nextTask(d, own)
	if arc != roads.None {
		if at := p.positions[p.g.TaskOf(arc)]; at.trip >= 0 {
			p.remove(p.trips[at.trip], int(at.index), 1)
		}
		own.full = false // so that its later trips stay later
	}
	p.write(d)
	if p.hasWorkForOthers(own) {
		d.CallOut()
	}
	return arc
}

// prepare picks the distances that match the shift, and resets the plan.
func (p *planner) prepare(s *dispatch.Shift, deciding dispatch.VehicleIndex) {
	p.shift, p.deciding = s, deciding
	p.classify(s)
	p.restart()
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
