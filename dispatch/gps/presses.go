package gps

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/gps/internal/hmm"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// surelyEntered is how far a vehicle must seem to be into a street, in multiples of the noise, to have entered it.
const surelyEntered = 1.5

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
	// gaveLast says that the last event came from one of them.
	gaveLast bool
}

func (p *presses) add(one press) {
	const remembered = 64
	if slices.ContainsFunc(p.recent, func(old press) bool { return old.kind == one.kind && old.time == one.time }) {
		return
	}
	p.waiting, p.recent = append(p.waiting, one), append(p.recent[max(len(p.recent)-remembered, 0):], one)
}

var pressTypes = []contracts.PressType{
	contracts.PressFull, contracts.PressTipped, contracts.PressSkip, contracts.PressBlocked,
	contracts.PressBreakStart, contracts.PressBreakEnd, contracts.PressBreakdown, contracts.PressRepaired,
}

// Press takes a driver's report, after the fixes that came before it. A repeat changes nothing, but the caller must keep
// back one that an earlier Follower took. Its only error is a *contracts.FieldError.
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

// FromPress reports whether the event that Next last gave was a press's own, and not that of a street before it.
func (f *Follower) FromPress() bool { return f.presses.gaveLast }

// locatePress settles the streets up to where a button was pressed, so that they are reported before it.
func (f *Follower) locatePress(v *dispatch.VehicleState, p *press) {
	p.located = true
	best := f.matcher.Estimate()
	site := slices.IndexFunc(v.Path, func(step dispatch.Step) bool { return step.Refill })
	if p.kind == contracts.PressTipped && site >= 0 && f.isAtEnd(v.Path[:site+1], &best, yardRadius) {
		f.finish(v.Path[:site+1], &best)
		return
	}
	if steps := f.stoppedAtEnd(v.Path, &best); p.kind == contracts.PressBreakStart && steps > 0 {
		f.finish(v.Path[:steps], &best)
		return
	}
	f.settle(f.matcher.Flush(f.legs))
	switch p.kind {
	case contracts.PressFull:
		f.discountLastMetres(best.Along)
	case contracts.PressSkip:
		// The driver is at the street that is skipped, however far beyond it the fixes are.
		if i := slices.IndexFunc(f.legs, func(l hmm.Leg) bool { return l.Arc != roads.None && slices.Contains(p.edges, l.Arc.Edge()) }); i >= 0 {
			for ; i < len(f.legs)-1; i++ {
				f.legs[i].Guessed = true
			}
		}
	case contracts.PressBreakStart, contracts.PressBreakdown, contracts.PressBlocked:
		f.discountShortStreets(best.Along)
	default:
	}
}

// stoppedAtEnd is how many steps a vehicle has driven, if it is at the end of the last and surely entered it, or else 0.
func (f *Follower) stoppedAtEnd(path []dispatch.Step, best *hmm.Estimate) int {
	legs, _, keeps := f.driven(path, best)
	if !keeps || len(legs) == 0 {
		return 0
	}
	if length := f.streets.Length(best.Arc); best.Along < surelyEntered*f.matcher.Noise() || length-best.Along > f.slack(length) {
		return 0
	}
	return len(legs)
}

// discountShortStreets keeps the streets that begin just behind a vehicle that has stopped from counting as served.
// It may not have entered them. behind is its metres along the current leg.
func (f *Follower) discountShortStreets(behind float64) {
	for i := len(f.legs) - 2; i >= 0 && f.legs[i].Arc != roads.None; i-- {
		if behind += f.streets.Length(f.legs[i].Arc); behind > surelyEntered*f.matcher.Noise() {
			return
		}
		f.legs[i].Guessed = true
	}
}

// discountLastMetres does the same for those that end just behind it, as it may have filled up before their end.
func (f *Follower) discountLastMetres(behind float64) {
	for i := len(f.legs) - 1; i >= 0 && f.legs[i].Arc != roads.None; i-- {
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
	// An earlier follower may have reported some of the press's streets.
	reported := func(skip dispatch.Skip) bool {
		return skip.Vehicle == f.vehicle && skip.Time >= p.time/f.secondsPerCost && skip.Reason == p.reason
	}
	if t == roads.None || !s.Task(t).Unfinished() || v.Activity == dispatch.OnBreak || slices.ContainsFunc(s.Record(t).Skips, reported) {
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
