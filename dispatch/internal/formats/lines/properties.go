package lines

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// readProperties reads what streets are called, and the work that they need.
func (b *builder) readProperties() error {
	if err := b.checkRivals(); err != nil {
		return err
	}
	b.readNames()
	for _, step := range []func() error{b.readAmounts, b.readRequired, b.readBothSides, b.readPriorities, b.readDistricts, b.readLimits} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// checkRivals refuses to guess between columns that have the same name and different values.
func (b *builder) checkRivals() error {
	if !b.isTable() {
		return nil
	}
	for _, role := range roles {
		names := b.candidates(role)
		if c := b.roles[role]; c != nil && role != "one_way" {
			names = slices.Insert(names, 0, c.name)
		}
		if len(names) < 2 || role == "one_way" || b.opts.Fields[role] != "" || value.Key(names[0]) != value.Key(names[1]) ||
			slices.Equal(b.column(role, names[0], true).values, b.column(role, names[1], true).values) {
			continue
		}
		return text.Errorf(b.layer.Table.HeaderLine, "columns %d (%q) and %d (%q) could both be %s: name them apart, and choose with --field %[5]s=NAME",
			slices.Index(b.names, names[0])+1, names[0], slices.Index(b.names, names[1])+1, names[1], role)
	}
	return nil
}

// nameColumn is the field with the fullest names, "Main St" rather than "Main".
func (b *builder) nameColumn() *column {
	if c, settled := b.named("name"); settled || b.has("name") {
		return cmp.Or(c, b.roles["name"])
	}
	most := 0
	for _, name := range b.candidates("name") {
		c, bytes := b.column("name", name, true), 0
		for _, s := range c.values {
			bytes += len(s)
		}
		if bytes > most {
			most = bytes
			b.assign(c)
		}
	}
	return b.roles["name"]
}

func (b *builder) readNames() {
	if c := b.nameColumn(); c != nil {
		for _, s := range b.streets {
			s.Name = strings.ReplaceAll(strings.Join(value.Items(c.values[s.row]), " / "), "\u00a0", " ")
		}
	}
}

func (b *builder) readDistricts() error {
	c := b.choose("district")
	if c == nil {
		return nil
	}
	names, err := b.ids(c)
	for _, s := range b.streets {
		if err == nil && c.values[s.row] != "" {
			s.District = names[s.row]
		}
	}
	return err
}

func (b *builder) readRequired() error {
	c := b.choose("required")
	for _, s := range b.streets {
		s.Required = s.Demand > 0 || c == nil && !b.HasDemand
		if c == nil {
			continue
		}
		if c.values[s.row] == "" {
			b.guesses.Add(fmt.Sprintf("streets with no %.40q, served only if they have a demand", c.name), s.feature)
		} else if err := b.readFlag(c, s, &s.Required); err != nil {
			return err
		}
		if s.Demand > 0 && !s.Required {
			b.warnings.Add("streets that have a demand but are not required, and so are not served (--field required=- serves them)", s.feature)
			s.Demand = 0
		}
	}
	switch {
	case c == nil && b.HasDemand:
		b.guess("the streets to serve are those with a demand (--field required=NAME)")
	case c == nil && !b.has("highway") && len(b.opts.ServeWhere) == 0:
		b.guess("every street is to be served (--serve-where FIELD=VALUE, or --field required=NAME)")
	}
	return nil
}

func (b *builder) readBothSides() error {
	c := b.choose("both_sides")
	for _, s := range b.streets {
		if c != nil && c.values[s.row] != "" {
			if err := b.readFlag(c, s, &s.BothSides); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *builder) readFlag(c *column, s *street, flag *bool) error {
	cell := strings.ToLower(c.values[s.row])
	switch yes, ok := value.Bool(cell); {
	case ok, cell == "optional":
		*flag = yes
	case cell == "x", cell == "✓", cell == c.role:
		*flag = true
	default:
		return b.fault(c, s.row, "is neither yes nor no")
	}
	return nil
}

func (b *builder) readPriorities() error {
	c := b.choose("priority")
	if c == nil {
		return nil
	}
	// osm2pgrouting's priority is a factor on cost.
	if c.guessed && slices.ContainsFunc(c.values, func(s string) bool {
		x, err := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
		return err == nil && x != math.Trunc(x)
	}) {
		delete(b.roles, c.role)
		b.guess("%.40q is not read as priority, as it holds fractions", c.name)
		return nil
	}
	unread := fmt.Sprintf("streets whose %.40q is not a class, which are served last (--values priority:VALUE=N gives them one; it holds %s)", c.name, b.examples(c.name))
	blank := fmt.Sprintf("streets with no %.40q, which are served last", c.name)
	for _, s := range b.streets {
		cell := c.values[s.row]
		var ok bool
		switch s.Priority, ok = value.Priority(cell); {
		case !ok && (!c.guessed || startsAsNumber(cell)):
			return b.fault(c, s.row, fmt.Sprintf("is not a priority from 0 to %d, or high, medium or low", contracts.MaxPriority))
		case !ok:
			b.warnings.Add(unread, s.feature)
		case cell == "":
			b.guesses.Add(blank, s.feature)
		}
	}
	return nil
}

// readLimits refuses a value that is no limit only in a field that the user named, as one that was
// guessed may hold something else.
func (b *builder) readLimits() error {
	for _, role := range value.LimitRoles {
		c := b.choose(role)
		if c == nil || c.guessed && b.has("highway") && strings.EqualFold(c.name, value.Key(role)) {
			continue // such a tag has exceptions, which package osm knows
		}
		reader := value.NewSizeColumn(role, c.name)
		if c.unit != value.Unit(c.name) {
			reader = value.NewSizeColumn(role, c.unit)
		}
		for _, s := range b.streets {
			var limits contracts.Limits
			for _, item := range value.Items(c.values[s.row]) {
				if value.IsNull(item) {
					continue
				}
				if err := reader.Tighten(&limits, item); err != nil && !c.guessed {
					return b.fault(c, s.row, err.Error())
				} else if err != nil {
					b.skips.Add(fmt.Sprintf("values of %.40q that are unreadable or lack their unit, whose streets have no such limit", c.name), s.feature)
				}
			}
			value.Restrict(&s.Edge, limits)
		}
	}
	return nil
}
