package directions

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

const metresInDegree = orb.EarthRadius * math.Pi / 180

// sight is over how many metres a street's direction is taken, so that a kink at the kerb does not decide a turn.
const sight = 15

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

// streetMap measures a network's streets on a plane.
type streetMap struct {
	*roads.Graph
	// scale turns coordinates into metres, if inMetres is set. The unit of a plane's coordinates is unknown.
	scale    r2.Vec
	inMetres bool
}

// mapNear is accurate around a junction.
func mapNear(g *roads.Graph, n roads.Node) streetMap {
	at := g.Network().Nodes[n].At
	if at == nil || g.Network().Coordinates != contracts.LonLat {
		return streetMap{Graph: g, scale: r2.Vec{X: 1, Y: 1}}
	}
	return streetMap{g, r2.Vec{X: metresInDegree * math.Cos(at[1]*math.Pi/180), Y: metresInDegree}, true}
}

func (m streetMap) street(arc roads.Arc) *contracts.Edge { return &m.Network().Edges[arc.Edge()] }

func (m streetMap) between(from, to contracts.Point) r2.Vec {
	return r2.Vec{X: (to[0] - from[0]) * m.scale.X, Y: (to[1] - from[1]) * m.scale.Y}
}

// metres is a street's length, or 0 if the network does not give it.
func (m streetMap) metres(arc roads.Arc) (length float64) {
	if !m.inMetres {
		if m.Network().CostUnit == "m" {
			return m.street(arc).Cost
		}
		return 0
	}
	points := shape(m.Graph, arc)
	for i := 1; i < len(points); i++ {
		length += r2.Norm(m.between(points[i-1], points[i]))
	}
	return length
}

// setsOut is the direction in which an arc leaves its junction, or zero if that is unknown.
func (m streetMap) setsOut(arc roads.Arc) (direction r2.Vec) {
	points, left := shape(m.Graph, arc), float64(sight)
	for i := 1; i < len(points); i++ {
		piece := m.between(points[i-1], points[i])
		length := r2.Norm(piece)
		if length >= left || (length > 0 && !m.inMetres) {
			return r2.Add(direction, r2.Scale(left/length, piece))
		}
		direction, left = r2.Add(direction, piece), left-length
	}
	return direction
}

// angle is the degrees turned from one arc into the next, positive to the left.
func (m streetMap) angle(from, to roads.Arc) (degrees float64, known bool) {
	before, after := r2.Scale(-1, m.setsOut(from^1)), m.setsOut(to)
	if before == (r2.Vec{}) || after == (r2.Vec{}) {
		return 0, false
	}
	return math.Atan2(r2.Cross(before, after), r2.Dot(before, after)) * 180 / math.Pi, true
}
