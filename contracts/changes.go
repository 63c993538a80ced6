package contracts

// Changes is the new state of whatever one event or command touched. Applying a
// shift's Changes in order rebuilds it without asking a policy, so the meaning of
// these fields is fixed for every later release. A snapshot has the same form.
type Changes struct {
	Vehicles []VehicleState `json:"vehicles,omitempty"`
	Tasks    []TaskState    `json:"tasks,omitempty"`
	Records  []TaskRecord   `json:"records,omitempty"`
	Plan     []Visit        `json:"plan,omitempty"`
	Closed   []string       `json:"closed,omitempty"`
	Reopened []string       `json:"reopened,omitempty"`
	Books    Books          `json:"books"`
	Finished bool           `json:"finished,omitempty"`
}

// State is a whole shift after an entry of its journal.
type State struct {
	Entry   uint64  `json:"entry"`
	Changes Changes `json:"changes"`
}

// Books are a shift's running totals.
type Books struct {
	// Time is the latest moment that any vehicle has reported from.
	Time         float64 `json:"time,omitempty"`
	ServeCost    float64 `json:"serve_cost,omitempty"`
	DeadheadCost float64 `json:"deadhead_cost,omitempty"`
	// ExpectedCost is what the same driving and serving would cost on average.
	ExpectedCost  float64 `json:"expected_cost,omitempty"`
	RouteFailures int     `json:"route_failures,omitempty"`
	EdgeFailures  int     `json:"edge_failures,omitempty"`
	PartialServes int     `json:"partial_serves,omitempty"`
	Reassignments int     `json:"reassignments,omitempty"`
	Refills       int     `json:"refills,omitempty"`
	Skips         int     `json:"skips,omitempty"`
	// Ending says that no more work is given out, after end_shift or ends_at.
	Ending bool `json:"ending,omitempty"`
	// Resuming says that no vehicle has reported since resume_shift.
	Resuming bool `json:"resuming,omitempty"`
	// EndedOrResumed is when the later of those two last happened.
	EndedOrResumed float64 `json:"ended_or_resumed,omitempty"`
	// PlanRounds is how many of the next decisions go on with the search for a first plan.
	PlanRounds int `json:"plan_rounds,omitempty"`
}

// Activity is what a vehicle is doing.
type Activity string

// The activities.
const (
	Expected   Activity = "expected" // not signed on yet
	Serving    Activity = "serving"
	Refilling  Activity = "refilling" // on its way to a refill site or home
	Stopping   Activity = "stopping"
	StandingBy Activity = "standing_by"
	Released   Activity = "released" // silent for too long
	Removed    Activity = "removed"  // broken down or taken out
	Finished   Activity = "finished"
	OnBreak    Activity = "on_break"
)

// BreakStatus is how far a vehicle's planned break has come. It is absent until the break is ordered or taken.
type BreakStatus string

// The statuses of a planned break.
const (
	BreakOrdered BreakStatus = "ordered"
	BreakTaken   BreakStatus = "taken"
)

// VehicleState is all that the dispatcher knows of a vehicle.
type VehicleState struct {
	ID string `json:"id"`
	// Joins is set in snapshots and where the vehicle joins or rejoins a running shift.
	Joins    *Vehicle `json:"joins,omitempty"`
	Activity Activity `json:"activity"`
	// Node is where it last reported from.
	Node string `json:"node"`
	// ArrivedBy is the last edges that it drove, in order, on a network with turn rules. With none, it may leave in any direction.
	ArrivedBy         []string `json:"arrived_by,omitempty"`
	RemainingCapacity float64  `json:"remaining_capacity"`
	Cost              float64  `json:"cost,omitempty"`
	// Time is its cost plus its waiting, from the shift's start; Since is when it joined.
	Time   float64 `json:"time,omitempty"`
	Since  float64 `json:"since,omitempty"`
	Silent bool    `json:"silent,omitempty"`
	// Task is the task that it holds, to be served against the edge's direction if Reversed.
	Task     string `json:"task,omitempty"`
	Reversed bool   `json:"reversed,omitempty"`
	// Path is what it has still to drive, from Node.
	Path []Step `json:"path,omitempty"`
	// Loads is how often it has tipped or reloaded, and so the number of its present load.
	Loads int         `json:"loads,omitempty"`
	Break BreakStatus `json:"break,omitempty"`
	// BrokeDown tells a breakdown from a removal by an operator.
	BrokeDown bool `json:"broke_down,omitempty"`
	// Horizon is as in an Event. Such a vehicle holds the tasks in Ahead, and has no Task. Steps is how many
	// steps it has driven, so Path begins with step Steps+1.
	Horizon float64  `json:"horizon,omitempty"`
	Ahead   []string `json:"ahead,omitempty"`
	Steps   int      `json:"steps,omitempty"`
	// ByRule says that the planner left the choice of Task to its rule.
	ByRule bool `json:"by_rule,omitempty"`
	// Delay is by what share its recent driving took longer than expected. It is kept in a shift with a confidence.
	Delay float64 `json:"delay,omitempty"`
}

// TaskStatus is how far a task has come.
type TaskStatus string

// The statuses of a task.
const (
	TaskNone      TaskStatus = "none" // a street with no work on it
	TaskWaiting   TaskStatus = "waiting"
	TaskPinned    TaskStatus = "pinned" // waiting for one vehicle
	TaskAssigned  TaskStatus = "assigned"
	TaskDone      TaskStatus = "done"
	TaskCancelled TaskStatus = "cancelled"
	// TaskLeft is a task that was skipped too often to be offered again. It still counts as remaining.
	TaskLeft TaskStatus = "left"
)

// TaskState is all that the dispatcher knows of a task.
type TaskState struct {
	ID     string     `json:"id"`
	Status TaskStatus `json:"status"`
	// Vehicle holds it, or has it pinned.
	Vehicle string `json:"vehicle,omitempty"`
	// Pinned keeps an assigned task with its vehicle after a route failure.
	Pinned   bool    `json:"pinned,omitempty"`
	Priority int     `json:"priority,omitempty"`
	Demand   float64 `json:"demand,omitempty"`
	DemandSD float64 `json:"demand_sd,omitempty"`
	Served   float64 `json:"served,omitempty"`
	// Remaining is the estimate of what is left to serve.
	Remaining float64 `json:"remaining,omitempty"`
	// Share is how much of the serve cost has been booked.
	Share float64 `json:"share,omitempty"`
	// Ended is when it was done or cancelled.
	Ended float64 `json:"ended,omitempty"`
	// Estimated says that some of Served was not measured.
	Estimated bool `json:"estimated,omitempty"`
	// Skips is how often it has been skipped.
	Skips int `json:"skips,omitempty"`
	// CarriedOver says that an earlier shift left it undone.
	CarriedOver bool `json:"carried_over,omitempty"`
}

// TaskRecord is who served a task and who skipped it, oldest first. It replaces the task's earlier record.
type TaskRecord struct {
	Task     string    `json:"task"`
	Services []Service `json:"services,omitempty"`
	Skips    []Skip    `json:"skips,omitempty"`
}

// Service is what one pass took from a task.
type Service struct {
	// Vehicle is absent where only an operator's correction says that the task was served.
	Vehicle string `json:"vehicle,omitempty"`
	// Load is the vehicle's Loads at the time.
	Load      int     `json:"load,omitempty"`
	Amount    float64 `json:"amount,omitempty"`
	Estimated bool    `json:"estimated,omitempty"`
}

// Skip is one time that a driver did not serve a task.
type Skip struct {
	Vehicle string  `json:"vehicle"`
	Time    float64 `json:"time,omitempty"`
	Reason  string  `json:"reason,omitempty"`
}

// Visit is a task's place in the fleet plan, whose trips are linked lists.
type Visit struct {
	Task     string `json:"task"`
	Reversed bool   `json:"reversed,omitempty"`
	// Next follows it in its trip; absent at the trip's end.
	Next string `json:"next,omitempty"`
	// First starts a trip, which is Vehicle's, or free if that is absent.
	First   bool   `json:"first,omitempty"`
	Vehicle string `json:"vehicle,omitempty"`
	// Later and Owner are as in a Trip.
	Later int    `json:"later,omitempty"`
	Owner string `json:"owner,omitempty"`
	// Dropped takes the task out of the plan.
	Dropped bool `json:"dropped,omitempty"`
}

// Reason says why a task cannot be done.
type Reason string

// The reasons.
const (
	// StreetClosed means that the task's own street is closed.
	StreetClosed Reason = "street_closed"
	// Unreachable means that no vehicle has a way to it, from where it is or where it started.
	Unreachable Reason = "unreachable"
	// NoWayBack means that there is no way from it to any vehicle's end.
	NoWayBack Reason = "no_way_back"
	// NoRefillSite means that a vehicle could do it, but would need to refill or unload and has no site in reach.
	NoRefillSite Reason = "no_refill_site"
	// OutOfTime means that a vehicle could do it, but not within its shift length.
	OutOfTime Reason = "out_of_time"
	// NoVehicle means that no vehicle still on duty could get there and home.
	NoVehicle Reason = "no_vehicle_left"
	// NoVehicleFits means that every vehicle is too large for the street, or for every way there and back.
	NoVehicleFits Reason = "no_vehicle_fits"
	// Skipped means that drivers skipped it, and it was not served later.
	Skipped Reason = "skipped"
	// ShiftEnded means that the work was stopped by end_shift or ends_at.
	ShiftEnded Reason = "shift_ended"
)

// Unserved is a task that cannot be done.
type Unserved struct {
	Task   string `json:"task"`
	Reason Reason `json:"reason"`
	// Detail is the reasons that drivers gave for skipping it, separated by "; ".
	Detail string `json:"detail,omitempty"`
}

// Class is the progress of one priority class.
type Class struct {
	Priority  int `json:"priority"`
	Tasks     int `json:"tasks"`
	Remaining int `json:"remaining"`
	// Cleared is the time at which its last task ended; absent while any remains.
	Cleared *float64 `json:"cleared,omitempty"`
}
