package gpsfleet

import (
	"math"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// lapses is what a driver is about to do that the route does not ask for.
type lapses struct {
	breaksDown, onBreak, tipping, turnsWrongly bool
	// tipped says that the lorry has been emptied, and the driver has yet to say so.
	tipped bool
	// wrongTurn is nil unless the driver has turned wrongly, and has no route yet.
	wrongTurn *wrongTurn
}

func (l *lorry) happens(probability float64) bool {
	return probability > 0 && l.random.Float64() < probability
}

// considerLapse runs after each street served, as simulator.Drivers says.
func (l *lorry) considerLapse() {
	const usualBreak = 900 // seconds
	switch d, counts := &l.f.setup.Drivers, &l.f.outcome.Lapses; {
	case l.busyUntil > l.time:
	case l.happens(d.Break):
		counts.Breaks++
		l.onBreak, l.rested, l.busyUntil = true, true, l.time+usualBreak*(0.5+l.random.Float64())
		l.press(contracts.PressBreakStart, roads.None, "")
	case l.room < l.Capacity && l.happens(d.EarlyTip):
		counts.EarlyTips++
		l.tipping = true
	default:
		l.turnsWrongly = l.happens(d.WrongTurn)
	}
}

// findsBlocked reports whether the driver cannot serve a task now, and then presses skip.
func (l *lorry) findsBlocked(t roads.Task) bool {
	w, probability := &l.f.work[t], l.f.setup.Drivers.Skip
	if w.skips > 0 {
		probability = max(probability, 0.5)
	}
	if w.done || w.left < w.demand || !l.happens(probability) {
		return false
	}
	w.skips++
	l.f.outcome.Lapses.Skips++
	l.press(contracts.PressSkip, l.f.g.Jobs()[t].Arcs[0].Edge(), "parked cars")
	return true
}

// pressesAtJunction deals with what the driver has to do or report before driving on, if anything.
func (l *lorry) pressesAtJunction() bool {
	atSite := !math.IsInf(l.f.g.RefillCost(l.node), 1)
	switch {
	case l.breaksDown:
		l.breaksDown, l.plan, l.route, l.lost = false, nil, nil, false
		l.press(contracts.PressBreakdown, roads.None, "")
	case l.onBreak:
		l.onBreak = false
		l.press(contracts.PressBreakEnd, roads.None, "")
	case l.tipped:
		l.tipped = false
		l.press(contracts.PressTipped, roads.None, "")
	case atSite && (l.tipping || l.status == contracts.RouteDriving && len(l.route)+len(l.plan) == 0 && l.room < l.Capacity):
		l.tipping, l.tipped = false, true
		l.refill()
	default:
		return false
	}
	return true
}

// strays is the street that the driver takes in spite of the route, if any.
func (l *lorry) strays() (next step, ok bool) {
	g := l.f.g
	if l.tipping {
		next.arc = l.towards(g.Sites())
		l.tipping = next.arc != roads.None
		return next, l.tipping
	}
	if !l.turnsWrongly || len(l.plan) == 0 || l.arrived == roads.None {
		return next, false
	}
	var ways []roads.Arc
	for _, link := range g.Out(l.node) {
		e := link.Arc.Edge()
		legal := e != l.arrived.Edge() && !l.f.closed[e] && g.Places(l.Size).Fits(e) && (!g.HasTurns() || !g.EndsInBan([]roads.Arc{l.arrived, link.Arc}))
		if legal && e != l.plan[0].arc.Edge() && !g.Network().Edges[e].OneWay {
			ways = append(ways, link.Arc)
		}
	}
	if len(ways) == 0 {
		return next, false
	}
	l.turnsWrongly = false
	l.f.outcome.Lapses.WrongTurns++
	next.arc = ways[l.random.IntN(len(ways))]
	l.wrongTurn = &wrongTurn{l.f.m.PointOn(next.arc, 0), l.time, math.Inf(1)}
	return next, true
}
