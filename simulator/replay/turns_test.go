package replay

import (
	"slices"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
)

// block has a way from the yard to "a", where the turn into the only task is banned. The legal way goes round a
// block and passes "a" again. A weak bridge leads straight from the yard to "c".
func block() *contracts.Network {
	n := &contracts.Network{Depot: "y", Capacity: 10, Turns: []contracts.Turn{
		{From: "ya", Via: "a", To: "at", Banned: true}, {From: "ab", Via: "b", To: "bc", Cost: 5},
	}}
	for _, id := range []string{"y", "a", "b", "c", "t"} {
		n.Nodes = append(n.Nodes, contracts.Node{ID: id})
	}
	for _, id := range []string{"yc", "at", "ya", "ab", "bc", "ca", "ty"} {
		n.Edges = append(n.Edges, contracts.Edge{ID: id, From: id[:1], To: id[1:], OneWay: true, Cost: 1})
	}
	n.Edges[0].MaxWeight = 7.5
	n.Edges[1].Required, n.Edges[1].Demand = true, 1
	return n
}

func TestALegKeepsToTheLegalWay(t *testing.T) {
	s := start(t)
	must(s.PutNetwork(t.Context(), "block", block()))
	for shift, c := range map[string]struct {
		event contracts.Event
		want  []string
	}{
		"first-pass":  {contracts.Event{Type: contracts.Breakdown, Node: "a", ArrivedBy: "ya"}, []string{"ya"}},
		"second-pass": {contracts.Event{Type: contracts.Breakdown, Node: "a", ArrivedBy: "ca"}, []string{"ya", "ab", "bc", "ca"}},
		"closure":     {contracts.Event{Type: contracts.EdgeFailure, Node: "a", Edge: "at"}, []string{"ya", "ab", "bc", "ca"}},
	} {
		must(s.OpenShift(t.Context(), shift, contracts.ShiftRequest{Network: "block", Policy: "ps1", Vehicles: []contracts.Vehicle{{ID: "v1", Weight: 26}}}))
		must(s.PostEvent(t.Context(), shift, contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 1, Node: "y"}))
		c.event.Vehicle, c.event.Seq = "v1", 2
		must(s.PostEvent(t.Context(), shift, c.event))
		s.fetch(shift).checkLastLeg(t, c.want, false)
	}

	// A vehicle that signs on away from its start has no path, so its way there is guessed.
	must(s.OpenShift(t.Context(), "astray", contracts.ShiftRequest{Network: "block", Policy: "ps1", Vehicles: []contracts.Vehicle{{ID: "v1", Weight: 26}}}))
	must(s.PostEvent(t.Context(), "astray", contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 1, Node: "t"}))
	s.fetch("astray").checkLastLeg(t, []string{"ya", "ab", "bc", "ca", "at"}, true)
}

func (r *Recording) checkLastLeg(t *testing.T, want []string, guessed bool) {
	t.Helper()
	legs := r.day.Vehicles[0].Legs
	leg, wantTurns := legs[len(legs)-1], 0.0
	var edges []string
	for _, arc := range leg.Arcs {
		edges = append(edges, r.Graph().EdgeID(arc.Edge()))
	}
	if slices.Contains(want, "bc") {
		wantTurns = 5
	}
	if !slices.Equal(edges, want) || leg.Guessed != guessed || leg.TurnCost != wantTurns {
		t.Errorf("%s: the leg is %v, with turns of %v and guessed %v; want %v", r.Shift(), edges, leg.TurnCost, leg.Guessed, want)
	}
}
