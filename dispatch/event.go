package dispatch

import "github.com/arcfleet/arcfleet/dispatch/roads"

// Unknown stands for an amount that a vehicle did not report.
const Unknown = -1

// EventType says what a vehicle reports.
type EventType uint8

// The events of a vehicle.
const (
	VehicleIdle EventType = iota
	PartialServe
	RouteFailure
	EdgeFailure
	Breakdown
	TaskSkipped
	BreakStart
	BreakEnd
	Refilled
)

// Event is a vehicle's report from a junction. Its indices must be in range.
type Event struct {
	Type      EventType
	Completed bool
	// Late marks a report that was overtaken by later ones, so it says nothing of how the vehicle has moved.
	Late    bool
	Vehicle VehicleIndex
	Node    roads.Node
	// ArrivedBy is the arc by which it reached Node. It is read only if HasArrival is set.
	HasArrival bool
	ArrivedBy  roads.Arc
	// Task and Edge are roads.None where they do not apply.
	Task roads.Task
	Edge roads.Edge
	// These five may be Unknown.
	Served, RemainingCapacity, RemainingDemand, Cost, Time float64
	// Weighed, if above 0, is a weighbridge's total for the load last tipped.
	Weighed float64
	// Horizon, if above 0, asks from now on for a path that reaches so far ahead, in units of cost.
	Horizon float64
	// Step is the number of the last step that a vehicle with a horizon has driven, or 0 if it has left its path.
	Step int
	// Entered is the street from Node that such a vehicle is on. It is read only if HasEntered is set.
	HasEntered bool
	Entered    roads.Arc
	// Reason is the driver's words on a skip.
	Reason string
	// Hindsight may be given with a Late report.
	Hindsight *Hindsight
}

// serves reports whether the event tells of a pass that served its task. A skip may, if it gives an amount.
func (e *Event) serves() bool { return e.Task != roads.None && (e.Type != TaskSkipped || e.Served > 0) }

// finishes reports whether the event says that no work is left on its task.
func (e *Event) finishes() bool {
	switch {
	case e.RemainingDemand > 0, e.Type == RouteFailure, e.Type == TaskSkipped:
		return false
	}
	return e.Type == VehicleIdle || e.Completed
}

// Action is what an instruction tells a vehicle to do.
type Action uint8

// The actions.
const (
	Serve Action = iota
	Refill
	Continue
	Stop
	StandBy
	Finish
	// TakeBreak lasts for the Length of the vehicle's Break.
	TakeBreak
)

// Instruction tells one vehicle what to do next. It and its Path are the shift's
// own memory, and hold until the next event or command.
type Instruction struct {
	Vehicle VehicleIndex
	Action  Action
	Path    []Step
}

// Step is one street of a path.
type Step struct {
	Arc    roads.Arc
	Serve  bool
	Refill bool
}

// Refusal is an event or command that does not fit the shift, and changed nothing.
type Refusal struct {
	Field string
	Cause string
}

func (r *Refusal) Error() string { return r.Field + ": " + r.Cause }
