package service_test

import (
	"math"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
)

// gpsLorry drives its route ahead at a steady speed, and knows nothing but that route. Its fixes have no noise.
type gpsLorry struct {
	at    time.Time
	where contracts.Point
	// step is the number of the street that it is on, and points what is left of that street.
	step   int
	points []contracts.Point
	// route returns the latest answer. It is called only at junctions.
	route func() *contracts.RouteAhead
}

func newGPSLorry(n *contracts.Network, at time.Time, route func() *contracts.RouteAhead) *gpsLorry {
	depot := n.Nodes[slices.IndexFunc(n.Nodes, func(node contracts.Node) bool { return node.ID == n.Depot })]
	return &gpsLorry{at: at, where: *depot.At, route: route}
}

func metresBetween(a, b contracts.Point) float64 {
	const perDegree = 111_195
	return perDegree * math.Hypot((a[0]-b[0])*math.Cos(a[1]*math.Pi/180), a[1]-b[1])
}

// drive moves on for some seconds, and returns the fix at their end.
func (l *gpsLorry) drive(seconds, speed float64) contracts.Fix {
	for left := seconds * speed; left > 0 && (len(l.points) > 0 || l.turn()); {
		next := l.points[0]
		metres := metresBetween(l.where, next)
		if metres > left {
			l.where = contracts.Point{l.where[0] + (next[0]-l.where[0])*left/metres, l.where[1] + (next[1]-l.where[1])*left/metres}
		} else {
			l.where, l.points = next, l.points[1:]
		}
		left -= metres
	}
	l.at = l.at.Add(time.Duration(seconds * float64(time.Second)))
	return contracts.Fix{At: l.at, Lon: l.where[0], Lat: l.where[1]}
}

// turn enters the next street, if the route has one from here.
func (l *gpsLorry) turn() bool {
	route := l.route()
	for i, step := range route.Steps {
		if line := route.Geometry.Coordinates; step.N > l.step && line[step.Point] == l.where {
			if i+1 < len(route.Steps) {
				line = line[:route.Steps[i+1].Point+1]
			}
			l.step, l.points = step.N, line[step.Point:]
			return true
		}
	}
	return false
}
