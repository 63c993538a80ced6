package dispatch

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// lastArc is the arc that the vehicle arrived by, or None if it may leave in any direction.
func (v *vehicle) lastArc() roads.Arc {
	if len(v.Arrived) == 0 {
		return roads.None
	}
	return v.Arrived[len(v.Arrived)-1]
}

// progressByStreet is how many steps the vehicle has driven, judged by the streets that its event names.
// The junction alone may not tell, as a legal path can pass one twice, going round a block.
// Where it even comes there twice by one street, the vehicle's cost so far decides.
func (v *vehicle) progressByStreet(e *Event) (steps int, known bool) {
	g, last, at := v.s.g, v.lastArc(), v.Node
	cost, nearest := v.Cost, math.Inf(1)
	for i := 0; i <= len(v.Path); i++ {
		if i > 0 {
			arc := v.Path[i-1].Arc
			cost += g.TurnCost(last, arc) + g.Cost(arc.Edge())
			last, at = arc, g.To(arc)
		}
		if at != e.Node || i == 0 && e.serves() {
			continue
		}
		arrival := !e.HasArrival || e.ArrivedBy == last
		closure := e.Type != EdgeFailure || i < len(v.Path) && v.Path[i].Arc.Edge() == e.Edge
		if !arrival || !closure {
			continue
		}
		if e.Cost == Unknown || !e.HasArrival {
			return i, true
		}
		if miss := math.Abs(cost - e.Cost); miss < nearest {
			steps, known, nearest = i, true, miss
		}
	}
	return steps, known
}

// arrive notes how the vehicle reached the junction of its event.
func (v *vehicle) arrive(e *Event, driven []Step, onRoute, refilled bool) {
	g := v.s.g
	if onRoute && len(driven) == 0 && len(v.Arrived) == 0 {
		return // it has not left the place from which it may go any way
	}
	// Changes hands out the old slice, so a new one is made.
	arrived := slices.Clone(v.Arrived)
	for _, step := range driven {
		arrived = append(arrived[max(len(arrived)-g.TurnMemory(), 0):], step.Arc)
		if step.Refill {
			arrived = arrived[:0]
		} else if g.TurnMemory() > 1 && g.EndsInBan(arrived) {
			// Bans count afresh after a U-turn that a closure allowed. The last few arcs alone might not show that.
			arrived = arrived[len(arrived)-1:]
		}
	}
	switch {
	case refilled || g.FreeSite(e.Node) || onRoute && len(arrived) == 0:
		arrived = nil
	case e.HasArrival && (!onRoute || e.ArrivedBy != arrived[len(arrived)-1]):
		arrived = []roads.Arc{e.ArrivedBy}
	case !onRoute:
		arrived = nil
		if e.serves() {
			if arc := g.ArcInto(g.Jobs()[e.Task].Arcs[0].Edge(), e.Node); arc != roads.None {
				arrived = []roads.Arc{arc}
			}
		}
		if arrived == nil {
			arrived = v.arrivalWithWayHome(e.Node)
		}
	}
	v.Arrived = arrived[max(len(arrived)-g.TurnMemory(), 0):]
}

// arrivalWithWayHome is for a vehicle that came to a junction by an unknown street, and would have no way home.
// At the edge of an access-only area it is usually taken to be outside, and may not cut through. But it may have
// come through the area, and may then go back that way. The result is such a street, or nil.
func (v *vehicle) arrivalWithWayHome(n roads.Node) []roads.Arc {
	if !math.IsInf(v.base.home.Dist(n), 1) {
		return nil
	}
	for _, link := range v.s.g.In(n) {
		if arrived := []roads.Arc{link.Arc}; !math.IsInf(v.base.home.Dist(v.paths.places.At(n, arrived)), 1) {
			return arrived
		}
	}
	return nil
}

// reconsiderArrival does the same for a vehicle that then finds its way home closed. At its start or a refill
// site, a vehicle is meant to have no street behind it.
func (v *vehicle) reconsiderArrival() {
	if len(v.Arrived) == 0 && !v.paths.places.Plain() && v.Node != v.Start && math.IsInf(v.s.g.RefillCost(v.Node), 1) {
		v.Arrived = v.arrivalWithWayHome(v.Node)
		v.locate()
	}
}
