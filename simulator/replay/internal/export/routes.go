// Package export writes a recorded day for maps, satnavs and spreadsheets.
package export

import (
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// routesFormat marks the GeoJSON and GPX files, and their version.
const routesFormat = "arcfleet.routes/1"

// line is the points along some arcs. A junction that has no place is passed over.
func line(g *roads.Graph, arcs []roads.Arc) (points []contracts.Point) {
	network := g.Network()
	junction := func(n roads.Node) {
		if at := network.Nodes[n].At; at != nil {
			points = append(points, *at)
		}
	}
	for _, arc := range arcs {
		junction(g.From(arc))
		shape := network.Edges[arc.Edge()].Shape
		points = append(points, shape...)
		if arc.Reversed() {
			slices.Reverse(points[len(points)-len(shape):])
		}
		junction(g.To(arc))
	}
	return slices.Compact(points)
}

// streetName is that of a task's street, which may have none.
func streetName(g *roads.Graph, t roads.Task) string {
	return g.Network().Edges[g.Jobs()[t].Arcs[0].Edge()].Name
}
