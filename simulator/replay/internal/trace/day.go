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
	Terms dispatch.Terms
	// StartsAt is nil unless the shift is on the clock.
	StartsAt *time.Time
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

// When is the moment of a shift time. Only a shift on the clock can tell, so for another it is arrived,
// the wall time at which the dispatcher heard of it.
func (d *Day) When(shiftTime float64, arrived time.Time) time.Time {
	if d.StartsAt == nil {
		return arrived
	}
	const longest = 1e9 // seconds that a Duration can hold
	seconds, _ := d.Graph.Network().SecondsPerCost()
	return d.StartsAt.Add(time.Duration(min(shiftTime*seconds, longest) * float64(time.Second))).Round(time.Millisecond)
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
	// Weighs says that it measured some amount served. One that never does may not be able to.
	Weighs bool

	// hadBreak says that its planned break is behind it.
	hadBreak bool
}

// Leg is what a vehicle did between two reports.
type Leg struct {
	Arcs []roads.Arc
	// Guessed marks the shortest way, which stands in where it left its path.
	Guessed bool
	// Service, if any, had Served taken from it along the last arc.
	Service *Service
	Served  float64
	// Estimated says that Served was not measured.
	Estimated bool
	// Node is where it ended. There the driver may have reported a Skip, or begun a Break.
	Node  roads.Node
	Skip  *Skip
	Break *Break
	// TippedEarly says that it ended in a refill that the vehicle was not sent to.
	TippedEarly bool
	// Cost includes RefillCost and TurnCost. It is the vehicle's own figure if Measured.
	Cost, RefillCost, TurnCost float64
	Measured                   bool
	// Start and End are in shift time, and Reported is When it ended.
	Start, End float64
	Reported   time.Time
}

// Skip is one time that a driver did not serve a task.
type Skip struct {
	dispatch.Skip
	Task roads.Task
	// DroveThrough says that it was reported from the street's far end.
	DroveThrough bool
}

// Break is a pause, in shift time and by When. EndedAt is zero if the journal stops before its end.
type Break struct {
	Start, End         float64
	StartedAt, EndedAt time.Time
	// Planned says that it was ordered, or counted as the vehicle's planned break.
	Planned bool
}

// Service is the record of one task, from when it entered the shift.
type Service struct {
	Task               roads.Task
	Added, CarriedOver bool
	// Expected is the demand that the dispatcher was told of.
	Expected float64
	// Served is after any corrections, and Measured is the part of it that is no estimate.
	Served, Measured float64
	// Estimated says that the dispatcher's estimate stands in for some of Served, and InWeighedLoads
	// that a weighbridge's totals have scaled all of that.
	Estimated, InWeighedLoads bool
	// Corrections is how often an operator mended the record.
	Corrections int
	Skips       []Skip
	// Demand is all that the task held: a measurement if Exact, else the dispatcher's estimate.
	Demand float64
	Exact  bool
	// Unweighed says that some pass came with no amount.
	Unweighed bool
	Passes    []Pass
	Failures  int
	Status    contracts.TaskStatus
	// Ended and EndedAt are when it was done or cancelled, in shift time and by When.
	Ended   float64
	EndedAt time.Time
	Reason  contracts.Reason
}

// Pass is one vehicle's report of a task.
type Pass struct {
	Vehicle   dispatch.VehicleIndex
	Served    float64
	Completed bool
	// Corrected says that an operator has since replaced its amount, and Withdrawn that it served nothing after all.
	Corrected, Withdrawn bool
}

// Happening is an operator's command, or a closure or breakdown that a vehicle reported. A repaired
// vehicle that signs on by itself counts as brought back by a command.
type Happening struct {
	Command  dispatch.Command
	Reported bool
	Time     float64
	// AfterEvent says that it followed an event of the same time.
	AfterEvent bool
	// Service is that of an added task.
	Service *Service
}
