package rounds

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// call is a task of a tour or, where arc is roads.None, a junction: the start, a tip or the end.
type call struct {
	arc      roads.Arc
	junction roads.Node
	// row rises along the tour, so a task may go wherever it keeps that order.
	row int32
}

// tour is a round while its details are being settled, at mean costs and loads.
type tour struct {
	g       *roads.Graph
	vehicle dispatch.Vehicle
	*distances
	// tripOf is, by row, the number of planned tips before it.
	tripOf []int
	// tipDetour is roughly what an unplanned tip adds.
	tipDetour float64
	// uncertain says that the demand of some listed task varies.
	uncertain bool
	// passes is by row, for a round that was given as a trace.
	passes []pass
	tourState
}

// tourState is all of a tour that a move changes.
type tourState struct {
	calls []call
	// loads is by trip.
	loads    []float64
	duration float64
}

func (s *tourState) copyFrom(other *tourState) {
	s.calls, s.loads, s.duration = append(s.calls[:0], other.calls...), append(s.loads[:0], other.loads...), other.duration
}

// rowOf is the row of a list's street. The one before is kept for a tip, and the first for the start.
func rowOf(street int) int32 { return int32(2*street + 2) }

// newTour has a list's start, tips and end, and no task yet.
func newTour(g *roads.Graph, v dispatch.Vehicle, d *distances, l list) *tour {
	streets := l.streets
	t := &tour{g: g, vehicle: v, distances: d, tripOf: make([]int, rowOf(len(streets))+1)}
	if l.end != nil {
		t.passes = passesByRow(l)
	}
	t.calls, t.loads = []call{{arc: roads.None, junction: v.Start}}, []float64{0}
	last := v.Start
	for i, s := range streets {
		if s.tipFirst {
			t.calls, t.loads = append(t.calls, call{arc: roads.None, junction: t.nearestSite(last).Node, row: rowOf(i) - 1}), append(t.loads, 0)
		}
		t.tripOf[rowOf(i)], last = len(t.loads)-1, g.To(g.Jobs()[s.tasks[0]].Arcs[0])
		t.uncertain = t.uncertain || slices.ContainsFunc(s.tasks, func(task roads.Task) bool { return g.Jobs()[task].DemandSD > 0 })
		site := t.nearestSite(last)
		if drive := d.toJunction(last, site.Node); drive < noWay {
			t.tipDetour += (2*drive + site.Cost) / float64(len(streets))
		}
	}
	if g.Network().FinalUnload {
		t.calls = append(t.calls, call{arc: roads.None, junction: t.nearestSite(last).Node, row: rowOf(len(streets)) - 1})
	}
	t.calls = append(t.calls, call{arc: roads.None, junction: v.End, row: rowOf(len(streets))})
	t.recount()
	return t
}

func (t *tour) nearestSite(from roads.Node) roads.Site {
	return slices.MinFunc(t.g.Sites(), func(a, b roads.Site) int {
		return cmp.Compare(t.toJunction(from, a.Node)+a.Cost, t.toJunction(from, b.Node)+b.Cost)
	})
}

// reaches reports whether the vehicle can get to an arc, and home from it.
func (t *tour) reaches(a roads.Arc) bool {
	return t.toArc(t.vehicle.Start, a) < noWay/2 && t.toJunction(t.places.End(a), t.vehicle.End) < noWay
}

// link is the drive from one call to the next, and the serving or tipping there. For a trace, it is the misfit.
func (t *tour) link(from, to call) float64 {
	at := from.junction
	if from.arc != roads.None {
		at = t.places.End(from.arc)
	}
	var drive, work float64
	if to.arc != roads.None {
		drive, work = t.toArc(at, to.arc), t.g.Jobs()[t.g.TaskOf(to.arc)].ServeCost
	} else if drive = t.toJunction(at, to.junction); to.row%2 == 1 {
		work = t.g.RefillCost(to.junction)
	}
	if t.passes != nil {
		return t.misfit(from, to, drive)
	}
	return drive + work
}

// ways is the directions in which a row's task may be served. A trace keeps to its own, if that is legal.
func (t *tour) ways(row int32, task roads.Task) []roads.Arc {
	arcs := slices.DeleteFunc(slices.Clone(t.g.Jobs()[task].Directions()), func(a roads.Arc) bool { return !t.reaches(a) })
	if t.passes != nil && slices.Contains(arcs, t.passes[row].arc) {
		return []roads.Arc{t.passes[row].arc}
	}
	return arcs
}

func (t *tour) recount() {
	t.duration = 0
	for i := 1; i < len(t.calls); i++ {
		t.duration += t.link(t.calls[i-1], t.calls[i])
	}
}

// unplannedTips is the expected number of times that a trip with a mean load fills the vehicle.
func (t *tour) unplannedTips(load float64) float64 {
	// An uncertain load is taken to vary by this share of the capacity, either way.
	const margin, rounding = 0.05, 1e-9
	fills := load / t.vehicle.Capacity
	if !t.uncertain {
		return max(math.Ceil(fills-rounding)-1, 0)
	}
	nearest := max(math.Round(fills), 1)
	return nearest - 1 + min(max((fills-nearest+margin)/(2*margin), 0), 1)
}

// priceOf counts time past the shift length twice, as work would be missed for it.
func (t *tour) priceOf(duration float64) float64 {
	if t.vehicle.ShiftLength == 0 {
		return duration
	}
	return duration + max(duration+t.vehicle.Break.Length-t.vehicle.ShiftLength, 0)
}

// overload is the price of a trip's load, in tips. A round that lists its tips is not expected to need more, so there
// each unit over the capacity counts too. Otherwise a trip that was once too full would take on more work for nothing.
func (t *tour) overload(load float64) float64 {
	tips := t.unplannedTips(load)
	if len(t.loads) > 1 {
		tips += max(load/t.vehicle.Capacity-1, 0)
	}
	return tips
}

func (t *tour) withTips() float64 {
	duration := t.duration
	for _, load := range t.loads {
		duration += t.overload(load) * t.tipDetour
	}
	return duration
}

func (t *tour) price() float64 { return t.priceOf(t.withTips()) }

func (t *tour) demand(c call) float64 { return t.g.Jobs()[t.g.TaskOf(c.arc)].Demand }

// span is the positions at which a call of a row may be inserted, from first to last.
func (t *tour) span(row int32) (first, last int) {
	byRow := func(c call, row int32) int { return cmp.Compare(c.row, row) }
	first, _ = slices.BinarySearchFunc(t.calls, row, byRow)
	last, _ = slices.BinarySearchFunc(t.calls, row+1, byRow)
	return first, last
}

func (t *tour) detour(at int, c call) float64 {
	return t.link(t.calls[at-1], c) + t.link(c, t.calls[at]) - t.link(t.calls[at-1], t.calls[at])
}

// cheapest is the best position and direction for a task in a row, and what it adds to the price.
func (t *tour) cheapest(row int32, arcs []roads.Arc) (at int, best call, added float64) {
	least := math.Inf(1)
	first, last := t.span(row)
	for i := first; i <= last; i++ {
		for _, arc := range arcs {
			if detour := t.detour(i, call{arc: arc, row: row}); detour < least {
				at, best, least = i, call{arc: arc, row: row}, detour
			}
		}
	}
	before, load := t.withTips(), t.loads[t.tripOf[row]]
	tips := t.overload(load+t.demand(best)) - t.overload(load)
	return at, best, t.priceOf(before+least+tips*t.tipDetour) - t.priceOf(before)
}

func (t *tour) insert(at int, c call) {
	t.duration += t.detour(at, c)
	t.loads[t.tripOf[c.row]] += t.demand(c)
	t.calls = slices.Insert(t.calls, at, c)
}

func (t *tour) remove(at int) {
	c := t.calls[at]
	t.calls = slices.Delete(t.calls, at, at+1)
	t.loads[t.tripOf[c.row]] -= t.demand(c)
	t.duration -= t.detour(at, c)
}

// direct gives every task its best direction, keeping their order.
func (t *tour) direct() {
	type choice struct {
		call
		cost     float64
		previous *choice
	}
	last := []*choice{{call: t.calls[0]}}
	for _, c := range t.calls[1:] {
		arcs := []roads.Arc{roads.None}
		if c.arc != roads.None {
			arcs = t.ways(c.row, t.g.TaskOf(c.arc))
		}
		var these []*choice
		for _, c.arc = range arcs {
			best := &choice{call: c, cost: math.Inf(1)}
			for _, previous := range last {
				if cost := previous.cost + t.link(previous.call, c); cost < best.cost {
					best.cost, best.previous = cost, previous
				}
			}
			these = append(these, best)
		}
		last = these
	}
	t.duration = last[0].cost
	for i, c := len(t.calls)-1, last[0]; c != nil; i, c = i-1, c.previous {
		t.calls[i] = c.call
	}
}

func (t *tour) stops() (stops []Stop) {
	tip := false
	for _, c := range t.calls[1:] {
		if c.arc != roads.None {
			stops = append(stops, Stop{Arc: c.arc, TipFirst: tip})
		}
		tip = c.arc == roads.None
	}
	return stops
}
