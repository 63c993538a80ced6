package complete

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// lorrySeconds is what turns take a lorry. Turning round needs reversing, and a crew member to guide it.
var lorrySeconds = contracts.TurnCosts{Nearside: 3, Offside: 10, UTurn: 120}

// townSpeed, in metres a second, turns a delay into a distance. It is 30 km/h.
const townSpeed = 30 / 3.6

// dropRoadRules leaves the streets alone, with no turn rules and no limits.
func (c *completer) dropRoadRules() {
	n := c.Network
	n.Turns, n.TurnCosts, n.DrivesOn, n.VehicleSize = nil, nil, "", nil
	for i := range n.Edges {
		e := &n.Edges[i]
		e.MaxWeight, e.MaxHeight, e.MaxWidth, e.MaxLength, e.ExceptForAccess = 0, 0, 0, 0, nil
	}
	for i := range n.Vehicles {
		v := &n.Vehicles[i]
		v.Weight, v.Height, v.Width, v.Length = 0, 0, 0, 0
	}
}

func (c *completer) setTurns() (err error) {
	n := c.Network
	located := slices.IndexFunc(n.Nodes, func(node contracts.Node) bool { return node.At != nil })
	isMap := c.opts.StreetMap && !c.opts.Plain && located >= 0
	if c.opts.TurnCosts != "" {
		if n.TurnCosts, err = c.turnCosts(c.opts.TurnCosts); err != nil {
			return fmt.Errorf("--turn-costs: %w", err)
		}
		if n.TurnCosts != nil && located < 0 {
			c.guess("the network has no coordinates, so of --turn-costs only that of turning back along a street counts")
		}
	} else if isMap && n.TurnCosts == nil {
		c.defaultTurnCosts()
	}
	if c.opts.DrivesOn != "" {
		n.DrivesOn = c.opts.DrivesOn
	} else if isMap && n.TurnCosts != nil && n.DrivesOn == "" {
		c.guessSide(*n.Nodes[located].At)
	}
	return nil
}

// turnCosts reads NEARSIDE,OFFSIDE,U_TURN, or none.
func (c *completer) turnCosts(given string) (_ *contracts.TurnCosts, err error) {
	var costs contracts.TurnCosts
	if parts := strings.Split(given, ","); len(parts) == 3 {
		for i, cost := range []*float64{&costs.Nearside, &costs.Offside, &costs.UTurn} {
			if *cost, err = c.cost(strings.TrimSpace(parts[i])); err != nil {
				return nil, err
			}
		}
	} else if given != "none" && given != "0" {
		return nil, errors.New("must be NEARSIDE,OFFSIDE,U_TURN, such as 3,10,120, or none")
	}
	var set *contracts.TurnCosts
	if costs != (contracts.TurnCosts{}) {
		set = &costs
	}
	return set, nil
}

func (c *completer) defaultTurnCosts() {
	n := c.Network
	var perSecond float64
	if unit, isTime := timeUnits[n.CostUnit]; isTime {
		perSecond = float64(time.Second) / float64(unit)
	} else if metres, isLength := value.MetresPer(n.CostUnit); isLength && n.CostUnit != "" {
		perSecond = townSpeed / metres
	} else if perMetre := costPerMetre(n); perMetre > 0 {
		perSecond = townSpeed * perMetre
	} else {
		c.guess("turns cost nothing, as the costs are in no known unit: --turn-costs sets them")
		return
	}
	cost := func(seconds float64) float64 { return rounded(seconds*perSecond, 2, math.Round) }
	t := contracts.TurnCosts{Nearside: cost(lorrySeconds.Nearside), Offside: cost(lorrySeconds.Offside), UTurn: cost(lorrySeconds.UTurn)}
	n.TurnCosts = &t
	c.guess("a turn costs %s to the nearside, %g across traffic and %g to turn round: --turn-costs sets that, and --plain-streets drops all turn rules and limits",
		strings.TrimSpace(fmt.Sprintf("%g %s", t.Nearside, n.CostUnit)), t.Offside, t.UTurn)
}

// costPerMetre is what the streets cost for their length on the globe, or 0 if that cannot be measured.
func costPerMetre(n *contracts.Network) float64 {
	if n.Coordinates != contracts.LonLat {
		return 0
	}
	at := make(map[string]*contracts.Point, len(n.Nodes))
	for _, node := range n.Nodes {
		at[node.ID] = node.At
	}
	var cost, metres float64
	for i := range n.Edges {
		if e := &n.Edges[i]; at[e.From] != nil && at[e.To] != nil {
			cost += e.Cost
			metres += value.Metres(slices.Concat([]contracts.Point{*at[e.From]}, e.Shape, []contracts.Point{*at[e.To]}), n.Coordinates)
		}
	}
	if metres < 1 {
		return 0
	}
	return cost / metres
}
