package streets

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// detour is how much longer than the shortest way between two cross streets another may be, and still be part
// of the stretch. It takes in the second carriageway, and leaves out the long way round a ring.
const detour = 1.5

// crossing is a street that meets another, and the junctions at which it does.
type crossing struct {
	name, key string
	nodes     []roads.Node
}

// crossings lists the named streets that meet a street, in order along it.
func (x *index) crossings(s *street) (list []crossing) {
	for e := range roads.Edge(x.g.Edges()) {
		if x.keys[e] == "" || x.keys[e] == x.keys[s.edges[0]] {
			continue
		}
		a, b := x.ends(e)
		for _, n := range [2]roads.Node{a, b} {
			if _, meets := s.along[n]; !meets {
				continue
			}
			i := slices.IndexFunc(list, func(c crossing) bool { return c.key == x.keys[e] })
			if i < 0 {
				i, list = len(list), append(list, crossing{name: x.name(e), key: x.keys[e]})
			}
			list[i].nodes = append(list[i].nodes, n)
		}
	}
	slices.SortStableFunc(list, func(a, b crossing) int { return cmp.Compare(s.along[a.nodes[0]], s.along[b.nodes[0]]) })
	return list
}

// junctionsWith lists where a street meets the one named.
func (x *index) junctionsWith(s *street, field, name string) ([]roads.Node, error) {
	var names []string
	for _, c := range x.crossings(s) {
		if names = append(names, c.name); c.key == key(name) {
			return c.nodes, nil
		}
	}
	return nil, contracts.Invalid(field, fmt.Sprintf("%.80q does not meet %.80q. These do: %.400s",
		name, x.name(s.edges[0]), cmp.Or(strings.Join(names, ", "), "none with a name")))
}

// stretch lists a street's edges between two cross streets.
func (x *index) stretch(s *street, from, to string) ([]roads.Edge, error) {
	starts, errFrom := x.junctionsWith(s, "street.from", from)
	ends, errTo := x.junctionsWith(s, "street.to", to)
	if err := cmp.Or(errFrom, errTo); err != nil {
		return nil, err
	}
	// Where both cross streets share a junction, the stretch leads from there to another junction of one of them.
	if rest := without(starts, ends); len(rest) > 0 {
		starts = rest
	} else {
		ends = without(ends, starts)
	}
	out, back := s.distances(starts, ends), s.distances(ends, starts)
	// by is the length of the shortest way between the cross streets that takes an edge from a to b.
	by := func(e roads.Edge, a, b roads.Node) float64 {
		before, reached := out[a]
		after, leadsOn := back[b]
		if !reached || !leadsOn || slices.Contains(ends, a) || slices.Contains(starts, b) {
			return math.Inf(1)
		}
		return before + x.length(e) + after
	}
	way := func(e roads.Edge) float64 {
		a, b := x.ends(e)
		return min(by(e, a, b), by(e, b, a))
	}
	shortest := way(slices.MinFunc(s.edges, func(a, b roads.Edge) int { return cmp.Compare(way(a), way(b)) }))
	if math.IsInf(shortest, 1) {
		return nil, contracts.Invalid("street.to", fmt.Sprintf("no part of %.80q lies between %.80q and %.80q", x.name(s.edges[0]), from, to))
	}
	return slices.DeleteFunc(slices.Clone(s.edges), func(e roads.Edge) bool { return way(e) > detour*shortest }), nil
}

func without(list, others []roads.Node) []roads.Node {
	return slices.DeleteFunc(slices.Clone(list), func(n roads.Node) bool { return slices.Contains(others, n) })
}
