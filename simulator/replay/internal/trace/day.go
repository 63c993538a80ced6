// Package trace works out from a journal what a fleet did: where each vehicle drove, what
// each street held, and what happened to the shift from outside.
package trace

import (
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Day is one recorded shift.
type Day struct {
	Shift string
	Graph *roads.Graph
	// Fleet opened the shift. Vehicles also has those that joined it.
	Fleet    []dispatch.Vehicle
	Vehicles []Vehicle
	// Policies are the opening one, then each switch.
	Policies []Policy
	// Services are the network's tasks in order, then those that were added.
	Services   []*Service
	Happenings []Happening
	// End is the dispatcher's state after the last entry.
	End *dispatch.Shift
}

// Policy is in force once a number of events have been taken.
type Policy struct {
	contracts.PolicyVersion
	After int
}

// Vehicle is one vehicle's day.
type Vehicle struct {
	dispatch.Vehicle
	Legs []Leg
	// Weighs says that it reported some amount served. One that never does may not be able to.
	Weighs bool
}

// Leg is what a vehicle did between two reports.
type Leg struct {
	Arcs []roads.Arc
	// Guessed marks the shortest way, which stands in where it left its path.
	Guessed bool
	// Service, if any, had Served taken from it along the last arc.
	Service *Service
	Served  float64
	// Cost includes RefillCost and TurnCost. It is the vehicle's own figure if Measured.
	Cost, RefillCost, TurnCost float64
	Measured                   bool
	// Start and End are in shift time, and Reported is the wall time of the end.
	Start, End float64
	Reported   time.Time
}

// Service is the record of one task, from when it entered the shift.
type Service struct {
	Task  roads.Task
	Added bool
	// Expected is the demand that the dispatcher was told of.
	Expected float64
	Served   float64
	// Demand is all that the task held: a measurement if Exact, else the dispatcher's estimate.
	Demand float64
	Exact  bool
	// Unweighed says that some pass came with no amount.
	Unweighed bool
	Passes    []Pass
	Failures  int
	Status    contracts.TaskStatus
	// Ended and EndedAt are when it was done or cancelled, in shift time and wall time.
	Ended   float64
	EndedAt time.Time
	Reason  contracts.Reason
}

// Pass is one vehicle's report of a task.
type Pass struct {
	Vehicle   dispatch.VehicleIndex
	Served    float64
	Completed bool
}

// Happening is an operator's command, or a closure or breakdown that a vehicle reported.
type Happening struct {
	Command  dispatch.Command
	Reported bool
	Time     float64
	// AfterEvent says that it followed an event of the same time.
	AfterEvent bool
	// Service is that of an added task.
	Service *Service
}
