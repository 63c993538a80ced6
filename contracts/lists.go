package contracts

import "time"

// ShiftList is the latest shifts, the last one opened first.
type ShiftList struct {
	Shifts []ShiftSummary `json:"shifts"`
}

// ShiftSummary is a shift's line in a list.
type ShiftSummary struct {
	ID             string      `json:"id"`
	Network        string      `json:"network"`
	Policy         string      `json:"policy"`
	Status         ShiftStatus `json:"status"`
	Opened         time.Time   `json:"opened"`
	TasksRemaining int         `json:"tasks_remaining"`
	// StartsAt and EndsAt are as in the shift's request.
	StartsAt *time.Time `json:"starts_at,omitempty"`
	EndsAt   *time.Time `json:"ends_at,omitempty"`
}

// NetworkList is the ids of the stored networks.
type NetworkList struct {
	Networks []string `json:"networks"`
}

// PolicyList is the names of the built-in policies, then of the published ones.
type PolicyList struct {
	Policies []string `json:"policies"`
}
