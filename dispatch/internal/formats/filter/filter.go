// Package filter reads and tests the conditions of --serve-where and --drive-where, for every format.
package filter

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// Filter is the conditions of one flag, all of which must hold.
type Filter []*Condition

// Condition is a test of one field: FIELD=A,B or FIELD!=A,B, or a comparison with a number.
type Condition struct {
	Field                          string
	flag, given, operator, operand string
	number                         float64
	// values are those that = and != look for, and cells the field's in every row.
	values, cells []string
}

var form = regexp.MustCompile(`^(?s)(.+?)\s*(!=|<>|<=|>=|==?|<|>)(.*)$`)

// Parse reads a flag's conditions. Each needs SetCells before it is tested.
func Parse(flag string, conditions []string) (f Filter, err error) {
	for _, given := range conditions {
		m := form.FindStringSubmatch(given)
		if m == nil {
			return nil, fmt.Errorf("--%s %.60q must be FIELD=A,B or FIELD!=A,B, or compare a field with a number, as in SNOW<=4", flag, given)
		}
		c := &Condition{Field: m[1], flag: flag, given: given, operator: strings.NewReplacer("==", "=", "<>", "!=").Replace(m[2]), operand: m[3]}
		if c.number, err = strconv.ParseFloat(strings.TrimSpace(c.operand), 64); err != nil && c.compares() {
			return nil, fmt.Errorf("--%s: %.40q is not a number, which %s needs", flag, c.operand, c.operator)
		}
		f = append(f, c)
	}
	return f, nil
}

// Lists reports whether one of some conditions lists the values that a field must have.
func Lists(conditions []string, field string) bool {
	return slices.ContainsFunc(conditions, func(given string) bool {
		m := form.FindStringSubmatch(given)
		return m != nil && m[2][0] == '=' && value.Key(m[1]) == value.Key(field)
	})
}

func (c *Condition) compares() bool { return c.operator != "=" && c.operator != "!=" }

// SetCells takes the field as the file spells it, and its value in every row, "" where it is null.
// It warns of each value in the condition that no row has.
func (c *Condition) SetCells(field string, cells []string) (warnings []string) {
	if c.Field, c.cells = field, cells; c.compares() {
		return nil
	}
	present := map[string]bool{}
	for _, cell := range cells {
		for _, item := range value.Items(cell) {
			present[value.Fold(item)] = true
		}
	}
	wanted := strings.Split(c.operand, ",")
	if present[value.Fold(c.operand)] {
		wanted = []string{c.operand} // a value with a comma in it
	}
	var examples string
	for _, s := range wanted {
		if s = strings.TrimSpace(strings.Trim(s, ` "'`)); value.IsNull(s) {
			s = ""
		}
		if s = value.Fold(s); !present[s] {
			if examples == "" {
				examples = c.examples()
			}
			warnings = append(warnings, fmt.Sprintf("--%s: no line has the value %.40q in %.40q, which holds %s", c.flag, s, field, examples))
		}
		c.values = append(c.values, s)
	}
	return warnings
}

func (c *Condition) examples() string {
	counts := map[string]int{}
	for _, cell := range c.cells {
		counts[cell]++
	}
	delete(counts, "")
	return value.Commonest(counts)
}

func (c *Condition) holds(row int) bool {
	cell := c.cells[row]
	if !c.compares() {
		return slices.ContainsFunc(value.Items(cell), func(item string) bool { return slices.Contains(c.values, value.Fold(item)) }) == (c.operator == "=")
	}
	x, cause := value.ParseNumber(cell, "")
	if cause != "" {
		return false
	}
	return x < c.number && c.operator[0] == '<' || x > c.number && c.operator[0] == '>' || x == c.number && len(c.operator) == 2
}

// Holds reports whether a row meets every condition.
func (f Filter) Holds(row int) bool {
	return !slices.ContainsFunc(f, func(c *Condition) bool { return !c.holds(row) })
}

// NoneMeets is the error for conditions that leave no street.
func (f Filter) NoneMeets() error {
	var given []string
	for _, c := range f {
		given = append(given, c.given)
	}
	return fmt.Errorf("--%s: no street meets %.60q; %.40q holds %s", f[0].flag, given, f[0].Field, f[0].examples())
}
