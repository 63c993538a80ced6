package lines

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// mesh is the streets' lines over numbered vertices.
type mesh struct {
	*builder
	lines []line
	// points is each vertex as the network keeps it, and flat the same in metres.
	points []contracts.Point
	flat   []orb.Point
	// offGround has the vertices on a bridge, in a tunnel or at one, which snapping must leave alone.
	offGround map[int]bool
}

type line struct {
	street   *street
	vertices []int
}

func (l line) ends() [2]int { return [2]int{l.vertices[0], l.vertices[len(l.vertices)-1]} }

// joinLines cuts the streets wherever their lines meet.
func (b *builder) joinLines() error {
	m := &mesh{builder: b, offGround: map[int]bool{}}
	numbers := map[contracts.Point]int{}
	for _, s := range b.streets {
		for _, points := range s.parts {
			vertices := make([]int, len(points))
			for i, p := range points {
				v, known := numbers[p]
				if !known {
					v = m.addVertex(p)
					numbers[p] = v
				}
				vertices[i] = v
			}
			m.lines = append(m.lines, line{s, vertices})
		}
	}
	m.separateBridges()
	if !b.wholeWays || b.opts.Snap > 0 {
		if err := m.snap(cmp.Or(b.opts.Snap, defaultSnap)); err != nil {
			return err
		}
	}
	if !b.wholeWays || b.opts.JoinCrossings {
		if err := m.findCrossings(); err != nil {
			return err
		}
	}
	m.split()
	return b.needStreets()
}

func (m *mesh) addVertex(p contracts.Point) int {
	m.points, m.flat = append(m.points, p), append(m.flat, m.system.flat(p))
	return len(m.points) - 1
}

// uses counts how often the lines visit each vertex.
func (m *mesh) uses() []int {
	uses := make([]int, len(m.points))
	for _, l := range m.lines {
		for _, v := range l.vertices {
			uses[v]++
		}
	}
	return uses
}

// junctions marks the ends of lines, and the vertices with more than two neighbours. A line that is
// listed twice shares every vertex with its twin, and has no more junctions for that.
func (m *mesh) junctions() []bool {
	junction, neighbours := make([]bool, len(m.points)), make([][2]int, len(m.points))
	for _, l := range m.lines {
		junction[l.ends()[0]], junction[l.ends()[1]] = true, true
		for i := 1; i < len(l.vertices)-1; i++ {
			v, before, after := l.vertices[i], l.vertices[i-1]+1, l.vertices[i+1]+1 // from 1, so that 0 is none
			pair := [2]int{min(before, after), max(before, after)}
			junction[v] = junction[v] || neighbours[v] != [2]int{} && neighbours[v] != pair
			neighbours[v] = pair
		}
	}
	return junction
}

// split replaces the streets by their pieces between junctions, which share their amounts by length.
func (m *mesh) split() {
	junction, ids, count := m.junctions(), make([]string, len(m.points)), 0
	name := func(v int) {
		if ids[v] == "" {
			count++
			ids[v] = strconv.Itoa(count)
			m.at[ids[v]] = m.points[v]
		}
	}
	m.streets = nil
	total := map[int]float64{}
	for _, l := range m.lines {
		if len(l.vertices) < 2 {
			m.skips.Add(noLength, l.street.feature)
		}
		for start, i := 0, 1; i < len(l.vertices); i++ {
			if !junction[l.vertices[i]] {
				continue
			}
			piece, from, to := l.street, l.vertices[start], l.vertices[i]
			if total[piece.row] > 0 { // most streets have one piece, and need no copy
				piece = new(*piece)
			}
			if piece.direction == value.Against {
				name(to)
			}
			name(from)
			name(to)
			points := make([]contracts.Point, 0, i+1-start)
			for _, v := range l.vertices[start : i+1] {
				points = append(points, m.points[v])
			}
			piece.From, piece.To, piece.parts = ids[from], ids[to], [][]contracts.Point{points}
			// The order of a sum decides its last digit, and so the fingerprint by which stored policies know a network.
			if piece.direction == value.Against {
				points = slices.Clone(points)
				slices.Reverse(points)
			}
			piece.metres = max(m.system.metres(points), 1e-9) // above 0, so that amounts can be shared out
			total[piece.row] += piece.metres
			m.streets, start = append(m.streets, piece), i
		}
	}
	for _, s := range m.streets {
		share := s.metres / total[s.row]
		s.length.Value, s.cost.Value, s.Demand = share*s.length.Value, share*s.cost.Value, share*s.Demand
		if s.ServeCost != nil {
			s.ServeCost = new(share * *s.ServeCost)
		}
	}
}

// noteOverlaps tells of stretches that are drawn twice, other than as opposite one-way streets.
func (b *builder) noteOverlaps() {
	type start struct {
		junction string
		towards  contracts.Point
	}
	if b.byID {
		return
	}
	driven := make(map[start]bool, 2*len(b.streets))
	for _, s := range b.streets {
		points := s.parts[0]
		var starts []start
		if s.direction != value.Against {
			starts = append(starts, start{s.From, points[1]})
		}
		if s.direction != value.Along {
			starts = append(starts, start{s.To, points[len(points)-2]})
		}
		if slices.ContainsFunc(starts, func(at start) bool { return driven[at] }) {
			b.warnings.Add("streets that lie on top of another, and are kept as streets of their own", s.feature)
		}
		for _, at := range starts {
			driven[at] = true
		}
	}
}
