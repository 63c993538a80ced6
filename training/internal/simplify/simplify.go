// Package simplify shortens rules so that a person can read them.
package simplify

import (
	"math"
	"slices"
	"strconv"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/rule"
)

// Exact folds constants and drops operations that do nothing. The result has the same
// value for all terminals, infinite ones included.
func Exact(r rule.Rule) rule.Rule {
	if r[0].Leaf() {
		return r
	}
	left, right := operands(r)
	left, right = Exact(left), Exact(right)
	r = slices.Concat(r[:1], left, right)
	switch op := r[0].Op; {
	case left[0].Op == rule.Const && right[0].Op == rule.Const:
		if value := r.Value(new([dispatch.Terminals]float64)); math.Abs(value) <= math.MaxFloat64 {
			return constant(value)
		}
	case op == rule.Div && isConstant(right, 0):
		return constant(1)
	case (op == rule.Add || op == rule.Sub) && isConstant(right, 0),
		(op == rule.Mul || op == rule.Div) && isConstant(right, 1),
		(op == rule.Max || op == rule.Min) && slices.Equal(left, right):
		return left
	case op == rule.Add && isConstant(left, 0), op == rule.Mul && isConstant(left, 1):
		return right
	}
	return r
}

// Prune passes simpler and simpler forms of a rule to accept, at most trials of them, and returns the
// last one accepted. It tries to remove large subtrees first, and rounds constants last.
func Prune(r rule.Rule, trials int, accept func(rule.Rule) bool) rule.Rule {
	r = Exact(r)
	refused := map[string]bool{}
	replace := func(i int, branch rule.Rule) bool {
		if trials == 0 {
			return false
		}
		simpler := Exact(slices.Concat(r[:i], branch, r[i+len(r.Subtree(i)):]))
		text := simpler.String()
		if refused[text] {
			return false
		}
		if trials--; !accept(simpler) {
			refused[text] = true
			return false
		}
		r = simpler
		return true
	}
	for _, forms := range []func(rule.Rule) []rule.Rule{replacements, replacements, roundings} {
		for i := 0; i < len(r); {
			if !slices.ContainsFunc(forms(r.Subtree(i)), func(branch rule.Rule) bool { return replace(i, branch) }) {
				i++
			}
		}
	}
	return r
}

// replacements returns the simpler expressions to try in place of a function node, shortest first.
func replacements(r rule.Rule) []rule.Rule {
	if r[0].Leaf() {
		return nil
	}
	left, right := operands(r)
	switch same := slices.Equal(left, right); {
	case same && r[0].Op == rule.Sub:
		return []rule.Rule{constant(0)}
	case same && r[0].Op == rule.Div:
		return []rule.Rule{constant(1)}
	case len(right) < len(left):
		return []rule.Rule{right, left}
	default:
		return []rule.Rule{left, right}
	}
}

// roundings returns a constant rounded to fewer digits, shortest first.
func roundings(r rule.Rule) (forms []rule.Rule) {
	if r[0].Op != rule.Const {
		return nil
	}
	for digits := 1; digits <= 4; digits++ {
		rounded, err := strconv.ParseFloat(strconv.FormatFloat(r[0].Value, 'g', digits, 64), 64)
		if err != nil || rounded == r[0].Value {
			break
		}
		forms = append(forms, constant(rounded))
	}
	return forms
}

func operands(r rule.Rule) (left, right rule.Rule) {
	left = r.Subtree(1)
	return left, r[1+len(left):]
}

func constant(value float64) rule.Rule { return rule.Rule{{Op: rule.Const, Value: value}} }

func isConstant(r rule.Rule, value float64) bool { return r[0].Op == rule.Const && r[0].Value == value }
