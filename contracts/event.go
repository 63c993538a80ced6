package contracts

import (
	"cmp"
	"fmt"
)

// EventType says what a vehicle reports.
type EventType string

// The events of a vehicle.
const (
	VehicleIdle  EventType = "vehicle_idle"
	PartialServe EventType = "partial_serve"
	RouteFailure EventType = "route_failure"
	EdgeFailure  EventType = "edge_failure"
	Breakdown    EventType = "breakdown"
)

// Event is a vehicle's report from a junction.
type Event struct {
	Type    EventType `json:"type"`
	Vehicle string    `json:"vehicle"`
	// Seq counts from 1 per vehicle. A repeat changes nothing and gets the same answer.
	Seq uint64 `json:"seq"`
	// Boot, if given, rises whenever the device restarts. Seq and Cost then start afresh.
	Boot uint64 `json:"boot,omitempty"`
	Node string `json:"node"`
	// ArrivedBy is the edge by which the vehicle reached Node. If absent, it is taken from the vehicle's path.
	ArrivedBy string `json:"arrived_by,omitempty"`
	// RemainingCapacity, if absent, is worked out from what was served.
	RemainingCapacity *float64 `json:"remaining_capacity,omitempty"`
	// Cost is the vehicle's running total; expected costs stand in where it is absent.
	Cost *float64 `json:"cost,omitempty"`
	// Time is the time since the shift opened, in units of cost. Where it is absent, the
	// vehicle's costs and its waits for a call-out are added up.
	Time *float64 `json:"time,omitempty"`
	Task string   `json:"task,omitempty"`
	// Served is the amount, not the share, that this pass took from Task.
	Served    float64 `json:"served,omitempty"`
	Completed bool    `json:"completed,omitempty"`
	// RemainingDemand is what Task still holds, from a vehicle that can tell.
	RemainingDemand *float64 `json:"remaining_demand,omitempty"`
	Edge            string   `json:"edge,omitempty"`
}

// Validate checks what can be checked without the shift, and returns a *FieldError.
func (e *Event) Validate() error {
	var own error
	switch e.Type {
	case VehicleIdle, Breakdown:
		own = require("task", e.Task != "" || e.Served == 0)
	case PartialServe, RouteFailure:
		own = require("task", e.Task != "")
	case EdgeFailure:
		own = require("edge", e.Edge != "")
	default:
		return Invalid("type", fmt.Sprintf("%.80q is not one of %s, %s, %s, %s, %s",
			e.Type, VehicleIdle, PartialServe, RouteFailure, EdgeFailure, Breakdown))
	}
	if e.Seq == 0 {
		return Invalid("seq", "is required, and counts from 1")
	}
	return cmp.Or(
		CheckID("vehicle", e.Vehicle), require("node", e.Node != ""),
		checkOptionalAmount("remaining_capacity", e.RemainingCapacity), checkOptionalAmount("cost", e.Cost),
		checkOptionalAmount("time", e.Time),
		checkAmount("served", e.Served), checkOptionalAmount("remaining_demand", e.RemainingDemand), own,
	)
}
