package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Books are a shift's running totals. The costs and Refills need Config.Journal.
type Books struct {
	// Time is the latest moment that any vehicle has reported from.
	Time         float64
	ServeCost    float64
	DeadheadCost float64
	// ExpectedCost is what the same driving and serving would cost on average.
	ExpectedCost  float64
	RouteFailures int
	EdgeFailures  int
	PartialServes int
	Reassignments int
	Refills       int
	Skips         int
	// Ending says that no more work is given out, after EndShift or Terms.EndsAt.
	Ending bool
	// Resuming says that no vehicle has reported since ResumeShift.
	Resuming bool
	// EndedOrResumed is when the later of those two last happened.
	EndedOrResumed float64
	// PlanRounds is how many of the next decisions go on with the search for a first plan.
	PlanRounds int
}

// Books is the totals so far.
func (s *Shift) Books() Books { return s.books }

// expectation is what to expect of a vehicle's driving between two events.
type expectation struct {
	cost, serveCost float64
	remaining       float64
	refills         int
	// endsInRefill says that the last step driven was to end in a refill, which is not counted yet.
	endsInRefill bool
}

// expect follows the steps that a vehicle has driven since its last event, short of what it served and
// any refill on the last of them.
func (v *vehicle) expect(e *Event, driven int, onRoute bool) expectation {
	s := v.s
	st := expectation{remaining: v.Remaining}
	last := v.lastArc()
	for i, step := range v.Path[:driven] {
		st.cost += s.g.TurnCost(last, step.Arc) + s.g.Cost(step.Arc.Edge())
		last = step.Arc
		if i == driven-1 {
			st.endsInRefill = step.Refill
		} else if step.Refill {
			st.refill(v, s.g.To(step.Arc))
			last = roads.None
		}
	}
	if !onRoute {
		if d := v.paths.distanceToJunction(v.place, e.Node); !math.IsInf(d, 1) {
			st.cost = d
		}
	}
	return st
}

// refill restores the capacity, and returns 1 if there was a load to tip. A place that the network
// does not list as a site costs nothing.
func (st *expectation) refill(v *vehicle, at roads.Node) int {
	if st.remaining >= v.Capacity {
		return 0
	}
	if cost := v.s.g.RefillCost(at); !math.IsInf(cost, 1) {
		st.cost += cost
	}
	st.remaining = v.Capacity
	st.refills++
	return 1
}

// priceService books a pass's share of a task's serve cost. The share of a partial
// pass rests on the estimate, so the pass that finishes the task takes what is left.
func (s *Shift) priceService(t roads.Task, st *expectation) {
	task := &s.tasks.states[t]
	share := task.Share
	switch {
	case task.Status == Done:
		share = 1
	case task.Served > 0:
		share = max(share, task.Served/(task.Served+task.Remaining))
	}
	f := share - task.Share
	task.Share = share
	st.serveCost = f * s.tasks.specs[t].ServeCost
	st.cost = max(st.cost+st.serveCost-f*s.g.Cost(s.tasks.specs[t].Arcs[0].Edge()), st.serveCost)
}

// book takes the vehicle's own cost and time as true, and stands in where it gave none.
func (v *vehicle) book(e *Event, expected expectation) {
	s := v.s
	spent := expected.cost
	if e.Cost == Unknown {
		v.Cost += spent
	} else {
		spent, v.Cost = e.Cost-v.Cost, e.Cost
	}
	if e.Time == Unknown {
		v.Time += spent
		s.books.Time = max(s.books.Time, v.Time)
		if e.Task != roads.None && s.tasks.states[e.Task].Status == Done && expected.serveCost > 0 {
			s.tasks.states[e.Task].Ended = s.books.Time
		}
	} else {
		v.Time = e.Time
	}
	if s.journal != nil {
		served := min(expected.serveCost, max(spent, 0))
		s.books.ServeCost += served
		s.books.DeadheadCost += spent - served
		s.books.ExpectedCost += expected.cost
		s.books.Refills += expected.refills
	}
}
