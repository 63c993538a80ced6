package csv

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// street is a row of the edge list, or a piece of one.
type street struct {
	contracts.Edge
	// number counts rows of data from 1, and piece ends the id of a piece of a row.
	line, number int
	piece        string
	length, cost Number
	metres       float64
	parts        [][]contracts.Point
	// against says that traffic goes from To to From.
	against bool
}

func (s *street) points() []contracts.Point { return slices.Compact(slices.Concat(s.parts...)) }

func (s *street) ends() string { return s.From + " to " + s.To }

func (l *edgeList) readStreets() error {
	amounts := map[string][]Number{}
	for _, role := range []string{"length", "cost", "serve_cost", "demand"} {
		numbers, err := l.numbers(role)
		if err != nil {
			return err
		}
		if i := slices.IndexFunc(numbers, func(n Number) bool { return n.Value < 0 || n.Value > contracts.MaxAmount }); i >= 0 {
			return l.fault(l.Rows[i], role, fmt.Sprintf("is outside 0 to %g", float64(contracts.MaxAmount)))
		}
		amounts[role] = numbers
	}
	limits, err := l.readLimits()
	if err != nil {
		return err
	}
	var shapeless, undecided, noDemand, unserved tally
	for i, row := range l.Rows {
		s := street{line: row.Line, number: i + 1, length: amounts["length"][i], cost: amounts["cost"][i]}
		value.Restrict(&s.Edge, limits[i])
		demand := amounts["demand"][i]
		s.Demand, s.Required = demand.Value, demand.Value > 0 || !l.has("demand") && !l.has("required")
		if serve := amounts["serve_cost"][i]; serve.Given {
			s.ServeCost = &serve.Value
		}
		if err := cmp.Or(l.readPlace(row, &s), l.readRules(row, &s)); err != nil {
			return err
		}
		example := cmp.Or(s.Name, row.Cells[0])
		if !l.has("from") && len(s.parts) == 0 {
			shapeless.add(row.Line, example)
			continue
		}
		if l.has("required") && isNull(row.Cell(l.of("required"))) {
			undecided.add(row.Line, example)
		}
		if l.has("demand") && s.Required && !demand.Given {
			noDemand.add(row.Line, example)
		}
		if s.Demand > 0 && !s.Required {
			unserved.add(row.Line, row.Cell(l.of("demand")))
			s.Demand = 0
		}
		l.streets = append(l.streets, s)
	}
	if len(l.streets) == 0 {
		return l.fault(l.Rows[0], "geometry", "is no line, nor is any below it")
	}
	shapeless.report(&l.Skipped, "rows with no line as their geometry")
	unserved.report(&l.Skipped, "demands of streets that are not required (--field required=- serves them)")
	undecided.report(&l.Guessed, fmt.Sprintf("rows with an empty %q are served only if they have a demand", l.name("required")))
	noDemand.report(&l.Guessed, "required streets with an empty demand were given 0")
	switch {
	case !l.has("required") && l.has("demand"):
		l.Guessed = append(l.Guessed, "the streets to serve are those with a demand (--field required=NAME)")
	case !l.has("required"):
		l.Guessed = append(l.Guessed, "every street is to be served (--field required=NAME)")
	}
	l.noteLookalikes()
	return nil
}

// readPlace reads what a street is called and where it lies.
func (l *edgeList) readPlace(row Row, s *street) (err error) {
	if name := row.Cell(l.of("name")); !isNull(name) {
		s.Name = strings.Join(items(name), " / ")
	}
	if s.ID, err = l.ID(row, l.of("id")); err != nil {
		return err
	}
	if district := row.Cell(l.of("district")); !isNull(district) {
		if s.District, err = l.ID(row, l.of("district")); err != nil {
			return err
		}
	}
	if s.From, err = l.junction(row, "from"); err != nil {
		return err
	}
	if s.To, err = l.junction(row, "to"); err != nil {
		return err
	}
	if cell := row.Cell(l.of("geometry")); !isNull(cell) {
		parts, ok := parseWKT(cell)
		if !ok {
			return l.fault(row, "geometry", "is not a whole WKT LINESTRING or MULTILINESTRING")
		}
		s.parts = slices.DeleteFunc(parts, func(part []contracts.Point) bool { return len(part) < 2 })
	}
	return nil
}

func (c *columns) junction(row Row, role string) (string, error) {
	id, err := c.ID(row, c.of(role))
	if c.has(role) && err == nil && slices.Contains([]string{"", "NULL", "NaN", "nan", "#N/A", "#REF!"}, id) {
		return "", c.fault(row, role, "names no junction")
	}
	return id, err
}

// readRules reads how a street is driven and served.
func (l *edgeList) readRules(row Row, s *street) error {
	if cell := row.Cell(l.of("one_way")); !isNull(cell) {
		// osmnx lists the values of the ways that it has merged. One one-way part binds the whole.
		for _, item := range items(cell) {
			dir, ok := value.OneWay(item)
			if !ok {
				return l.fault(row, "one_way", "is not a direction such as yes, no, -1, FT, TF or B")
			}
			s.OneWay, s.against = s.OneWay || dir != 0, s.against || dir < 0
		}
	}
	var ok bool
	if cell := row.Cell(l.of("priority")); !isNull(cell) {
		if s.Priority, ok = value.Priority(cell); !ok {
			return l.fault(row, "priority", fmt.Sprintf("is not a class from 0 to %d", contracts.MaxPriority))
		}
	}
	return cmp.Or(l.readFlag(row, "required", &s.Required), l.readFlag(row, "both_sides", &s.BothSides))
}

// readFlag leaves flag as it is if the cell is empty.
func (l *edgeList) readFlag(row Row, role string, flag *bool) error {
	cell := strings.ToLower(row.Cell(l.of(role)))
	v, ok := value.Bool(cell)
	switch {
	case ok:
		*flag = v
	case cell == "x", cell == "✓", cell == role:
		*flag = true
	case cell == "optional":
		*flag = false
	case !isNull(cell):
		return l.fault(row, role, "is neither yes nor no")
	}
	return nil
}

// items is the sorted members of a Python list, or else the cell alone.
func items(cell string) []string {
	if len(cell) < 2 || cell[0] != '[' || cell[len(cell)-1] != ']' {
		return []string{cell}
	}
	members := strings.Split(cell[1:len(cell)-1], ", ")
	for i, m := range members {
		members[i] = strings.Trim(m, `'"`)
	}
	slices.Sort(members)
	return members
}

// noteLookalikes points out junction ids that may be slips of typing.
func (l *edgeList) noteLookalikes() {
	var alike tally
	first := map[string]string{}
	for _, s := range l.streets {
		for _, id := range []string{s.From, s.To} {
			if other, ok := first[loosely(id)]; !ok {
				first[loosely(id)] = id
			} else if other != id {
				alike.add(s.line, id)
			}
		}
	}
	alike.report(&l.Guessed, "ids that differ from another only in case or leading zeros were kept as junctions of their own")
}

func loosely(id string) string { return strings.ToLower(strings.TrimLeft(id, "0")) }

// settleIDs numbers the streets unless the file gives each an id of its own.
func (l *edgeList) settleIDs() error {
	usable := l.has("id")
	seen := map[string]bool{}
	for _, s := range l.streets {
		if !usable {
			break
		}
		if usable = s.ID != "" && !seen[s.ID+s.piece]; !usable {
			problem := text.Errorf(s.line, "%s %.40q is empty or used twice", l.name("id"), s.ID)
			if l.fields["id"] != "" {
				return fmt.Errorf("%w: %s", problem, remedy("id"))
			}
			l.Guessed = append(l.Guessed, fmt.Sprintf("streets were numbered by row (--field id=NAME), because on %v", problem))
		}
		seen[s.ID+s.piece] = true
	}
	for i := range l.streets {
		s := &l.streets[i]
		if !usable {
			s.ID = strconv.Itoa(s.number)
		}
		s.ID += s.piece
	}
	return nil
}
