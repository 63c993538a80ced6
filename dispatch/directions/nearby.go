package directions

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Nearby is the streets that pass through a square around a longitude and latitude. A network that is not in
// those has none.
func Nearby(g *roads.Graph, at contracts.Point) *contracts.NearbyStreets {
	const reach = 1500 / metresInDegree
	doc := g.Network()
	nearby := &contracts.NearbyStreets{Streets: []contracts.StreetLine{}, DrivesOn: doc.DrivesOn}
	if doc.Coordinates != contracts.LonLat {
		return nearby
	}
	spans := func(line []contracts.Point, axis int, within float64) bool {
		return slices.ContainsFunc(line, func(p contracts.Point) bool { return p[axis] >= at[axis]-within }) &&
			slices.ContainsFunc(line, func(p contracts.Point) bool { return p[axis] <= at[axis]+within })
	}
	reachEast := reach / math.Cos(at[1]*math.Pi/180)
	for e := range roads.Edge(g.Edges()) {
		if line := shape(g, e.Arc(false)); spans(line, 0, reachEast) && spans(line, 1, reach) {
			nearby.Streets = append(nearby.Streets, contracts.StreetLine{Name: doc.Edges[e].Name, Line: line})
		}
	}
	return nearby
}
