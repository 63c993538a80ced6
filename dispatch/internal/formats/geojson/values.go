package geojson

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

func (t *table) readID(c *column) error {
	for i, f := range t.features {
		if c.values[i] == "" {
			return t.fault(c, i, "cannot be an id")
		}
		f.street.id = c.values[i]
	}
	return nil
}

func (t *table) readName(c *column) error {
	for i, f := range t.features {
		f.street.name = c.values[i]
	}
	return nil
}

var compass = regexp.MustCompile(`(?i)^([nsew]|[ns][ew]|(north|south)?(east|west)?)[ -]?(b|bound)?$`)

// mayBeOneWay is false of a property like "Direction" that holds a street's prefix or
// bearing, where "N" is north and not no.
func (c *column) mayBeOneWay() bool {
	if strings.Contains(value.Key(c.name), "oneway") {
		return true
	}
	bearings := 0
	for _, s := range c.values {
		if n, err := strconv.ParseFloat(s, 64); err == nil && n > 9 && n <= 360 {
			bearings++
		}
	}
	return 2*bearings < len(c.values) && slices.ContainsFunc(c.values, func(s string) bool {
		_, ok := value.OneWay(s)
		return ok && !compass.MatchString(s)
	})
}

func (c *column) has(s string) bool {
	return slices.ContainsFunc(c.values, func(other string) bool { return strings.EqualFold(other, s) })
}

func (t *table) readOneWay(c *column) error {
	// Beside B for both, F and T are "from" and "to" the line's start.
	fromTo := c.has("B") || c.has("both")
	switch {
	case !c.has("F") && !c.has("T"):
	case fromTo:
		t.notes.guess("in %.40q, F is one-way along the line and T against it, as B is both ways", c.name)
	case c.guessed && c.has("F") && c.has(""):
		return fmt.Errorf("%s: \"F\" in the property %.40q may be false or forward, as other features have no value: "+
			"--field one_way=%[2]q reads F and T as false and true; otherwise write FT and TF",
			t.features[slices.IndexFunc(c.values, func(s string) bool { return fold(s) == "f" })], c.name)
	default:
		t.notes.guess("in %.40q, F and T are false and true", c.name)
	}
	if c.has("N") && (c.has("FT") || c.has("TF")) {
		t.notes.guess("in %.40q, N is read as two-way, though some maps use it for a closed street", c.name)
	}
	for i, f := range t.features {
		s := fold(c.values[i])
		if fromTo && s == "f" {
			s = "1"
		} else if fromTo && s == "t" {
			s = "-1"
		}
		var ok bool
		if f.street.direction, ok = value.OneWay(s); !ok {
			return t.fault(c, i, "is not 1, yes or FT (along the line), -1 or TF (against it), or 0, no or B (two-way)")
		}
	}
	t.reportBlanks(c, "are two-way")
	return nil
}

func (t *table) readPriority(c *column) error {
	for i, f := range t.features {
		var ok bool
		if f.street.priority, ok = value.Priority(c.values[i]); !ok {
			return t.fault(c, i, fmt.Sprintf("is not a priority from 0 to %d, or high, medium or low", contracts.MaxPriority))
		}
	}
	t.reportBlanks(c, "are served last")
	return nil
}

func (t *table) readBool(c *column) error {
	for i, f := range t.features {
		yes, ok := value.Bool(c.values[i])
		switch {
		case c.values[i] == "" && c.role == "required":
			f.street.required = f.street.demand > 0
		case c.values[i] != "" && !ok:
			return t.fault(c, i, "is neither yes nor no")
		case c.role == "both_sides":
			f.street.bothSides = yes
		case !yes && f.street.demand > 0:
			return t.fault(c, i, "says that a street with a demand is not served")
		default:
			f.street.required = yes
		}
	}
	if c.role == "required" {
		t.reportBlanks(c, "are served only if they have a demand")
	}
	return nil
}

func (t *table) readAmount(c *column) error {
	unit := value.Unit(c.name)
	metres, _ := value.MetresPer(unit)
	for i, f := range t.features {
		if c.values[i] == "" && (c.role == "length" || c.role == "serve_cost") {
			continue
		}
		if c.values[i] == "" && c.role == "demand" {
			f.street.required = false
			continue
		}
		// A JSON number has a decimal point whatever --decimal says.
		decimal := t.opts.Decimal
		if raw := f.properties[c.name]; len(raw) > 0 && raw[0] != '"' {
			decimal = "."
		}
		amount, cause := parseAmount(c.values[i], decimal)
		if cause != "" {
			return t.fault(c, i, cause)
		}
		switch c.role {
		case "length":
			f.street.length = new(amount * cmp.Or(metres, 1))
		case "cost":
			f.street.cost = &amount
		case "serve_cost":
			f.street.serveCost = &amount
		default:
			f.street.demand, f.street.required = amount, amount > 0
		}
	}
	switch c.role {
	case "length":
		if metres == 0 {
			t.notes.guess("the lengths in %.40q are read as metres", c.name)
		}
		t.reportBlanks(c, "are measured along their lines")
	case "cost":
		t.costUnit = unit
	case "serve_cost":
		t.reportBlanks(c, "cost as much to serve as to drive")
	default:
		t.hasDemand = true
		t.reportBlanks(c, "have no demand")
		t.notes.guess("a street whose %.40q is 0 or missing is not served, unless a property says it is required", c.name)
	}
	return nil
}

func startsAsNumber(s string) bool { return s != "" && strings.ContainsAny(s[:1], "0123456789+-.,") }

var (
	groupedByCommas = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	groupedByPoints = regexp.MustCompile(`^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	spaces          = strings.NewReplacer("\u00a0", "", "\u202f", "", " ", "")
)

// parseAmount reads a number that may have been saved as text, or says why it cannot.
func parseAmount(s, decimal string) (amount float64, cause string) {
	s = spaces.Replace(s)
	commas, point := strings.Count(s, ","), strings.Contains(s, ".")
	switch {
	case groupedByCommas.MatchString(s) && decimal == "" && commas == 1 && !point:
		return 0, "may have a decimal comma or a thousands separator (--decimal says which)"
	case groupedByCommas.MatchString(s) && decimal != ",":
		s = strings.ReplaceAll(s, ",", "")
	case groupedByPoints.MatchString(s) && (decimal == "," || decimal == "" && commas == 1):
		s = strings.ReplaceAll(s, ".", "")
	}
	if decimal != "." {
		s = strings.Replace(s, ",", ".", 1)
	}
	amount, err := strconv.ParseFloat(s, 64)
	if err != nil || !(amount >= 0 && amount <= contracts.MaxAmount) {
		return 0, fmt.Sprintf("is not a number from 0 to %g", float64(contracts.MaxAmount))
	}
	return amount, ""
}
