package randomshift

import (
	"math/rand/v2"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
)

// Restricted is Random's shift with turn costs, banned turns, weight limits and vehicles of several weights.
func Restricted(seed uint64) (simulator.Setup, *simulator.Sample) {
	s, sample := Random(seed)
	rng := rand.New(rand.NewPCG(seed, 0x7475726e73))
	g, n := s.Graph, *s.Graph.Network()
	n.Edges, n.TurnCosts = slices.Clone(n.Edges), &contracts.TurnCosts{Nearside: 0.25, Offside: 1, UTurn: 6}
	for e := range roads.Edge(g.Edges()) {
		switch edge := &n.Edges[e]; rng.IntN(12) {
		case 0:
			edge.MaxWeight = 7.5
		case 1:
			edge.ExceptForAccess = &contracts.Limits{MaxWeight: 18}
		}
		via := g.To(e.Arc(false))
		for _, link := range g.Out(via) {
			turn := contracts.Turn{From: g.EdgeID(e), Via: g.NodeID(via), To: g.EdgeID(link.Arc.Edge())}
			if turn.Banned = rng.IntN(5) == 0; !turn.Banned {
				turn.Cost = 3 * rng.Float64()
			}
			n.Turns = append(n.Turns, turn)
		}
	}
	weight := func() float64 { return []float64{3.5, 12, 26}[rng.IntN(3)] }
	for i := range s.Vehicles {
		s.Vehicles[i].Size.Weight = weight()
	}
	for i := range s.Incidents {
		s.Incidents[i].Command.Joins.Size.Weight = weight()
	}
	var err error
	if s.Graph, err = roads.New(&n); err != nil {
		panic(err) // every turn joins two streets of the network
	}
	return s, sample
}
