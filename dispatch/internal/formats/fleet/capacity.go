package fleet

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/csv"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

var (
	amountWithUnit = regexp.MustCompile(`^([\d.,' ]*\d) *(\pL[\pL ]*[3³]?)\.?$`)
	kilogramsIn    = map[string]float64{"kg": 1, "t": 1000, "lb": 0.45359237}
	litresIn       = map[string]float64{"l": 1, "m3": 1000}
)

func unitSymbol(written string) string {
	written = strings.ReplaceAll(strings.ToLower(written), "³", "3")
	if len(strings.Fields(written)) == 1 {
		return cmp.Or(value.Unit(written), written)
	}
	return written
}

// readCapacities reads a column of amounts such as 900 or "9 t". They come in the heading's unit, or else in the first
// that a cell states. Demands have no unit, so there is nothing else to convert to.
func readCapacities(sheet *csv.Sheet, column int) (capacities []csv.Number, unit string, err error) {
	_, unit = splitHeading(csv.Row{Cells: sheet.Header}.Cell(column))
	unit = unitSymbol(unit)
	units, plain := make([]string, len(sheet.Rows)), *sheet
	plain.Rows = slices.Clone(sheet.Rows)
	for i, row := range sheet.Rows {
		m := amountWithUnit.FindStringSubmatch(strings.Join(strings.Fields(row.Cell(column)), " "))
		if m != nil {
			plain.Rows[i].Cells = slices.Clone(row.Cells)
			plain.Rows[i].Cells[column], units[i] = m[1], unitSymbol(m[2])
			unit = cmp.Or(unit, units[i])
		}
	}
	if capacities, err = plain.Numbers(column); err != nil {
		return nil, "", err
	}
	sheet.Guessed = plain.Guessed
	for i, row := range sheet.Rows {
		switch own := cmp.Or(units[i], unit); {
		case capacities[i].Given && capacities[i].Value <= 0:
			return nil, "", text.Errorf(row.Line, "capacity must be above 0")
		case own == unit:
		case kilogramsIn[own]*kilogramsIn[unit] > 0:
			capacities[i].Value = capacities[i].Value * kilogramsIn[own] / kilogramsIn[unit]
		case litresIn[own]*litresIn[unit] > 0:
			capacities[i].Value = capacities[i].Value * litresIn[own] / litresIn[unit]
		default:
			return nil, "", text.Errorf(row.Line, "capacity %.40q cannot be converted to %.20q, the unit of the others", row.Cell(column), unit)
		}
	}
	return capacities, unit, nil
}
