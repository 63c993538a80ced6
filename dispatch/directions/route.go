// Package directions describes a vehicle's path for its driver.
package directions

import (
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Steps is Route without the geometry and the manoeuvres, which take most of its time.
func Steps(g *roads.Graph, v *dispatch.VehicleState) contracts.RouteAhead {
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
	for i, step := range v.Path {
		route.Steps = append(route.Steps, contracts.RouteStep{
			N: v.Steps + 1 + i, Edge: g.EdgeID(step.Arc.Edge()), From: g.NodeID(g.From(step.Arc)), To: g.NodeID(g.To(step.Arc)),
			Name: g.Network().Edges[step.Arc.Edge()].Name, Serve: step.Serve, Refill: step.Refill,
		})
	}
	return route
}

// Route is the route ahead of a vehicle. It shares no memory with the vehicle's state.
func Route(g *roads.Graph, v *dispatch.VehicleState) contracts.RouteAhead {
	route := Steps(g, v)
	if route.Status != contracts.RouteDriving {
		return route
	}
	var line []contracts.Point
	for i, step := range v.Path {
		route.Steps[i].Point = max(len(line)-1, 0)
		if points := shape(g, step.Arc); len(points) > 0 {
			line = append(line[:max(len(line)-1, 0)], points...)
		}
	}
	route.Manoeuvres = Manoeuvres(g, v.Path, v.Steps+1)
	if len(line) > 0 {
		route.Geometry = &contracts.LineString{Type: "LineString", Coordinates: line}
	}
	return route
}
