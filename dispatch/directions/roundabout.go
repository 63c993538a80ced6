package directions

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Most map files do not mark roundabouts, so they are known by their shape: a short, round ring of one-way streets.
const (
	longestRing = 600 // metres
	// leastRoundness is a ring's area as a share of that of a circle as long. A square block has 0.79.
	leastRoundness = 0.92
	mostRingArcs   = 32
)

// roundabout is the arcs of the roundabout that an arc is part of, or nil.
func (m streetMap) roundabout(arc roads.Arc) []roads.Arc {
	if !m.inMetres || !m.street(arc).OneWay {
		return nil
	}
	for _, inwards := range []float64{1, -1} {
		if ring := m.ring(arc, inwards); ring != nil && m.roundness(ring) >= leastRoundness {
			return ring
		}
	}
	return nil
}

// ring follows one-way streets back to the first, taking the leftmost at each junction, or the rightmost if
// inwards is -1. It passes over sharp turns, such as a lane across the island.
func (m streetMap) ring(first roads.Arc, inwards float64) []roads.Arc {
	ring, length := []roads.Arc{first}, 0.0
	for arc := first; len(ring) <= mostRingArcs; ring = append(ring, arc) {
		if length += m.metres(arc); length > longestRing {
			return nil
		}
		next, most := roads.Arc(roads.None), float64(-straightWithin)
		for _, link := range m.Out(m.To(arc)) {
			if !m.street(link.Arc).OneWay {
				continue
			}
			if angle, _ := m.angle(arc, link.Arc); angle*inwards > most && angle*inwards < sharpFrom {
				next, most = link.Arc, angle*inwards
			}
		}
		switch arc = next; arc {
		case roads.None:
			return nil
		case first:
			return ring
		}
	}
	return nil
}

func (m streetMap) roundness(ring []roads.Arc) float64 {
	var twiceArea, length float64
	origin := *m.Network().Nodes[m.From(ring[0])].At
	for _, arc := range ring {
		points := shape(m.Graph, arc)
		for i := 1; i < len(points); i++ {
			twiceArea += r2.Cross(m.between(origin, points[i-1]), m.between(origin, points[i]))
		}
		length += m.metres(arc)
	}
	return 2 * math.Pi * math.Abs(twiceArea) / (length * length)
}

// hasExit reports whether a street leaves a roundabout at the end of one of its arcs.
func (m streetMap) hasExit(ring []roads.Arc, arc roads.Arc) bool {
	return slices.ContainsFunc(m.Out(m.To(arc)), func(link roads.Link) bool { return !slices.Contains(ring, link.Arc) })
}
