package lookahead

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// nextTask turns the deciding vehicle's route into its answer.
func (p *planner) nextTask(d *dispatch.Decision, own *route) roads.Arc {
	arcs := own.trips[0].arcs
	switch {
	case len(arcs) == 0:
		return p.withoutTask(d, own)
	case d.Allows(arcs[0]):
		d.Reserve(p.needOfClass(arcs))
		return arcs[0]
	case d.Outranked(p.g.TaskOf(arcs[0])) && p.othersWillClear(own, p.rank(arcs[0])) && d.Wait():
		return roads.None
	}
	return p.byRule(d)
}

func (p *planner) byRule(d *dispatch.Decision) roads.Arc {
	d.ByRule()
	return p.rule.Choose(d)
}

// needOfClass is the expected demand of a trip's first tasks, up to the next priority class.
func (p *plan) needOfClass(arcs []roads.Arc) (need float64) {
	for i := 0; p.shift.Options().OnTheWay && i < len(arcs) && p.rank(arcs[i]) == p.rank(arcs[0]); i++ {
		need += p.facts[p.g.TaskOf(arcs[i])].mean
	}
	return need
}

// firstRank is the rank of a route's next task, or the highest number if it has none.
func (p *plan) firstRank(r *route) uint8 {
	if t := r.trips[0]; len(t.arcs) > 0 {
		return p.rank(t.arcs[0])
	}
	return r.trips[0].highest
}

// othersWillClear reports whether there are tasks above a rank in other routes, and their vehicles are at work.
func (p *plan) othersWillClear(own *route, rank uint8) bool {
	found := false
	for _, r := range p.routes {
		if r == own || p.firstRank(r) >= rank {
			continue
		}
		if v := p.shift.Vehicle(r.vehicle); v.Activity == dispatch.OnBreak || v.Silent || v.Activity == dispatch.Expected && p.shift.Terms().Clock {
			return false
		}
		found = true
	}
	return found
}

// withoutTask decides for a vehicle whose present trip is empty. It goes to refill if it has later trips, and
// otherwise home. It first takes any task within its reach that the plan had left.
func (p *planner) withoutTask(d *dispatch.Decision, own *route) roads.Arc {
	if own.last != nil {
		if !d.WorthRefilling() {
			return p.byRule(d)
		}
		return roads.None
	}
	if p.placed() < len(p.tasks) {
		nearness := slices.Clone(d.Column(dispatch.CFH))
		for row := range nearness {
			if p.positions[p.g.TaskOf(d.Arc(row))].trip != unplaced {
				nearness[row] = math.Inf(1)
			}
		}
		if arc := d.Lowest(nearness); arc != roads.None && p.positions[p.g.TaskOf(arc)].trip == unplaced {
			return arc
		}
	}
	d.SendHome()
	return roads.None
}

// hasWorkForOthers reports whether a vehicle that stands by could now begin its route, or waits in the street
// for work that it no longer has.
func (p *plan) hasWorkForOthers(own *route) bool {
	top := uint8(math.MaxUint8)
	for _, r := range p.routes {
		top = min(top, p.firstRank(r))
	}
	return slices.ContainsFunc(p.routes, func(r *route) bool {
		v := p.shift.Vehicle(r.vehicle)
		if r == own || v.Activity != dispatch.StandingBy {
			return false
		}
		if r.last == nil {
			return v.Node != v.End
		}
		return p.firstRank(r) == top || !r.full && len(r.trips[0].arcs) == 0
	})
}
