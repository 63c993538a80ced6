package legal

import (
	"fmt"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// way is the arcs of a turn, in the order driven.
type way []roads.Arc

// wayOf is the way of one of the network's turns.
func wayOf(g *roads.Graph, t *contracts.Turn) way {
	find := func(id string) roads.Edge { e, _ := g.FindEdge(id); return e }
	// The network was validated, so the turn's streets exist and join up.
	junctions, _ := t.Junctions(func(id string) *contracts.Edge { return &g.Network().Edges[find(id)] })
	at, _ := g.FindNode(junctions[0])
	w := way{g.ArcInto(find(t.From), at)}
	for _, id := range append(slices.Clone(t.Through), t.To) {
		e := find(id)
		w = append(w, e.Arc(g.From(e.Arc(false)) != g.To(w.last())))
	}
	return w
}

func (w way) last() roads.Arc { return w[len(w)-1] }

func (w way) is(g *roads.Graph, t *contracts.Turn) bool {
	return t.From == g.EdgeID(w[0].Edge()) && slices.Equal(w, wayOf(g, t))
}

func (w way) ban(g *roads.Graph) contracts.Turn {
	t := contracts.Turn{From: g.EdgeID(w[0].Edge()), Via: g.NodeID(g.To(w[0])), To: g.EdgeID(w.last().Edge()), Banned: true}
	for _, a := range w[1 : len(w)-1] {
		t.Through = append(t.Through, g.EdgeID(a.Edge()))
	}
	return t
}

// describe gives compass directions where there is a map, as that is how people tell a crossroads' turns apart.
func (w way) describe(g *roads.Graph) string {
	street := func(a roads.Arc) string { return label(g.EdgeID(a.Edge()), g.Network().Edges[a.Edge()].Name) }
	text := fmt.Sprintf("from %s%s via %.80q", street(w[0]), heading(g, w[0]^1, math.Pi), g.NodeID(g.To(w[0])))
	for _, a := range w[1 : len(w)-1] {
		text += " through " + street(a)
	}
	return text + " to " + street(w.last()) + heading(g, w.last(), 0)
}

var compass = [...]string{"north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"}

// heading names the direction in which an arc sets out, turned by an angle. It is "" without coordinates.
func heading(g *roads.Graph, a roads.Arc, turned float64) string {
	doc := g.Network()
	from, next := doc.Nodes[g.From(a)].At, doc.Nodes[g.To(a)].At
	if shape := doc.Edges[a.Edge()].Shape; len(shape) > 0 && a.Reversed() {
		next = &shape[len(shape)-1]
	} else if len(shape) > 0 {
		next = &shape[0]
	}
	if from == nil || next == nil || *from == *next {
		return ""
	}
	east, north := next[0]-from[0], next[1]-from[1]
	if doc.Coordinates == contracts.LonLat {
		east *= math.Cos(from[1] * math.Pi / 180)
	}
	point := int(math.Round((math.Atan2(east, north) + turned) / (math.Pi / 4)))
	return " heading " + compass[(point+len(compass))%len(compass)]
}
