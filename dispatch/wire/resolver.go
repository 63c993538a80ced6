package wire

import (
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// These list the contracts' names in the order of the SCP's constants.
var (
	eventTypes = []contracts.EventType{
		contracts.VehicleIdle, contracts.PartialServe, contracts.RouteFailure, contracts.EdgeFailure, contracts.Breakdown,
		contracts.TaskSkipped, contracts.BreakStart, contracts.BreakEnd, contracts.Refilled,
	}
	commandTypes = []contracts.CommandType{
		contracts.CloseStreet, contracts.ReopenStreet, contracts.AddTask, contracts.CancelTask, contracts.PinTask,
		contracts.UnpinTask, contracts.AddVehicle, contracts.RemoveVehicle, contracts.FlagVehicle, contracts.ReleaseVehicle,
		contracts.EndShift, contracts.ResumeShift, contracts.CorrectService, contracts.OfferWork, contracts.AddVehicle,
		contracts.SetDevice,
	}
	actions = []contracts.Action{
		contracts.Serve, contracts.Refill, contracts.Continue, contracts.Stop, contracts.StandBy, contracts.Finish, contracts.TakeBreak,
	}
	activities = []contracts.Activity{
		contracts.Expected, contracts.Serving, contracts.Refilling, contracts.Stopping,
		contracts.StandingBy, contracts.Released, contracts.Removed, contracts.Finished, contracts.OnBreak,
	}
	breakStatuses = []contracts.BreakStatus{"", contracts.BreakOrdered, contracts.BreakTaken}
	statuses      = []contracts.TaskStatus{
		contracts.TaskNone, contracts.TaskWaiting, contracts.TaskPinned, contracts.TaskAssigned, contracts.TaskDone, contracts.TaskCancelled,
		contracts.TaskLeft,
	}
	reasons = []contracts.Reason{
		contracts.StreetClosed, contracts.Unreachable, contracts.NoWayBack, contracts.NoVehicle, contracts.NoRefillSite, contracts.OutOfTime,
		contracts.NoVehicleFits, contracts.Skipped, contracts.ShiftEnded,
	}
)

// resolver translates ids to indices. It records the first error instead of returning it, so that a
// whole message can be translated in one expression and checked once.
type resolver struct {
	g        *roads.Graph
	vehicles map[string]dispatch.VehicleIndex
	fault    *contracts.FieldError
}

func (r *resolver) check(found bool, field, id, what string) {
	if !found && r.fault == nil {
		r.fault = &contracts.FieldError{Field: field, Cause: fmt.Sprintf("%.80q is not %s", id, what)}
	}
}

func (r *resolver) err() error {
	if r.fault == nil {
		return nil
	}
	return r.fault
}

func (r *resolver) node(field, id string) roads.Node {
	n, ok := r.g.FindNode(id)
	r.check(ok, field, id, "a node of the network")
	return n
}

func (r *resolver) edge(field, id string) roads.Edge {
	if id == "" {
		return roads.None
	}
	e, ok := r.g.FindEdge(id)
	r.check(ok, field, id, "an edge of the network")
	return e
}

func (r *resolver) task(id string) roads.Task {
	if id == "" {
		return roads.None
	}
	t, ok := r.g.FindTask(id)
	r.check(ok, "task", id, "a task of the network")
	return t
}

func (r *resolver) arc(task string, reversed bool) roads.Arc {
	t := r.task(task)
	if t == roads.None {
		return roads.None
	}
	return r.g.Jobs()[t].Arcs[0].Edge().Arc(reversed)
}

// arrival is the arcs along some edges, which are in the order driven and end at a junction.
func (r *resolver) arrival(at roads.Node, edges ...string) []roads.Arc {
	var arcs []roads.Arc
	for _, id := range slices.Backward(edges) {
		e := r.edge("arrived_by", id)
		r.check(e != roads.None && r.g.ArcInto(e, at) != roads.None, "arrived_by", id, "a street that ends at the vehicle's node")
		if r.fault != nil {
			return nil
		}
		arcs = append(arcs, r.g.ArcInto(e, at))
		at = r.g.From(arcs[len(arcs)-1])
	}
	slices.Reverse(arcs)
	return arcs
}

func (r *resolver) vehicle(id string) dispatch.VehicleIndex {
	if id == "" {
		return dispatch.Nobody
	}
	v, ok := r.vehicles[id]
	r.check(ok, "vehicle", id, "a vehicle of the shift")
	return v
}

func position[T ~string](r *resolver, field string, names []T, name T) int {
	i := slices.Index(names, name)
	r.check(i >= 0, field, string(name), "known to this release")
	return max(i, 0)
}

func (r *resolver) path(steps []contracts.Step) []dispatch.Step {
	path := make([]dispatch.Step, len(steps))
	for i, step := range steps {
		e, to := r.edge("path", step.Edge), r.node("path", step.To)
		r.check(e != roads.None, "path", step.Edge, "an edge of the network")
		if r.fault != nil {
			return nil
		}
		path[i] = dispatch.Step{Arc: e.Arc(r.g.To(e.Arc(false)) != to), Serve: step.Serve, Refill: step.Refill}
	}
	return path
}

func encodePath(g *roads.Graph, path []dispatch.Step) []contracts.Step {
	if len(path) == 0 {
		return nil
	}
	steps := make([]contracts.Step, len(path))
	for i, step := range path {
		steps[i] = contracts.Step{Edge: g.EdgeID(step.Arc.Edge()), To: g.NodeID(g.To(step.Arc)), Serve: step.Serve, Refill: step.Refill}
		if t := g.TaskOf(step.Arc); step.Serve && int(t) >= g.Edges() {
			steps[i].Task = g.TaskID(t)
		}
	}
	return steps
}

// departure is the arc by which a street leaves a junction.
func (r *resolver) departure(from roads.Node, id string) roads.Arc {
	if e := r.edge("entered", id); e != roads.None {
		for _, arc := range [...]roads.Arc{e.Arc(false), e.Arc(true)} {
			if r.g.From(arc) == from {
				return arc
			}
		}
	}
	r.check(false, "entered", id, "a street that begins at the vehicle's node")
	return roads.None
}
