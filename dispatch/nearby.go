package dispatch

import (
	"math"
	"math/bits"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/internal/kernel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// nearby finds candidates and their terminals by searching outwards from the vehicle.
// It needs no table, so it serves large networks and closures. With no limit on the
// candidates it gives the same decisions as pool, and a test holds the two together.
type nearby struct {
	arcs    []roads.Arc
	rank    []float64
	columns [CR][]float64
}

// A search for N candidates gives up early in two cases: it has found at least one and has passed
// N x junctionsEach junctions, or it has passed N x tooLargeEach tasks that do not fit. Otherwise
// the last few tasks, or a vehicle with little capacity left, would cost a search of the whole
// network, only to offer a drive across it.
const (
	junctionsEach = 64
	tooLargeEach  = 16
)

// Under StartAfield, a full vehicle is also offered the tasks at every afieldStride-th junction
// beyond its nearest candidates.
const afieldStride = 32

func (nb *nearby) list(d *Decision) bool {
	s, v := d.shift, d.vehicle
	nb.arcs = nb.arcs[:0]
	unseen, classes := s.tasks.tally.arcs, s.tasks.tally.classes
	best, reach, junctions, tooLarge := Classes, 0.0, 0, 0
	timeLeft, direct := v.timeLeft(), d.directOnly()
	afield := s.options.StartAfield && v.full()
	places, search := v.paths.places, v.paths.restart(v.place)
	placesEach := junctionsEach * places.Len() / s.g.Nodes()
	for n := search.Next(); n != roads.None && search.Dist(n) <= timeLeft; n = search.Next() {
		// Candidates as near as the last one are all kept, so the limit breaks no tie.
		junctions++
		spent := s.nearest > 0 && tooLarge/tooLargeEach >= s.nearest
		enough := s.nearest > 0 && search.Dist(n) > reach && (len(nb.arcs) >= s.nearest || junctions/placesEach >= s.nearest || spent)
		first := bits.TrailingZeros64(classes)
		if classes == 0 || first > best || first == best && enough && !afield || spent && best == Classes && v.ShiftLength == 0 && !afield {
			break
		}
		enough = enough && (!afield || junctions%afieldStride != 0)
		for _, link := range places.Starts(n) {
			task := &s.tasks.states[s.g.TaskOf(link.Arc)]
			if task.Status != Waiting {
				continue
			}
			class := task.Class()
			if unseen[class]--; unseen[class] == 0 {
				classes &^= 1 << class
			}
			if task.Remaining > d.limit {
				tooLarge++
				continue
			}
			if class > best || class == best && enough || s.closed[link.Arc.Edge()] || task.Skips > 0 && v.skippedLately(s.g.TaskOf(link.Arc)) ||
				direct && search.Refills(n) || !v.inTime(timeLeft, search.Dist(n), link.Arc, search.End(link.Arc)) {
				continue
			}
			if class < best {
				best, enough, nb.arcs = class, false, nb.arcs[:0]
			}
			nb.arcs, reach = append(nb.arcs, link.Arc), search.Dist(n)
		}
	}
	padded := kernel.Padded(len(nb.arcs))
	nb.rank = slices.Grow(nb.rank[:0], padded)
	for _, arc := range nb.arcs {
		nb.rank = append(nb.rank, float64(s.g.Rank(arc)))
	}
	d.rank = nb.rank
	nb.fill(d, DEM)
	d.need = d.columns[DEM]
	for row := len(nb.arcs); row < padded; row++ {
		d.need[:padded][row] = math.NaN()
	}
	return len(nb.arcs) > 0
}

// column provides a terminal's column, for the caller to fill.
func (nb *nearby) column(d *Decision, t Terminal) []float64 {
	nb.columns[t] = slices.Grow(nb.columns[t][:0], kernel.Padded(len(nb.arcs)))
	d.provide(t, nb.columns[t])
	return d.columns[t]
}

func (nb *nearby) fill(d *Decision, t Terminal) {
	s, v := d.shift, d.vehicle
	switch t {
	case CFR1, RQ1:
		nb.findRivals(d)
		return
	case CTT1, DEM1:
		nb.findNeighbours(d)
		return
	default:
	}
	column := nb.column(d, t)
	for row, arc := range nb.arcs {
		switch t {
		case CFH:
			column[row], _ = v.paths.approach(v.place, arc)
		case CTD:
			column[row] = v.base.toRefill(v.paths.places.End(arc))
		case DEM:
			column[row] = s.tasks.states[s.g.TaskOf(arc)].Remaining
		default:
			column[row] = s.tasks.specs[s.g.TaskOf(arc)].ServeCost
		}
	}
}

func (nb *nearby) findRivals(d *Decision) {
	s, places, search := d.shift, d.vehicle.paths.places, d.vehicle.paths.scratch
	search.Clear()
	for i := range s.fleet.vehicles {
		if v := &s.fleet.vehicles[i]; s.isRival(d.vehicle, v) {
			search.Seed(v.decisionPoint(places), i)
		}
	}
	dist, remaining := nb.column(d, CFR1), nb.column(d, RQ1)
	for row, arc := range nb.arcs {
		dist[row], remaining[row] = 0, 0
		if cost := search.Reach(places.Begin(arc)); !math.IsInf(cost, 1) {
			dist[row], remaining[row] = cost, s.fleet.vehicles[search.Origin(places.Begin(arc))].Remaining
		}
	}
}

func (nb *nearby) findNeighbours(d *Decision) {
	s, places, search := d.shift, d.vehicle.paths.places, d.vehicle.paths.scratch
	dist, demand := nb.column(d, CTT1), nb.column(d, DEM1)
	for row, arc := range nb.arcs {
		dist[row], demand[row] = 0, 0
		if t := d.vehicle.nextTask(places.End(arc), s.g.TaskOf(arc)); t != roads.None {
			demand[row] = s.tasks.states[t].Remaining
			continue
		}
		search.Clear()
		search.Seed(places.End(arc), 0)
		for n := search.Next(); n != roads.None; n = search.Next() {
			if t := d.vehicle.nextTask(n, s.g.TaskOf(arc)); t != roads.None {
				dist[row], demand[row] = search.Dist(n), s.tasks.states[t].Remaining
				break
			}
		}
	}
}
