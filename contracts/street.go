package contracts

import "time"

// Stretch is a whole street, or the part of it between two cross streets. A network divides a street into
// edges, from junction to junction.
type Stretch struct {
	// Name is the street's. Case and accents do not matter.
	Name string `json:"name,omitempty"`
	// Near is the id of any edge of the street. It chooses among streets that share a name, and may replace Name.
	Near string `json:"near,omitempty"`
	// From and To are the names of two streets that meet it. With neither, the stretch is the whole street.
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
	// Edges lists the stretch by its edges' ids, in place of all the above.
	Edges []string `json:"edges,omitempty"`
}

// Validate checks what can be checked without the network, and returns a *FieldError.
func (s *Stretch) Validate() error {
	switch named := s.Name != "" || s.Near != ""; {
	case len(s.Edges) > 0 && (named || s.From != "" || s.To != ""):
		return Invalid("street.edges", "cannot be given with a name, near, from or to")
	case len(s.Edges) == 0 && !named:
		return Invalid("street.name", "is required")
	case s.From == "" && s.To != "":
		return Invalid("street.from", "is required with to")
	case s.From != "" && s.To == "":
		return Invalid("street.to", "is required with from")
	}
	return nil
}

// Street is the edges that share a name and lie together.
type Street struct {
	// Name is absent for an edge that has none, which is a street by itself.
	Name string `json:"name,omitempty"`
	// Edges are in order from one end. Any of them will do as a Stretch's Near.
	Edges []string `json:"edges"`
	// CrossStreets are the names of the streets that meet it, in the same order.
	CrossStreets []string `json:"cross_streets,omitempty"`
	// Districts are those in which it has work.
	Districts []string `json:"districts,omitempty"`
}

// StreetList is the streets that a search found, the best match first.
type StreetList struct {
	Streets []Street `json:"streets"`
}

// Closure is edges that are closed until a set time.
type Closure struct {
	Edges []string  `json:"edges"`
	Until time.Time `json:"until"`
}

// Preview is what a command would do if it were given now.
type Preview struct {
	// Edges are those that the command's street stands for.
	Edges []string `json:"edges,omitempty"`
	// Stranded is the work that can be done now and then could not. The reason street_closed marks the work on
	// the closed edges themselves.
	Stranded []Unserved `json:"stranded"`
	// Cancelled is the ids of the tasks that it would cancel.
	Cancelled []string `json:"cancelled,omitempty"`
	// Stopped is the ids of the vehicles that would have to leave their present route.
	Stopped []string `json:"stopped,omitempty"`
}

// StreetHistory answers a resident who asks about a street.
type StreetHistory struct {
	Name  string   `json:"name,omitempty"`
	Edges []string `json:"edges"`
	// Answer says it in English sentences, with times of day in TimeZone.
	Answer   string `json:"answer"`
	TimeZone string `json:"time_zone"`
	// Shifts are those that had work on it, the latest first.
	Shifts []StreetShift `json:"shifts"`
	// Next is the next scheduled shift that would have work on it, and has not been opened yet.
	Next *ScheduledShift `json:"next,omitempty"`
}

// StreetShift is what one shift did on a street.
type StreetShift struct {
	Shift string `json:"shift"`
	// StartsAt is when it opened, for a shift without a clock.
	StartsAt time.Time `json:"starts_at"`
	// Open says that it still gives out work.
	Open  bool `json:"open,omitempty"`
	Tasks int  `json:"tasks"`
	Done  int  `json:"done"`
	// FirstDone and LastDone are when vehicles finished the first and the last of those tasks.
	FirstDone *time.Time `json:"first_done,omitempty"`
	LastDone  *time.Time `json:"last_done,omitempty"`
	// Vehicles served it. Each is given by its name, or else by its id.
	Vehicles  []string `json:"vehicles,omitempty"`
	Cancelled int      `json:"cancelled,omitempty"`
	// Unserved is its tasks that were not done, or cannot be, with the reasons.
	Unserved []Unserved `json:"unserved,omitempty"`
	// ClosedUntil is when it reopens, if it is closed until a set time.
	ClosedUntil *time.Time `json:"closed_until,omitempty"`
	// Expected is when the shift's forecast has the rest done, apart from what cannot be.
	Expected *time.Time `json:"expected,omitempty"`
}
