package osm

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// vertex is a node that a drivable way refers to.
type vertex struct {
	node
	found, missed bool
	// junction is set at the ends of a stretch, and where a node is passed a second time.
	passed, junction bool
	// blocked is set at a barrier that stops lorries, and limited at one that may stop large ones.
	blocked, limited bool
	// sides counts the junctions made of it.
	sides int32
}

// stretch is a run of a way's nodes with none missing.
type stretch []*vertex

// draft splits the ways into streets. Everything is in order of id, so that the order
// of the file does not matter. chosen says that the user chose the classes to serve.
func (e *extract) draft(chosen bool) (*draft.Draft, error) {
	ways := slices.DeleteFunc(e.ways, func(w way) bool { return w.refs == nil })
	slices.SortFunc(ways, func(a, b way) int { return cmp.Compare(a.id, b.id) })
	ways, err := e.applyFilters(e.dropTwins(ways))
	if err != nil {
		return nil, err
	}
	vertices := e.locate(ways)
	stretches := make([][]stretch, len(ways))
	for i, w := range ways {
		stretches[i] = e.stretches(w, vertices)
	}
	e.placeObstacles(vertices)
	e.splitLoops(ways, stretches)

	finished := &arcs{ofWay: map[int64][]arc{}, out: map[string][]arc{}}
	capped := 0
	d := &draft.Draft{Network: &contracts.Network{Coordinates: contracts.LonLat, CostUnit: "s"}}
	served, deadhead, noSpeed := byClass{}, byClass{}, byClass{}
	for i, w := range ways {
		streets := split(stretches[i])
		if len(streets) == 0 {
			continue
		}
		if w.kmh == 0 {
			noSpeed[w.class]++
		}
		if !e.plain && cmp.Or(w.kmh, classes[w.class].kmh) > e.topSpeed {
			capped++
		}
		if w.served {
			served[w.class] += len(streets)
		} else {
			deadhead[w.class] += len(streets)
		}
		for n, street := range streets {
			edge, points, metres := e.street(w, n+1, street)
			if len(e.restrictions) > 0 {
				finished.add(w.id, &edge, points)
			}
			d.Network.Edges, d.Metres = append(d.Network.Edges, edge), append(d.Metres, metres)
		}
	}
	switch {
	case len(d.Metres) == 0:
		return nil, e.whyEmpty()
	case len(served) == 0:
		return nil, fmt.Errorf("no street is of a class to serve: choose with --roads from the file's (%v)", deadhead)
	}
	d.Network.Nodes = junctions(vertices)
	d.Side, d.SideEvidence = drivingSide(ways, stretches)
	d.LightOnly = e.LightOnly()

	if !chosen {
		e.report.notef("streets to serve, by road class: %v (choose others with --roads)", served)
	}
	if len(deadhead) > 0 {
		e.report.notef("streets driven but not served: %v (serve them with --roads)", deadhead)
	}
	if len(noSpeed) > 0 {
		e.report.notef("ways with no speed limit, given their class's speed: %s", noSpeed.speeds())
	}
	e.report.notef("costs are seconds: driving is at the speed limit, and serving at %.3g km/h", e.serveSpeed)
	if capped > 0 {
		e.report.notef("ways with a speed limit above a lorry's top speed of %g km/h, driven at that: %d (--top-speed sets it)", e.topSpeed, capped)
	}
	if d.Network.Turns, err = e.bans(finished); err != nil {
		return nil, err
	}
	d.Guessed, d.Skipped = e.Notes()
	d.Guessed = slices.Concat(e.filters.warnings, e.report.notes, d.Guessed)
	d.Warnings = slices.Concat(e.filters.warnings, e.Warnings())
	return d, nil
}

// locate finds the nodes that ways refer to.
func (e *extract) locate(ways []way) map[int64]*vertex {
	vertices := map[int64]*vertex{}
	for _, w := range ways {
		for _, id := range w.refs {
			if vertices[id] == nil {
				vertices[id] = &vertex{}
			}
		}
	}
	for _, n := range e.nodes {
		if v := vertices[n.id]; v != nil {
			v.node, v.found = n, true
		}
	}
	return vertices
}

// stretches cuts a way at its missing nodes and marks the junctions along it.
func (e *extract) stretches(w way, vertices map[int64]*vertex) []stretch {
	all, cut := []stretch{nil}, false
	for _, id := range slices.Compact(w.refs) {
		v := vertices[id]
		if v.found {
			all[len(all)-1] = append(all[len(all)-1], v)
			continue
		}
		if !v.missed {
			e.report.add(missingNode, id, "")
		}
		all, cut, v.missed = append(all, nil), true, true
	}
	all = slices.DeleteFunc(all, func(s stretch) bool { return len(s) < 2 })
	switch {
	case cut && len(all) > 0:
		e.report.add(cutWay, w.id, "")
	case cut:
		e.report.add(lostWay, w.id, "")
	case len(all) == 0:
		e.report.add(shortWay, w.id, "")
	}
	for _, s := range all {
		for i, v := range s {
			v.junction = v.passed || i == 0 || i == len(s)-1
			v.passed = true
		}
	}
	return all
}

// split cuts stretches at their junctions.
func split(stretches []stretch) (streets []stretch) {
	for _, s := range stretches {
		start := 0
		for i := 1; i < len(s); i++ {
			if s[i].junction {
				streets, start = append(streets, s[start:i+1]), i
			}
		}
	}
	return streets
}

// street is the way's nth street, its points in the order driven, and its length.
func (e *extract) street(w way, n int, street stretch) (edge contracts.Edge, points []contracts.Point, metres float64) {
	points = make([]contracts.Point, len(street))
	for i, v := range street {
		if points[i] = v.point(); v.limited {
			w.limits.add(e.obstacles[v.id].limits)
		}
	}
	metres = value.Metres(points, contracts.LonLat)
	edge = e.edge(w.road, metres)
	edge.ID, edge.From, edge.To = fmt.Sprintf("w%d-%d", w.id, n), street[0].end(), street[len(street)-1].end()
	if w.direction == backward {
		edge.From, edge.To = edge.To, edge.From
		slices.Reverse(points)
	}
	if len(points) > 2 {
		edge.Shape = points[1 : len(points)-1]
	}
	return edge, points, metres
}

func (n node) name() string { return strconv.FormatInt(n.id, 10) }

// Seconds is the time that a length takes, rounded to the millisecond, to keep network documents short.
func Seconds(metres, kmh float64) float64 {
	return math.Round(metres/kmh*3600) / 1000
}

func junctions(vertices map[int64]*vertex) []contracts.Node {
	var found []*vertex
	for _, v := range vertices {
		if v.junction {
			found = append(found, v)
		}
	}
	slices.SortFunc(found, func(a, b *vertex) int { return cmp.Compare(a.id, b.id) })
	nodes := make([]contracts.Node, 0, len(found))
	for _, v := range found {
		for i := range v.sides {
			nodes = append(nodes, contracts.Node{ID: v.side(i + 1), At: new(v.point())})
		}
	}
	return nodes
}

// whyEmpty explains a file that gave no street.
func (e *extract) whyEmpty() error {
	if e.report.tallies[lostWay].count > 0 {
		return errors.New(`the file lacks the nodes of its drivable ways: export them too (in Overpass, end with "out geom;")`)
	}
	message := "the file has no way that a lorry may drive"
	for _, skipped := range e.report.sentences(notHighway, missingNode) {
		message += "; " + skipped
	}
	return errors.New(message)
}
