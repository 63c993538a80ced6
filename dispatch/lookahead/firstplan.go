package lookahead

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// firstPlanner builds the first plan of a shift for all the planners of one policy. That is slow, and
// shifts that start in the same state get the same plan, so it caches the last result.
type firstPlanner struct {
	// given is the policy document's plan, if that is for this network.
	given []dispatch.Trip

	mu     sync.Mutex
	input  firstPlanInput
	result firstPlan
}

// firstPlanInput is everything that a first plan depends on. It is the key of the cache.
type firstPlanInput struct {
	starts []routeStart
	tasks  []roads.Task
	facts  []facts
}

type firstPlan struct {
	trips []dispatch.Trip
	// rounds is how many later decisions are to go on with its search.
	rounds int
}

// A first plan gets firstEffortPerTask times a decision's effort for each task. Its annealing cools from
// firstStartTemp to firstEndTemp. So that no vehicle waits long, a large plan gets only a part of that search
// at once, and the rest in rounds, one at each of the next decisions.
const (
	firstEffortPerTask           = 15
	firstStartTemp, firstEndTemp = 1.5, 0.02
	// A large plan starts cooler, as there is no time to undo much heat.
	largeStartTemp = 0.2
	// So does a small one with turn rules, which ends dearer after much heat.
	turnsStartTemp = 0.5
	// These bound the search that is made at once, in multiples of a decision's effort, to about a second:
	// for few tasks, for a town, and for a county without and with turn rules.
	smallFirstEffort, townFirstEffort, countyFirstEffort, turnsFirstEffort = 1500, 600, 150, 10
	// For few tasks with turn rules there is also a bound on that multiple times the tasks.
	turnsFirstWork = 200_000
	// A town with classes and more than slowClassesTasks gets a third of that, as its steps are slower.
	slowClassesTasks = 2000
	// A round is roundEffort times a decision's effort. There is one for each tasksPerRound tasks, but a town has townRounds.
	roundEffort, tasksPerRound, townRounds = 50, 250, 40
)

// needsFirstPlan reports whether most tasks are in no trip, as at the start of a shift. With shift lengths
// that may be so all day, and only the start counts.
func (p *plan) needsFirstPlan() bool {
	if p.limited {
		return len(p.shift.Visits()) == 0 && p.placed() == 0
	}
	return p.placed() < (len(p.tasks)+1)/2
}

// start replaces the plan with one built from scratch, and returns how many rounds of search it still needs.
func (fp *firstPlanner) start(s *search) (rounds int) {
	input := firstPlanInput{tasks: slices.Clone(s.tasks)}
	for _, r := range s.routes {
		input.starts = append(input.starts, r.routeStart)
	}
	for _, t := range s.tasks {
		input.facts = append(input.facts, s.facts[t])
	}
	fp.mu.Lock()
	result := fp.result
	known := !s.anySkipped && slices.Equal(fp.input.starts, input.starts) && slices.Equal(fp.input.tasks, input.tasks) && slices.Equal(fp.input.facts, input.facts)
	fp.mu.Unlock()
	if !known {
		result = fp.solve(s)
	}
	// Other shifts must not be given an unfinished plan. A large one is worth more than the last, small one.
	if fp.mu.Lock(); !known && !s.stopped() && 2*len(input.tasks) >= len(fp.input.tasks) {
		fp.input, fp.result = input, result
	}
	fp.mu.Unlock()
	// The plan is read afresh either way, so that a replica without the cache goes on in just the same way.
	s.restart()
	s.replace(result.trips)
	return result.rounds
}

func (fp *firstPlanner) solve(s *search) firstPlan {
	s.restart()
	s.rng.Seed(uint64(len(s.tasks)), 0)
	// The policy document's plan takes the place of the search made at once, unless it was made for other work.
	given := slices.Clone(fp.given)
	slices.SortStableFunc(given, func(a, b dispatch.Trip) int { return int(s.rank(a.Arcs[0])) - int(s.rank(b.Arcs[0])) })
	if s.replace(given); 2*s.placed() >= len(s.tasks) {
		s.complete()
		return firstPlan{s.export(), s.rounds(s.placed())}
	}
	s.construct()
	placed := s.placed()
	effort, startTemp, endTemp, rounds := firstEffortPerTask*placed, firstStartTemp, firstEndTemp, s.rounds(placed)
	switch small := len(s.tasks) <= manyTasks; {
	case small && !s.routes[0].Exact():
		effort, startTemp = min(effort, countyFirstEffort), turnsStartTemp
	case small:
		if effort = min(effort, smallFirstEffort); s.g.HasTurns() {
			effort, startTemp = min(effort, turnsFirstWork/max(placed, 1)), turnsStartTemp
		}
	case s.routes[0].Exact():
		effort, startTemp = min(effort, townFirstEffort), largeStartTemp
	case s.g.HasTurns():
		effort, startTemp = min(effort, turnsFirstEffort), 2*firstEndTemp
	default:
		effort, startTemp = min(effort, countyFirstEffort), 2*firstEndTemp
	}
	if s.ranks > 1 && len(s.tasks) > slowClassesTasks && s.routes[0].Exact() {
		effort /= 3
	}
	// The even finish time falls as the plan improves, so it is recomputed after each stage.
	const stages = 4
	steps, ratio := min(s.settings.Effort*effort, maxFirstSteps), math.Pow(endTemp/startTemp, 1.0/stages)
	for stage, temperature := 0, startTemp; stage < stages; stage, temperature = stage+1, temperature*ratio {
		s.anneal(annealing{
			steps: steps / stages, startTemp: temperature, endTemp: temperature * ratio,
			unfinished: rounds > 0 && stage < stages-1, quickSteps: s.quickSteps(placed),
		})
		s.complete()
	}
	return firstPlan{s.export(), rounds}
}

// quickSteps is how many steps of a small first plan's search try only nearby positions, for each one that tries
// them all. The latter take longer the more tasks there are, and longer again with turn rules, estimated
// distances or classes. A low effort leaves time for more of them.
func (s *search) quickSteps(placed int) int {
	const tasksPerQuickStep, nearlyAll = 50, 100
	tasks := placed * min(s.settings.Effort, Defaults().Effort) / Defaults().Effort
	switch slow := s.g.HasTurns() || !s.routes[0].Exact(); {
	case tasks <= tasksPerQuickStep, tasks <= 2*tasksPerQuickStep && !slow:
		return 0
	case s.ranks > 1 || !s.routes[0].Exact():
		return nearlyAll
	case slow:
		return 2 * tasks / tasksPerQuickStep
	}
	return tasks / tasksPerQuickStep
}

// rounds is how many rounds of search follow a first plan of so many tasks.
func (s *search) rounds(tasks int) int {
	if len(s.tasks) <= manyTasks && s.routes[0].Exact() {
		return 0
	}
	return max(tasks/tasksPerRound, min(townRounds, tasks/16))
}

// improve makes one round of the first plan's search, of which so many were left. It cools as they run out.
func (s *search) improve(left int) {
	temperature := firstEndTemp * math.Pow(largeStartTemp/firstEndTemp, min(float64(left)/float64(max(s.rounds(s.placed()), 1)), 1))
	s.anneal(annealing{steps: min(s.settings.Effort*roundEffort, maxFirstSteps), startTemp: temperature, endTemp: temperature, unfinished: true})
	s.complete()
}

// givenPlan reads the plan of a policy document, if it is for this network.
func givenPlan(settings contracts.Lookahead, g *roads.Graph) ([]dispatch.Trip, error) {
	if len(settings.FirstPlan) == 0 || settings.Fingerprint != g.Network().Fingerprint() {
		return nil, nil
	}
	trips := make([]dispatch.Trip, len(settings.FirstPlan))
	for i, trip := range settings.FirstPlan {
		trips[i].Vehicle = dispatch.Nobody
		for j, pass := range trip.Tasks {
			t, ok := g.FindTask(pass.Task)
			arc := roads.Arc(roads.None)
			if ok {
				arc = g.Jobs()[t].Arcs[0].Edge().Arc(pass.Reversed)
			}
			if !ok || !slices.Contains(g.Jobs()[t].Directions(), arc) {
				return nil, contracts.Invalid(fmt.Sprintf("lookahead.first_plan[%d].tasks[%d]", i, j), fmt.Sprintf("%.80q is not a task that can be served that way", pass.Task))
			}
			trips[i].Arcs = append(trips[i].Arcs, arc)
		}
	}
	return slices.DeleteFunc(trips, func(t dispatch.Trip) bool { return len(t.Arcs) == 0 }), nil
}
