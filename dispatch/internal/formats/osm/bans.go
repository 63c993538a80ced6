package osm

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
)

// arc is a street in a direction in which it may be driven.
type arc struct {
	way            int64
	edge, from, to string
	// leaves and arrives are its headings at each end, in degrees anticlockwise from east.
	leaves, arrives float64
}

// arcs are the finished streets, by their way and by the junction that they leave.
type arcs struct {
	ofWay map[int64][]arc
	out   map[string][]arc
}

// add takes an edge with its points from From to To.
func (s *arcs) add(way int64, e *contracts.Edge, points []contracts.Point) {
	last := len(points) - 1
	a := arc{way, e.ID, e.From, e.To, heading(points[0], points[1]), heading(points[last-1], points[last])}
	each := []arc{a, {way, e.ID, e.To, e.From, a.arrives + 180, a.leaves + 180}}
	if e.OneWay {
		each = each[:1]
	}
	for _, a := range each {
		s.ofWay[way], s.out[a.from] = append(s.ofWay[way], a), append(s.out[a.from], a)
	}
}

func heading(from, to contracts.Point) float64 {
	return math.Atan2(to[1]-from[1], (to[0]-from[0])*math.Cos(from[1]*math.Pi/180)) * 180 / math.Pi
}

// splitLoops halves the loops that restrictions touch, as a ban could not say which end of a loop it means.
func (e *extract) splitLoops(ways []way, stretches [][]stretch) {
	nodes, viaWays := map[int64]bool{}, map[int64]bool{}
	for _, r := range e.restrictions {
		for _, id := range r.viaNodes {
			nodes[id] = true
		}
		for _, id := range r.viaWays {
			viaWays[id] = true
		}
	}
	for _, w := range ways {
		for i := 0; viaWays[w.id] && i < len(w.refs); i++ {
			nodes[w.refs[i]] = true
		}
	}
	for i := 0; len(nodes) > 0 && i < len(ways); i++ {
		for _, s := range split(stretches[i]) {
			if s[0] == s[len(s)-1] && nodes[s[0].id] {
				s[len(s)/2].junction = true
			}
		}
	}
}

// maxBans bounds what the restrictions of one file may expand to.
const maxBans = 1_000_000

// bans turns the restrictions into bans between the finished streets.
func (e *extract) bans(streets *arcs) ([]contracts.Turn, error) {
	var turns []contracts.Turn
	seen, obeyed := map[string]bool{}, 0
	for _, id := range slices.Sorted(maps.Keys(e.restrictions)) {
		r := e.restrictions[id]
		if !r.wellFormed() {
			e.report.add(brokenRestriction, id, "")
			continue
		}
		paths, only := streets.paths(r), strings.HasPrefix(r.kind, "only_")
		if ends, closed := e.closedEnds[r.to[0]]; only && closed && len(paths) == 0 {
			paths = streets.pathsToClosed(r, ends)
		}
		absent := func(way int64) bool { return len(streets.ofWay[way]) == 0 }
		switch {
		case len(paths) > 0:
			obeyed++
		case slices.ContainsFunc(slices.Concat(r.from, r.viaWays, r.to), absent):
			e.report.add(outsideRestriction, id, "")
		default:
			e.report.add(brokenRestriction, id, "")
		}
		if only {
			paths = streets.departures(paths)
		}
		for _, path := range paths {
			turn := contracts.Turn{From: path[0].edge, Via: path[0].to, To: path[len(path)-1].edge, Banned: true}
			for _, a := range path[1 : len(path)-1] {
				turn.Through = append(turn.Through, a.edge)
			}
			if key := fmt.Sprint(turn); !seen[key] {
				seen[key], turns = true, append(turns, turn)
			}
		}
		if len(turns) > maxBans {
			return nil, tooLarge(maxBans, "banned turns")
		}
	}
	if obeyed > 0 {
		e.report.notef("turn restrictions that routes obey: %d, as %d banned turns", obeyed, len(turns))
	}
	return turns, nil
}

// paths lists the runs of streets that a restriction names.
func (s *arcs) paths(r restriction) (all [][]arc) {
	for _, from := range r.from {
		for _, to := range r.to {
			search := pathSearch{arcs: s, via: r.viaWays, to: to, steps: maxSearchSteps}
			for _, a := range s.ofWay[from] {
				if len(r.viaNodes) == 0 || a.to == (node{id: r.viaNodes[0]}).name() {
					search.extend([]arc{a})
				}
			}
			// A way that goes on past the junction meets it twice, and only the kind of turn tells which is meant.
			if len(search.found) > 1 {
				search.found = slices.DeleteFunc(search.found, func(path []arc) bool { return !r.describes(path) })
			}
			all = append(all, search.found...)
		}
	}
	return all
}

// pathsToClosed is paths for a restriction whose only way on is closed to lorries, as a bus lane is. The sign still
// forbids the other turns. The path ends in an arc that is no street.
func (s *arcs) pathsToClosed(r restriction, ends [2]int64) [][]arc {
	for _, id := range slices.Compact(ends[:]) {
		at := node{id: id}.name()
		s.out[at] = append(s.out[at], arc{way: r.to[0], from: at})
		defer func() { s.out[at] = s.out[at][:len(s.out[at])-1] }()
	}
	// That arc has no heading, so the kind of turn cannot choose between several paths.
	r.kind = ""
	if paths := s.paths(r); len(paths) == 1 {
		return paths
	}
	return nil
}

// maxSearchSteps ends the search among via ways that cross each other again and again.
const maxSearchSteps = 10_000

// pathSearch follows via ways, in whatever order they are listed, to the way at their end.
type pathSearch struct {
	*arcs
	via   []int64
	to    int64
	steps int
	found [][]arc
}

func (p *pathSearch) extend(path []arc) {
	whole := !slices.ContainsFunc(p.via, func(way int64) bool {
		return !slices.ContainsFunc(path[1:], func(a arc) bool { return a.way == way })
	})
	for _, next := range p.out[path[len(path)-1].to] {
		switch p.steps--; {
		case p.steps < 0:
			return
		case whole && next.way == p.to:
			p.found = append(p.found, append(slices.Clone(path), next))
		case len(path) <= contracts.MaxThrough && slices.Contains(p.via, next.way) &&
			!slices.ContainsFunc(path, func(a arc) bool { return a.edge == next.edge }):
			p.extend(append(path, next))
		}
	}
}

// describes reports whether a path turns roughly as the restriction's name says.
func (r restriction) describes(path []arc) bool {
	const toleranceDegrees = 65
	_, turn, _ := strings.Cut(r.kind, "_")
	want, named := map[string]float64{"straight_on": 0, "left_turn": 90, "right_turn": -90, "u_turn": 180}[turn]
	return !named || math.Abs(math.Remainder(path[len(path)-1].leaves-path[0].arrives-want, 360)) < toleranceDegrees
}

// departures lists every way of starting on one of some paths and then leaving them all.
func (s *arcs) departures(paths [][]arc) (all [][]arc) {
	for _, path := range paths {
		for i := 1; i < len(path); i++ {
			for _, next := range s.out[path[i-1].to] {
				taken := append(slices.Clone(path[:i]), next)
				if !slices.ContainsFunc(paths, func(p []arc) bool { return len(p) > i && slices.Equal(p[:i+1], taken) }) {
					all = append(all, taken)
				}
			}
		}
	}
	return all
}
