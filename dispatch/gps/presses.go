package gps

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

type press struct {
	kind   contracts.PressType
	time   float64
	edges  []roads.Edge
	reason string
	// located says that the matcher has been made to say where it was pressed.
	located bool
}

// presses is what a driver has reported by hand.
type presses struct {
	// waiting have yet to become events, and recent are kept to tell repeats.
	waiting, recent []press
	// takenUntil is the time up to which an earlier follower has dealt with them.
	takenUntil float64
}

func (p *presses) add(one press) {
	const remembered, sameTime = 64, 0.001
	if one.time <= p.takenUntil+sameTime || slices.ContainsFunc(p.recent, func(old press) bool { return old.kind == one.kind && old.time == one.time }) {
		return
	}
	p.waiting, p.recent = append(p.waiting, one), append(p.recent[max(len(p.recent)-remembered, 0):], one)
}

var pressTypes = []contracts.PressType{
	contracts.PressFull, contracts.PressTipped, contracts.PressSkip, contracts.PressBlocked,
	contracts.PressBreakStart, contracts.PressBreakEnd, contracts.PressBreakdown, contracts.PressRepaired,
}

// Press takes a driver's report, after the fixes that came before it. A repeat changes nothing. Its only error
// is a *contracts.FieldError.
func (f *Follower) Press(s *dispatch.Shift, p contracts.Press) error {
	switch n := utf8.RuneCountInString(p.Reason); {
	case !slices.Contains(pressTypes, p.Type):
		return contracts.Invalid("type", fmt.Sprintf("%.80q is not one of %v", p.Type, pressTypes))
	case p.At.IsZero():
		return contracts.Invalid("at", "is required")
	case n > contracts.MaxReasonLength:
		return contracts.Invalid("reason", fmt.Sprintf("has %d characters, and the limit is %d", n, contracts.MaxReasonLength))
	}
	one := press{kind: p.Type, time: p.At.Sub(f.start).Seconds(), reason: p.Reason}
	for _, id := range p.Edges {
		e, found := s.Graph().FindEdge(id)
		if !found {
			return contracts.Invalid("edges", fmt.Sprintf("%.80q is not a street of the network", id))
		}
		if !slices.Contains(one.edges, e) {
			one.edges = append(one.edges, e)
		}
	}
	f.catchUp(s.Vehicle(f.vehicle))
	f.now = max(f.now, one.time)
	f.orders.note(s.Vehicle(f.vehicle), f.now)
	f.presses.add(one)
	return nil
}

// locatePress settles the streets up to where a button was pressed, so that they are reported before it.
func (f *Follower) locatePress(v *dispatch.VehicleState, p *press) {
	p.located = true
	best := f.matcher.Estimate()
	site := slices.IndexFunc(v.Path, func(step dispatch.Step) bool { return step.Refill })
	if p.kind == contracts.PressTipped && site >= 0 && f.isAtEnd(v.Path[:site+1], &best, yardRadius) {
		f.finish(v.Path[:site+1], &best)
		return
	}
	f.settle(f.matcher.Flush(f.legs))
	// It may have filled up a little way back, before the end of an earlier street.
	behind := best.Along
	for i := len(f.legs) - 1; p.kind == contracts.PressFull && i >= 0 && f.legs[i].Arc != roads.None; i-- {
		if f.legs[i].Guessed = true; i == 0 || f.legs[i-1].Arc == roads.None {
			break
		}
		// Near a dead end, the way in and the way out look alike.
		if turned := f.legs[i].Arc == f.streets.Opposite(f.legs[i-1].Arc); behind > 3*f.tolerance() || !turned && behind > f.tolerance() {
			break
		}
		behind += f.streets.Length(f.legs[i-1].Arc)
	}
}

// nextOfPress is the next event, if any, for the oldest waiting press.
func (f *Follower) nextOfPress(s *dispatch.Shift) (e dispatch.Event, ok bool) {
	v, p := s.Vehicle(f.vehicle), f.presses.waiting[0]
	f.presses.waiting, f.orders.outdated = f.presses.waiting[1:], true
	working := v.InService() && v.Activity != dispatch.OnBreak || v.Activity == dispatch.Released
	switch p.kind {
	case contracts.PressFull:
		return f.full(s), working
	case contracts.PressTipped:
		return f.fromHere(s, dispatch.Refilled), working && (v.Remaining < v.Capacity || len(v.Path) == 0 && v.Activity == dispatch.Refilling)
	case contracts.PressSkip:
		return f.skip(s, p)
	case contracts.PressBlocked:
		return f.blocked(s, p)
	case contracts.PressBreakStart:
		return f.event(v, dispatch.BreakStart, f.now), working
	case contracts.PressBreakEnd:
		return f.fromHere(s, dispatch.BreakEnd), v.Activity == dispatch.OnBreak
	case contracts.PressBreakdown:
		return f.event(v, dispatch.Breakdown, f.now), v.InService() || v.Activity == dispatch.Released
	default:
		return f.fromHere(s, dispatch.VehicleIdle), v.BrokeDown
	}
}

// full is a route failure on a street that is being served, and elsewhere a report of no room.
func (f *Follower) full(s *dispatch.Shift) dispatch.Event {
	v := s.Vehicle(f.vehicle)
	e := f.event(v, dispatch.VehicleIdle, f.now)
	if steps, _ := f.stepsEntered(v); steps == 1 && v.Path[0].Serve {
		e.Type, e.Task = dispatch.RouteFailure, s.Graph().TaskOf(v.Path[0].Arc)
	}
	e.RemainingCapacity = 0
	f.enter(s, &e)
	return e
}

// skip reports one of a press's streets, and leaves the others waiting.
func (f *Follower) skip(s *dispatch.Shift, p press) (e dispatch.Event, ok bool) {
	v, g := s.Vehicle(f.vehicle), s.Graph()
	i := slices.IndexFunc(v.Path, func(step dispatch.Step) bool {
		return step.Serve && (len(p.edges) == 0 || step.Arc.Edge() == p.edges[0])
	})
	t := roads.Task(roads.None)
	if i >= 0 {
		t = g.TaskOf(v.Path[i].Arc)
	} else if len(p.edges) > 0 {
		// The skip of the street before it has changed the route.
		if t = g.TaskOf(p.edges[0].Arc(false)); !s.Task(t).Unfinished() {
			t = g.TaskOf(p.edges[0].Arc(true))
		}
	}
	if len(p.edges) > 1 {
		p.edges = p.edges[1:]
		f.presses.waiting = slices.Insert(f.presses.waiting, 0, p)
	}
	if t == roads.None || !s.Task(t).Unfinished() || v.Activity == dispatch.OnBreak {
		return e, false
	}
	e = f.fromHere(s, dispatch.TaskSkipped)
	e.Task, e.Reason = t, p.reason
	return e, true
}

func (f *Follower) blocked(s *dispatch.Shift, p press) (e dispatch.Event, ok bool) {
	v := s.Vehicle(f.vehicle)
	edge := roads.Edge(roads.None)
	if len(p.edges) > 0 {
		edge = p.edges[0]
	} else if len(v.Path) > 0 {
		next, _ := f.stepsEntered(v)
		// A vehicle that has stopped at the mouth of a street may seem to be a few metres into it.
		if along := f.matcher.Estimate().Along; along < min(f.tolerance(), f.streets.Length(v.Path[0].Arc)/2) || len(v.Path) == 1 {
			next = 0
		}
		edge = v.Path[next].Arc.Edge()
	}
	if edge == roads.None || s.Closed(edge) || v.Activity == dispatch.OnBreak {
		return e, false
	}
	e = f.fromHere(s, dispatch.EdgeFailure)
	e.Edge, f.told = edge, true
	return e, true
}
