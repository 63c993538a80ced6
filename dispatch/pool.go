package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/internal/kernel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// pool keeps the waiting tasks of a small network in columns, up to date between
// decisions, so that a decision computes only what depends on its vehicle.
type pool struct {
	s     *Shift
	table *roads.Table
	rows
	// opening is the rows of a newly opened shift.
	opening rows
	toSite  *roads.Field
	// These are a decision's own: CFH, CFR1, RQ1, and the needs once restricted.
	fromHere, fromOther, otherRemaining, need []float64
	rivals                                    rivals
	// stale lists the tasks that have changed since the neighbours were last read.
	stale []int32
	// detour is, for each pair of junctions, +Inf if the way refills and otherwise 0.
	detour []float64
}

// rows is columns that share two blocks of memory, so that a shift opens with two copies.
type rows struct {
	len    int
	ints   []int32
	floats []float64

	rowOf, arc, start []int32
	// neighbour is the task behind CTT1 and DEM1, and cursor its place in Table.Nearest.
	neighbour, cursor              []int32
	rank, dem, sc, ctd, ctt1, dem1 []float64
}

func newRows(arcs int) rows {
	r := rows{ints: make([]int32, 5*arcs), floats: make([]float64, 6*arcs)}
	for i, column := range []*[]int32{&r.rowOf, &r.arc, &r.start, &r.neighbour, &r.cursor} {
		*column = r.ints[i*arcs:][:arcs]
	}
	for i, column := range []*[]float64{&r.rank, &r.dem, &r.sc, &r.ctd, &r.ctt1, &r.dem1} {
		*column = r.floats[i*arcs:][:arcs]
	}
	for row := range arcs {
		r.clearRow(row)
	}
	return r
}

// clearRow makes a row harmless as the kernels' padding.
func (r *rows) clearRow(row int) { r.dem[row], r.neighbour[row] = math.NaN(), roads.None }

func (r *rows) copyFrom(from *rows) {
	r.len = from.len
	copy(r.ints, from.ints)
	copy(r.floats, from.floats)
}

func newPool(s *Shift) *pool {
	arcs := kernel.Padded(2 * s.g.Edges())
	column := func() []float64 { return make([]float64, arcs) }
	return &pool{
		s: s, table: s.g.Table(), rows: newRows(arcs), opening: newRows(arcs),
		toSite:   roads.NewField(s.g, make(roads.Closures, s.g.Edges()), s.g.Sites()),
		fromHere: column(), fromOther: column(), otherRemaining: column(), need: column(),
		rivals: newRivals(s.g.Nodes()),
	}
}

// saveOpening remembers the present rows as those of a newly opened shift.
func (p *pool) saveOpening() {
	p.findNeighbours()
	p.opening.copyFrom(&p.rows)
}

func (p *pool) reset() {
	p.copyFrom(&p.opening)
	p.stale = p.stale[:0]
}

func (p *pool) add(t roads.Task) {
	s := p.s
	for _, arc := range s.tasks.specs[t].Directions() {
		row := p.len
		p.len++
		p.rowOf[arc], p.arc[row], p.start[row] = int32(row), int32(arc), int32(s.g.From(arc))
		p.neighbour[row], p.cursor[row] = unknownNeighbour, 0
		p.rank[row], p.dem[row] = float64(s.g.Rank(arc)), s.tasks.states[t].Remaining
		p.sc[row], p.ctd[row] = s.tasks.specs[t].ServeCost, p.toSite.Dist(s.g.To(arc))
	}
	p.invalidate(unknownNeighbour)
}

func (p *pool) remove(t roads.Task) {
	for _, arc := range p.s.tasks.specs[t].Directions() {
		p.len--
		row, last := int(p.rowOf[arc]), p.len
		p.rowOf[p.arc[last]] = int32(row)
		stride := len(p.arc)
		moveRow(p.ints[stride:], stride, row, last)
		moveRow(p.floats, stride, row, last)
		p.clearRow(last)
	}
}

// moveRow copies a row to one that is not after it, in every column of a block. It is written so that the
// loop needs no bounds checks.
func moveRow[T int32 | float64](block []T, stride, to, from int) {
	src := block[from:]
	dst := block[to:][:len(src)]
	for at := uint(0); at < uint(len(src)); at += uint(stride) {
		dst[at] = src[at]
	}
}

// changed notes that a task has ended, or has a new estimate.
func (p *pool) changed(t roads.Task) {
	if task := &p.s.tasks.states[t]; task.Status == Waiting {
		for _, arc := range p.s.tasks.specs[t].Directions() {
			p.dem[p.rowOf[arc]] = task.Remaining
		}
	}
	p.invalidate(int32(t))
}

func (p *pool) list(d *Decision) bool {
	d.rank, d.need = p.rank[:p.len], p.dem[:p.len]
	if d.directOnly() {
		p.excludeRefillDetours(d)
	}
	if d.vehicle.ShiftLength > 0 || p.s.SeveralClasses() || p.s.books.Skips > 0 {
		p.restrict(d)
	}
	for _, need := range d.need {
		if need <= d.limit {
			return true
		}
	}
	return false
}

var addSecondToFirst = []kernel.Step{{Op: kernel.Add, Dst: 0, A: 0, B: 1}}

// excludeRefillDetours rules out the rows whose way leads through a free refill site.
func (p *pool) excludeRefillDetours(d *Decision) {
	nodes := p.s.g.Nodes()
	if p.detour == nil {
		p.detour = make([]float64, 0, nodes*nodes)
		for from := range roads.Node(nodes) {
			for _, refills := range p.table.Refills(from) {
				if p.detour = append(p.detour, 0); refills {
					p.detour[len(p.detour)-1] = math.Inf(1)
				}
			}
		}
	}
	kernel.Gather(p.need[:p.len], p.detour[int(d.vehicle.Node)*nodes:], p.start)
	kernel.Run(addSecondToFirst, [][]float64{p.need, p.dem}, nil, p.len)
	d.need = p.need[:p.len]
}

// restrict rules out the rows that time, priority or a recent skip rule out.
func (p *pool) restrict(d *Decision) {
	s, v := p.s, d.vehicle
	copy(p.need, d.need[:kernel.Padded(p.len)])
	d.need = p.need[:p.len]
	dist, timeLeft, first := p.table.Dist(v.Node), v.timeLeft(), Classes
	class := func(row int) int { return s.tasks.states[s.g.TaskOf(roads.Arc(p.arc[row]))].Class() }
	for row, need := range d.need {
		if arc := roads.Arc(p.arc[row]); need <= d.limit && v.inTime(timeLeft, dist[p.start[row]], arc, s.g.To(arc)) && !v.avoids(s.g.TaskOf(arc)) {
			first = min(first, class(row))
		} else {
			d.need[row] = math.Inf(1)
		}
	}
	for row := range d.need {
		if class(row) > first {
			d.need[row] = math.Inf(1)
		}
	}
}

func (p *pool) fill(d *Decision, t Terminal) {
	switch t {
	case CFH:
		kernel.Gather(p.fromHere[:p.len], p.table.Dist(d.vehicle.Node), p.start)
		d.provide(CFH, p.fromHere)
	case CFR1, RQ1:
		p.fillFromRivals(d, t)
	case CTT1, DEM1:
		p.findNeighbours()
		d.provide(CTT1, p.ctt1)
		d.provide(DEM1, p.dem1)
	case CTD:
		d.provide(CTD, p.ctd)
	case DEM:
		d.provide(DEM, p.dem)
	default:
		d.provide(SC, p.sc)
	}
}
