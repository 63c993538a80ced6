package trace

import (
	"fmt"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// driver is a vehicle's own view. The dispatcher's will not do: it forgets the path of a
// vehicle that it takes out, which still drives on to a junction.
type driver struct {
	node roads.Node
	// arrived is the last arcs that it drove. With none, it may leave in any direction.
	arrived    []roads.Arc
	path       []dispatch.Step
	cost, time float64
	// costKnown says that cost is the vehicle's own figure.
	costKnown bool
	loaded    bool
	// refillsHere is set by an instruction to refill that has no path.
	refillsHere bool
	// resting is the break that it is on, if any.
	resting *Break
}

func (d *driver) lastArc() roads.Arc {
	if len(d.arrived) == 0 {
		return roads.None
	}
	return d.arrived[len(d.arrived)-1]
}

func (w *walker) instruct(in *contracts.Instruction) error {
	v, found := w.shift.FindVehicle(in.Vehicle)
	if !found {
		return contracts.Invalid("instructions", fmt.Sprintf("%.80q is not a vehicle of the shift", in.Vehicle))
	}
	decoded, err := wire.DecodeInstruction(w.Graph, v, in)
	if decoded.Action == dispatch.Serve || decoded.Action == dispatch.Refill {
		d := &w.drivers[v]
		d.path, d.refillsHere = decoded.Path, len(decoded.Path) == 0
		d.time = w.End.Vehicle(v).Time // later than its report, if it is called out
	}
	return err
}

// drive adds the leg that ends with a report.
func (w *walker) drive(r report) *Leg {
	d := &w.drivers[r.vehicle]
	leg := Leg{Cost: r.cost - d.cost, Measured: d.costKnown && r.Cost != nil, Start: d.time, End: r.time, Reported: r.at, Node: r.node}
	refill := func(at roads.Node) {
		if cost := w.Graph.RefillCost(at); d.loaded && !math.IsInf(cost, 1) {
			leg.RefillCost += cost
		}
		d.loaded, d.arrived = false, nil
	}
	follow := func(arc roads.Arc) {
		leg.Arcs, leg.TurnCost = append(leg.Arcs, arc), leg.TurnCost+w.Graph.TurnCost(d.lastArc(), arc)
		d.arrived = append(d.arrived[max(len(d.arrived)+1-w.Graph.TurnMemory(), 0):], arc)
	}
	if d.refillsHere {
		refill(d.node)
	}
	steps, onPath := w.progress(d, r)
	for i, step := range d.path[:steps] {
		follow(step.Arc)
		d.loaded = d.loaded || i == steps-1 && r.amount > 0
		if step.Refill {
			refill(w.Graph.To(step.Arc))
		}
	}
	if !onPath {
		leg.Guessed = true
		for _, arc := range w.guess(d, r) {
			follow(arc)
		}
		if last := d.lastArc(); last != roads.None && w.Graph.To(last) != r.node {
			d.arrived = nil // there was no way to guess
		}
		d.loaded = d.loaded || r.amount > 0
	}
	if n := len(leg.Arcs); n > 0 && r.service != nil && w.Graph.TaskOf(leg.Arcs[n-1]) == r.service.Task {
		leg.Service, leg.Served, leg.Estimated = r.service, r.amount, r.estimated
	}
	if r.Type == contracts.Refilled {
		leg.TippedEarly = d.loaded
		refill(r.node)
	}
	w.Vehicles[r.vehicle].Legs = append(w.Vehicles[r.vehicle].Legs, leg)
	*d = driver{node: r.node, arrived: d.arrived, path: d.path[steps:], cost: r.cost, time: r.time, costKnown: r.Cost != nil, loaded: d.loaded, resting: d.resting}
	return &w.Vehicles[r.vehicle].Legs[len(w.Vehicles[r.vehicle].Legs)-1]
}

// servingStep is the step of its path that was to serve a report's task and end where the report came from, or -1.
func (w *walker) servingStep(d *driver, r report) int {
	return slices.IndexFunc(d.path, func(step dispatch.Step) bool {
		return step.Serve && w.Graph.TaskOf(step.Arc) == r.task && w.Graph.To(step.Arc) == r.node
	})
}

// progress is how many steps of its path a vehicle has driven, if it kept to it.
func (w *walker) progress(d *driver, r report) (steps int, onPath bool) {
	i := w.servingStep(d, r)
	if i >= 0 || r.service != nil {
		return i + 1, i >= 0
	}
	if steps, known := w.progressByStreet(d, r); known || r.node == d.node {
		return steps, true
	}
	i = slices.IndexFunc(d.path, func(step dispatch.Step) bool { return w.Graph.To(step.Arc) == r.node })
	return i + 1, i >= 0
}

// progressByStreet goes by the streets that a report names, as a legal path can pass a junction twice.
func (w *walker) progressByStreet(d *driver, r report) (steps int, known bool) {
	at, last := d.node, d.lastArc()
	for {
		more := steps < len(d.path)
		stoppedHere := r.Type != contracts.EdgeFailure || more && d.path[steps].Arc.Edge() == r.edge
		if at == r.node && stoppedHere && (r.arrival == roads.None || r.arrival == last) {
			return steps, true
		}
		if !more {
			return 0, false
		}
		last = d.path[steps].Arc
		at, steps = w.Graph.To(last), steps+1
	}
}
