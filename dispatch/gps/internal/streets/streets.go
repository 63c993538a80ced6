// Package streets is a network's geometry in metres, with an index that finds the streets near a point.
package streets

import (
	"errors"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

const (
	metresPerDegree = 111_195
	// A street longer than this has a junction in the wrong place, such as at 0, 0, and would fill the index.
	maxLength = 200_000
	// usualSpeed, in m/s, is taken where a network's costs are not times.
	usualSpeed = 10
)

// Map never changes, so vehicles and goroutines share it.
type Map struct {
	Graph *roads.Graph

	origin contracts.Point
	// eastScale is the metres in a degree of longitude at the origin.
	eastScale float64
	// radius is about how far from the origin the junctions reach.
	radius float64
	nodes  []r2.Vec
	// Edge e is the line through vertices[first[e]:first[e+1]], which is empty if its place is unknown.
	vertices []vertex
	first    []int32
	lengths  []float64 // by edge
	opposite []roads.Arc
	wrongWay []bool        // by arc
	out      [][]roads.Arc // by node
	cells    map[cell][]int32
}

type vertex struct {
	at    r2.Vec
	along float64
	edge  roads.Edge
}

// New measures and indexes a network.
func New(g *roads.Graph) (*Map, error) {
	doc := g.Network()
	var lons, lats []float64
	for _, n := range doc.Nodes {
		if n.At != nil {
			lons, lats = append(lons, n.At[0]), append(lats, n.At[1])
		}
	}
	if doc.Coordinates != contracts.LonLat || len(lons) == 0 {
		return nil, errors.New("the network has no longitudes and latitudes, so positions cannot be matched to it: import it from a map")
	}
	slices.Sort(lons)
	slices.Sort(lats)
	m := &Map{Graph: g, origin: contracts.Point{lons[len(lons)/2], lats[len(lats)/2]}, nodes: make([]r2.Vec, g.Nodes())}
	m.eastScale = metresPerDegree * max(math.Cos(m.origin[1]*math.Pi/180), 0.01)
	for i, n := range doc.Nodes {
		if n.At != nil {
			m.nodes[i] = m.Project(*n.At)
		}
	}
	m.radius = max(Distance(r2.Vec{}, m.Project(contracts.Point{lons[0], lats[0]})),
		Distance(r2.Vec{}, m.Project(contracts.Point{lons[len(lons)-1], lats[len(lats)-1]})))
	m.first, m.lengths = make([]int32, g.Edges()+1), make([]float64, g.Edges())
	for e := range roads.Edge(g.Edges()) {
		m.measure(e)
	}
	m.link()
	m.index()
	return m, nil
}

func (m *Map) measure(e roads.Edge) {
	g, doc := m.Graph, m.Graph.Network()
	from, to := doc.Nodes[g.From(e.Arc(false))].At, doc.Nodes[g.To(e.Arc(false))].At
	if from != nil && to != nil {
		last := vertex{at: m.Project(*from), edge: e}
		m.vertices = append(m.vertices, last)
		for _, p := range append(slices.Clip(doc.Edges[e].Shape), *to) {
			at := m.Project(p)
			last = vertex{at, last.along + Distance(last.at, at), e}
			m.vertices = append(m.vertices, last)
		}
		if m.lengths[e] = last.along; last.along > maxLength {
			m.vertices, m.lengths[e] = m.vertices[:m.first[e]], 0
		}
	}
	m.first[e+1] = int32(len(m.vertices))
}

// link lists the ways out of each junction. Many files give a two-way street as two one-way
// edges. Each is then the other's opposite, and neither is ever driven the wrong way.
func (m *Map) link() {
	g := m.Graph
	m.opposite, m.wrongWay, m.out = make([]roads.Arc, 2*g.Edges()), make([]bool, 2*g.Edges()), make([][]roads.Arc, g.Nodes())
	for e := range roads.Edge(g.Edges()) {
		ahead, back := e.Arc(false), e.Arc(true)
		m.opposite[ahead], m.opposite[back] = back, ahead
		m.out[g.From(ahead)] = append(m.out[g.From(ahead)], ahead)
		if g.Network().Edges[e].OneWay {
			m.wrongWay[back] = true
			if twin := m.twin(ahead); twin != roads.None {
				m.opposite[ahead] = twin
				continue
			}
		}
		m.out[g.From(back)] = append(m.out[g.From(back)], back)
	}
}

// twin is another edge's arc that runs back along the same line, or None.
func (m *Map) twin(a roads.Arc) roads.Arc {
	const same = 1 // metre
	g, length := m.Graph, m.Length(a)
	for _, link := range g.Out(g.To(a)) {
		if link.Node == g.From(a) && link.Arc != a && math.Abs(m.Length(link.Arc)-length) < same &&
			Distance(m.At(a, length/3), m.At(link.Arc, 2*length/3)) < same {
			return link.Arc
		}
	}
	return roads.None
}

// Project gives a longitude and latitude as metres east and north of the map's middle.
func (m *Map) Project(p contracts.Point) r2.Vec {
	return r2.Vec{X: math.Remainder(p[0]-m.origin[0], 360) * m.eastScale, Y: (p[1] - m.origin[1]) * metresPerDegree}
}

// LonLat undoes Project.
func (m *Map) LonLat(v r2.Vec) contracts.Point {
	return contracts.Point{math.Remainder(m.origin[0]+v.X/m.eastScale, 360), m.origin[1] + v.Y/metresPerDegree}
}

// IsFar reports whether a point is too far from the map for a vehicle that works on it.
func (m *Map) IsFar(p r2.Vec) bool {
	const beyond = 100_000 // metres
	return r2.Norm(p) > 1.5*m.radius+beyond
}

// Node is where a junction is.
func (m *Map) Node(n roads.Node) r2.Vec { return m.nodes[n] }

// Length is an arc's length in metres.
func (m *Map) Length(a roads.Arc) float64 { return m.lengths[a.Edge()] }

// Speed is how fast an arc is usually driven, in m/s.
func (m *Map) Speed(a roads.Arc) float64 {
	seconds, isTime := m.Graph.Network().SecondsPerCost()
	if !isTime || m.Length(a) == 0 {
		return usualSpeed
	}
	return min(m.Length(a)/(seconds*m.Graph.Cost(a.Edge())), 4*usualSpeed)
}

// Opposite is the arc that a vehicle is on after it turns round or reverses.
func (m *Map) Opposite(a roads.Arc) roads.Arc { return m.opposite[a] }

// WrongWay reports whether an arc runs against a one-way street.
func (m *Map) WrongWay(a roads.Arc) bool { return m.wrongWay[a] }

// Out is the arcs by which a vehicle can leave a junction, legally or not.
func (m *Map) Out(n roads.Node) []roads.Arc { return m.out[n] }

// At is the point some metres along an arc.
func (m *Map) At(a roads.Arc, along float64) r2.Vec {
	line := m.vertices[m.first[a.Edge()]:m.first[a.Edge()+1]]
	if len(line) == 0 {
		return m.nodes[m.Graph.To(a)]
	}
	if a.Reversed() {
		along = m.Length(a) - along
	}
	i := sort.Search(len(line)-2, func(i int) bool { return line[i+1].along >= along })
	from, to := line[i], line[i+1]
	if to.along == from.along {
		return to.at
	}
	share := min(max((along-from.along)/(to.along-from.along), 0), 1)
	return r2.Add(from.at, r2.Scale(share, r2.Sub(to.at, from.at)))
}

// Distance is the metres between two points.
func Distance(a, b r2.Vec) float64 { return math.Sqrt(r2.Norm2(r2.Sub(a, b))) }
