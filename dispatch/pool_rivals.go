package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/internal/kernel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// rivals finds, for every junction, the nearest of the other vehicles.
type rivals struct {
	// dist and remaining have an element for each junction that is some vehicle's next
	// decision point, in order of the first such vehicle.
	dist      [][]float64
	remaining []float64
	listedIn  []uint64 // by junction: the search that last listed it
	search    uint64
	// nearest is by junction: a distance, tagged with its place in dist. Path costs are
	// whole numbers of quanta, which leaves their last bits free.
	nearest []float64
}

const tagMask = 1<<kernel.TagBits - 1

func newRivals(nodes int) rivals {
	return rivals{listedIn: make([]uint64, nodes), nearest: make([]float64, nodes, kernel.Padded(nodes))}
}

func (p *pool) findRivals(self *vehicle) {
	o := &p.rivals
	o.search++
	dist, remaining := o.dist[:0], o.remaining[:0]
	s, vehicles := p.s, p.s.fleet.vehicles
	for i := range vehicles {
		v := &vehicles[i]
		if !s.isRival(self, v) {
			continue
		}
		var n roads.Node
		if v.Holds != roads.None {
			n = s.g.To(v.Holds) // the usual case, which is worth saving a call
		} else {
			n = v.decisionPoint(self.paths.places)
		}
		if o.listedIn[n] != o.search {
			o.listedIn[n], dist, remaining = o.search, append(dist, p.table.Dist(n)), append(remaining, v.Remaining)
		}
	}
	if len(dist) == 0 {
		clear(o.nearest)
		remaining = append(remaining, 0)
	} else {
		kernel.Nearest(o.nearest, dist)
	}
	o.dist, o.remaining = dist, remaining
}

func (p *pool) fillFromRivals(d *Decision, t Terminal) {
	if d.ready&(1<<CFR1|1<<RQ1) == 0 {
		p.findRivals(d.vehicle)
	}
	nearest, remaining, start := p.rivals.nearest, p.rivals.remaining, p.start[:p.len]
	if t == CFR1 {
		column := p.fromOther[:len(start)]
		for row, n := range start {
			column[row] = math.Float64frombits(math.Float64bits(nearest[n]) &^ tagMask)
		}
		d.provide(CFR1, column)
		return
	}
	column := p.otherRemaining[:len(start)]
	for row, n := range start {
		column[row] = remaining[math.Float64bits(nearest[n])&tagMask]
	}
	d.provide(RQ1, column)
}
