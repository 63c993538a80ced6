package check_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/simulator/check"
	"github.com/arcfleet/arcfleet/simulator/internal/randomshift"
)

// banDriven bans the first run of some streets in each route. With uTurn, the run ends in turning round.
func banDriven(streets int, uTurn bool) fault {
	return func(c *check.Case) {
		for _, r := range c.Solution.Routes {
			for i := streets - 1; i < len(r.Edges); i++ {
				if first := i - streets + 1; uTurn == (r.Edges[i] == r.Edges[i-1]) {
					c.Network.Turns = append(c.Network.Turns, contracts.Turn{
						From: r.Edges[first], Via: r.Nodes[first+1], Through: r.Edges[first+1 : i], To: r.Edges[i], Banned: true,
					})
					break
				}
			}
		}
	}
}

func withoutTranscript(spoil fault) fault {
	return func(c *check.Case) {
		spoil(c)
		c.Transcript = nil
	}
}

func onTurnCosts(change func(*contracts.Network)) fault {
	return func(c *check.Case) {
		if c.Network.TurnCosts != nil {
			change(c.Network)
		}
	}
}

func TestEveryFaultOfTurnsAndLimitsIsRejected(t *testing.T) {
	const banned, uTurn, tooLarge, wrongCost = "the turn is banned", "there is another way on", "too large for the street", "but cannot before"
	heavier := onFleet(func(v *contracts.Vehicle) { v.Weight += 9 })
	for name, tc := range map[string]struct {
		spoil fault
		want  string
	}{
		"ban":                 {banDriven(2, false), banned},
		"ban, in a route":     {withoutTranscript(banDriven(2, false)), banned},
		"via ban":             {banDriven(4, false), banned},
		"via ban, in a route": {withoutTranscript(banDriven(4, false)), banned},
		"U-turn":              {banDriven(2, true), uTurn},
		"U-turn, in a route":  {withoutTranscript(banDriven(2, true)), uTurn},
		"weight":              {heavier, tooLarge},
		"weight, in a route":  {withoutTranscript(heavier), tooLarge},
		"height":              {onFleet(func(v *contracts.Vehicle) { v.Height += 9 }), tooLarge},
		"width":               {onFleet(func(v *contracts.Vehicle) { v.Width += 9 }), tooLarge},
		"length":              {onFleet(func(v *contracts.Vehicle) { v.Length += 9 }), tooLarge},
		"ban between instructions": {func(c *check.Case) {
			for _, e := range c.Transcript {
				if by := e.Event; by != nil && by.ArrivedBy != "" && len(e.Instructions[0].Path) > 0 && e.Instructions[0].Vehicle == by.Vehicle {
					c.Network.Turns = append(c.Network.Turns, contracts.Turn{From: by.ArrivedBy, Via: by.Node, To: e.Instructions[0].Path[0].Edge, Banned: true})
					return
				}
			}
		}, banned},
		"cutting through": {onEdges(func(e *contracts.Edge) {
			if !e.Required {
				e.ExceptForAccess = &contracts.Limits{MaxWeight: 0.5}
			}
		}), "cuts through"},
		"U-turn cost":   {withoutTranscript(onTurnCosts(func(n *contracts.Network) { n.TurnCosts.UTurn++ })), wrongCost},
		"nearside cost": {withoutTranscript(onTurnCosts(func(n *contracts.Network) { n.TurnCosts.Nearside++ })), wrongCost},
		"offside cost":  {withoutTranscript(onTurnCosts(func(n *contracts.Network) { n.TurnCosts.Offside++ })), wrongCost},
		"driving side":  {withoutTranscript(onTurnCosts(func(n *contracts.Network) { n.DrivesOn = contracts.Left })), wrongCost},
		"listed cost": {withoutTranscript(func(c *check.Case) {
			for i := range c.Network.Turns {
				c.Network.Turns[i].Cost++
			}
		}), wrongCost},
		"needless detour": {func(c *check.Case) {
			c.Network.Turns = slices.DeleteFunc(c.Network.Turns, func(t contracts.Turn) bool { return t.Banned })
		}, "takes a longer way"},
		"work that fits":   {onFleet(func(v *contracts.Vehicle) { v.Weight, v.Height, v.Width, v.Length = 0, 0, 0, 0 }), "given up, but could be done"},
		"blaming the size": {blame(contracts.NoVehicleFits), "no_vehicle_fits is not true"},
		"excusing the size": {func(c *check.Case) {
			for i, u := range c.Unserved {
				if u.Reason == contracts.NoVehicleFits {
					c.Unserved[i].Reason = contracts.Unreachable
				}
			}
		}, "unreachable is not true"},
	} {
		rejects := func(seed uint64) bool {
			s, sample := randomshift.RandomTurns(seed)
			c, err := randomshift.Play(s, sample, rule.NewEvaluator(rule.PathScanning()[0]))
			if err == nil {
				err = check.Check(c)
			}
			if err != nil {
				t.Fatalf("seed %d, unspoilt: %v", seed, err)
			}
			tc.spoil(&c)
			err = check.Check(c)
			return err != nil && strings.Contains(err.Error(), tc.want)
		}
		for seed := uint64(0); !rejects(seed); seed++ {
			if seed == 200 {
				t.Errorf("%s: no shift was rejected with %q", name, tc.want)
				break
			}
		}
	}
}
