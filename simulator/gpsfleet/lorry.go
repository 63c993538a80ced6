package gpsfleet

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// lorry is one vehicle and its driver. Its times are in seconds.
type lorry struct {
	dispatch.Vehicle
	f      *Fleet
	index  dispatch.VehicleIndex
	random *rand.Rand

	time float64
	// node is the junction that it is at or is heading for, and arrived the arc that leads there. That is
	// roads.None where it may leave in any direction.
	node    roads.Node
	arrived roads.Arc
	// street is the one that it is on, or drove last.
	street street
	// busyUntil is when it will reach node, or end its tipping or its break there.
	busyUntil float64
	room      float64
	streets   int

	navigation
	lapses
	sender
}

// street is one drive along an arc, at an even speed.
type street struct {
	step
	entered, left float64
	// takes is the demand that it takes on the way, and fullAt when it runs out of room, or +Inf.
	takes, fullAt float64
	// ended says that what happens at the far end has been dealt with.
	ended bool
}

// takeTurn drives until the next fix or press, and reports.
func (l *lorry) takeTurn() error {
	if l.streets > 1000+100*l.f.g.Edges() {
		return fmt.Errorf("vehicle %s is going round in circles", l.ID)
	}
	for l.time < l.nextFix && !l.pressed {
		switch {
		case l.street.arc != roads.None && l.street.fullAt <= l.nextFix:
			l.time, l.street.fullAt = l.street.fullAt, math.Inf(1)
			l.press(contracts.PressFull, roads.None, "")
		case l.time < l.busyUntil:
			l.time = min(l.busyUntil, l.nextFix)
		case l.street.arc != roads.None && !l.street.ended:
			l.endStreet()
		case !l.leaveJunction():
			l.idle += l.nextFix - l.time
			l.time = l.nextFix
		}
	}
	return l.report()
}

func (l *lorry) endStreet() {
	l.street.ended = true
	if l.street.refill || l.f.g.FreeSite(l.node) {
		l.refill()
	}
	if l.street.serve {
		l.considerLapse()
	}
}

func (l *lorry) refill() {
	if cost := l.f.g.RefillCost(l.node); !math.IsInf(cost, 1) {
		if l.arrived = roads.None; l.room < l.Capacity {
			l.spend(cost)
		}
		l.room = l.Capacity
	}
}

// spend keeps the lorry busy for some cost.
func (l *lorry) spend(cost float64) {
	o := &l.f.outcome
	l.busyUntil = l.time + cost*l.f.secondsPerCost
	o.Cost, o.Makespan = o.Cost+cost, max(o.Makespan, l.busyUntil/l.f.secondsPerCost)
	if l.ShiftLength > 0 {
		o.Overtime = max(o.Overtime, l.busyUntil/l.f.secondsPerCost-l.ShiftLength)
	}
}

// leaveJunction has the lorry do the next thing, and reports false if there is none.
func (l *lorry) leaveJunction() bool {
	if l.pressesAtJunction() {
		return true
	}
	next, ok := l.nextStep()
	switch {
	case !ok:
		return false
	case l.f.closed[next.arc.Edge()]:
		l.plan, l.route = nil, nil
		l.press(contracts.PressBlocked, next.arc.Edge(), "")
	default:
		l.enter(next)
	}
	return true
}

// enter takes a street's demand at its start, so that two lorries never take the same.
func (l *lorry) enter(next step) {
	f, t := l.f, l.f.g.TaskOf(next.arc)
	if next.serve && l.findsBlocked(t) {
		next.serve = false
	}
	if !l.rested {
		f.outcome.Waited += l.idle
	}
	l.street, l.idle, l.rested = street{step: next, entered: l.time, fullAt: math.Inf(1)}, 0, false
	fraction, w, pace := 0.0, &f.work[t], 1+f.setup.Drivers.Slow
	if w.driven = true; next.serve {
		l.street.takes, w.sentAgain = min(w.left, l.room), w.done
		if w.demand > 0 {
			fraction = l.street.takes / w.demand
		} else if !w.done {
			fraction = 1
		}
		w.left, l.room = w.left-l.street.takes, l.room-l.street.takes
		w.done = w.left == 0
	}
	serving, travel := fraction*f.g.Jobs()[t].ServeCost, f.sample.Travel[next.arc.Edge()]
	f.outcome.ServeCost += serving * pace
	l.spend((serving + (1-fraction)*travel + f.g.TurnCost(l.arrived, next.arc)) * pace)
	if l.street.left = l.busyUntil; next.serve && !w.done {
		f.outcome.RouteFailures++
		l.street.fullAt = l.time + (l.street.left-l.time)*(1-w.left/w.demand)
	}
	l.node, l.arrived = f.g.To(next.arc), next.arc
	l.streets++
	l.timeWrongTurn()
}
