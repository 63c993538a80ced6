package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// VehicleIndex is a vehicle's position in its fleet.
type VehicleIndex int32

// Nobody stands for no vehicle.
const Nobody VehicleIndex = -1

// Vehicle is what does not change about a member of a fleet.
type Vehicle struct {
	// ID is a label that the SCP carries and never reads.
	ID         string
	Capacity   float64
	Start, End roads.Node
	// ShiftLength is 0 for no limit.
	ShiftLength float64
	Size        roads.Size
	Break       Break
	// Name and Device are labels too: what people call it, and its tracker's id.
	Name, Device string
}

// Activity is what a vehicle is doing.
type Activity uint8

// The activities. Those before Released are in service, as is OnBreak.
const (
	Expected Activity = iota
	Serving
	Refilling
	Stopping
	StandingBy
	Released
	Removed
	Finished
	OnBreak
	activities
)

// VehicleState is all that the dispatcher knows of a vehicle.
type VehicleState struct {
	Vehicle
	Activity Activity
	Silent   bool
	// Node is where it last reported from.
	Node roads.Node
	// Arrived is the last arcs that it drove, in order, as far as turn rules need them. With none,
	// it may leave Node in any direction.
	Arrived []roads.Arc
	// Holds is its task and the direction to serve it in, or roads.None.
	Holds     roads.Arc
	Remaining float64
	Cost      float64
	// Time is that of its last report or call-out, and Since that at which it joined.
	Time, Since float64
	// Path is what it has still to drive, from Node.
	Path []Step
	// Loads is how often it has tipped or reloaded. It needs Config.Journal.
	Loads       int
	BreakStatus BreakStatus
	// BrokeDown tells a breakdown from a removal by an operator.
	BrokeDown bool
	// Horizon is how far ahead its path is kept, or 0 if it stops for orders. Such a vehicle holds the tasks in
	// Ahead, and Holds is roads.None. Steps is how many steps it has driven, so Path begins with step Steps+1.
	Horizon float64
	Ahead   []roads.Task
	Steps   int
	// ByRule says that a planner left the choice of its task to a rule.
	ByRule bool
	// Delay is by what share its recent driving took longer than expected. It needs Terms.Confidence.
	Delay float64
}

// InService reports whether the vehicle may yet be given work.
func (v *VehicleState) InService() bool { return v.Activity < Released || v.Activity == OnBreak }

// TimeLeft is how much of its shift remains, less a break that it has yet to take: +Inf if there is no limit.
func (v *VehicleState) TimeLeft() float64 {
	if v.ShiftLength == 0 {
		return math.Inf(1)
	}
	return v.ShiftLength - (v.Time - v.Since) - v.BreakLeft()
}

// isDriving reports whether the vehicle is sure to report again.
func (v *VehicleState) isDriving() bool { return v.Activity >= Serving && v.Activity <= Stopping }

// full reports whether all of its capacity is free: a gritter is loaded, a refuse lorry empty.
func (v *VehicleState) full() bool { return v.Remaining >= v.Capacity }

type vehicle struct {
	VehicleState
	s     *Shift
	index VehicleIndex
	paths *paths
	base  *base
	// place is Node and Arrived together.
	place roads.Place
	// pins is the number of tasks that wait for this vehicle alone.
	pins int
	// mustWork has it take the nearest candidate if the policy gives it none.
	mustWork bool
	// justSkipped is set while a skip of its own is answered, and retrying while it may have tasks that it skipped.
	justSkipped, retrying bool
	// onRoute says that its last report was from its path.
	onRoute bool
	// answerIndex is where its last instruction stood in the answer.
	answerIndex int
	// steps is the memory behind Path.
	steps []Step
}

// Vehicles is the size of the fleet, with those that joined or left.
func (s *Shift) Vehicles() int { return len(s.fleet.vehicles) }

// Vehicle is a vehicle's state, for reading only.
func (s *Shift) Vehicle(i VehicleIndex) *VehicleState { return &s.fleet.vehicles[i].VehicleState }

// decisionPoint is where a vehicle will next be given a task, as one of the given places.
func (v *vehicle) decisionPoint(places *roads.Places) roads.Place {
	switch {
	case v.Holds != roads.None:
		return places.End(v.Holds)
	case v.Activity == Stopping:
		return v.End
	case len(v.Path) > 0:
		return v.s.g.To(v.Path[len(v.Path)-1].Arc)
	}
	return places.At(v.Node, v.Arrived)
}
