package streets

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// cellSize is the side of the index's squares, in metres. A usual search reads four of them.
const cellSize = 100

type cell struct{ x, y int32 }

func cellOf(x, y float64) cell {
	return cell{int32(math.Floor(x / cellSize)), int32(math.Floor(y / cellSize))}
}

// index files each segment, by its first vertex, under every square that it may touch.
func (m *Map) index() {
	m.cells = map[cell][]int32{}
	for e := range roads.Edge(m.Graph.Edges()) {
		for i := m.first[e]; i < m.first[e+1]-1; i++ {
			from, to := m.vertices[i], m.vertices[i+1]
			pieces := 1 + int((to.along-from.along)/cellSize)
			step := r2.Scale(1/float64(pieces), r2.Sub(to.at, from.at))
			for a := from.at; pieces > 0; a, pieces = r2.Add(a, step), pieces-1 {
				m.file(i, a, r2.Add(a, step))
			}
		}
	}
}

func (m *Map) file(segment int32, a, b r2.Vec) {
	low, high := cellOf(min(a.X, b.X), min(a.Y, b.Y)), cellOf(max(a.X, b.X), max(a.Y, b.Y))
	for x := low.x; x <= high.x; x++ {
		for y := low.y; y <= high.y; y++ {
			if list := m.cells[cell{x, y}]; len(list) == 0 || list[len(list)-1] != segment {
				m.cells[cell{x, y}] = append(list, segment)
			}
		}
	}
}

// Spot is a place where a street comes closest to a point.
type Spot struct {
	Edge roads.Edge
	// Along is the metres from the edge's From, and Away those from the point.
	Along, Away float64
	At          r2.Vec
	// Direction is the unit vector along the edge there.
	Direction r2.Vec
}

// Near appends the spots within a radius of a point. A street that bends round it has several.
func (m *Map) Near(spots []Spot, p r2.Vec, radius float64) []Spot {
	low, high := cellOf(p.X-radius, p.Y-radius), cellOf(p.X+radius, p.Y+radius)
	for x := low.x; x <= high.x; x++ {
		for y := low.y; y <= high.y; y++ {
			for _, i := range m.cells[cell{x, y}] {
				// A segment is in several squares, but its spot is in only one.
				if spot, ok := m.closest(i, p, radius); ok && cellOf(spot.At.X, spot.At.Y) == (cell{x, y}) {
					spots = append(spots, spot)
				}
			}
		}
	}
	return spots
}

// closest is a segment's nearest spot, unless the segment before or after it comes nearer still.
func (m *Map) closest(i int32, p r2.Vec, radius float64) (Spot, bool) {
	from, to := &m.vertices[i], &m.vertices[i+1]
	span, offset, length := r2.Sub(to.at, from.at), r2.Sub(p, from.at), to.along-from.along
	dot, at, along := r2.Dot(offset, span), from.at, from.along
	switch {
	case dot >= length*length:
		if i+2 < m.first[from.edge+1] {
			return Spot{}, false
		}
		at, along = to.at, to.along
	case dot > 0:
		at, along = r2.Add(at, r2.Scale(dot/(length*length), span)), along+dot/length
	case i > m.first[from.edge] && r2.Dot(offset, r2.Sub(from.at, m.vertices[i-1].at)) < 0:
		return Spot{}, false
	}
	squared := r2.Norm2(r2.Sub(p, at))
	if squared > radius*radius {
		return Spot{}, false
	}
	return Spot{from.edge, along, math.Sqrt(squared), at, r2.Scale(1/max(length, 1e-9), span)}, true
}
