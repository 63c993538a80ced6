package contracts

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"time"
	"unicode/utf8"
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
	// TaskSkipped says that Task cannot be served now. Others may have it, and the vehicle is offered it again later.
	TaskSkipped EventType = "task_skipped"
	// BreakStart and BreakEnd bracket a pause. The vehicle's task goes back to the pool.
	BreakStart EventType = "break_start"
	BreakEnd   EventType = "break_end"
	// Refilled says that the vehicle has tipped or reloaded, whether or not it was sent to.
	Refilled EventType = "refilled"
)

// MaxReasonLength bounds Event.Reason, in characters.
const MaxReasonLength = 500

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
	// At is when it happened, in a shift on the clock. With neither At nor Time, that is when the event arrives.
	At   *time.Time `json:"at,omitempty"`
	Task string     `json:"task,omitempty"`
	// Served is the amount, not the share, that this pass took from Task. If it is absent, it is worked out
	// from RemainingCapacity, and failing that the expected demand stands in as an estimate.
	Served float64 `json:"served,omitempty"`
	// ServedNothing stands for "served": 0 in JSON, which is a measurement where an absent amount is none.
	ServedNothing bool `json:"-"`
	Completed     bool `json:"completed,omitempty"`
	// RemainingDemand is what Task still holds, from a vehicle that can tell.
	RemainingDemand *float64 `json:"remaining_demand,omitempty"`
	Edge            string   `json:"edge,omitempty"`
	// Horizon asks for a route that always reaches so far ahead, in units of cost, for the rest of the shift. The
	// vehicle then does not wait for orders. It reports the end of each street, with the number of that Step.
	Horizon float64 `json:"horizon,omitempty"`
	// Step is absent where such a vehicle has left its route, or has driven no further street.
	Step int `json:"step,omitempty"`
	// Entered is the edge from Node that such a vehicle is already on. It gets a new route that begins with it.
	Entered string `json:"entered,omitempty"`
	// Reason is the driver's words on why Task was skipped.
	Reason string `json:"reason,omitempty"`
	// Weighed is a weighbridge's total for the load last tipped. It corrects that load's estimates.
	Weighed *float64 `json:"weighed,omitempty"`
}

// plainEvent is an Event without its JSON methods.
type plainEvent Event

// MarshalJSON writes "served": 0 if ServedNothing is set.
func (e Event) MarshalJSON() ([]byte, error) {
	data, err := json.Marshal(plainEvent(e))
	if err == nil && e.ServedNothing && e.Served == 0 {
		data = append(data[:len(data)-1], `,"served":0}`...)
	}
	return data, err
}

// UnmarshalJSON sets ServedNothing if the event has a task and "served": 0.
func (e *Event) UnmarshalJSON(data []byte) error {
	if err := json.Unmarshal(data, (*plainEvent)(e)); err != nil {
		return err
	}
	var given struct {
		Served *float64 `json:"served"`
	}
	e.ServedNothing = e.Task != "" && e.Served == 0 && bytes.Contains(data, []byte(`"served"`)) &&
		json.Unmarshal(data, &given) == nil && given.Served != nil
	return nil
}

// Validate checks what can be checked without the shift, and returns a *FieldError.
func (e *Event) Validate() error {
	var own error
	switch e.Type {
	case VehicleIdle, Breakdown, BreakStart, BreakEnd, Refilled:
		own = require("task", e.Task != "" || e.Served == 0)
	case PartialServe, RouteFailure, TaskSkipped:
		own = require("task", e.Task != "")
	case EdgeFailure:
		own = require("edge", e.Edge != "")
	default:
		return Invalid("type", fmt.Sprintf("%.80q is not one of %s, %s, %s, %s, %s, %s, %s, %s, %s",
			e.Type, VehicleIdle, PartialServe, RouteFailure, EdgeFailure, Breakdown, TaskSkipped, BreakStart, BreakEnd, Refilled))
	}
	if n := utf8.RuneCountInString(e.Reason); n > MaxReasonLength {
		return Invalid("reason", fmt.Sprintf("has %d characters, and the limit is %d", n, MaxReasonLength))
	}
	if e.Seq == 0 {
		return Invalid("seq", "is required, and counts from 1")
	}
	return cmp.Or(
		CheckID("vehicle", e.Vehicle), require("node", e.Node != ""),
		checkOptionalAmount("remaining_capacity", e.RemainingCapacity), checkOptionalAmount("cost", e.Cost),
		checkOptionalAmount("time", e.Time), checkOptionalAmount("weighed", e.Weighed), checkAmount("horizon", e.Horizon),
		checkAmount("served", e.Served), checkOptionalAmount("remaining_demand", e.RemainingDemand), own,
	)
}
