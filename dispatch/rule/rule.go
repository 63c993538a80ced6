// Package rule parses, prints and evaluates rules. A rule is an arithmetic expression that gives each
// candidate task a priority, and the candidate with the lowest value is served next.
package rule

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch"
)

// Parse refuses a rule beyond these limits.
const (
	// MaxDepth counts the nodes from the root to the furthest leaf.
	MaxDepth = 100
	// MaxNodes counts functions, terminals and constants.
	MaxNodes = 4096
	// MaxBytes bounds the text.
	MaxBytes = 128 << 10
)

// Op is the kind of a node.
type Op uint8

// The six functions, which take two operands, and the two kinds of leaf.
const (
	Add Op = iota
	Sub
	Mul
	Div // gives 1 where the divisor is 0
	Max // gives the second operand unless the first is greater
	Min // gives the second operand unless the first is less
	Read
	Const
)

var functionNames = [...]string{"+", "-", "*", "/", "max", "min"}

// Node is a function, a terminal or a constant.
type Node struct {
	Op Op
	// Terminal is what a Read reads.
	Terminal dispatch.Terminal
	// Value is that of a Const, and is finite.
	Value float64
}

// Leaf reports whether the node has no operands.
func (n Node) Leaf() bool { return n.Op == Read || n.Op == Const }

// Rule is one whole expression in prefix order, so every subtree is a subslice.
type Rule []Node

// Subtree is the expression whose root is node i. It shares the rule's memory.
func (r Rule) Subtree(i int) Rule {
	end := i
	for open := 1; open > 0; end++ {
		if r[end].Leaf() {
			open--
		} else {
			open++
		}
	}
	return r[i:end:end]
}

func (r Rule) operands() (left, right Rule) {
	left = r.Subtree(1)
	return left, r[1+len(left):]
}

// Depth is the number of nodes from the root to the furthest leaf.
func (r Rule) Depth() int {
	depth, _ := r.depth(0)
	return depth
}

func (r Rule) depth(i int) (depth, next int) {
	if r[i].Leaf() {
		return 1, i + 1
	}
	left, next := r.depth(i + 1)
	right, next := r.depth(next)
	return 1 + max(left, right), next
}

// Value is the priority of one candidate, by a plain tree walk. It defines what a rule
// means, and shares no arithmetic with Evaluator, which is tested against it.
func (r Rule) Value(terminals *[dispatch.Terminals]float64) float64 {
	switch r[0].Op {
	case Const:
		return r[0].Value
	case Read:
		return terminals[r[0].Terminal]
	default:
	}
	left, right := r.operands()
	a, b := left.Value(terminals), right.Value(terminals)
	switch op := r[0].Op; {
	case op == Add:
		return a + b
	case op == Sub:
		return a - b
	case op == Mul:
		return float64(a * b) // the conversion forbids a fused multiply-add
	case op == Div && b == 0:
		return 1
	case op == Div:
		return a / b
	case op == Max && a > b, op == Min && a < b:
		return a
	default:
		return b
	}
}

func finite(x float64) bool { return !math.IsInf(x, 0) && !math.IsNaN(x) }
