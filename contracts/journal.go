package contracts

import "time"

// Journal is a stretch of a shift's journal.
type Journal struct {
	// Opening comes with the first stretch alone.
	Opening *Opening `json:"opening,omitempty"`
	Entries []Entry  `json:"entries"`
}

// Opening is what a shift opened with. With its network, it is all that the entries rest on.
type Opening struct {
	Network     string    `json:"network"`
	Fingerprint string    `json:"fingerprint"`
	Vehicles    []Vehicle `json:"vehicles"`
	Policy      string    `json:"policy"`
	// PolicyVersion is 0 for a built-in policy.
	PolicyVersion int       `json:"policy_version"`
	Document      Policy    `json:"document"`
	Opened        time.Time `json:"opened"`
	// Terms is absent for a shift that has no clock and takes the whole network.
	Terms *ShiftTerms `json:"terms,omitempty"`
}

// Entry is one step of a shift's journal: its cause, what it changed, and the
// instructions that it gave. Exactly one of Event, Command and Policy is set.
type Entry struct {
	// Version is its position in the journal, from 1.
	Version uint64 `json:"version"`
	// At is the wall time at which it was made, and By the dispatcher that made it.
	At      time.Time `json:"at"`
	By      string    `json:"by"`
	Event   *Event    `json:"event,omitempty"`
	Command *Command  `json:"command,omitempty"`
	// Edges are those that the command's street stood for.
	Edges []string `json:"edges,omitempty"`
	// Press is the type and date of the driver's press that the event stands for.
	Press *Press `json:"press,omitempty"`
	// Count is how to read the vehicle's numbers from here on, if its device has restarted.
	Count Count `json:"count,omitzero"`
	// Late marks an event that a later one overtook. Only its service was booked.
	Late bool `json:"late,omitempty"`
	// Repeated marks an event whose service had been reported under another seq, and was not booked again.
	Repeated bool `json:"repeated,omitempty"`
	// Stamped marks an event or command whose time the dispatcher worked out, from its at or its arrival.
	Stamped bool `json:"stamped,omitempty"`
	// Policy is the policy in force from here on.
	Policy       *PolicyVersion `json:"policy,omitempty"`
	Changes      Changes        `json:"changes"`
	Instructions []Instruction  `json:"instructions,omitempty"`
}

// Count places a device's seq and running cost, which start afresh when it restarts.
type Count struct {
	// Run is the device's boot, or else how many restarts have been inferred.
	Run uint64 `json:"run,omitempty"`
	// Booted says that it is the boot. An event without one is then of boot 0.
	Booted bool `json:"booted,omitempty"`
	// Base is what the vehicle had spent before this run.
	Base float64 `json:"base,omitempty"`
	// PriorRun and PriorBase are those of the run before.
	PriorRun  uint64  `json:"prior_run,omitempty"`
	PriorBase float64 `json:"prior_base,omitempty"`
}

// ResolvedCommand is the entry's command, with its street given as the edges that it stood for. A replay then
// does not depend on how a later release matches names. It is nil if the entry has no command.
func (e *Entry) ResolvedCommand() *Command {
	if e.Command == nil || len(e.Edges) == 0 {
		return e.Command
	}
	c := *e.Command
	c.Street = &Stretch{Edges: e.Edges}
	return &c
}
