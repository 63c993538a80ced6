package rule

import (
	"strconv"
	"strings"
)

// String is the infix form, which parses back to the same nodes.
func (r Rule) String() string {
	var b strings.Builder
	r.infix(&b, 0)
	return b.String()
}

// Lisp is the prefix form, which parses back to the same nodes.
func (r Rule) Lisp() string {
	if r[0].Leaf() {
		return r[0].leafText()
	}
	left, right := r.operands()
	return "(" + functionNames[r[0].Op] + " " + left.Lisp() + " " + right.Lisp() + ")"
}

func (n Node) leafText() string {
	if n.Op == Read {
		return n.Terminal.String()
	}
	return strconv.FormatFloat(n.Value, 'g', -1, 64)
}

// precedence is an infix operator's precedence, or 0 for any other Op.
func (op Op) precedence() int {
	switch op {
	case Add, Sub:
		return 1
	case Mul, Div:
		return 2
	default:
		return 0
	}
}

// infix writes the rule, in brackets if its operator's precedence is lower than need.
func (r Rule) infix(b *strings.Builder, need int) {
	if r[0].Leaf() {
		b.WriteString(r[0].leafText())
		return
	}
	name, precedence := functionNames[r[0].Op], r[0].Op.precedence()
	open, between, end := "", " "+name+" ", ""
	if precedence == 0 {
		open, between, end = name+"(", ", ", ")"
	} else if precedence < need {
		open, end = "(", ")"
	}
	left, right := r.operands()
	b.WriteString(open)
	left.infix(b, precedence)
	b.WriteString(between)
	// Rounding makes a + (b + c) differ from a + b + c, so those brackets stay.
	right.infix(b, precedence+1)
	b.WriteString(end)
}
