package rule_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/rule"
)

// edgeValues constants reach division by zero, signed zeros, overflow and NaN.
var edgeValues = []float64{0, math.Copysign(0, -1), 1, -1, 0.5, math.MaxFloat64, -math.MaxFloat64, math.SmallestNonzeroFloat64}

func randomRule(random *rand.Rand, depth int) rule.Rule {
	switch draw := random.IntN(10); {
	case depth > 1 && random.IntN(5) > 0:
		return slices.Concat(rule.Rule{{Op: rule.Op(random.IntN(6))}}, randomRule(random, depth-1), randomRule(random, depth-1))
	case draw < 2:
		return rule.Rule{{Op: rule.Const, Value: edgeValues[random.IntN(len(edgeValues))]}}
	case draw < 3:
		return rule.Rule{{Op: rule.Const, Value: random.NormFloat64()}}
	default:
		return rule.Rule{{Op: rule.Read, Terminal: dispatch.Terminal(random.IntN(int(dispatch.Terminals)))}}
	}
}

func sameNode(a, b rule.Node) bool { return a == b && math.Signbit(a.Value) == math.Signbit(b.Value) }

func TestBothFormsRoundTripExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		r := randomRule(random, 1+random.IntN(7))
		for _, text := range []string{r.String(), r.Lisp()} {
			if got, err := rule.Parse(text); err != nil || !slices.EqualFunc(got, r, sameNode) {
				t.Fatalf("%s came back as %v, %v", text, got, err)
			}
		}
	}
}

func TestParseReadsWhatPeopleWrite(t *testing.T) {
	for text, want := range map[string]string{
		"CFH-CTD-SC":               "(- (- CFH CTD) SC)",
		"cfh + 2*Dem / .5e1":       "(+ CFH (/ (* 2 DEM) 5))",
		"-CTD * -2":                "(* (- 0 CTD) -2)",
		"MAX(CFH, CR, 1)":          "(max (max CFH CR) 1)",
		"(max (CFH, CR))":          "(max CFH CR)",
		"(- CFH) * 2":              "(* (- 0 CFH) 2)",
		"(- 1 -2)":                 "(- 1 -2)",
		"(- 1 - 2)":                "(- -1 2)",
		"(-1 -2)":                  "(- -1 2)",
		"(+ CFH\r\n\t(- SC) RQ)\n": "(+ (+ CFH (- 0 SC)) RQ)",
		"CFH\u00a0+ 1":             "(+ CFH 1)",
	} {
		if r, err := rule.Parse(text); err != nil || r.Lisp() != want {
			t.Errorf("%q: got %v, %v, want %s", text, r, err, want)
		}
	}
}

func TestParseNamesThePositionAndCause(t *testing.T) {
	wide := "SC"
	for range 12 {
		wide = "(+ " + wide + " " + wide + ")"
	}
	for text, want := range map[string]string{
		"":             "position 1: expected a terminal",
		"CFH + DEMAND": `position 7: unknown terminal "DEMAND": the terminals are CFH, CFR1, CR, CTD, CTT1, DEM, DEM1, FRT, FULL, FUT, RQ, RQ1, SC`,
		"(+ CFH NaN)":  `position 8: unknown terminal "NaN"`,
		"(+ CFH)":      `position 7: expected a terminal, a number or "(", not ")"`,
		"(+ CFH SC":    `position 10: expected ")", but the rule ends`,
		"(+ 1 (^ 2 3)": "position 7: expected one of + - * / max min",
		"max(CFH)":     `position 8: expected ","`,
		"CFH CTD":      "position 5: expected an operator",
		"0,5 * CFH":    "position 2: expected an operator",
		"1e999":        "position 1: the number 1e999 is too large",
		"\u00a0\xff":   "position 2: expected a terminal",

		wide:                          "limit of 4096 nodes",
		strings.Repeat("(", 5000):     "limit of 100 levels",
		strings.Repeat("-", 5000):     "limit of 100 levels",
		strings.Repeat("(+ 1 ", 5000): "limit of 100 levels",
		strings.Repeat("1+", rule.MaxDepth) + "SC": "limit of 100 levels",
		strings.Repeat(" ", rule.MaxBytes) + "SC":  "limit of 131072 bytes",
	} {
		if _, err := rule.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzWhatParsesRoundTrips(f *testing.F) {
	f.Add("(max (- 1 -2) (/ CFH 1e-3))")
	f.Add("-min(CFH, 2) * (SC - -0)")
	f.Add(strings.Repeat("(- -1 ", rule.MaxDepth-1) + "-1" + strings.Repeat(")", rule.MaxDepth-1))
	f.Fuzz(func(t *testing.T, text string) {
		r, err := rule.Parse(text)
		if err != nil {
			t.Skip()
		}
		for _, printed := range []string{r.String(), r.Lisp()} {
			if got, err := rule.Parse(printed); err != nil || !slices.EqualFunc(got, r, sameNode) {
				t.Fatalf("%s came back as %v, %v", printed, got, err)
			}
		}
	})
}
