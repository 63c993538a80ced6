package contracts

// Grounds says what gave a vehicle its task.
type Grounds string

// The grounds of a decision.
const (
	ByRule   Grounds = "rule"
	ByPlan   Grounds = "plan"
	ByPin    Grounds = "pinned"
	Resuming Grounds = "resumed" // it held the task already
)

// Why explains a serve instruction.
type Why struct {
	Vehicle string  `json:"vehicle"`
	Task    string  `json:"task"`
	Reason  Grounds `json:"reason"`
	// Rule and its best Candidates, the winner first, are set where a rule decided. Where it did so in
	// a planner's place, there are no Candidates.
	Rule       string      `json:"rule,omitempty"`
	Candidates []Candidate `json:"candidates,omitempty"`
	// Trip is the vehicle's trip as it was then planned, from this task on.
	Trip []Pass `json:"trip,omitempty"`
}

// Candidate is a task as a rule saw it.
type Candidate struct {
	Task     string `json:"task"`
	Reversed bool   `json:"reversed,omitempty"`
	// Priority is the rule's value, of which the lowest wins. It is absent if not finite.
	Priority *float64 `json:"priority,omitempty"`
	// Terminals are by name, less any that is not finite.
	Terminals map[string]float64 `json:"terminals"`
}
