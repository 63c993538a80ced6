package lines

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// readAmounts reads lengths, costs and demands.
func (b *builder) readAmounts() error {
	var columns [4][]value.Number
	for i, role := range []string{"length", "cost", "serve_cost", "demand"} {
		var err error
		if columns[i], err = b.numbers(b.chooseAmount(role)); err != nil {
			return err
		}
	}
	b.HasDemand = b.has("demand")
	if err := b.useReverseCosts(columns[1]); err != nil {
		return err
	}
	for _, s := range b.streets {
		for i, role := range []string{"length", "cost", "serve_cost", "demand"} {
			if x := columns[i][s.row].Value; !(x >= 0 && x <= contracts.MaxAmount) {
				return b.fault(b.roles[role], s.row, fmt.Sprintf("is not a number from 0 to %g", float64(contracts.MaxAmount)))
			}
		}
		s.length, s.cost, s.Demand = columns[0][s.row], columns[1][s.row], columns[3][s.row].Value
		if serve := columns[2][s.row]; serve.Given {
			s.ServeCost = &serve.Value
		}
		if b.HasDemand && !columns[3][s.row].Given {
			b.guesses.Add("streets that have no demand", s.feature)
		}
	}
	return nil
}

// chooseAmount guesses less of a map than of a table, whose numbers are all that it has.
func (b *builder) chooseAmount(role string) *column {
	if c, settled := b.named(role); settled {
		return c
	}
	for _, name := range b.candidates(role) {
		switch c := b.column(role, name, true); {
		case role == "cost" && b.has("length") && slices.Contains([]string{"weight", "time"}, value.Key(name)):
			// Beside a length, these names are as likely to be a load or a time of day.
		case b.isTable():
			return b.assign(c)
		case role == "length":
		case role != "demand":
			b.guess("%.40q is not read, as a map's costs come from its lines: --field %s=%[1]q reads it", name, role)
		case !slices.ContainsFunc(c.values, startsAsNumber):
			b.guess("%.40q is not read as demand: it holds no numbers", name)
		default:
			return b.assign(c)
		}
	}
	return nil
}

// numbers reads a column, one for each feature. None is given if there is no column.
func (t *fields) numbers(c *column) ([]value.Number, error) {
	if c != nil && t.isTable() && t.opts.Values[c.role] == nil {
		numbers, err := t.layer.Table.Numbers(c.name)
		if err != nil && !strings.Contains(err.Error(), "--decimal") {
			err = fmt.Errorf("%w: %s", err, remedy(c.role))
		}
		return numbers, err
	}
	numbers := make([]value.Number, len(t.layer.Features))
	for i, f := range t.layer.Features {
		if c == nil || c.values[i] == "" {
			continue
		}
		decimal := t.opts.Decimal
		if f.Property(c.name).Numeric {
			decimal = "."
		}
		x, cause := value.ParseNumber(c.values[i], decimal)
		if cause != "" {
			return nil, t.fault(c, i, cause)
		}
		numbers[i] = value.Number{Value: x, Given: true}
	}
	return numbers, nil
}

func startsAsNumber(s string) bool { return s != "" && strings.ContainsAny(s[:1], "0123456789+-.,") }
