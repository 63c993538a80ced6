package randomshift

import (
	"math/rand/v2"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator/check"
)

// turnNetwork is check.RandomFleet's network with geometry, and across seeds with turn costs, bans over one
// or several junctions, size limits, access-only streets and vehicles of mixed sizes.
func turnNetwork(seed uint64) *contracts.Network {
	n, rng := check.RandomFleet(seed), rand.New(rand.NewPCG(seed, 0x7475726e73))
	addGeometry(n, rng)
	for i := range n.Edges {
		// Every street takes time, so that the time of an event tells the checker how far a vehicle has come.
		e := &n.Edges[i]
		if e.Cost++; e.ServeCost != nil {
			*e.ServeCost++
		}
	}
	if rng.IntN(3) > 0 {
		n.TurnCosts = &contracts.TurnCosts{Nearside: float64(rng.IntN(3)), Offside: float64(rng.IntN(6)), UTurn: float64(rng.IntN(20))}
		n.DrivesOn = []contracts.Side{"", contracts.Left, contracts.Right}[rng.IntN(3)]
	}
	if rng.IntN(5) > 0 {
		addTurns(n, rng)
	}
	if rng.IntN(3) > 0 {
		addLimits(n, rng)
	}
	return n
}

func addGeometry(n *contracts.Network, rng *rand.Rand) {
	point := func() contracts.Point {
		return contracts.Point{float64(rng.IntN(6)) / 64, 60 + float64(rng.IntN(6))/64}
	}
	if rng.IntN(2) == 0 {
		n.Coordinates = contracts.LonLat
	} else {
		n.Coordinates = contracts.Plane
	}
	for i := range n.Nodes {
		n.Nodes[i].At = new(point())
	}
	for i := range n.Edges {
		for range rng.IntN(3) {
			n.Edges[i].Shape = append(n.Edges[i].Shape, point())
		}
	}
}

func addTurns(n *contracts.Network, rng *rand.Rand) {
	if rng.IntN(3) == 0 {
		for _, e := range n.Edges {
			n.Turns = append(n.Turns, contracts.Turn{From: e.ID, Via: e.From, To: e.ID, Banned: true}, contracts.Turn{From: e.ID, Via: e.To, To: e.ID, Banned: true})
		}
	}
	for range rng.IntN(2 * len(n.Edges)) {
		first := n.Edges[rng.IntN(len(n.Edges))]
		via := []string{first.From, first.To}[rng.IntN(2)]
		var run []string
		for at, length := via, []int{1, 1, 1, 2, 2, 3}[rng.IntN(6)]; len(run) < length; {
			ways := slices.DeleteFunc(slices.Clone(n.Edges), func(e contracts.Edge) bool { return e.From != at && e.To != at })
			e := ways[rng.IntN(len(ways))]
			if run = append(run, e.ID); at == e.From {
				at = e.To
			} else {
				at = e.From
			}
		}
		turn := contracts.Turn{From: first.ID, Via: via, Through: run[:len(run)-1], To: run[len(run)-1], Banned: true}
		if len(run) == 1 && rng.IntN(3) == 0 {
			turn.Banned, turn.Cost = false, float64(rng.IntN(12))
		}
		n.Turns = append(n.Turns, turn)
	}
}

func addLimits(n *contracts.Network, rng *rand.Rand) {
	measure := func() float64 { return float64(rng.IntN(5)) }
	limits := func() contracts.Limits {
		var l [4]float64
		l[rng.IntN(4)] = float64(1 + rng.IntN(3))
		return contracts.Limits{MaxWeight: l[0], MaxHeight: l[1], MaxWidth: l[2], MaxLength: l[3]}
	}
	for i := range n.Edges {
		e := &n.Edges[i]
		if rng.IntN(6) == 0 {
			l := limits()
			e.MaxWeight, e.MaxHeight, e.MaxWidth, e.MaxLength = l.MaxWeight, l.MaxHeight, l.MaxWidth, l.MaxLength
		}
		if rng.IntN(5) == 0 {
			e.ExceptForAccess = new(limits())
		}
	}
	for i := range n.Vehicles {
		if v := &n.Vehicles[i]; rng.IntN(5) > 0 {
			v.Weight, v.Height, v.Width, v.Length = measure(), measure(), measure(), measure()
		}
	}
}
