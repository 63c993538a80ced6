package directions

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// negligible is the metres below which a piece of street gets no instruction of its own, unless it takes a turn
// at both ends. Maps have many such pieces inside junctions.
const negligible = 20

// Manoeuvres describes connected steps as a driver would be told them: one instruction for each street, however
// many pieces the map has it in. first is the number of the first step.
func Manoeuvres(g *roads.Graph, steps []dispatch.Step, first int) []contracts.Manoeuvre {
	manoeuvres := []contracts.Manoeuvre{}
	if len(steps) == 0 {
		return manoeuvres
	}
	p := path{streetMap: mapNear(g, g.From(steps[0].Arc)), steps: steps, reached: make([]float64, len(steps)+1)}
	for i, step := range steps {
		p.reached[i+1] = p.reached[i] + p.metres(step.Arc)
	}
	before := ""
	for _, s := range p.joinPieces(p.cutAtTurns()) {
		for m := range p.cutAtService(s) {
			m.N += first
			m.SameStreet, before = m.Street != "" && m.Street == before && m.Type != contracts.ManoeuvreStart, m.Street
			m.Text = english(m)
			manoeuvres = append(manoeuvres, m)
		}
	}
	return manoeuvres
}

// path is the steps to describe. reached is the metres to the start of each, and to the end of the last.
type path struct {
	streetMap
	steps   []dispatch.Step
	reached []float64
}

// stretch is the steps from one turn up to the next, which is made at the step with the index to.
type stretch struct {
	from, to int
	turn     contracts.ManoeuvreType
	exit     int
	name     string
}

// cutAtTurns begins a stretch at each turn, change of name and refill. A roundabout is one with its exit.
func (p path) cutAtTurns() (stretches []stretch) {
	var ring []roads.Arc
	for i, step := range p.steps {
		next := stretch{from: i, to: i + 1, turn: contracts.ManoeuvreStart, name: p.street(step.Arc).Name}
		before := ring
		if !slices.Contains(ring, step.Arc) {
			ring = p.roundabout(step.Arc)
		}
		if i == 0 || p.steps[i-1].Refill {
			stretches = append(stretches, p.identified(next))
			continue
		}
		last, from := &stretches[len(stretches)-1], p.steps[i-1].Arc
		entered := before != nil && last.turn == contracts.ManoeuvreRoundabout
		if entered && p.hasExit(before, from) {
			last.exit++
		}
		switch {
		case slices.Contains(before, step.Arc):
			last.to++
			continue
		case entered && ring == nil:
			last.to, last.name = i+1, next.name
			continue
		case ring != nil:
			next.turn = contracts.ManoeuvreRoundabout
		case before != nil:
			next.turn = contracts.ManoeuvreLeaveRoundabout
		default:
			next.turn = p.turn(from, step.Arc)
		}
		if next.turn == contracts.ManoeuvreStraight && next.name == last.name {
			last.to++
		} else {
			stretches = append(stretches, p.identified(next))
		}
	}
	if ring != nil {
		stretches[len(stretches)-1].exit = 0
	}
	return stretches
}

// identified names a street by its id if it has neither a name nor a place, as nothing else would tell it apart.
func (p path) identified(s stretch) stretch {
	if arc := p.steps[s.from].Arc; s.name == "" && shape(p.Graph, arc) == nil {
		s.name = "street " + p.EdgeID(arc.Edge())
	}
	return s
}

// joinPieces joins two stretches that run straight into each other, if either is negligible or they share a name.
func (p path) joinPieces(stretches []stretch) []stretch {
	joined := stretches[:1]
	for _, s := range stretches[1:] {
		last := &joined[len(joined)-1]
		switch {
		case s.turn != contracts.ManoeuvreStraight:
			joined = append(joined, s)
		case s.name == last.name, p.isNegligible(s.from, s.to):
			last.to = s.to
		case p.isNegligible(last.from, last.to):
			last.to, last.name = s.to, s.name
		default:
			joined = append(joined, s)
		}
	}
	return joined
}

func (p path) isNegligible(from, to int) bool {
	return p.inMetres && p.reached[to]-p.reached[from] < negligible
}

// cutAtService yields a stretch as one manoeuvre, and as a further one wherever service begins again after a gap
// or changes sides. N is the index of the step.
func (p path) cutAtService(s stretch) iter.Seq[contracts.Manoeuvre] {
	return func(yield func(contracts.Manoeuvre) bool) {
		m := contracts.Manoeuvre{N: s.from, Type: s.turn, Exit: s.exit, Street: s.name}
		began, ended := 0, 0
		for i := s.from; i < s.to; i++ {
			if !p.steps[i].Serve {
				continue
			}
			side := p.side(p.steps[i].Arc)
			if m.Serve && (side != m.Side || (i > ended && !p.isNegligible(ended, i))) {
				if m.Length = p.length(m.N, i); !yield(m) {
					return
				}
				m = contracts.Manoeuvre{N: i, Type: contracts.ManoeuvreStraight, Street: s.name}
			}
			if !m.Serve {
				m.Serve, m.Side, m.ServeAfter, began = true, side, p.length(m.N, i), i
			}
			ended = i + 1
			m.ServeFor = p.length(began, ended)
		}
		m.Length, m.Refill = p.length(m.N, s.to), p.steps[s.to-1].Refill
		yield(m)
	}
}

func (p path) length(from, to int) float64 { return math.Round(p.reached[to] - p.reached[from]) }

// side is the kerb that a pass serves, or "" if it serves both.
func (m streetMap) side(arc roads.Arc) contracts.Side {
	if m.TaskOf(arc) == m.TaskOf(arc^1) || m.street(arc).OneWay {
		return ""
	}
	return cmp.Or(m.Network().DrivesOn, contracts.Right)
}
