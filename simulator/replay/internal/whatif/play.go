package whatif

import (
	"context"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
)

// Run is one playing of a world.
type Run struct {
	Shift *dispatch.Shift
	// Missed is how many of the day's commands were refused, or came after the shift's end.
	Missed int
	// Unknown is the cost of deadheading along streets whose cost was not recovered.
	Unknown float64
}

// Policy is ready to be played any number of times. A planner makes its first plan only once.
type Policy struct {
	after   int
	create  func() dispatch.Policy
	options dispatch.Options
}

// Compile prepares policies for the day's network.
func (w *World) Compile(policies ...trace.Policy) (list []Policy, err error) {
	for _, p := range policies {
		newPolicy, err := policy.Compile(&p.Document, w.day.Graph)
		if err != nil {
			return nil, err
		}
		list = append(list, Policy{p.After, newPolicy, wire.Options(p.Document.Options)})
	}
	return list, nil
}

// Play dispatches the day with some policies, the first of them from the start.
func (w *World) Play(ctx context.Context, policies []Policy) (Run, error) {
	d := &dispatcher{ctx: ctx, policies: policies, shift: dispatch.New(dispatch.Config{Graph: w.day.Graph, Fleet: w.day.Fleet, Journal: true, Terms: w.day.Terms})}
	for _, in := range w.Incidents {
		if !in.Unannounced {
			in.Command.Time = 0
			d.due = append(d.due, in.Command)
		}
	}
	d.arm()
	// The SCP reads a remaining demand only under a policy that asks for it.
	config := simulator.Config{Graph: w.streets, Vehicles: w.day.Fleet, Incidents: w.Incidents, Terms: w.day.Terms, SeesDemand: true, Record: true}
	if w.NoScales {
		config.Drivers.NoScales = 1
	}
	fleet := simulator.NewFleet(config)
	if _, err := fleet.Play(d, &w.Sample); err != nil {
		return Run{}, err
	}
	run := Run{Shift: d.shift, Missed: len(d.due)}
	for _, route := range fleet.Solution().Routes {
		for i, id := range route.Edges {
			if e, _ := w.streets.FindEdge(id); !w.Costs.Driven[e] {
				run.Unknown += (1 - route.Fractions[i]) * w.Sample.Travel[e]
			}
		}
	}
	return run, nil
}

// dispatcher is an SCP that switches policy as the journal did, and can be interrupted.
type dispatcher struct {
	// ctx is kept because the simulator's calls take none.
	ctx      context.Context
	shift    *dispatch.Shift
	policies []Policy
	events   int
	// due is the day's commands that have not been carried out, without their times.
	due []dispatch.Command
}

func (d *dispatcher) arm() {
	for ; len(d.policies) > 0 && d.policies[0].after <= d.events; d.policies = d.policies[1:] {
		d.shift.SetPolicy(d.policies[0].create(), d.policies[0].options)
	}
}

func (d *dispatcher) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	out, err := d.shift.Apply(e)
	if err != nil {
		return nil, err
	}
	d.events++
	d.arm()
	return out, d.ctx.Err()
}

func (d *dispatcher) Command(c *dispatch.Command) ([]dispatch.Instruction, error) {
	out, err := d.shift.Command(c)
	// The simulator gives commands of its own, to end a shift on the clock.
	given := *c
	given.Time = 0
	if i := slices.Index(d.due, given); err == nil && i >= 0 {
		d.due = slices.Delete(d.due, i, i+1)
	}
	return out, err
}
