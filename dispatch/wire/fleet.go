package wire

import (
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// EncodeEvent is an event as the named vehicle sends it, less its Seq.
func EncodeEvent(g *roads.Graph, vehicle string, e *dispatch.Event) contracts.Event {
	out := contracts.Event{
		Type: eventTypes[e.Type], Vehicle: vehicle, Node: g.NodeID(e.Node), Served: max(e.Served, 0), Completed: e.Completed, Reason: e.Reason, Horizon: e.Horizon, Step: e.Step,
		RemainingCapacity: ifKnown(e.RemainingCapacity), RemainingDemand: ifKnown(e.RemainingDemand),
		Cost: ifKnown(e.Cost), Time: ifKnown(e.Time),
	}
	if e.Task != roads.None {
		out.Task, out.ServedNothing = g.TaskID(e.Task), e.Served == 0 && e.Type != dispatch.TaskSkipped
	}
	if e.Weighed > 0 {
		out.Weighed = new(e.Weighed)
	}
	if e.HasArrival {
		out.ArrivedBy = g.EdgeID(e.ArrivedBy.Edge())
	}
	if e.HasEntered {
		out.Entered = g.EdgeID(e.Entered.Edge())
	}
	if e.Edge != roads.None {
		out.Edge = g.EdgeID(e.Edge)
	}
	return out
}

func ifKnown(x float64) *float64 {
	if x == dispatch.Unknown {
		return nil
	}
	return &x
}

// EncodeCommand is a command as an operator sends it. The fleet gives vehicles' ids.
func EncodeCommand(g *roads.Graph, fleet []dispatch.Vehicle, c *dispatch.Command) contracts.Command {
	out := contracts.Command{Type: commandTypes[c.Type], Time: ifKnown(c.Time)}
	switch c.Type {
	case dispatch.CloseStreet, dispatch.ReopenStreet:
		out.Edge = g.EdgeID(c.Edge)
	case dispatch.AddTask:
		out.Task, out.Demand, out.Priority = g.TaskID(c.Task), new(c.Demand), new(int(c.Priority))
	case dispatch.CancelTask, dispatch.UnpinTask:
		out.Task = g.TaskID(c.Task)
	case dispatch.PinTask:
		out.Task, out.Vehicle = g.TaskID(c.Task), fleet[c.Vehicle].ID
	case dispatch.AddVehicle, dispatch.RejoinVehicle:
		out.Joins = &EncodeFleet(g, c.Joins)[0]
	case dispatch.SetDevice:
		out.Vehicle, out.Device = fleet[c.Vehicle].ID, c.Joins.Device
	case dispatch.CorrectService:
		out.Task, out.Served, out.Done = g.TaskID(c.Task), ifKnown(c.Served), new(c.Done)
	case dispatch.EndShift, dispatch.ResumeShift, dispatch.OfferWork:
		out.Force = c.Force
	default:
		out.Vehicle = fleet[c.Vehicle].ID
	}
	return out
}

// DecodeInstruction is an instruction as the vehicle with this index reads it.
func DecodeInstruction(g *roads.Graph, vehicle dispatch.VehicleIndex, in *contracts.Instruction) (dispatch.Instruction, error) {
	r := &resolver{g: g}
	out := dispatch.Instruction{Vehicle: vehicle, Action: dispatch.Action(position(r, "action", actions, in.Action)), Path: r.path(in.Path)}
	return out, r.err()
}
