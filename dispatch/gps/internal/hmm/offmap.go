package hmm

import (
	"github.com/arcfleet/arcfleet/dispatch/gps/internal/streets"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// leaveMap finds the cheapest way to be on no street: in a yard, or on a road that the map lacks.
// There always is one, so no fix can make the match fail.
func (s *search) leaveMap() {
	slot := int32(none)
	for i := range s.hypotheses {
		h := &s.hypotheses[i]
		if i > 0 && h.arc != roads.None {
			continue
		}
		v, cost := s.stay(int32(i)), h.strayCost()
		if h.arc != roads.None {
			v = s.visit(visit{source: int32(i), parent: v, arc: roads.None, short: s.streets.Length(h.arc) - h.along})
			cost += offMapCost
		}
		metres := streets.Distance(h.at, s.o.At)
		cost += (perMetre+offMapPerMetre)*metres + offMapPerFix*s.o.weight
		s.offer(arrival{hypothesis{arc: roads.None, at: s.o.At, cost: cost, rank: cost, since: s.o.Time}, v, metres, 0}, &slot)
	}
}

// rejoin brings a state that is off the map to each street near the fix.
func (s *search) rejoin(source int32) {
	h, start := &s.hypotheses[source], s.stay(source)
	for _, t := range s.targets {
		s.appear(start, t, h.cost+offMapCost+(perMetre+offMapPerMetre)*streets.Distance(h.at, t.at))
	}
}

// begin makes the states for the first fix of all.
func (s *search) begin() {
	s.hypotheses = append(s.hypotheses, hypothesis{arc: roads.None, since: s.o.Time})
	start, slot := s.stay(0), int32(none)
	for _, t := range s.targets {
		s.appear(start, t, 0)
	}
	nowhere := hypothesis{arc: roads.None, at: s.o.At, cost: offMapPerFix, rank: offMapPerFix, since: s.o.Time}
	s.offer(arrival{hypothesis: nowhere, visit: s.visit(visit{parent: start, arc: roads.None})}, &slot)
}

// appear puts a vehicle at a target without its having driven there.
func (s *search) appear(parent int32, t target, cost float64) {
	cost += s.entryCost(roads.None, t.arc)
	s.reachTargets(s.visit(visit{source: s.visits[parent].source, parent: parent, arc: t.arc, from: t.along, cost: cost}))
}
