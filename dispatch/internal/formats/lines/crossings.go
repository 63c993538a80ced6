package lines

import (
	"errors"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// maxCrossings is far more than a county has, and bounds what a file of scribbles takes.
const maxCrossings = 1_000_000

// crossing is where two segments cross, as their indexes and the share of the way along the first.
type crossing struct {
	first, second int
	along         float64
}

// findCrossings makes junctions where lines cross with no vertex in common, if the user asked, or else tells of them.
func (m *mesh) findCrossings() error {
	s := newSnapper(m, nearMiss)
	if len(s.segments) == 0 {
		return nil
	}
	crossings, complete := s.crossings()
	switch {
	case m.opts.JoinCrossings && !complete:
		return errors.New("--join-crossings: too many lines lie close together: split them in a GIS, or check --coordinates")
	case len(crossings) == 0:
	case m.opts.JoinCrossings:
		made := map[contracts.Point]int{}
		for _, c := range crossings {
			first, second := s.segments[c.first], s.segments[c.second]
			p, q := m.points[first.from], m.points[first.to]
			at := contracts.Point{p[0] + c.along*(q[0]-p[0]), p[1] + c.along*(q[1]-p[1])}
			// Three lines through one spot cross at points that differ by rounding.
			spot := m.system.spot(at)
			if _, known := made[spot]; !known {
				made[spot], s.merged = m.addVertex(at), append(s.merged, len(s.merged))
			}
			for _, seg := range []segment{first, second, {first.to, first.from}, {second.to, second.from}} {
				s.inserted[seg] = append(s.inserted[seg], made[spot])
			}
		}
		s.rewriteLines()
		m.guess("junctions made where lines cross (--join-crossings): %d", len(made))
	default:
		// A bridge's roads meet somewhere else. Lines that cross and are connected nowhere were never split.
		for _, seg := range s.segments {
			s.merged[s.root(seg.from)] = s.root(seg.to)
		}
		tell, shown := m.guess, crossings[0]
		if i := slices.IndexFunc(crossings, func(c crossing) bool { return s.root(s.segments[c.first].from) != s.root(s.segments[c.second].from) }); i >= 0 {
			tell, shown = m.warn, crossings[i]
		}
		tell("places where lines cross without meeting, as at a bridge: %d (such as %s and %s); if they are junctions, give --join-crossings",
			len(crossings), s.owners[shown.first].feature, s.owners[shown.second].feature)
	}
	return nil
}

// crossings compares each segment with the later ones near it. complete is false if that was too much work.
func (s *snapper) crossings() (found []crossing, complete bool) {
	comparedWith := make([]int, len(s.segments))
	for i, seg := range s.segments {
		if s.owners[i].offGround {
			continue
		}
		for cell := range s.cells(seg) {
			for around := range 9 {
				list := s.grid[[2]int{cell[0] + around/3 - 1, cell[1] + around%3 - 1}]
				if s.work += len(list); s.work > maxWork || len(found) > maxCrossings {
					return found, false
				}
				for _, j := range list {
					if j <= i || comparedWith[j] == i+1 || s.owners[j].offGround {
						continue
					}
					comparedWith[j] = i + 1
					if along, ok := s.cross(seg, s.segments[j]); ok {
						found = append(found, crossing{i, j, along})
					}
				}
			}
		}
	}
	return found, true
}

// cross gives the share of the way along one segment at which another crosses it. A segment has its end but not its start, so a crossing at a vertex counts once.
func (s *snapper) cross(one, other segment) (along float64, ok bool) {
	a, b, c, d := s.flat[one.from], s.flat[one.to], s.flat[other.from], s.flat[other.to]
	if a == c || a == d || b == c || b == d {
		return 0, false
	}
	area := (b[0]-a[0])*(d[1]-c[1]) - (b[1]-a[1])*(d[0]-c[0])
	along = ((c[0]-a[0])*(d[1]-c[1]) - (c[1]-a[1])*(d[0]-c[0])) / area
	alongOther := ((c[0]-a[0])*(b[1]-a[1]) - (c[1]-a[1])*(b[0]-a[0])) / area
	return along, along > 0 && along <= 1 && alongOther > 0 && alongOther <= 1 && !(along == 1 && s.offGround[one.to]) && !(alongOther == 1 && s.offGround[other.to])
}
