package contracts

// Action is what an instruction tells a vehicle to do.
type Action string

// The actions.
const (
	// Serve drives the path, whose last step is the task. For a vehicle with a horizon, it serves every step marked so.
	Serve Action = "serve"
	// Refill drives the path to a refill site, home or the place of a planned break, serving the steps
	// marked so while it has capacity. With no path, the vehicle refills where it stands.
	Refill Action = "refill"
	// Continue carries on with the instruction in force.
	Continue Action = "continue"
	// Stop halts at the next junction and reports vehicle_idle.
	Stop Action = "stop"
	// StandBy waits, and may be called out.
	StandBy Action = "stand_by"
	// Finish ends the vehicle's shift.
	Finish Action = "finish"
	// TakeBreak rests where the vehicle is for Duration, and then reports break_end. Only a vehicle with a planned break gets it.
	TakeBreak Action = "take_break"
)

// Instruction tells one vehicle what to do next.
type Instruction struct {
	Shift   string `json:"shift"`
	Vehicle string `json:"vehicle"`
	// Seq rises per vehicle, so a receiver drops stale instructions.
	Seq    uint64 `json:"seq"`
	Action Action `json:"action"`
	Task   string `json:"task,omitempty"`
	Path   []Step `json:"path,omitempty"`
	// Duration is the length of a break, in units of cost.
	Duration float64 `json:"duration,omitempty"`
	// InReplyTo is the seq of the vehicle's own event that this answers, or 0 where
	// another vehicle or an operator caused it.
	InReplyTo uint64 `json:"in_reply_to,omitempty"`
	// Entry is the journal entry that holds it, and Batch how many instructions that
	// entry holds. Together they tell a listener when it has all that an event caused.
	Entry uint64 `json:"entry,omitempty"`
	Batch int    `json:"batch,omitempty"`
}

// Step is one street of a path.
type Step struct {
	Edge  string `json:"edge"`
	To    string `json:"to"`
	Serve bool   `json:"serve,omitempty"`
	// Task is given only where it is not Edge: the back side of a street.
	Task string `json:"task,omitempty"`
	// Refill says that the vehicle's capacity is restored at To.
	Refill bool `json:"refill,omitempty"`
}

// Answer is every instruction that an event or command caused, for any vehicle.
type Answer struct {
	Instructions []Instruction `json:"instructions"`
}
