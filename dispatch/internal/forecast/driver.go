package forecast

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// driver is a vehicle that obeys its instructions, one street at a time.
type driver struct {
	dispatch.Vehicle
	index dispatch.VehicleIndex
	// node is the end of the street that it is on, and time when it gets there.
	node             roads.Node
	arrived          roads.Arc
	time, cost, room float64
	path             []dispatch.Step
	// refilling says that the path leads to a refill site or home.
	refilling bool
	// refillHere says that it was told to refill where it stands.
	refillHere bool
	// waiting says that it does nothing until it is told to.
	waiting bool
	// report, if not nil, is what it will say at node.
	report *dispatch.Event
	record Vehicle
}

func newReport(t dispatch.EventType) *dispatch.Event {
	return &dispatch.Event{Type: t, Task: roads.None, Edge: roads.None, RemainingDemand: dispatch.Unknown}
}

func newDriver(i dispatch.VehicleIndex, v *dispatch.VehicleState, now float64) driver {
	d := driver{Vehicle: v.Vehicle, index: i, node: v.Node, arrived: roads.None, time: max(v.Time, now), cost: v.Cost, room: v.Remaining}
	if len(v.Arrived) > 0 {
		d.arrived = v.Arrived[len(v.Arrived)-1]
	}
	switch v.Activity {
	case dispatch.Serving, dispatch.Refilling:
		d.path, d.refilling = slices.Clone(v.Path), v.Activity == dispatch.Refilling
		d.refillHere = d.refilling && len(d.path) == 0
	case dispatch.OnBreak:
		d.time, d.report = max(d.time, v.Time+v.BreakLeft()), newReport(dispatch.BreakEnd)
	case dispatch.Expected, dispatch.Stopping:
	default:
		d.waiting = true
	}
	return d
}

func (d *driver) obey(in dispatch.Instruction, now float64) {
	d.time, d.waiting = max(d.time, now), false
	switch in.Action {
	case dispatch.Serve, dispatch.Refill:
		d.path, d.refilling = slices.Clone(in.Path), in.Action == dispatch.Refill
		d.refillHere = len(d.path) == 0
	case dispatch.Stop:
		d.path, d.refilling = nil, false
	case dispatch.TakeBreak:
		d.record.TookBreak, d.record.BreakTime, d.record.BreakAfter = true, d.time, len(d.record.Steps)
		d.path, d.refilling, d.report = nil, false, newReport(dispatch.BreakEnd)
		d.time += d.Break.Length
	case dispatch.StandBy, dispatch.Finish:
		d.waiting = true
	case dispatch.Continue:
	}
}

// act has a vehicle at a junction report, or drive the next street.
func (p *play) act(d *driver) error {
	if d.refillHere {
		d.refillHere = false
		p.refill(d)
		return nil
	}
	if d.report == nil && len(d.path) > 0 {
		p.drive(d)
		return nil
	}
	e := d.report
	if e == nil {
		e = newReport(dispatch.VehicleIdle)
	}
	e.Vehicle, e.Node, e.RemainingCapacity, e.Cost, e.Time = d.index, d.node, d.room, d.cost, d.time
	e.HasArrival, e.ArrivedBy = d.arrived != roads.None && p.shift.Graph().HasTurns(), d.arrived
	d.report, d.waiting = nil, true
	out, err := p.shift.Apply(e)
	p.deliver(out)
	return err
}

func (p *play) drive(d *driver) {
	g, step := p.shift.Graph(), d.path[0]
	d.path = d.path[1:]
	cost, t := g.Cost(step.Arc.Edge()), g.TaskOf(step.Arc)
	if step.Serve = step.Serve && (!d.refilling || d.room > 0 && p.shift.Task(t).Unfinished()); step.Serve {
		share := p.serve(d, t)
		cost = share*g.Jobs()[t].ServeCost + (1-share)*cost
	}
	d.record.Steps, d.record.Times = append(d.record.Steps, step), append(d.record.Times, d.time)
	d.spend(cost + g.TurnCost(d.arrived, step.Arc))
	if d.node, d.arrived = g.To(step.Arc), step.Arc; step.Refill {
		p.refill(d)
	}
}

// serve takes what fits of a task's expected demand, and returns the share of the task that this was.
func (p *play) serve(d *driver, t roads.Task) (share float64) {
	left, touched := p.left[t]
	if !touched {
		left = work{demand: p.shift.Task(t).Remaining, share: 1 - p.shift.Task(t).Share}
	}
	served := min(left.demand, d.room)
	done := served == left.demand
	if share = left.share; done {
		d.record.Tasks++
	} else {
		share *= served / left.demand
	}
	p.left[t] = work{left.demand - served, left.share - share}
	d.room, d.record.Served = d.room-served, d.record.Served+served
	d.report = newReport(dispatch.VehicleIdle)
	d.report.Task, d.report.Served = t, served
	if d.refilling {
		d.report.Type, d.report.Completed = dispatch.PartialServe, done
	} else if !done {
		d.report.Type = dispatch.RouteFailure
	}
	return share
}

// refill restores a vehicle's capacity. It may then leave in any direction.
func (p *play) refill(d *driver) {
	d.arrived = roads.None
	cost, last := p.shift.Graph().RefillCost(d.node), len(d.record.Steps)-1
	refills := d.room < d.Capacity && !math.IsInf(cost, 1)
	if last >= 0 {
		d.record.Steps[last].Refill = refills
	}
	if refills {
		d.room = d.Capacity
		d.record.Refills++
		d.spend(cost)
	}
}

func (d *driver) spend(cost float64) {
	d.cost, d.time = d.cost+cost, d.time+cost
	d.record.Finish = d.time
}
