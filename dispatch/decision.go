package dispatch

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/internal/kernel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Decision is one vehicle's choice of its next task. The waiting tasks stand in
// rows, one per direction, and each terminal is a column that is computed when first
// asked for. Rows that are not Eligible are no candidates, and are there only because
// skipping them costs more than scoring them.
type Decision struct {
	shift   *Shift
	vehicle *vehicle
	pooled  bool
	// rank is that of each row's arc.
	rank []float64
	// A row is eligible if its need is at most limit.
	need    []float64
	limit   float64
	columns [CR][]float64
	ready   uint16
	nearby  nearby
	advice
}

// open lists the candidates of a vehicle, and reports whether there are any.
func (d *Decision) open(v *vehicle) bool {
	s := d.shift
	if s.tasks.waiting() == 0 {
		return false
	}
	d.vehicle, d.ready = v, 0
	d.pooled = s.nearest == 0 && v.paths.useTable()
	// A task larger than a vehicle is done in parts, each begun full.
	if !v.full() || math.IsInf(s.g.RefillCost(v.Node), 1) && !s.SeveralClasses() {
		if found := d.list(v.Remaining); found || !v.full() {
			return found
		}
	}
	return d.list(math.MaxFloat64)
}

func (d *Decision) list(limit float64) bool {
	d.limit = limit
	if d.pooled {
		return d.shift.pool.list(d)
	}
	return d.nearby.list(d)
}

// directOnly reports whether Options.DirectOnly applies. It could hide an urgent task, or the only
// one that there is time for, so it is off with priorities or a shift length.
func (d *Decision) directOnly() bool {
	return d.shift.options.DirectOnly && !d.vehicle.full() && d.vehicle.ShiftLength == 0 && !d.shift.SeveralClasses()
}

// Shift is the shift that the decision is part of, for reading only.
func (d *Decision) Shift() *Shift { return d.shift }

// Vehicle is the vehicle that needs a task.
func (d *Decision) Vehicle() VehicleIndex { return d.vehicle.index }

// Len is the number of rows.
func (d *Decision) Len() int { return len(d.rank) }

// Arc is the task and direction of a row.
func (d *Decision) Arc(row int) roads.Arc { return d.shift.g.Ranked(int32(d.rank[row])) }

// Eligible reports whether a row is a candidate.
func (d *Decision) Eligible(row int) bool { return d.need[row] <= d.limit }

// Column is a per-candidate terminal, by row, for reading only.
func (d *Decision) Column(t Terminal) []float64 {
	if d.ready&(1<<t) == 0 {
		if d.pooled {
			d.shift.pool.fill(d, t)
		} else {
			d.nearby.fill(d, t)
		}
	}
	return d.columns[t]
}

func (d *Decision) provide(t Terminal, column []float64) {
	d.columns[t] = column[:d.Len()]
	d.ready |= 1 << t
}

// Scalar is a terminal that is the same for all candidates.
func (d *Decision) Scalar(t Terminal) float64 {
	s, v := d.shift, d.vehicle
	switch t {
	case CR:
		return v.base.toRefill(v.place)
	case FRT:
		return float64(s.Unfinished()) / float64(s.Tasks())
	case FUT:
		return float64(s.tasks.waiting()) / float64(s.Tasks())
	case FULL:
		return (v.Capacity - v.Remaining) / v.Capacity
	case RQ:
		return v.Remaining
	default:
		panic("dispatch: " + t.String() + " is a column")
	}
}

// Lowest is the candidate with the lowest priority, given one for each row. Ties go to
// the lowest (from, to), and NaN ranks last. With no candidate it is roads.None.
func (d *Decision) Lowest(priority []float64) roads.Arc {
	if padded := kernel.Padded(d.Len()); cap(priority) < padded {
		priority = slices.Grow(slices.Clone(priority), padded)
	}
	rank := kernel.Lowest(priority[:d.Len()], d.need, d.rank, d.limit)
	if math.IsInf(rank, 1) {
		rank = kernel.Lowest(d.rank, d.need, d.rank, d.limit) // all are NaN, and tie
	}
	if math.IsInf(rank, 1) {
		return roads.None
	}
	return d.shift.g.Ranked(int32(rank))
}

// isRival reports whether CFR1 and RQ1 count a vehicle. Finding the nearest other vehicle can take
// a search of the whole network, so under StartAfield it is done only at the start of a trip.
func (s *Shift) isRival(deciding, v *vehicle) bool {
	return v != deciding && v.InService() && (!s.options.StartAfield || deciding.full())
}

// nextTask is the unserved task with the lowest (from, to) that starts at a place,
// other than the given one.
func (v *vehicle) nextTask(at roads.Place, except roads.Task) roads.Task {
	s := v.s
	for _, link := range v.paths.places.Starts(at) {
		if t := s.g.TaskOf(link.Arc); t != except && s.tasks.states[t].Unfinished() && !s.closed[link.Arc.Edge()] {
			return t
		}
	}
	return roads.None
}
