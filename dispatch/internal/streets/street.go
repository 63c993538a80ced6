package streets

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// maxGap is how far apart, in metres, two parts of one street may be. A square, a roundabout or a central
// reservation divides a street, whereas the next village's High Street is another one.
const maxGap = 400

// street is edges of one name that lie together, as a graph without directions.
type street struct {
	// edges are in order from one end.
	edges []roads.Edge
	// links has the edges at each junction, and the gaps between the street's parts.
	links map[roads.Node][]link
	// along is each junction's distance from that end.
	along map[roads.Node]float64
}

type link struct {
	to     roads.Node
	length float64
}

func (s *street) join(a, b roads.Node, length float64) {
	s.links[a], s.links[b] = append(s.links[a], link{b, length}), append(s.links[b], link{a, length})
}

// distances measures the way along the street from some junctions to the others. It goes no further than stops.
func (s *street) distances(from, stops []roads.Node) map[roads.Node]float64 {
	found, queue := map[roads.Node]float64{}, slices.Clone(from)
	for _, n := range from {
		found[n] = 0
	}
	for ; len(queue) > 0; queue = queue[1:] {
		if slices.Contains(stops, queue[0]) {
			continue
		}
		for _, l := range s.links[queue[0]] {
			if known, seen := found[l.to]; !seen || found[queue[0]]+l.length < known {
				found[l.to], queue = found[queue[0]]+l.length, append(queue, l.to)
			}
		}
	}
	return found
}

func (x *index) ends(e roads.Edge) (a, b roads.Node) {
	return x.g.From(e.Arc(false)), x.g.To(e.Arc(false))
}

// apart is the straight distance between two junctions, and false if they have no coordinates.
func (x *index) apart(a, b roads.Node) (float64, bool) {
	doc := x.g.Network()
	if doc.Nodes[a].At == nil || doc.Nodes[b].At == nil {
		return 0, false
	}
	return value.Metres([]contracts.Point{*doc.Nodes[a].At, *doc.Nodes[b].At}, doc.Coordinates), true
}

func (x *index) length(e roads.Edge) float64 {
	if straight, known := x.apart(x.ends(e)); known {
		return straight
	}
	return x.g.Cost(e)
}

// group divides edges of one name into streets. Only longitudes and latitudes say how wide a gap is, so on
// other networks they are all one street.
func (x *index) group(edges []roads.Edge) (list []*street) {
	all := &street{links: map[roads.Node][]link{}}
	for _, e := range edges {
		a, b := x.ends(e)
		all.join(a, b, x.length(e))
	}
	x.bridgeGaps(all)
	for left := slices.Clone(edges); len(left) > 0; {
		first, _ := x.ends(left[0])
		reach := all.distances([]roads.Node{first}, nil)
		end := slices.MaxFunc(slices.Sorted(maps.Keys(reach)), func(a, b roads.Node) int { return cmp.Compare(reach[a], reach[b]) })
		s := &street{links: all.links, along: all.distances([]roads.Node{end}, nil)}
		left = slices.DeleteFunc(left, func(e roads.Edge) bool {
			a, _ := x.ends(e)
			_, inside := reach[a]
			if inside {
				s.edges = append(s.edges, e)
			}
			return inside
		})
		place := func(e roads.Edge) float64 {
			a, b := x.ends(e)
			return s.along[a] + s.along[b]
		}
		slices.SortStableFunc(s.edges, func(a, b roads.Edge) int { return cmp.Compare(place(a), place(b)) })
		list = append(list, s)
	}
	return list
}

// bridgeGaps links each two separate parts at their nearest junctions, unless those are too far apart.
func (x *index) bridgeGaps(s *street) {
	var parts [][]roads.Node
	seen := map[roads.Node]float64{}
	for _, n := range slices.Sorted(maps.Keys(s.links)) {
		if _, done := seen[n]; !done {
			reach := s.distances([]roads.Node{n}, nil)
			maps.Copy(seen, reach)
			parts = append(parts, slices.Sorted(maps.Keys(reach)))
		}
	}
	for i, part := range parts {
		for _, other := range parts[:i] {
			if a, b, gap := x.nearest(part, other); gap <= maxGap || x.g.Network().Coordinates != contracts.LonLat {
				s.join(a, b, gap)
			}
		}
	}
}

func (x *index) nearest(these, those []roads.Node) (from, to roads.Node, gap float64) {
	gap = math.Inf(1)
	for _, a := range these {
		for _, b := range those {
			if d, _ := x.apart(a, b); d < gap {
				from, to, gap = a, b, d
			}
		}
	}
	return from, to, gap
}
