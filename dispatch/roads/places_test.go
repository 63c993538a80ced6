package roads_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/town"
)

// ruledTown is a small town with turn costs, bans of two to four streets, and limits of both kinds.
func ruledTown(t *testing.T, seed uint64) *roads.Graph {
	t.Helper()
	doc, rng := town.Generate(seed, 25), rand.New(rand.NewPCG(seed, 1))
	g := compile(t, town.Generate(seed, 25))
	if seed%2 == 0 {
		doc.TurnCosts = &contracts.TurnCosts{Nearside: 3, Offside: 10, UTurn: 90}
	}
	for range 40 {
		arcs := []roads.Arc{roads.Edge(rng.IntN(g.Edges())).Arc(false)}
		for range 1 + rng.IntN(3) {
			out := g.Out(g.To(arcs[len(arcs)-1]))
			arcs = append(arcs, out[rng.IntN(len(out))].Arc)
		}
		turn := contracts.Turn{From: g.EdgeID(arcs[0].Edge()), Via: g.NodeID(g.To(arcs[0])), To: g.EdgeID(arcs[len(arcs)-1].Edge()), Banned: true}
		for _, a := range arcs[1 : len(arcs)-1] {
			turn.Through = append(turn.Through, g.EdgeID(a.Edge()))
		}
		doc.Turns = append(doc.Turns, turn)
	}
	for range 3 {
		doc.Edges[rng.IntN(g.Edges())].MaxWeight = 7.5
		doc.Edges[rng.IntN(g.Edges())].ExceptForAccess = &contracts.Limits{MaxWeight: 7.5}
	}
	return compile(t, doc)
}

func TestARepairedFieldOfPlacesEqualsANewOne(t *testing.T) {
	for seed := range uint64(40) {
		g, rng := ruledTown(t, seed), rand.New(rand.NewPCG(seed, 2))
		places, closed := g.Places(roads.Size{Weight: 26}), make(roads.Closures, g.Edges())
		goals := []roads.Site{{Node: roads.Node(rng.IntN(g.Nodes()))}}
		field := places.NewField(closed, goals)
		for range 40 {
			e := roads.Edge(rng.IntN(g.Edges() / 2))
			closed[e] = !closed[e]
			field.Repair(e)
			fresh := places.NewField(closed, goals)
			for at := range roads.Place(places.Len()) {
				if field.Dist(at) != fresh.Dist(at) || field.Next(at) != fresh.Next(at) {
					t.Fatalf("seed %d, place %d: repaired to %v, and anew %v", seed, at, field.Dist(at), fresh.Dist(at))
				}
			}
		}
	}
}

func TestAWayCostsItsStreetsAndTurns(t *testing.T) {
	for seed := range uint64(40) {
		g := ruledTown(t, seed)
		places := g.Places(roads.Size{Weight: 26})
		search := places.NewSearch(make(roads.Closures, g.Edges()))
		search.Seed(roads.Node(seed%uint64(g.Nodes())), 0)
		for at := search.Next(); at != roads.None; at = search.Next() {
			for _, start := range places.Starts(at) {
				cost, next := 0.0, start.Arc
				for arc, before := search.Back(at); arc != roads.None; arc, before = search.Back(before) {
					if !places.Fits(arc.Edge()) || g.To(arc) != g.From(next) {
						t.Fatalf("seed %d: the way to arc %d cannot be driven", seed, start.Arc)
					}
					cost, next = cost+g.Cost(arc.Edge())+g.TurnCost(arc, next), arc
				}
				if math.Abs(cost-search.Dist(at)) > 1e-6 {
					t.Fatalf("seed %d: the way to arc %d costs %v, not %v", seed, start.Arc, cost, search.Dist(at))
				}
			}
		}
	}
}

func TestSizesThatFitTheSameStreetsShareTheirPlaces(t *testing.T) {
	g := ruledTown(t, 1)
	if g.Places(roads.Size{Weight: 18}) != g.Places(roads.Size{Weight: 26, Height: 4}) || g.Places(roads.Size{Weight: 7.5}) != g.Places(roads.Size{}) {
		t.Error("like sizes have places of their own")
	}
	if g.Places(roads.Size{Weight: 7.6}) == g.Places(roads.Size{}) {
		t.Error("a heavy vehicle shares the places of a light one")
	}
}
