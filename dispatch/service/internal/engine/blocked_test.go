package engine

import (
	"slices"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
)

func TestAStoredNetworkWarnsOfTasksThatLimitsRuleOut(t *testing.T) {
	e, _ := rig(t)
	for limit, want := range map[float64][]string{
		30:  nil,
		7.5: {"tasks that bans and limits rule out: 1 (such as ab, Mill Lane: no vehicle fits its limit of 7.5 t)"},
	} {
		stored, _, err := e.Catalogue.PutNetwork(t.Context(), "bridge", &contracts.Network{
			Depot: "a", Capacity: 5, Nodes: []contracts.Node{{ID: "a"}, {ID: "b"}}, Vehicles: []contracts.Vehicle{{ID: "lorry", Weight: 26}},
			Edges: []contracts.Edge{{ID: "ab", Name: "Mill Lane", From: "a", To: "b", Cost: 1, Required: true, Demand: 1, MaxWeight: limit}},
		})
		check(t, err)
		if !slices.Equal(stored.Warnings, want) || !slices.Equal(stored.Notes, want) {
			t.Errorf("with a limit of %g t, got the warnings %q and the notes %q", limit, stored.Warnings, stored.Notes)
		}
	}
}
