package value

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
)

// Sizes are the measures of a vehicle, and LimitRoles the roles of a street's limits on them, in the same order.
var (
	Sizes      = [...]string{"weight", "height", "width", "length"}
	LimitRoles = [...]string{"max_weight", "max_height", "max_width", "max_length"}
)

// A bare "width" or "weight" is not among a limit's names, as in a list of streets it means something else.
var (
	limitNames = []string{"max%s", "%slimit", "maximum%s", "%smax", "%srestriction"}
	sizeNames  = []string{"%s", "vehicle%s", "gross%s", "grossvehicle%s", "overall%s"}
	// grossWeights are the trade's short names for a vehicle's weight, with the longest first.
	grossWeights = strings.NewReplacer("gvwr", "grossweight", "gvw", "grossweight", "gvm", "grossweight")
)

// SizeRole is the one of Sizes that a name in a fleet file suggests, such as "Height (ft)", or "".
func SizeRole(name string) string {
	if size, _, _ := matchSize(name, sizeNames); size >= 0 {
		return Sizes[size]
	}
	return ""
}

// matchSize finds a name among patterns, with or without a unit after it. size is -1 if it is not there.
func matchSize(name string, patterns []string) (size, rank int, unit string) {
	key := grossWeights.Replace(Key(name))
	for size, word := range Sizes {
		if !strings.Contains(key, word) {
			continue
		}
		for rank, pattern := range patterns {
			rest, found := strings.CutPrefix(key, fmt.Sprintf(pattern, word))
			for _, unit := range []string{rest, strings.TrimPrefix(rest, "in")} {
				if _, known := unitsOf(size)[unit]; found && known {
					return size, rank, unit
				}
			}
		}
	}
	return -1, 0, ""
}

func unitsOf(size int) map[string]float64 {
	if size == 0 {
		return tonnesIn
	}
	return metresIn
}

// SizeColumn reads the values of one column or property as tonnes or metres.
type SizeColumn struct {
	size int
	// unit is that of a value which states none.
	unit string
}

// NewSizeColumn takes one of Sizes or LimitRoles, and the column's name, which may end in a unit.
func NewSizeColumn(role, name string) SizeColumn {
	c := SizeColumn{size: slices.Index(Sizes[:], strings.TrimPrefix(role, "max_"))}
	if size, _, unit := matchSize(name, slices.Concat(limitNames, sizeNames)); size == c.size {
		c.unit = unit
	} else if all := words(name); len(all) > 0 && unitsOf(c.size)[all[len(all)-1]] != 0 {
		c.unit = all[len(all)-1]
	}
	return c
}

var (
	bareNumber = regexp.MustCompile(`^[\d.][\d., ]*$`)
	// Nobody gives kilograms, pounds or millimetres to three decimals, so this point groups thousands.
	pointThousands = regexp.MustCompile(`^([1-9]\d{0,2})\.(\d{3} *(?:kgs?|lbs?|pounds|mm))$`)
)

// Read gives 0 for an empty value, or one such as "none". An error's text follows the value in a sentence.
func (c SizeColumn) Read(cell string) (float64, error) {
	if cell = plain(cell); bareNumber.MatchString(cell) {
		cell += c.unit
	}
	// A larger number than most is one in another unit, and would make a limit meaningless.
	parse, most, unit, examples := ParseLength, 100.0, "m", `3.5, 350 cm or 11'6"`
	if c.size == 0 {
		parse, most, unit, examples = ParseWeight, 1000, "t", "7.5, 7500 kg or 16000 lb"
	}
	x, ok := parse(pointThousands.ReplaceAllString(cell, "$1$2"))
	switch {
	case !ok:
		return 0, errors.New("is not a " + Sizes[c.size] + " such as " + examples)
	case x > most:
		return 0, fmt.Errorf("would be %g %s, so it needs its unit, after the value or at the end of a field's name", x, unit)
	}
	return x, nil
}

// Tighten lowers the limit that the column holds to a value, if that is stricter.
func (c SizeColumn) Tighten(l *contracts.Limits, cell string) error {
	x, err := c.Read(cell)
	limit := [...]*float64{&l.MaxWeight, &l.MaxHeight, &l.MaxWidth, &l.MaxLength}[c.size]
	*limit = stricter(*limit, x)
	return err
}

// Restrict gives a street the stricter of its own limits and these.
func Restrict(e *contracts.Edge, l contracts.Limits) {
	e.MaxWeight, e.MaxHeight = stricter(e.MaxWeight, l.MaxWeight), stricter(e.MaxHeight, l.MaxHeight)
	e.MaxWidth, e.MaxLength = stricter(e.MaxWidth, l.MaxWidth), stricter(e.MaxLength, l.MaxLength)
}

func stricter(a, b float64) float64 { return min(cmp.Or(a, b), cmp.Or(b, a)) }
