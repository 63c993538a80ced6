package legal_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/roads/legal"
)

// crossroads has High Street from the depot in the west to the east, and Mill Lane across it and on to a yard.
func crossroads(t *testing.T, adjust func(*contracts.Network)) *roads.Graph {
	t.Helper()
	at := func(id string, x, y float64) contracts.Node {
		return contracts.Node{ID: id, At: &contracts.Point{x, y}}
	}
	street := func(id, name, from, to string) contracts.Edge {
		return contracts.Edge{ID: id, Name: name, From: from, To: to, Cost: 1, Required: true, Demand: 1}
	}
	n := &contracts.Network{
		Format: contracts.NetworkFormat, Coordinates: contracts.Plane, Depot: "w", Capacity: 10,
		Nodes: []contracts.Node{at("w", -1, 0), at("x", 0, 0), at("e", 1, 0), at("n", 0, 1), at("s", 0, -1), at("y", 0, 2)},
		Edges: []contracts.Edge{
			street("h1", "High Street", "w", "x"), street("h2", "High Street", "x", "e"),
			street("m1", "Mill Lane", "s", "x"), street("m2", "Mill Lane", "x", "n"), street("yard", "Yard", "n", "y"),
		},
	}
	if adjust != nil {
		adjust(n)
	}
	g, err := roads.New(n)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func change(t *testing.T, g *roads.Graph, c contracts.TurnChange, wantNote string) *roads.Graph {
	t.Helper()
	changed, notes, err := legal.Change(g, c)
	if err != nil || !strings.Contains(strings.Join(notes, "\n"), wantNote) {
		t.Fatalf("%+v: got %q, %v; want %q", c, notes, err, wantNote)
	}
	return changed
}

func TestAllowUndoesBan(t *testing.T) {
	g := crossroads(t, func(n *contracts.Network) { n.Turns = []contracts.Turn{{From: "h1", Via: "x", To: "m2", Cost: 5}} })
	original := g.Network().Fingerprint()
	for _, c := range []struct {
		change contracts.TurnChange
		bans   int
		note   string
	}{
		{contracts.TurnChange{From: "h1", To: "m2"}, 1, `Banned from "h1" (High Street) heading east via "x" to "m2" (Mill Lane) heading north.`},
		{contracts.TurnChange{From: " high  STREET", To: "Mill Lane", All: true}, 4, `no vehicle can do any longer (3): "m1"`},
		{contracts.TurnChange{From: "h1", Through: []string{"Mill Lane"}, To: "Yard"}, 1, `through "m2"`},
		{contracts.TurnChange{From: "h2", Via: "e", To: "h2"}, 1, "dead end"},
		{contracts.TurnChange{From: "h1", Via: "w", To: "h1"}, 1, "refill site"},
	} {
		c.change.Action = contracts.BanTurn
		banned := change(t, change(t, g, c.change, c.note), c.change, "Already banned")
		bans := 0
		for _, turn := range banned.Network().Turns {
			if turn.Banned {
				bans++
			}
		}
		c.change.Action, c.change.Through = contracts.AllowTurn, nil
		allowed := change(t, banned, c.change, "Allowed").Network()
		if bans != c.bans || allowed.Fingerprint() != original || g.Network().Fingerprint() != original {
			t.Errorf("%+v: %d bans, and then %+v", c.change, bans, allowed.Turns)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	g := crossroads(t, nil)
	for want, c := range map[string]contracts.TurnChange{
		"4 turns match":                       {From: "High Street", To: "Mill Lane"},
		`these names contain it: "Mill Lane"`: {From: "h1", To: "mill"},
		`leads into "Mill Lane"`:              {From: "High Street", To: "Yard"},
		`no such turn is at "n"`:              {From: "h1", Via: "n", To: "m2"},
		"not a junction":                      {From: "h1", Via: "q", To: "m2"},
		"to: is required":                     {From: "h1"},
	} {
		c.Action = contracts.BanTurn
		if _, _, err := legal.Change(g, c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestBlockedWorkGivesItsReason(t *testing.T) {
	lorry, van := contracts.Vehicle{ID: "lorry", Weight: 26}, contracts.Vehicle{ID: "van", Weight: 3}
	for _, c := range []struct {
		adjust func(*contracts.Network)
		want   []string
	}{
		{func(n *contracts.Network) { n.Edges[3].MaxWeight, n.Vehicles = 7.5, []contracts.Vehicle{lorry} }, []string{"m2 no_vehicle_fits", "yard no_vehicle_fits"}},
		{func(n *contracts.Network) { n.Edges[3].MaxWeight, n.Vehicles = 7.5, []contracts.Vehicle{lorry, van} }, nil},
		{func(n *contracts.Network) {
			n.Edges[3].ExceptForAccess, n.Vehicles = &contracts.Limits{MaxWeight: 7.5}, []contracts.Vehicle{lorry}
		}, nil},
		{func(n *contracts.Network) {
			n.Turns = []contracts.Turn{{From: "m2", Via: "n", To: "yard", Banned: true}}
		}, []string{"yard unreachable"}},
		{func(n *contracts.Network) {
			n.Turns = []contracts.Turn{{From: "yard", Via: "n", To: "m2", Banned: true}}
		}, []string{"yard no_way_back"}},
		// The one-way street is the cause here, not the ban.
		{func(n *contracts.Network) {
			n.Edges[4].OneWay, n.Turns = true, []contracts.Turn{{From: "m2", Via: "n", To: "yard", Banned: true}}
		}, nil},
	} {
		var got []string
		for _, b := range legal.BlockedWork(crossroads(t, c.adjust)) {
			got = append(got, b.Task+" "+string(b.Reason))
		}
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Error(diff)
		}
	}
}
