package contracts

import (
	"cmp"
	"fmt"
	"math"
)

// MaxVehicles is the largest fleet of one shift.
const MaxVehicles = 2000

// MaxNodes is the most junctions of one network.
const MaxNodes = 2_000_000

// idSet finds repeated and unknown ids.
type idSet map[string]struct{}

func (s idSet) add(field, id string) error {
	if _, taken := s[id]; taken {
		return Invalid(field, fmt.Sprintf("%.80q is used twice", id))
	}
	s[id] = struct{}{}
	return require(field, id != "")
}

func (s idSet) node(field, id string) error {
	if _, known := s[id]; !known {
		return Invalid(field, fmt.Sprintf("%.80q is not a node of the network", id))
	}
	return nil
}

// Validate reports the first fault of the document as a *FieldError.
func (n *Network) Validate() error {
	if err := cmp.Or(
		checkFormat(n.Format, NetworkFormat),
		require("nodes", len(n.Nodes) > 0),
		checkAmount("capacity", n.Capacity),
		checkAmount("shift_length", n.ShiftLength),
		n.Break.validate(),
		validateFleet(n.Vehicles),
	); err != nil {
		return err
	}
	if len(n.Nodes) > MaxNodes {
		return Invalid("nodes", fmt.Sprintf("%d nodes is more than the limit of %d", len(n.Nodes), MaxNodes))
	}
	if n.Capacity == 0 {
		return Invalid("capacity", "must be above 0")
	}
	if n.Coordinates != "" && n.Coordinates != LonLat && n.Coordinates != Plane {
		return Invalid("coordinates", fmt.Sprintf("%.80q is neither %q nor %q", n.Coordinates, LonLat, Plane))
	}
	nodes := make(idSet, len(n.Nodes))
	for i, node := range n.Nodes {
		err := nodes.add("id", node.ID)
		if node.At != nil {
			err = cmp.Or(err, checkPoints("at", *node.At))
		}
		if err != nil {
			return within("nodes", i, err)
		}
	}
	return cmp.Or(n.validatePlaces(nodes), n.validateEdges(nodes), n.validateTurns())
}

func (n *Network) validatePlaces(nodes idSet) error {
	sites := idSet{}
	for i, s := range n.RefillSites {
		if err := within("refill_sites", i, nodes.node("node", s.Node), sites.add("node", s.Node), checkAmount("cost", s.Cost)); err != nil {
			return err
		}
	}
	if err := nodes.node("depot", n.Depot); err != nil {
		return err
	}
	for i, v := range n.Vehicles {
		if err := within("vehicles", i, nodes.node("start", cmp.Or(v.Start, n.Depot)), nodes.node("end", cmp.Or(v.End, n.Depot))); err != nil {
			return err
		}
	}
	return nil
}

func (n *Network) validateEdges(nodes idSet) error {
	ids := make(idSet, len(n.Edges))
	for i := range n.Edges {
		e := &n.Edges[i]
		err := cmp.Or(
			ids.add("id", e.ID), nodes.node("from", e.From), nodes.node("to", e.To),
			checkAmount("cost", e.Cost), checkOptionalAmount("cost_sd", e.CostSD),
			checkOptionalAmount("serve_cost", e.ServeCost),
			checkAmount("demand", e.Demand), checkOptionalAmount("demand_sd", e.DemandSD),
			checkPriority(e.Priority), checkPoints("shape", e.Shape...), e.validateLimits(),
		)
		if err == nil && e.BothSides {
			err = ids.add("id", e.ID+BackSide)
		}
		if err == nil && e.Demand > 0 && !e.Required {
			err = Invalid("required", "must be true for an edge that has a demand")
		}
		if err != nil {
			return within("edges", i, err)
		}
	}
	return nil
}

func checkPoints(field string, points ...Point) error {
	for _, p := range points {
		if !(math.Abs(p[0]) <= MaxAmount && math.Abs(p[1]) <= MaxAmount) {
			return Invalid(field, fmt.Sprintf("%v is not a pair of finite numbers", p))
		}
	}
	return nil
}

func checkPriority(p int) error {
	if p < 0 || p > MaxPriority {
		return Invalid("priority", fmt.Sprintf("%d is outside 0 to %d", p, MaxPriority))
	}
	return nil
}

// Validate checks what can be checked without the network.
func (v *Vehicle) Validate() error {
	if v.NoBreak && v.Break != (Break{}) {
		return Invalid("no_break", "contradicts break: give one of them")
	}
	return cmp.Or(
		CheckID("id", v.ID), checkAmount("capacity", v.Capacity), checkAmount("shift_length", v.ShiftLength),
		checkAmount("weight", v.Weight), checkAmount("height", v.Height), checkAmount("width", v.Width), checkAmount("length", v.Length),
		v.Break.validate(), checkLabel("name", v.Name), checkLabel("device", v.Device),
	)
}

func validateFleet(fleet []Vehicle) error {
	if len(fleet) > MaxVehicles {
		return Invalid("vehicles", fmt.Sprintf("%d vehicles is more than the limit of %d", len(fleet), MaxVehicles))
	}
	ids, devices := idSet{}, idSet{}
	for i := range fleet {
		err := cmp.Or(fleet[i].Validate(), ids.add("id", fleet[i].ID))
		if err == nil && fleet[i].Device != "" {
			err = devices.add("device", fleet[i].Device)
		}
		if err := within("vehicles", i, err); err != nil {
			return err
		}
	}
	return nil
}
