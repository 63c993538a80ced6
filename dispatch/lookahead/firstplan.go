package lookahead

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/rule"
)

// firstPlanner builds the first plan of a shift for all the planners of one policy. That is slow, and
// shifts that start in the same state get the same plan, so it caches the last result.
type firstPlanner struct {
	rule rule.Rule
	// given is the policy document's plan, if that is for this network.
	given []dispatch.Trip

	mu             sync.Mutex
	firstPlanInput firstPlanInput
	result         []dispatch.Trip
}

// firstPlanInput is everything that a first plan depends on. It is the key of the cache.
type firstPlanInput struct {
	seed    uint64
	starts  []tripStart
	tasks   []roads.Task
	demands []demand
}

func (a *firstPlanInput) equal(b *firstPlanInput) bool {
	return a.seed == b.seed &&
		slices.Equal(a.starts, b.starts) && slices.Equal(a.tasks, b.tasks) && slices.Equal(a.demands, b.demands)
}

// A first plan gets firstEffortPerTask times a decision's effort for each task, and at most
// maxFirstEffort times in all. Its annealing cools from firstStartTemp to firstEndTemp.
const (
	firstEffortPerTask           = 10
	maxFirstEffort               = 5000
	firstStartTemp, firstEndTemp = 0.5, 0.02
)

// start replaces the plan with one built from scratch. It is used when most tasks are in no trip, such
// as at the start of a shift or of a priority class.
func (fp *firstPlanner) start(p *planner, s *dispatch.Shift, deciding dispatch.VehicleIndex, seed uint64) {
	p.reset(s, deciding)
	input := firstPlanInput{seed: seed, tasks: slices.Clone(p.tasks)}
	for _, c := range p.classes {
		input.starts = append(input.starts, c.free)
	}
	for i := range p.vehicleTrips {
		input.starts = append(input.starts, p.trips[i].tripStart)
	}
	for i := range input.starts {
		input.starts[i].class = nil // each planner has its own, and the distances tell them apart
	}
	for _, t := range p.tasks {
		input.demands = append(input.demands, p.demands[t])
	}
	fp.mu.Lock()
	result, known := fp.result, fp.firstPlanInput.equal(&input)
	fp.mu.Unlock()
	if !known {
		if result = fp.solve(p, seed); p.stopped() {
			return // other shifts must not be given an unfinished plan
		}
		fp.mu.Lock()
		fp.firstPlanInput, fp.result = input, result
		fp.mu.Unlock()
		p.reset(s, deciding)
	}
	p.adopt(result)
}

func (fp *firstPlanner) solve(p *planner, seed uint64) []dispatch.Trip {
	p.rng.Seed(seed, 0)
	p.adopt(fp.given)
	// The policy document's plan needs no search if it covers at least half of the tasks. Otherwise it
	// was made for another priority class or for other work.
	usable := p.countUnplaced() <= len(p.tasks)/2
	if !usable {
		largest := slices.MaxFunc(p.classes, func(a, b *sizeClass) int {
			return cmp.Compare(a.free.room*float64(a.vehicles), b.free.room*float64(b.vehicles))
		})
		p.adopt(followRule(p.g, fp.rule, dispatch.Vehicle{Capacity: largest.free.room, Size: largest.size}, p.stop))
	}
	p.complete()
	// Trips go to the vehicles in turn, the longest first.
	for i := range p.vehicleTrips {
		if len(p.trips[i].arcs) == 0 {
			p.takeTrip(i)
		}
	}
	if usable {
		return p.export()
	}
	// The balanced finish time falls as the plan improves, so it is recomputed after each stage.
	const stages = 4
	steps := min(p.settings.Effort*min(firstEffortPerTask*len(p.tasks), maxFirstEffort), maxFirstSteps)
	ratio := math.Sqrt(math.Sqrt(firstEndTemp / firstStartTemp))
	for stage, temperature := 0, firstStartTemp; stage < stages; stage, temperature = stage+1, temperature*ratio {
		p.anneal(steps/stages, temperature, temperature*ratio, -1)
		p.schedule()
	}
	return p.export()
}

// maxVisitsPerTask bounds followRule where tasks are many times larger than a vehicle.
const maxVisitsPerTask = 64

// followRule returns the trips that one vehicle makes under a rule if every demand is as expected.
func followRule(g *roads.Graph, r rule.Rule, v dispatch.Vehicle, stop <-chan struct{}) []dispatch.Trip {
	home := g.Sites()[0].Node
	v.Start, v.End = home, home
	s := dispatch.New(dispatch.Config{Graph: g, Policy: rule.NewEvaluator(r), Fleet: []dispatch.Vehicle{v}})
	e := dispatch.Event{
		Type: dispatch.VehicleIdle, Node: home, Task: roads.None, Edge: roads.None,
		RemainingCapacity: dispatch.Unknown, RemainingDemand: dispatch.Unknown, Cost: dispatch.Unknown, Time: dispatch.Unknown,
	}
	var trips []dispatch.Trip
	for range maxVisitsPerTask * len(g.Jobs()) {
		out, err := s.Apply(&e)
		if err != nil || s.Finished() || isClosed(stop) {
			break
		}
		full := s.Vehicle(0).Remaining == v.Capacity
		e.Task, e.Served = roads.None, 0
		for _, step := range out[0].Path {
			if e.Node = g.To(step.Arc); !step.Serve {
				full = full || step.Refill
				continue
			}
			if full {
				trips = append(trips, dispatch.Trip{Vehicle: dispatch.Nobody})
			}
			last := &trips[len(trips)-1]
			last.Arcs, e.Task = append(last.Arcs, step.Arc), g.TaskOf(step.Arc)
			e.Served = s.Task(e.Task).Remaining
		}
	}
	return trips
}

// firstPlan reads the plan of a policy document, if it is for this network.
func firstPlan(settings contracts.Lookahead, g *roads.Graph) ([]dispatch.Trip, error) {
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
	return trips, nil
}
