package rule

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/kernel"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Evaluator is a compiled rule, and a dispatch.Policy. It scores all the candidates (rows) of a
// decision at once, one operation at a time, and gives the same results as Rule.Value. It stops
// allocating once its buffers have grown. Each goroutine needs its own.
type Evaluator struct {
	program
	// columns has a slot for each terminal, then the program's working columns.
	columns [][]float64
	scratch []float64
	// rowCapacity is how many rows the working columns hold.
	rowCapacity int
}

// NewEvaluator compiles a rule.
func NewEvaluator(r Rule) *Evaluator {
	e := &Evaluator{}
	e.Load(r)
	return e
}

// Load compiles a rule in place of the last one, reusing the memory. The zero
// Evaluator is ready for it.
func (e *Evaluator) Load(r Rule) {
	e.compile(r)
	e.columns = slices.Grow(e.columns[:0], e.slots)[:e.slots]
	e.rowCapacity = 0
}

// Choose is the candidate with the lowest priority.
func (e *Evaluator) Choose(d *dispatch.Decision) roads.Arc { return d.Lowest(e.Priorities(d)) }

// Priorities is the rule's value for each row of a decision. The result is for reading
// only, and lasts until the next call or decision.
func (e *Evaluator) Priorities(d *dispatch.Decision) []float64 {
	rows, scalars := d.Len(), e.scalars
	if rows > e.rowCapacity {
		e.growColumns(kernel.Padded(rows))
	}
	for _, t := range e.reads {
		if t.PerCandidate() {
			e.columns[t] = d.Column(t)
		} else {
			scalars[t] = d.Scalar(t)
		}
	}
	for _, s := range e.scalarSteps {
		scalars[^s.Dst] = s.Op.Apply(scalars[^s.A], scalars[^s.B])
	}
	if e.result >= 0 {
		kernel.Run(e.columnSteps, e.columns, scalars, rows)
		return e.columns[e.result][:rows]
	}
	same := e.columns[firstWorkingSlot][:rows]
	for row := range same {
		same[row] = scalars[^e.result]
	}
	return same
}

func (e *Evaluator) growColumns(rows int) {
	free := e.columns[firstWorkingSlot:]
	e.rowCapacity, e.scratch = rows, slices.Grow(e.scratch[:0], rows*len(free))
	for i := range free {
		free[i] = e.scratch[i*rows : (i+1)*rows]
	}
}
