package contracts

// TurnChange bans a turn in a network, or lifts a ban. A street is given by its id, or else by its name.
type TurnChange struct {
	Action TurnAction `json:"action"`
	From   string     `json:"from"`
	// Via is the junction at which the vehicle leaves From. It is needed only to choose among several turns.
	Via string `json:"via,omitempty"`
	// Through names the streets between From and To, in order, for a ban over several junctions.
	Through []string `json:"through,omitempty"`
	To      string   `json:"to"`
	// All changes every turn that matches. Without it, a change that matches several is refused.
	All bool `json:"all,omitempty"`
}

// TurnAction is what a TurnChange does.
type TurnAction string

// The actions.
const (
	BanTurn   TurnAction = "ban"
	AllowTurn TurnAction = "allow"
)
