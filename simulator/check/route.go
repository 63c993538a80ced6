package check

import (
	"errors"
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// drive follows one route, and works out its load, cost and time afresh.
type drive struct {
	*checker
	vehicle           contracts.Vehicle
	route             contracts.Route
	load, cost, clock float64
	at                place
	// told is what the transcript says of the vehicle, if there is one.
	told *crew
}

func (d *drive) run() error {
	r := d.route
	steps := len(r.Nodes) - 1
	// The audit has judged whether a vehicle had a way home, and to a site.
	excused := r.BrokeDown || d.told != nil && (d.told.released || steps >= 0 && r.Nodes[steps] == d.told.at.node)
	switch {
	case len(r.Edges) != steps || len(r.Fractions) != steps || len(r.Times) != steps:
		return fmt.Errorf("%d nodes do not go with %d edges, %d fractions and %d times", len(r.Nodes), len(r.Edges), len(r.Fractions), len(r.Times))
	case r.Nodes[0] != d.vehicle.Start:
		return fmt.Errorf("starts at %s, not %s", r.Nodes[0], d.vehicle.Start)
	case r.Nodes[steps] != d.vehicle.End && !excused:
		return fmt.Errorf("ends at %s, not %s", r.Nodes[steps], d.vehicle.End)
	}
	if d.told != nil && steps > 0 {
		d.clock = d.told.since
	}
	refills := r.Refills
	for i, node := range r.Nodes {
		if len(refills) > 0 && refills[0] == i {
			refills = refills[1:]
			cost, isSite := d.refillCost[node]
			if !isSite {
				return fmt.Errorf("position %d: refills at %s, which is not a refill site", i, node)
			}
			if i == steps && d.told != nil {
				d.clock = max(d.clock, d.told.refilled)
			}
			// Where turns matter, a vehicle may be sent through a site only to turn round in it.
			if d.load > 0 || len(d.Network.Turns) == 0 && d.Network.TurnCosts == nil {
				d.spend(cost)
			}
			d.load, d.at = 0, place{node: node}
		}
		if i < steps {
			if err := d.step(i); err != nil {
				return fmt.Errorf("step %d (edge %s, %s to %s): %w", i, r.Edges[i], node, r.Nodes[i+1], err)
			}
		}
	}
	switch {
	case len(refills) > 0:
		return fmt.Errorf("refill position %d is out of order or off the route", refills[0])
	case d.Network.FinalUnload && !excused && !near(d.load, 0):
		return fmt.Errorf("comes home with a load of %v and no final unload", d.load)
	case !near(r.Cost, d.cost):
		return fmt.Errorf("the route's cost is given as %v but is %v", r.Cost, d.cost)
	}
	return nil
}

func (d *drive) spend(cost float64) {
	d.cost += cost
	d.clock += cost
}

func (d *drive) step(i int) error {
	from, to, fraction := d.route.Nodes[i], d.route.Nodes[i+1], d.route.Fractions[i]
	e := d.edges[d.route.Edges[i]]
	if e == nil {
		return errors.New("no such edge")
	}
	forward, backward := e.From == from && e.To == to, e.From == to && e.To == from
	switch {
	case !forward && !backward:
		return fmt.Errorf("the edge joins %s and %s", e.From, e.To)
	case !forward && e.OneWay:
		return errors.New("against a one-way street")
	case d.closedAt(e.ID, d.route.Times[i]):
		return errors.New("the street is closed")
	case !(fraction >= 0 && atMost(fraction, 1)):
		return fmt.Errorf("fraction %v is outside 0 to 1", fraction)
	}
	if err := d.setOff(from, d.route.Times[i]); err != nil {
		return err
	}
	entered, task, p := d.clock, taskDriven(e, from), pass{e, from, to}
	if err := d.streetsFor(sizeOf(&d.vehicle)).legal(d.at, p, func(edge string) bool { return d.closedAt(edge, entered) }); err != nil {
		return err
	}
	turn := d.turns.turnCost(d.at, p)
	d.at = d.turns.after(d.at, p)
	d.spend(turn + fraction*serveCost(e) + (1-fraction)*d.TravelCost[e.ID])
	for _, w := range d.work[task] {
		w.overlapped = w.overlapped || entered < w.from && w.from <= d.clock+d.refillCost[to]
	}
	if fraction == 0 {
		return nil
	}
	return d.serve(d.workAt(task, entered), entered, fraction)
}

func (d *drive) setOff(from string, at float64) error {
	mayWait := from == d.Network.Depot || from == d.vehicle.Start || from == d.vehicle.End ||
		d.told != nil && slices.Contains(d.told.stood, from)
	switch {
	case !atMost(d.clock, at):
		return fmt.Errorf("enters at time %v, but cannot before %v", at, d.clock)
	case !mayWait && !near(at, d.clock):
		return fmt.Errorf("waits in the street from time %v to %v", d.clock, at)
	}
	d.clock = at
	return nil
}

func (d *drive) serve(w *work, entered, fraction float64) error {
	switch {
	case w == nil:
		return errors.New("serves a street that is not a task")
	case entered >= w.cancelled:
		return errors.New("serves a cancelled task")
	}
	w.served += fraction
	d.load += fraction * w.demand
	if !atMost(d.load, d.vehicle.Capacity) {
		return fmt.Errorf("load %v is over the capacity of %v", d.load, d.vehicle.Capacity)
	}
	return nil
}
