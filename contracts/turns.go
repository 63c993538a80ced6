package contracts

import (
	"cmp"
	"fmt"
	"slices"
)

// MaxThrough is the most streets that a ban may pass through.
const MaxThrough = 32

// Turn is a rule for going from one street into another.
type Turn struct {
	From string `json:"from"`
	// Via is the junction at which the vehicle leaves From.
	Via string `json:"via"`
	// Through names the streets between From and To, in order, for a ban over several junctions.
	Through []string `json:"through,omitempty"`
	To      string   `json:"to"`
	// Cost is the extra cost of the turn. It replaces the network's cost for a turn of that angle.
	Cost float64 `json:"cost,omitempty"`
	// Banned turns are never made, except that a vehicle with no other way on may turn round.
	Banned bool `json:"banned,omitempty"`
}

// TurnCosts are the costs of the turns that a network does not list, by their angle. Going straight on is free.
type TurnCosts struct {
	// Nearside is a turn towards the kerb, and Offside one across oncoming traffic.
	Nearside float64 `json:"nearside"`
	Offside  float64 `json:"offside"`
	UTurn    float64 `json:"u_turn"`
}

// Side is a side of the road.
type Side string

// The sides.
const (
	Left  Side = "left"
	Right Side = "right"
)

// Limits are the largest vehicle that may use a street, in tonnes and metres. 0 is no limit.
type Limits struct {
	MaxWeight float64 `json:"max_weight,omitempty"`
	MaxHeight float64 `json:"max_height,omitempty"`
	MaxWidth  float64 `json:"max_width,omitempty"`
	MaxLength float64 `json:"max_length,omitempty"`
}

// Limits are those that hold for every vehicle, whatever its business.
func (e *Edge) Limits() Limits { return Limits{e.MaxWeight, e.MaxHeight, e.MaxWidth, e.MaxLength} }

func (l Limits) validate(prefix string) error {
	for i, x := range [...]float64{l.MaxWeight, l.MaxHeight, l.MaxWidth, l.MaxLength} {
		if x == 0 {
			continue
		}
		if err := checkAmount(prefix+[...]string{"max_weight", "max_height", "max_width", "max_length"}[i], x); err != nil {
			return err
		}
	}
	return nil
}

func (e *Edge) validateLimits() error {
	if e.ExceptForAccess == nil {
		return e.Limits().validate("")
	}
	return cmp.Or(e.Limits().validate(""), e.ExceptForAccess.validate("except_for_access."))
}

// Junctions lists the junctions that a turn passes, from the one where it leaves From to the one where
// it enters To. It returns a *FieldError if the streets do not join up. edge looks a street up by id,
// and returns nil if there is none.
func (t *Turn) Junctions(edge func(id string) *Edge) ([]string, error) {
	for _, street := range append(append([]string{t.From}, t.Through...), t.To) {
		if edge(street) == nil {
			field := "through"
			switch street {
			case t.From:
				field = "from"
			case t.To:
				field = "to"
			}
			return nil, Invalid(field, fmt.Sprintf("%.80q is not an edge of the network", street))
		}
	}
	from := edge(t.From)
	starts := []string{from.To, from.From}
	if t.Via == from.From {
		slices.Reverse(starts)
	}
	// People name either end of the streets between as "via", so any junction on the way is taken.
	for _, start := range starts {
		if way := t.walk(start, edge); slices.Contains(way, t.Via) || way != nil && t.Via == "" && len(t.Through) > 0 {
			return way, nil
		}
	}
	return nil, Invalid("via", fmt.Sprintf("the way from %.80q to %.80q does not join up at %.80q", t.From, t.To, t.Via))
}

// walk follows a turn's streets from a junction, and returns nil if they do not join up.
func (t *Turn) walk(at string, edge func(id string) *Edge) []string {
	way := []string{at}
	for _, id := range t.Through {
		switch e := edge(id); at {
		case e.From:
			at = e.To
		case e.To:
			at = e.From
		default:
			return nil
		}
		way = append(way, at)
	}
	if to := edge(t.To); at != to.From && at != to.To {
		return nil
	}
	return way
}

func (n *Network) validateTurns() error {
	if n.DrivesOn != "" && n.DrivesOn != Left && n.DrivesOn != Right {
		return Invalid("drives_on", fmt.Sprintf("%.80q is neither %q nor %q", n.DrivesOn, Left, Right))
	}
	if err := n.VehicleSize.validate(); err != nil {
		return err
	}
	if c := n.TurnCosts; c != nil {
		if err := cmp.Or(
			checkAmount("turn_costs.nearside", c.Nearside), checkAmount("turn_costs.offside", c.Offside), checkAmount("turn_costs.u_turn", c.UTurn),
		); err != nil {
			return err
		}
	}
	if len(n.Turns) == 0 {
		return nil
	}
	edges := make(map[string]*Edge, len(n.Edges))
	for i := range n.Edges {
		edges[n.Edges[i].ID] = &n.Edges[i]
	}
	for i := range n.Turns {
		t := &n.Turns[i]
		err := checkAmount("cost", t.Cost)
		switch {
		case len(t.Through) > MaxThrough:
			err = Invalid("through", fmt.Sprintf("%d streets is more than the limit of %d", len(t.Through), MaxThrough))
		case len(t.Through) > 0 && !t.Banned:
			err = Invalid("through", "is for bans only: a cost belongs to one junction")
		case err == nil:
			_, err = t.Junctions(func(id string) *Edge { return edges[id] })
		}
		if err != nil {
			return within("turns", i, err)
		}
	}
	return nil
}
