package simulator

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

type phase uint8

const (
	driving   phase = iota // due at a junction
	serving                // due at the end of a street, with something to report
	reporting              // waiting for its answer
	resting
	pausing // due at the end of a break
	gone
)

// position is all that deadheading changes.
type position struct {
	node roads.Node
	// arrived is the arc that it came by, or None where it may leave in any direction.
	arrived    roads.Arc
	step       int // of path
	legs       int // of trail
	remaining  float64
	cost, time float64
	// driven is the time at which it last moved or refilled.
	driven float64
	// tipped is the weight of a load that it has yet to report.
	tipped float64
}

// vehicle drives a whole run of deadheading at once, which saves a turn on the agenda
// per street. If it is interrupted it goes back to its mark, the start of the run, and
// drives only as far as it would have come.
type vehicle struct {
	dispatch.Vehicle
	position
	mark   position
	index  int
	phase  phase
	action dispatch.Action
	path   []dispatch.Step
	// report is what it will say at the end of the street that it is serving.
	report           dispatch.Event
	stopping, broken bool
	dismissed        bool
	// signingOn says that it is back in service, and has yet to say where it is.
	signingOn bool
	trail     []leg
	// since is when its shift length began.
	since float64
	driver
}

func event(t dispatch.EventType) dispatch.Event {
	return dispatch.Event{Type: t, Task: roads.None, Edge: roads.None, RemainingDemand: dispatch.Unknown}
}

func (f *Fleet) obey(v *vehicle, in *dispatch.Instruction) {
	if v.phase == gone {
		return
	}
	underWay := v.phase == driving || v.phase == serving
	switch in.Action {
	case dispatch.Serve, dispatch.Refill:
		v.time, v.dismissed = max(v.time, f.now), false
		v.action, v.path, v.step, v.stopping = in.Action, append(v.path[:0], in.Path...), 0, false
		if f.imperfect && f.stray(v) {
			return
		}
		if len(v.path) == 0 {
			f.refill(v)
		}
		f.driveOn(v)
	case dispatch.Continue:
		f.driveOn(v)
	case dispatch.Stop:
		v.stopping = true
		f.halt(v)
	case dispatch.TakeBreak:
		f.rest(v, v.Break.Length)
	case dispatch.StandBy:
		if v.pause > 0 {
			f.rest(v, v.pause)
			return
		}
		v.phase = resting
		f.agenda.set(v.index, never)
	case dispatch.Finish:
		if underWay {
			v.dismissed = true
			f.halt(v)
			return
		}
		f.leave(v)
	}
}

func (f *Fleet) leave(v *vehicle) {
	v.phase, v.pause = gone, 0
	f.working--
	f.agenda.set(v.index, never)
}

// halt has the vehicle act at the first junction that it reaches from now on.
func (f *Fleet) halt(v *vehicle) {
	switch v.phase {
	case driving:
		v.position = v.mark
		f.deadhead(v, f.now)
	case reporting, resting:
		v.time = max(v.time, f.now)
	default:
		return
	}
	v.phase, v.mark = driving, v.position
	f.agenda.set(v.index, v.time)
}

func (f *Fleet) driveOn(v *vehicle) {
	v.phase, v.mark = driving, v.position
	if !v.stopping && !v.broken {
		f.deadhead(v, never)
	}
	f.agenda.set(v.index, v.time)
}

func (f *Fleet) passable(arc roads.Arc) bool {
	return !f.closed[arc.Edge()] && f.sample.Travel[arc.Edge()] <= math.MaxFloat64
}

// deadhead drives on until a time, or a street that is closed or to be served.
func (f *Fleet) deadhead(v *vehicle, until float64) {
	for v.step < len(v.path) && v.time < until {
		step := v.path[v.step]
		if step.Serve || !f.passable(step.Arc) {
			return
		}
		f.traverse(v, step, 0, f.sample.Travel[step.Arc.Edge()])
	}
}

func (f *Fleet) traverse(v *vehicle, step dispatch.Step, fraction, cost float64) {
	if f.config.Record {
		v.trail = append(v.trail[:v.legs], leg{arc: step.Arc, fraction: fraction, entered: v.time})
		v.legs++
	}
	if f.turns {
		cost += f.g.TurnCost(v.arrived, step.Arc)
	}
	cost = float64(cost * f.pace) // the conversion forbids a fused multiply-add
	v.node, v.arrived = f.g.To(step.Arc), step.Arc
	v.step++
	v.cost += cost
	v.time += cost
	v.driven = v.time
	if step.Refill {
		f.refill(v)
	}
}

func (f *Fleet) refill(v *vehicle) {
	cost, arrived := f.g.RefillCost(v.node), v.arrived
	v.arrived = roads.None
	if cost > math.MaxFloat64 {
		return
	}
	if v.remaining == v.Capacity {
		// It has nothing to tip, but it may leave the site in any direction, so its route must show the call.
		if f.turns && f.config.Record && cost > 0 && arrived != roads.None {
			v.trail[v.legs-1].refilled = true
		}
		return
	}
	v.remaining, v.tipped = v.Capacity, v.Capacity-v.remaining
	v.cost += cost
	v.time += cost
	v.driven = v.time
	if f.config.Record {
		v.trail[v.legs-1].refilled = true
	}
}

// act is a vehicle's turn.
func (f *Fleet) act(v *vehicle) error {
	switch {
	case v.phase == serving:
		return f.send(v, &v.report)
	case v.dismissed && !v.hasLate && !v.signingOn:
		f.leave(v)
		return nil
	case v.broken:
		return f.say(v, dispatch.Breakdown)
	case v.phase == pausing:
		return f.say(v, dispatch.BreakEnd)
	case v.tipping && v.step == len(v.path):
		v.tipping = false
		return f.say(v, dispatch.Refilled)
	case v.stopping || v.dismissed || v.step == len(v.path):
		return f.say(v, dispatch.VehicleIdle)
	}
	step := v.path[v.step]
	switch {
	case !f.passable(step.Arc):
		e := event(dispatch.EdgeFailure)
		e.Edge = step.Arc.Edge()
		return f.send(v, &e)
	case !step.Serve:
		f.driveOn(v)
	case v.action == dispatch.Refill && (v.remaining <= 0 || f.work[f.g.TaskOf(step.Arc)].done):
		v.path[v.step].Serve = false
		f.driveOn(v)
	case f.imperfect && f.blocked(f.g.TaskOf(step.Arc)):
		f.skip(v, step)
	default:
		f.serve(v, step)
	}
	return nil
}

// serve takes the demand as the vehicle enters the street, so that two vehicles never
// take the same, and reports it at the far end.
func (f *Fleet) serve(v *vehicle, step dispatch.Step) {
	t := f.g.TaskOf(step.Arc)
	w := &f.work[t]
	served, fraction := min(w.left, v.remaining), 0.0
	if w.demand > 0 {
		fraction = served / w.demand
	} else if !w.done {
		fraction = 1
	}
	w.left -= served
	w.done = w.left == 0
	v.remaining -= served
	serveCost := fraction * f.g.Jobs()[t].ServeCost
	f.outcome.ServeCost += float64(serveCost * f.pace)
	f.traverse(v, step, fraction, serveCost+(1-fraction)*f.sample.Travel[step.Arc.Edge()])

	v.report = event(dispatch.VehicleIdle)
	v.report.Task, v.report.Served = t, served
	if v.action == dispatch.Refill {
		v.report.Type, v.report.Completed = dispatch.PartialServe, w.done
	} else if !w.done {
		v.report.Type = dispatch.RouteFailure
		f.outcome.RouteFailures++
	}
	if f.config.SeesDemand && !w.done {
		v.report.RemainingDemand = w.left
	}
	v.phase = serving
	f.agenda.set(v.index, v.time)
}
