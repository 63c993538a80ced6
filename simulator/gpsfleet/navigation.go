package gpsfleet

import (
	"fmt"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// step is a contracts.RouteStep. One that the driver chose has no number.
type step struct {
	n             int
	arc           roads.Arc
	serve, refill bool
}

// navigation is what the driver makes of the route on the screen.
type navigation struct {
	status contracts.RouteStatus
	// route is the last that was received, and plan the part of it that follows the street that the lorry is on.
	route, plan []step
	// lost says that the route does not pass the lorry.
	lost bool
	// lastStep is the last numbered step that it has entered.
	lastStep step
	// idle is how long it has stood with nowhere to go, and rested that it was told to.
	idle   float64
	rested bool
}

// follow takes a new route. That begins some way behind the lorry, as the matcher lags.
func (l *lorry) follow(ahead *contracts.RouteAhead) error {
	g, route := l.f.g, make([]step, len(ahead.Steps))
	for i, s := range ahead.Steps {
		edge, found := g.FindEdge(s.Edge)
		if !found {
			return fmt.Errorf("the route of vehicle %s has the unknown street %q", l.ID, s.Edge)
		}
		route[i] = step{s.N, edge.Arc(g.Network().Edges[edge].From != s.From), s.Serve, s.Refill}
	}
	l.status, l.route, l.lost = ahead.Status, route, false
	l.rested = l.rested || ahead.Status != contracts.RouteDriving || len(route) == 0 || l.streets == 0
	on := slices.IndexFunc(route, func(s step) bool { return s.arc == l.street.arc && s.n == l.street.n })
	if on < 0 {
		if last := l.lastFewMetres(); last >= 0 {
			l.plan = append(l.plan[:last:last], route...)
			return nil
		}
		on = slices.IndexFunc(route, func(s step) bool { return s.arc == l.street.arc && (s.n >= l.lastStep.n || s.n == route[0].n) })
	}
	if on < 0 {
		l.rejoin()
		return nil
	}
	l.endWrongTurn(true)
	l.plan, l.street.n, l.lastStep = route[on+1:], route[on].n, route[on]
	if route[on].refill && !l.street.refill {
		l.street.refill, l.street.ended = true, false
	}
	return nil
}

// lastFewMetres is how many steps of the plan lead to where a new route begins, if the dispatcher has taken the
// lorry to be there already. The driver still drives them. It is -1 otherwise.
func (l *lorry) lastFewMetres() int {
	const few = 40
	metres, at := 0.0, l.street.step
	for i := 0; at.n > 0 && metres <= few; i++ {
		if len(l.route) == 0 && i == len(l.plan) || len(l.route) > 0 && at.n+1 == l.route[0].n && l.f.g.To(at.arc) == l.f.g.From(l.route[0].arc) {
			return i
		}
		if i == len(l.plan) {
			break
		}
		at = l.plan[i]
		metres += l.f.m.Length(at.arc.Edge())
	}
	return -1
}

// undriven is the route less the steps that the lorry knows it has driven.
func (l *lorry) undriven() []step {
	done := slices.IndexFunc(l.route, func(s step) bool { return s.n == l.lastStep.n && s.arc == l.lastStep.arc })
	return l.route[min(done+1, max(len(l.route)-1, 0)):]
}

// rejoin takes up the route at the junction ahead, if it passes there.
func (l *lorry) rejoin() {
	route := l.undriven()
	i := slices.IndexFunc(route, func(s step) bool { return l.f.g.From(s.arc) == l.node })
	if l.plan, l.lost = nil, i < 0 && len(route) > 0; i >= 0 {
		l.plan = route[i:]
	}
}

// nextStep is the street to take from the junction. A driver who is off the route heads for its nearest point.
func (l *lorry) nextStep() (next step, ok bool) {
	if next, ok = l.strays(); ok {
		l.lost = true
		return next, true
	}
	const patience = 20 // seconds
	if len(l.plan) == 0 && len(l.route) > 1 && l.idle > patience && !l.rested {
		// It has strayed onto the route's end, and goes back to its start.
		l.route, l.lost, l.lastStep = l.route[:2], true, step{}
	}
	if l.lost {
		l.rejoin()
	}
	if l.lost {
		var goals []roads.Site
		for _, s := range l.undriven() {
			goals = append(goals, roads.Site{Node: l.f.g.From(s.arc)})
		}
		next.arc = l.towards(goals)
		return next, next.arc != roads.None
	}
	if len(l.plan) == 0 {
		return next, false
	}
	l.lastStep, l.plan = l.plan[0], l.plan[1:]
	return l.lastStep, true
}

// towards is the first street of the shortest legal way to one of some junctions, or roads.None.
func (l *lorry) towards(goals []roads.Site) roads.Arc {
	places := l.f.g.Places(l.Size)
	field, from := places.NewField(l.f.closed, goals), l.node
	if l.arrived != roads.None {
		if at := places.At(l.node, []roads.Arc{l.arrived}); !math.IsInf(field.Dist(at), 1) {
			from = at
		}
	}
	arc, _ := field.Step(from)
	return arc
}
