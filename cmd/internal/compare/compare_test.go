package compare

import (
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/cmd/internal/rounds"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
)

func TestASavingFromComingHomeLoadedIsPointedOut(t *testing.T) {
	for _, unloads := range []bool{false, true} {
		g, err := roads.New(&contracts.Network{
			Depot: "a", Capacity: 9, CostUnit: "s", FinalUnload: unloads, RefillSites: []contracts.RefillSite{{Node: "b", Cost: 900}},
			Nodes: []contracts.Node{{ID: "a"}, {ID: "b"}},
			Edges: []contracts.Edge{{ID: "out", From: "a", To: "b", Cost: 60, Required: true, Demand: 1}, {ID: "back", From: "b", To: "a", Cost: 60, Required: true, Demand: 1}},
		})
		if err != nil {
			t.Fatal(err)
		}
		doc, _ := policy.Builtin("ps1")
		newPolicy, err := policy.Compile(doc, g)
		if err != nil {
			t.Fatal(err)
		}
		c, err := Run(t.Context(), Request{
			Setup: simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 1)}, NewPolicy: newPolicy, Trial: simulator.Trial{Samples: 2},
			Rounds: []rounds.Round{{Stops: []rounds.Stop{{Arc: roads.Edge(0).Arc(false)}, {Arc: roads.Edge(1).Arc(false), TipFirst: true}}}},
		})
		if err != nil {
			t.Fatal(err)
		}
		if notes := strings.Join(c.Notes, " "); strings.Contains(notes, "--final-unload") == unloads {
			t.Errorf("with final unload %v, the notes are %q", unloads, notes)
		}
	}
}
