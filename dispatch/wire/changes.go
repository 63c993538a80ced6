package wire

import (
	"maps"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Changes is what the last accepted event or command changed.
func (s *Shift) Changes() contracts.Changes { return s.encodeChanges(s.scp.Changes(), s.knownVehicles) }

// Snapshot is the changes that take the newly opened shift to its present state.
func (s *Shift) Snapshot() contracts.Changes { return s.encodeChanges(s.scp.Snapshot(), 0) }

func (s *Shift) encodeChanges(c dispatch.Changes, knownVehicles int) contracts.Changes {
	out := contracts.Changes{Books: contracts.Books(c.Books), Finished: c.Finished}
	for i := range c.Vehicles {
		v := &c.Vehicles[i].State
		state := contracts.VehicleState{
			ID: v.ID, Activity: activities[v.Activity], Node: s.g.NodeID(v.Node), RemainingCapacity: v.Remaining,
			Cost: v.Cost, Time: v.Time, Since: v.Since, Silent: v.Silent, Path: encodePath(s.g, v.Path),
			Loads: v.Loads, Break: breakStatuses[v.BreakStatus], BrokeDown: v.BrokeDown, ByRule: v.ByRule,
			Horizon: v.Horizon, Steps: v.Steps, Delay: v.Delay,
		}
		if int(c.Vehicles[i].Index) >= knownVehicles || v.ID == s.rejoined {
			state.Joins = &EncodeFleet(s.g, v.Vehicle)[0]
		}
		for _, arc := range v.Arrived {
			state.ArrivedBy = append(state.ArrivedBy, s.g.EdgeID(arc.Edge()))
		}
		for _, t := range v.Ahead {
			state.Ahead = append(state.Ahead, s.g.TaskID(t))
		}
		if v.Holds != roads.None {
			state.Task, state.Reversed = s.g.TaskID(s.g.TaskOf(v.Holds)), v.Holds.Reversed()
		}
		out.Vehicles = append(out.Vehicles, state)
	}
	for _, change := range c.Tasks {
		t := change.State
		state := contracts.TaskState{
			ID: s.g.TaskID(change.Task), Status: statuses[t.Status], Pinned: t.Pin, Priority: int(t.Priority),
			Demand: t.Demand, DemandSD: t.DemandSD, Served: t.Served, Remaining: t.Remaining, Share: t.Share, Ended: t.Ended,
			Estimated: t.Estimated, Skips: int(t.Skips), CarriedOver: t.CarriedOver,
		}
		if t.Holder != dispatch.Nobody {
			state.Vehicle = s.scp.Vehicle(t.Holder).ID
		}
		out.Tasks = append(out.Tasks, state)
	}
	for _, change := range c.Records {
		out.Records = append(out.Records, s.encodeRecord(change))
	}
	for _, change := range c.Visits {
		out.Plan = append(out.Plan, s.encodeVisit(change.Task, change.Visit))
	}
	for _, e := range c.Closed {
		out.Closed = append(out.Closed, s.g.EdgeID(e))
	}
	for _, e := range c.Reopened {
		out.Reopened = append(out.Reopened, s.g.EdgeID(e))
	}
	return out
}

// Activity is the contract's name for what a vehicle is doing.
func Activity(v *dispatch.VehicleState) contracts.Activity { return activities[v.Activity] }

// Restore applies recorded changes. If it returns an error, it has applied none of them.
func (s *Shift) Restore(c *contracts.Changes) error {
	r := s.resolver()
	in := dispatch.Changes{Books: dispatch.Books(c.Books), Finished: c.Finished}
	for i := range c.Vehicles {
		in.Vehicles = append(in.Vehicles, s.decodeVehicle(r, &c.Vehicles[i]))
	}
	for _, t := range c.Tasks {
		in.Tasks = append(in.Tasks, dispatch.TaskChange{Task: r.task(t.ID), State: dispatch.TaskState{
			Status: dispatch.TaskStatus(position(r, "status", statuses, t.Status)), Pin: t.Pinned,
			Priority: uint8(t.Priority), Holder: r.vehicle(t.Vehicle),
			Demand: t.Demand, DemandSD: t.DemandSD, Served: t.Served, Remaining: t.Remaining, Share: t.Share, Ended: t.Ended,
			Estimated: t.Estimated, Skips: uint8(t.Skips), CarriedOver: t.CarriedOver,
		}})
	}
	for i := range c.Records {
		in.Records = append(in.Records, r.record(&c.Records[i]))
	}
	for i := range c.Plan {
		in.Visits = append(in.Visits, r.visit(&c.Plan[i]))
	}
	for _, id := range c.Closed {
		in.Closed = append(in.Closed, r.edge("closed", id))
	}
	for _, id := range c.Reopened {
		in.Reopened = append(in.Reopened, r.edge("reopened", id))
	}
	if r.fault != nil {
		return r.fault
	}
	s.vehicles = r.vehicles
	s.scp.Restore(&in)
	return nil
}

func (s *Shift) decodeVehicle(r *resolver, v *contracts.VehicleState) dispatch.VehicleChange {
	state := dispatch.VehicleState{
		Activity: dispatch.Activity(position(r, "activity", activities, v.Activity)), Silent: v.Silent,
		Node: r.node("node", v.Node), Holds: r.arc(v.Task, v.Reversed), Remaining: v.RemainingCapacity,
		Cost: v.Cost, Time: v.Time, Since: v.Since, Path: r.path(v.Path),
		Loads: v.Loads, BreakStatus: dispatch.BreakStatus(position(r, "break", breakStatuses, v.Break)), BrokeDown: v.BrokeDown, ByRule: v.ByRule,
		Horizon: v.Horizon, Steps: v.Steps, Delay: v.Delay,
	}
	for _, id := range v.Ahead {
		state.Ahead = append(state.Ahead, r.task(id))
	}
	state.Arrived = r.arrival(state.Node, v.ArrivedBy...)
	i, known := s.vehicles[v.ID]
	if v.Joins != nil {
		state.Vehicle = dispatch.Vehicle{
			ID: v.ID, Capacity: v.Joins.Capacity, ShiftLength: v.Joins.ShiftLength, Size: roads.Size(s.g.Network().SizeOf(v.Joins)),
			Start: r.node("start", v.Joins.Start), End: r.node("end", v.Joins.End), Break: dispatch.Break(v.Joins.Break),
			Name: v.Joins.Name, Device: v.Joins.Device,
		}
	} else if known {
		state.Vehicle = s.scp.Vehicle(i).Vehicle
	}
	if !known && v.Joins != nil {
		r.vehicles = maps.Clone(r.vehicles)
		r.vehicles[v.ID] = dispatch.VehicleIndex(len(r.vehicles))
	}
	return dispatch.VehicleChange{Index: r.vehicle(v.ID), State: state}
}
