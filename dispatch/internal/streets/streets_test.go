package streets_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/streets"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// town has a junction about every 110 m:
//
//	a ==== b ==== c ==== d    e ==== f    Élm Street, with a square between d and e
//	       |\-m--/|      |           |    and a second carriageway from b to c
//	      Ash    Oak    Yew         Fir
//
// Another Elm Street, from x to y, lies 5 km away.
func town(t *testing.T) *roads.Graph {
	t.Helper()
	n := &contracts.Network{Depot: "a", Capacity: 1, Coordinates: contracts.LonLat}
	for id, at := range map[string]contracts.Point{
		"a": {0, 0}, "b": {1, 0}, "m": {1.5, -0.1}, "c": {2, 0}, "d": {3, 0}, "e": {4, 0}, "f": {5, 0}, "s": {3, -1}, "x": {50, 0}, "y": {51, 0},
	} {
		n.Nodes = append(n.Nodes, contracts.Node{ID: id, At: &contracts.Point{at[0] / 1000, at[1] / 1000}})
	}
	slices.SortFunc(n.Nodes, func(a, b contracts.Node) int { return strings.Compare(a.ID, b.ID) })
	for _, street := range [][2]string{
		{"Élm Street", "cd ab ef bc bm mc"}, {"Elm St.", "xy"}, {"Ash Road", "bs"}, {"Oak Road", "cs"}, {"Yew Lane", "ds"}, {"Fir Lane", "fs"},
		{"Great Elm Close", "xs"}, {"", "de"},
	} {
		for id := range strings.FieldsSeq(street[1]) {
			n.Edges = append(n.Edges, contracts.Edge{ID: id, From: id[:1], To: id[1:], Name: street[0], Cost: 1})
		}
	}
	g, err := roads.New(n)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestSearchJoinsEdgesIntoStreets(t *testing.T) {
	var got []string
	for _, s := range streets.Search(town(t), "ELM", 10) {
		got = append(got, s.Name+": "+strings.Join(s.Edges, " ")+": "+strings.Join(s.CrossStreets, ", "))
	}
	want := []string{"Élm Street: ab bm bc mc cd ef: Ash Road, Oak Road, Yew Lane, Fir Lane", "Elm St.: xy: Great Elm Close"}
	if len(got) != 3 || !strings.HasPrefix(got[2], "Great Elm Close") || got[1] != want[1] ||
		got[0] != want[0] && got[0] != "Élm Street: ef cd mc bc bm ab: Fir Lane, Yew Lane, Oak Road, Ash Road" {
		t.Errorf("got %q", got)
	}
}

func TestAStretchIsTheEdgesBetweenTwoCrossStreets(t *testing.T) {
	g := town(t)
	for _, c := range []struct {
		stretch contracts.Stretch
		want    string
	}{
		{contracts.Stretch{Name: "elm st", Near: "ab"}, "ab bc bm cd ef mc"},
		{contracts.Stretch{Near: "ef", From: "ash rd", To: "Oak Road"}, "bc bm mc"},
		{contracts.Stretch{Near: "ab", From: "Fir Lane", To: "Oak Road"}, "cd ef"},
		{contracts.Stretch{Near: "de"}, "de"},
		{contracts.Stretch{Edges: []string{"xy", "ab", "xy"}}, "ab xy"},
		{contracts.Stretch{Name: "Elm Street"}, "street.near: is required, as 2 streets"},
		{contracts.Stretch{Name: "Oak"}, `street.name: "Oak" is not a street of the network. It has Oak Road`},
		{contracts.Stretch{Name: "Oak Road", Near: "ab"}, `street.near: "ab" is not an edge of "Oak Road"`},
		{contracts.Stretch{Near: "xy", From: "Oak Road", To: "Fir Lane"}, `street.from: "Oak Road" does not meet "Elm St.". These do: Great Elm Close`},
		{contracts.Stretch{Near: "ab", From: "Oak Road", To: "Oak Road"}, "street.to: no part of"},
		{contracts.Stretch{Near: "ab", From: "Oak Road"}, "street.to: is required"},
	} {
		edges, err := streets.Edges(g, &c.stretch)
		got := strings.Join(slices.Sorted(slices.Values(streets.IDs(g, edges))), " ")
		if err == nil && got != c.want || err != nil && !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%+v: got %q, %v; want %q", c.stretch, got, err, c.want)
		}
	}
}
