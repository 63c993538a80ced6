package lines

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
)

const (
	// defaultSnap closes the gaps that rounding and reprojection leave, in metres.
	defaultSnap = 0.1
	// nearMiss is the gap, in metres, under which a dead end is worth a mention.
	nearMiss = 3.0
	// maxWork bounds the comparisons of one file. A county takes a few million.
	maxWork = 200_000_000
)

// segment is the stretch between two consecutive vertices of a line.
type segment struct{ from, to int }

// snapper finds the segments near a vertex through a grid.
type snapper struct {
	*mesh
	segments []segment
	// owners is the street of each segment.
	owners []*street
	cell   float64
	grid   map[[2]int][]int
	// merged is the vertex that each has become.
	merged []int
	// inserted is the ends that joined a segment between its vertices.
	inserted map[segment][]int
	work     int
}

// gap is the way from an end to a vertex, or, if that is -1, to the middle of a segment.
type gap struct {
	metres  float64
	vertex  int
	segment segment
}

// snap joins each end of a line to the nearest line that it does not meet there already.
func (m *mesh) snap(tolerance float64) error {
	reach := max(nearMiss, tolerance)
	s := newSnapper(m, reach)
	joined := 0
	for _, l := range m.lines {
		for _, end := range l.ends() {
			if end = s.root(end); m.offGround[end] {
				continue
			}
			g, found := s.nearest(end, tolerance)
			switch {
			case s.work > maxWork:
				return fmt.Errorf("%s: too many lines lie close together to join their ends: lower --snap, or check --coordinates", l.street.feature)
			case !found:
				continue
			case g.vertex >= 0:
				s.merged[end] = g.vertex
			default:
				s.inserted[g.segment] = append(s.inserted[g.segment], end)
			}
			joined++
		}
	}
	m.guess("the snapping tolerance is %g m (--snap); ends joined to another line: %d", tolerance, joined)
	s.rewriteLines()
	if reach > tolerance {
		s.reportMisses(reach)
	}
	return nil
}

func newSnapper(m *mesh, reach float64) *snapper {
	s := &snapper{mesh: m, grid: map[[2]int][]int{}, inserted: map[segment][]int{}, merged: make([]int, len(m.flat))}
	for v := range s.merged {
		s.merged[v] = v
	}
	total := 0.0
	for _, l := range m.lines {
		for i, to := range l.vertices[1:] {
			s.segments, s.owners = append(s.segments, segment{l.vertices[i], to}), append(s.owners, l.street)
			total += planar.Distance(m.flat[l.vertices[i]], m.flat[to])
		}
	}
	// Cells no smaller than the mean segment keep the grid as small as the file.
	s.cell = max(2*reach, total/float64(len(s.segments)))
	for i, seg := range s.segments {
		for key := range s.cells(seg) {
			if list := s.grid[key]; len(list) == 0 || list[len(list)-1] != i {
				s.grid[key] = append(list, i)
			}
		}
	}
	return s
}

// cells visits the cell of points along a segment. Any other cell that it passes is beside one of them.
func (s *snapper) cells(seg segment) iter.Seq[[2]int] {
	return func(yield func([2]int) bool) {
		a, b := s.flat[seg.from], s.flat[seg.to]
		steps := math.Floor(planar.Distance(a, b)/s.cell) + 1
		for step := 0.0; step <= steps; step++ {
			if !yield(s.key(orb.Point{a[0] + (b[0]-a[0])*step/steps, a[1] + (b[1]-a[1])*step/steps})) {
				return
			}
		}
	}
}

func (s *snapper) key(p orb.Point) [2]int {
	return [2]int{int(math.Floor(p[0] / s.cell)), int(math.Floor(p[1] / s.cell))}
}

func (s *snapper) root(v int) int {
	for s.merged[v] != v {
		s.merged[v] = s.merged[s.merged[v]]
		v = s.merged[v]
	}
	return v
}

// around is the segments within radius of p, in file order.
func (s *snapper) around(p orb.Point, radius float64) []int {
	var near []int
	centre := s.key(p)
	for i := range 9 {
		list := s.grid[[2]int{centre[0] + i/3 - 1, centre[1] + i%3 - 1}]
		s.work += len(list)
		for _, n := range list {
			if planar.DistanceFromSegment(s.flat[s.segments[n].from], s.flat[s.segments[n].to], p) <= radius {
				near = append(near, n)
			}
		}
	}
	s.work += 50 * len(near) // what nearest spends on each
	slices.Sort(near)
	return slices.Compact(near)
}

// nearest is the best place within radius for an end to join: a vertex if there is one.
// What the end reaches without leaving that circle is left out, so short streets survive.
func (s *snapper) nearest(end int, radius float64) (best gap, found bool) {
	p := s.flat[end]
	near := s.around(p, radius)
	inside := make([][]int, len(near))
	touching := map[int][]int{}
	for i, n := range near {
		seg := s.segments[n]
		s.work += 50 * len(s.inserted[seg])
		for _, v := range append([]int{seg.from, seg.to}, s.inserted[seg]...) {
			if v = s.root(v); planar.Distance(p, s.flat[v]) <= radius {
				inside[i], touching[v] = append(inside[i], v), append(touching[v], i)
			}
		}
	}
	met := make([]bool, len(near))
	for queue := []int{end}; len(queue) > 0; queue = queue[1:] {
		for _, i := range touching[queue[0]] {
			if !met[i] {
				met[i], queue = true, append(queue, inside[i]...)
			}
		}
		delete(touching, queue[0])
	}
	for i, n := range near {
		if met[i] {
			continue
		}
		seg := s.segments[n]
		d := planar.DistanceFromSegment(s.flat[seg.from], s.flat[seg.to], p)
		if !s.owners[n].offGround && (!found || best.vertex < 0 && d < best.metres) {
			best, found = gap{d, -1, seg}, true
		}
		for _, v := range inside[i] {
			if d := planar.Distance(p, s.flat[v]); !s.offGround[v] && (!found || best.vertex < 0 || d < best.metres) {
				best, found = gap{d, v, seg}, true
			}
		}
	}
	return best, found
}

func (s *snapper) rewriteLines() {
	for i, l := range s.lines {
		vertices := []int{s.root(l.vertices[0])}
		for j, to := range l.vertices[1:] {
			from := l.vertices[j]
			between := s.inserted[segment{from, to}]
			slices.SortStableFunc(between, func(a, b int) int {
				return cmp.Compare(planar.Distance(s.flat[from], s.flat[a]), planar.Distance(s.flat[from], s.flat[b]))
			})
			for _, v := range between {
				vertices = append(vertices, s.root(v))
			}
			vertices = append(vertices, s.root(to))
		}
		s.lines[i].vertices = slices.Compact(vertices)
	}
}

// reportMisses tells of dead ends that a larger tolerance would join.
func (s *snapper) reportMisses(reach float64) {
	uses := s.uses()
	var deadEnds, misses int
	var widest float64
	var first *layer.Feature
	for _, l := range s.lines {
		for _, end := range l.ends() {
			if uses[end] > 1 || s.offGround[end] || s.work > maxWork {
				continue
			}
			deadEnds++
			if g, found := s.nearest(end, reach); found {
				misses, widest, first = misses+1, max(widest, g.metres), cmp.Or(first, l.street.feature)
			}
		}
	}
	if misses > 0 {
		s.warn("%d of %d dead ends stop within %g m of another line (first in %s): if they are junctions, use --snap %g",
			misses, deadEnds, reach, first, math.Ceil(widest*10)/10)
	}
}
