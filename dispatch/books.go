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
}

// Books is the totals so far.
func (s *Shift) Books() Books { return s.books }

// expectation is what to expect of a vehicle's driving between two events.
type expectation struct {
	cost, serveCost float64
	remaining       float64
	refills         int
}

// expect follows the steps that a vehicle has driven since its last event.
func (v *vehicle) expect(e *Event, driven int, onRoute, refilled bool) expectation {
	s := v.s
	st := expectation{remaining: v.Remaining}
	refill := func(at roads.Node) {
		if st.remaining < v.Capacity {
			st.cost += s.g.RefillCost(at)
			st.refills++
		}
		st.remaining = v.Capacity
	}
	last := v.lastArc()
	for i, step := range v.Path[:driven] {
		st.cost += s.g.TurnCost(last, step.Arc) + s.g.Cost(step.Arc.Edge())
		last = step.Arc
		if i == driven-1 {
			st.remaining = max(st.remaining-e.Served, 0)
		}
		if step.Refill {
			refill(s.g.To(step.Arc))
			last = roads.None
		}
	}
	if !onRoute {
		if d := v.paths.distanceToJunction(v.place, e.Node); !math.IsInf(d, 1) {
			st.cost = d
		}
		st.remaining = max(st.remaining-e.Served, 0)
	}
	if refilled || s.g.FreeSite(e.Node) {
		refill(e.Node)
	}
	return st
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
