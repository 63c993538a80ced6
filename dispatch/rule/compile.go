package rule

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/kernel"
)

// program is a rule as a list of steps, with constants folded and equal subexpressions
// computed once. Operands are as in kernel.Step.
type program struct {
	reads []dispatch.Terminal
	// scalarSteps do not depend on the candidate, and run once per decision.
	scalarSteps, columnSteps []kernel.Step
	result                   int32
	// scalars has a slot for each terminal, then constants and results.
	scalars  []float64
	constant []bool
	// slots is the number of columns, the terminals' included.
	slots int

	lastUse, slotOf, freeSlots []int32
}

// firstWorkingSlot is the first slot that is not a terminal's.
const firstWorkingSlot = int32(dispatch.Terminals)

func (p *program) compile(r Rule) {
	p.reads, p.scalarSteps, p.columnSteps = p.reads[:0], p.scalarSteps[:0], p.columnSteps[:0]
	p.scalars, p.constant = p.scalars[:0], p.constant[:0]
	for range firstWorkingSlot {
		p.newScalar(0, false)
	}
	p.result, _ = p.expression(r)
	p.allocate()
}

func (p *program) newScalar(value float64, constant bool) int32 {
	p.scalars, p.constant = append(p.scalars, value), append(p.constant, constant)
	return ^int32(len(p.scalars) - 1)
}

// expression compiles the expression at the start of r, and returns its operand and the rest of r.
func (p *program) expression(r Rule) (operand int32, rest Rule) {
	switch node := r[0]; node.Op {
	case Const:
		return p.newScalar(node.Value, true), r[1:]
	case Read:
		if !slices.Contains(p.reads, node.Terminal) {
			p.reads = append(p.reads, node.Terminal)
		}
		if node.Terminal.PerCandidate() {
			return int32(node.Terminal), r[1:]
		}
		return ^int32(node.Terminal), r[1:]
	default:
		a, rest := p.expression(r[1:])
		b, rest := p.expression(rest)
		return p.step(kernel.Step{Op: kernel.Op(node.Op), A: a, B: b}), rest
	}
}

func (p *program) step(s kernel.Step) int32 {
	scalar := s.A < 0 && s.B < 0
	switch {
	case scalar && p.constant[^s.A] && p.constant[^s.B]:
		return p.newScalar(s.Op.Apply(p.scalars[^s.A], p.scalars[^s.B]), true)
	case s.A == s.B && (s.Op == kernel.Max || s.Op == kernel.Min):
		return s.A
	case s.A > s.B && (s.Op == kernel.Add || s.Op == kernel.Mul):
		s.A, s.B = s.B, s.A
	}
	steps := &p.columnSteps
	if scalar {
		steps = &p.scalarSteps
	}
	for _, old := range *steps {
		if old.A == s.A && old.B == s.B && old.Op == s.Op {
			return old.Dst
		}
	}
	if s.Dst = firstWorkingSlot + int32(len(p.columnSteps)); scalar {
		s.Dst = p.newScalar(0, false)
	}
	*steps = append(*steps, s)
	return s.Dst
}

// allocate assigns each step a working column, reusing columns whose values are no longer needed, so
// that they all stay in the processor's L1 cache.
func (p *program) allocate() {
	n := int(firstWorkingSlot) + len(p.columnSteps)
	p.lastUse, p.slotOf, p.freeSlots = slices.Grow(p.lastUse[:0], n)[:n], slices.Grow(p.slotOf[:0], n)[:n], p.freeSlots[:0]
	for i, s := range p.columnSteps {
		p.lastUse[max(s.A, 0)], p.lastUse[max(s.B, 0)] = int32(i), int32(i)
	}
	// There is always one working column, for a result that is a scalar.
	p.slots, p.freeSlots = int(firstWorkingSlot)+1, append(p.freeSlots, firstWorkingSlot)
	for i := range p.columnSteps {
		s := &p.columnSteps[i]
		for _, operand := range [...]*int32{&s.A, &s.B} {
			if value := *operand; value >= firstWorkingSlot {
				if *operand = p.slotOf[value]; p.lastUse[value] == int32(i) {
					p.lastUse[value], p.freeSlots = -1, append(p.freeSlots, *operand)
				}
			}
		}
		if len(p.freeSlots) == 0 {
			p.freeSlots = append(p.freeSlots, int32(p.slots))
			p.slots++
		}
		slot := p.freeSlots[len(p.freeSlots)-1]
		p.slotOf[s.Dst], s.Dst, p.freeSlots = slot, slot, p.freeSlots[:len(p.freeSlots)-1]
	}
	if p.result >= firstWorkingSlot {
		p.result = p.slotOf[p.result]
	}
}
