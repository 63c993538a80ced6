package contracts

import "time"

// ShiftStatus says whether a shift is over.
type ShiftStatus string

// The statuses of a shift.
const (
	ShiftRunning  ShiftStatus = "running"
	ShiftFinished ShiftStatus = "finished"
)

// Shift is how a shift stands.
type Shift struct {
	ID      string `json:"id"`
	Network string `json:"network"`
	Policy  string `json:"policy"`
	// PolicyVersion is 0 for a built-in policy.
	PolicyVersion  int         `json:"policy_version"`
	Options        Options     `json:"options"`
	Status         ShiftStatus `json:"status"`
	TotalCost      float64     `json:"total_cost"`
	Tasks          int         `json:"tasks"`
	TasksRemaining int         `json:"tasks_remaining"`
	RouteFailures  int         `json:"route_failures"`
	// Entries is the length of its journal.
	Entries uint64 `json:"entries"`
	Books   Books  `json:"books"`
	// Vehicles come without their paths, and with Joins filled in.
	Vehicles []VehicleState `json:"vehicles"`
	Classes  []Class        `json:"classes,omitempty"`
	Unserved []Unserved     `json:"unserved,omitempty"`
	// StartsAt, EndsAt, Confidence, Districts and CarryOverFrom are as in the shift's request.
	StartsAt      *time.Time `json:"starts_at,omitempty"`
	EndsAt        *time.Time `json:"ends_at,omitempty"`
	Confidence    float64    `json:"confidence,omitempty"`
	Districts     []string   `json:"districts,omitempty"`
	CarryOverFrom string     `json:"carry_over_from,omitempty"`
	// NotCarriedOver lists the tasks that CarryOverFrom left undone, but that this shift's network lacks.
	NotCarriedOver []string `json:"not_carried_over,omitempty"`
	// Closures are those that have an end time, the earliest first.
	Closures []Closure `json:"closures,omitempty"`
	// Forecast is absent under a rule, and until a planner's first decision.
	Forecast *Forecast `json:"forecast,omitempty"`
}

// TaskReport is all that a shift knows of one task.
type TaskReport struct {
	State TaskState `json:"state"`
	// Services and Skips are as in its TaskRecord.
	Services []Service `json:"services,omitempty"`
	Skips    []Skip    `json:"skips,omitempty"`
	// Unserved is present if the task cannot be done.
	Unserved *Unserved `json:"unserved,omitempty"`
}

// VehiclePlan is what a vehicle is to serve on one load. Any later decision may change Tasks.
type VehiclePlan struct {
	Vehicle string `json:"vehicle"`
	// Current is the task that it holds now, if any.
	Current string `json:"current,omitempty"`
	// Tasks are planned to follow, in order.
	Tasks []Pass `json:"tasks"`
}

// PolicySwitch changes the policy of a running shift.
type PolicySwitch struct {
	// Policy is as in a ShiftRequest. Naming an older version rolls back.
	Policy string `json:"policy"`
}

// PolicyVersion is one immutable version of a published policy, counted from 1.
type PolicyVersion struct {
	Name     string `json:"name"`
	Version  int    `json:"version"`
	Document Policy `json:"document"`
}

// StoredNetwork describes a network that the dispatcher holds.
type StoredNetwork struct {
	ID          string  `json:"id"`
	Fingerprint string  `json:"fingerprint"`
	Nodes       int     `json:"nodes"`
	Edges       int     `json:"edges"`
	Tasks       int     `json:"tasks"`
	TotalDemand float64 `json:"total_demand"`
	// Notes say what was guessed or skipped in reading it.
	Notes []string `json:"notes,omitempty"`
	// Warnings are those of Notes that need the user's action. They come first in Notes, and the rest are routine.
	Warnings []string `json:"warnings,omitempty"`
}

// System describes a running system to its clients.
type System struct {
	Version string `json:"version"`
	// NATS is the address that vehicles connect to, without credentials.
	NATS string `json:"nats"`
}
