package csv

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// ranker gives the role that a name suggests; of two names the lower rank wins.
type ranker func(name string) (role string, rank int)

// columns is a sheet whose columns have roles.
type columns struct {
	*Sheet
	fields map[string]string
	index  map[string]int
}

// readColumns gives each of some roles the column that the user named, or else the likeliest.
// The header is the row with the most names that suggest any role.
func readColumns(content []byte, opts draft.Options, roles []string, rank ranker) (*columns, error) {
	fields := opts.Fields
	sheet, err := ReadSheet(content, opts.Decimal, func(name string) bool {
		suggested, _ := rank(name)
		for _, given := range fields {
			if given != "-" && sameName(given, name) {
				return true
			}
		}
		return suggested != "" && slices.Contains(nodeRoles, suggested) == slices.Contains(roles, "node")
	})
	if err != nil {
		return nil, err
	}
	c := &columns{sheet, fields, map[string]int{}}
	var open []string
	for _, role := range roles {
		name := fields[role]
		if name == "" {
			open = append(open, role)
		}
		if name == "" || name == "-" {
			continue
		}
		i := slices.Index(c.Header, name)
		if i < 0 {
			i = slices.IndexFunc(c.Header, func(h string) bool { return sameName(h, name) })
		}
		if i < 0 {
			return nil, text.Errorf(c.HeaderLine, "--field %s=%s: there is no such column among %s", role, name, c.names())
		}
		c.index[role] = i
	}
	return c, c.guess(open, rank)
}

func sameName(a, b string) bool {
	return a == b || value.Key(a) != "" && value.Key(a) == value.Key(b)
}

func (c *columns) guess(roles []string, rank ranker) error {
	filled := make([]bool, len(c.Header))
	for _, row := range c.Rows {
		for i, cell := range row.Cells[:min(len(row.Cells), len(filled))] {
			filled[i] = filled[i] || cell != ""
		}
	}
	ranks := map[string]int{}
	for i, name := range c.Header {
		role, r := rank(name)
		if !slices.Contains(roles, role) || c.used(i) || !filled[i] {
			continue
		}
		rival := c.of(role)
		if rival >= 0 && sameName(c.Header[rival], name) && slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Cell(i) != r.Cell(rival) }) {
			return text.Errorf(c.HeaderLine, "columns %d (%q) and %d (%q) could both be %s: name them apart, and choose with --field %s=NAME",
				rival+1, c.Header[rival], i+1, name, role, role)
		}
		if rival < 0 || r < ranks[role] {
			c.index[role], ranks[role] = i, r
		}
	}
	return nil
}

// of is the column that has a role, or -1.
func (c *columns) of(role string) int {
	if i, ok := c.index[role]; ok {
		return i
	}
	return -1
}

func (c *columns) has(role string) bool { return c.of(role) >= 0 }

// name is the header of the column that has a role, or "".
func (c *columns) name(role string) string { return Row{Cells: c.Header}.Cell(c.of(role)) }

func (c *columns) used(column int) bool {
	for _, i := range c.index {
		if i == column {
			return true
		}
	}
	return false
}

func (c *columns) names() string { return fmt.Sprintf("%.40q", c.Header[:min(len(c.Header), 60)]) }

// explain tells the user which columns were guessed and which were left.
func (c *columns) explain(roles []string) {
	var guessed, unused []string
	for _, role := range roles {
		if c.has(role) && c.fields[role] == "" {
			guessed = append(guessed, role+"="+c.name(role))
		}
	}
	for i, name := range c.Header {
		if name != "" && !c.used(i) {
			unused = append(unused, name)
		}
	}
	if len(guessed) > 0 {
		c.Guessed = append(c.Guessed, "columns were chosen by name (--field ROLE=NAME): "+strings.Join(guessed, ", "))
	}
	if len(unused) > 0 {
		c.Skipped = append(c.Skipped, fmt.Sprintf("columns with no role (--field ROLE=NAME): %.400s", strings.Join(unused, ", ")))
	}
}

// numbers reads the column that has a role.
func (c *columns) numbers(role string) ([]Number, error) {
	numbers, err := c.Numbers(c.of(role))
	if err != nil && !strings.Contains(err.Error(), "--decimal") {
		err = fmt.Errorf("%w: %s", err, remedy(role))
	}
	return numbers, err
}

// fault is an error about the cell of a row that has a role.
func (c *columns) fault(row Row, role, cause string) error {
	return text.Errorf(row.Line, "%s %.40q %s: %s", c.name(role), row.Cell(c.of(role)), cause, remedy(role))
}

func remedy(role string) string {
	return fmt.Sprintf("correct it, or choose another column with --field %s=NAME (- for none)", role)
}
