// Package directions describes a vehicle's path for its driver.
package directions

import (
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Route is the route ahead of a vehicle. It shares no memory with the vehicle's state.
func Route(g *roads.Graph, v *dispatch.VehicleState) contracts.RouteAhead {
	route := contracts.RouteAhead{Status: contracts.RouteStandBy, Steps: []contracts.RouteStep{}, Manoeuvres: []contracts.Manoeuvre{}}
	switch v.Activity {
	case dispatch.Serving, dispatch.Refilling, dispatch.Stopping:
		route.Status = contracts.RouteDriving
	case dispatch.Finished, dispatch.Removed:
		route.Status = contracts.RouteFinished
		return route
	default:
		return route
	}
	var line []contracts.Point
	for i, step := range v.Path {
		route.Steps = append(route.Steps, contracts.RouteStep{
			N: v.Steps + 1 + i, Edge: g.EdgeID(step.Arc.Edge()), From: g.NodeID(g.From(step.Arc)), To: g.NodeID(g.To(step.Arc)),
			Name: g.Network().Edges[step.Arc.Edge()].Name, Serve: step.Serve, Refill: step.Refill, Point: max(len(line)-1, 0),
		})
		if points := shape(g, step.Arc); len(points) > 0 {
			line = append(line[:max(len(line)-1, 0)], points...)
		}
	}
	if len(line) > 0 {
		route.Geometry = &contracts.LineString{Type: "LineString", Coordinates: line}
	}
	return route
}

// shape is the points of a street in the order in which they are driven, or nil if its junctions have no coordinates.
func shape(g *roads.Graph, arc roads.Arc) []contracts.Point {
	doc := g.Network()
	from, to := doc.Nodes[g.From(arc)].At, doc.Nodes[g.To(arc)].At
	if from == nil || to == nil {
		return nil
	}
	points := slices.Concat([]contracts.Point{*from}, doc.Edges[arc.Edge()].Shape, []contracts.Point{*to})
	if arc.Reversed() {
		slices.Reverse(points[1 : len(points)-1])
	}
	return points
}
