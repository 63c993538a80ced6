// Package check verifies a solution against the problem's constraints. It imports
// only contracts, so that it cannot share a mistake with the code that it checks.
package check

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// Case is one shift: what was asked, what was true and what the fleet did.
type Case struct {
	Network *contracts.Network
	// Fleet is the vehicles that open the shift, with Capacity, Start and End filled in.
	Fleet []contracts.Vehicle
	// Demand is the actual demand by task id.
	Demand map[string]float64
	// TravelCost is the actual travel cost by edge id, and +Inf for a closed street.
	TravelCost map[string]float64
	Solution   contracts.Solution
	// Unserved lists the tasks that were given up, and so may be left unfinished.
	Unserved []contracts.Unserved
	// Added and Closures are in order of time.
	Added    []Added
	Closures []Closure
	// OnTheWay lets a vehicle take a task that lies on its shortest way to one of a higher class.
	OnTheWay bool
	// Transcript, if given, is every accepted event and command with its instructions.
	// Of an entry's changes, only the end of a pin and of the shift are read.
	Transcript []contracts.Entry
}

// tolerance allows for sums taken in another order. It is relative above 1.
const tolerance = 1e-9

// near and atMost are false for NaN, so that no NaN passes a check.
func near(got, want float64) bool { return atMost(got, want) && atMost(want, got) }

func atMost(x, limit float64) bool {
	return !math.IsInf(limit, 0) && x <= limit+tolerance*max(1, math.Abs(limit))
}

// checker is a Case with its indices, and the fractions served so far.
type checker struct {
	Case
	edges      map[string]*contracts.Edge
	refillCost map[string]float64
	work       map[string][]*work
	crewOf     map[string]*crew
	turns      *turnRules
	bySize     map[size]*streets
	// closed is the streets that the dispatcher knows to be closed.
	closed map[string]bool
}

// Check returns the first constraint that the solution breaks, or nil.
//
// A vehicle may wait only at the depot, at its own start or end, or where it was told to
// stand by. The makespan is the time, waiting included, at which the last vehicle is done.
// Shift lengths, priorities, pins, access-only streets and the choice of site and way bind
// decisions and not outcomes, so they are checked only with a transcript.
func Check(c Case) error {
	k, err := newChecker(c)
	if err != nil {
		return err
	}
	waiting := make(map[string]contracts.Vehicle, len(c.Fleet))
	for _, v := range c.Fleet {
		waiting[v.ID] = v
	}
	if c.Transcript != nil {
		if err := k.audit(); err != nil {
			return err
		}
		for id, joined := range k.crewOf {
			waiting[id] = joined.Vehicle
		}
	}
	var cost, makespan float64
	for _, route := range c.Solution.Routes {
		vehicle, found := waiting[route.Vehicle]
		if !found {
			return fmt.Errorf("vehicle %q is not in the fleet, or has two routes", route.Vehicle)
		}
		delete(waiting, route.Vehicle)
		d := drive{checker: k, vehicle: vehicle, route: route, at: place{node: vehicle.Start}, told: k.crewOf[route.Vehicle]}
		if err := d.run(); err != nil {
			return fmt.Errorf("vehicle %s: %w", route.Vehicle, err)
		}
		cost += d.cost
		makespan = max(makespan, d.clock)
	}
	if len(waiting) > 0 {
		return fmt.Errorf("vehicle %s has no route", slices.Min(slices.Collect(maps.Keys(waiting))))
	}
	if err := k.checkFractions(); err != nil {
		return err
	}
	if !near(c.Solution.Cost, cost) {
		return fmt.Errorf("the total cost is given as %v but is %v", c.Solution.Cost, cost)
	}
	if !near(c.Solution.Makespan, makespan) {
		return fmt.Errorf("the makespan is given as %v but is %v", c.Solution.Makespan, makespan)
	}
	return nil
}

func newChecker(c Case) (*checker, error) {
	if err := c.Network.Validate(); err != nil {
		return nil, fmt.Errorf("network: %w", err)
	}
	k := &checker{Case: c, edges: map[string]*contracts.Edge{}, refillCost: map[string]float64{}, work: map[string][]*work{}, crewOf: map[string]*crew{}}
	for i := range c.Network.Edges {
		e := &c.Network.Edges[i]
		k.edges[e.ID] = e
		if cost, known := c.TravelCost[e.ID]; !known || !(cost >= 0) {
			return nil, fmt.Errorf("edge %s has no actual travel cost of 0 or more", e.ID)
		}
		for _, task := range tasksOf(e) {
			demand, known := c.Demand[task]
			if !e.Required {
				continue
			}
			if !known || !(demand >= 0) {
				return nil, fmt.Errorf("task %s has no actual demand of 0 or more", task)
			}
			k.work[task] = []*work{{demand: demand, cancelled: never}}
		}
	}
	for _, a := range c.Added {
		k.work[a.Task] = append(k.work[a.Task], &work{from: a.At, demand: a.Demand, cancelled: never})
	}
	for _, site := range c.Network.RefillSites {
		k.refillCost[site.Node] = site.Cost
	}
	if len(k.refillCost) == 0 {
		k.refillCost[c.Network.Depot] = 0
	}
	k.turns, k.bySize, k.closed = k.newTurnRules(), map[size]*streets{}, map[string]bool{}
	return k, nil
}
