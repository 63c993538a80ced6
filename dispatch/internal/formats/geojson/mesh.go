package geojson

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// mesh is the lines of a layer over numbered vertices.
type mesh struct {
	system system
	lines  []line
	// at is each vertex as the network keeps it, and flat the same in metres.
	at   []contracts.Point
	flat []orb.Point
}

type line struct {
	feature  *feature
	vertices []int
}

func (l line) ends() [2]int { return [2]int{l.vertices[0], l.vertices[len(l.vertices)-1]} }

func newMesh(features []*feature, s system) *mesh {
	m := &mesh{system: s}
	numbers := map[contracts.Point]int{}
	for _, f := range features {
		for _, points := range f.lines {
			vertices := make([]int, len(points))
			for i, p := range points {
				v, known := numbers[p]
				if !known {
					v, numbers[p] = len(m.at), len(m.at)
					m.at, m.flat = append(m.at, p), append(m.flat, s.flat(p))
				}
				vertices[i] = v
			}
			m.lines = append(m.lines, line{f, vertices})
		}
	}
	return m
}

// uses counts how often the lines visit each vertex.
func (m *mesh) uses() []int {
	uses := make([]int, len(m.at))
	for _, l := range m.lines {
		for _, v := range l.vertices {
			uses[v]++
		}
	}
	return uses
}

// piece is a line from one junction to the next, in the direction of travel.
type piece struct {
	line
	points []contracts.Point
	metres float64
}

func (m *mesh) pieces(notes *report) []piece {
	uses := m.uses()
	var pieces []piece
	for _, l := range m.lines {
		if len(l.vertices) < 2 {
			notes.skip(noLength, l.feature)
		}
		for start, i := 0, 1; i < len(l.vertices); i++ {
			if uses[l.vertices[i]] == 1 && i < len(l.vertices)-1 {
				continue
			}
			p := piece{line: line{l.feature, slices.Clone(l.vertices[start : i+1])}}
			if l.feature.street.direction < 0 {
				slices.Reverse(p.vertices)
			}
			for _, v := range p.vertices {
				p.points = append(p.points, m.at[v])
			}
			// Above 0, so that a feature's amounts can always be shared out.
			p.metres = max(m.system.metres(p.points), 1e-9)
			pieces, start = append(pieces, p), i
		}
	}
	return pieces
}

// split makes an edge of each piece.
func (m *mesh) split(notes *report) *draft.Draft {
	pieces := m.pieces(notes)
	reportOverlaps(pieces, notes)
	total := map[*feature]float64{}
	for _, p := range pieces {
		total[p.feature] += p.metres
	}
	network := &contracts.Network{Coordinates: m.system.coordinates}
	result := &draft.Draft{Network: network}
	nodeIDs := make([]string, len(m.at))
	node := func(v int) string {
		if nodeIDs[v] == "" {
			nodeIDs[v] = strconv.Itoa(len(network.Nodes) + 1)
			network.Nodes = append(network.Nodes, contracts.Node{ID: nodeIDs[v], At: new(m.at[v])})
		}
		return nodeIDs[v]
	}
	for i, id := range edgeIDs(pieces) {
		p := pieces[i]
		s, share := p.feature.street, p.metres/total[p.feature]
		if s.length != nil {
			p.metres = *s.length * share
		}
		edge := contracts.Edge{
			ID: id, From: node(p.ends()[0]), To: node(p.ends()[1]), Name: s.name, OneWay: s.direction != 0,
			Cost: p.metres, Required: s.required, Demand: s.demand * share, BothSides: s.bothSides && s.required, Priority: s.priority,
			District: s.district,
		}
		value.Restrict(&edge, s.limits)
		if s.cost != nil {
			edge.Cost = *s.cost * share
		}
		if s.serveCost != nil {
			edge.ServeCost = new(*s.serveCost * share)
		}
		if len(p.points) > 2 {
			edge.Shape = p.points[1 : len(p.points)-1]
		}
		network.Edges, result.Metres = append(network.Edges, edge), append(result.Metres, p.metres)
	}
	return result
}

// edgeIDs numbers the pieces that share an id, passing over the ids of other features.
func edgeIDs(pieces []piece) []string {
	count, last := map[string]int{}, map[string]int{}
	for _, p := range pieces {
		count[p.feature.street.id]++
	}
	ids := make([]string, len(pieces))
	for i, p := range pieces {
		id := p.feature.street.id
		for ids[i] = id; count[id] > 1 && count[ids[i]] > 0; {
			last[id]++
			ids[i] = id + "." + strconv.Itoa(last[id])
		}
	}
	return ids
}

// reportOverlaps tells of stretches drawn twice, other than as opposite one-way streets.
func reportOverlaps(pieces []piece, notes *report) {
	driven := map[segment]bool{}
	var metres float64
	var count int
	var first *feature
	for _, p := range pieces {
		if len(p.vertices) > 2 {
			continue // its inner vertices are its own
		}
		along, against := segment{p.vertices[0], p.vertices[1]}, segment{p.vertices[1], p.vertices[0]}
		twoWay := p.feature.street.direction == 0
		if driven[along] || twoWay && driven[against] {
			count, metres, first = count+1, metres+p.metres, cmp.Or(first, p.feature)
		}
		driven[along], driven[against] = true, driven[against] || twoWay
	}
	if count > 0 {
		notes.guess("edges that lie on top of another are kept as streets of their own: %d, %.0f m in all (first in %s)", count, metres, first)
	}
}
