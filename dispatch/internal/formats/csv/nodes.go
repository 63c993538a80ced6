package csv

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

func nodeRank(name string) (string, int) {
	if i := slices.Index([]string{"id", "osmid", "name", "label", "fid"}, value.Key(name)); i >= 0 {
		return "node", 100 + i
	}
	return value.Rank(name)
}

func (l *edgeList) readNodes(opts draft.Options) error {
	if !l.has("from") {
		return errors.New("the edge list has no junction ids to match: give --field from=NAME --field to=NAME")
	}
	content, notes, err := text.Decode(opts.NodeList)
	if err != nil {
		return err
	}
	c, err := readColumns(content, opts.Decimal, opts.Fields, nodeRoles, nodeRank)
	if err != nil {
		return err
	}
	if len(c.Rows) == 0 {
		return text.Errorf(c.HeaderLine, "no junctions follow the header")
	}
	if !c.has("node") && len(c.Header) > 0 && c.Header[0] == "" {
		c.index["node"] = 0 // a data frame's index
	}
	if i := slices.IndexFunc(c.Rows[0].Cells, wktStart.MatchString); i >= 0 && i < len(c.Header) && (!c.has("x") || !c.has("y")) {
		c.index["geometry"] = i
	}
	if !c.has("node") || !c.has("geometry") && (!c.has("x") || !c.has("y")) {
		return text.Errorf(c.HeaderLine, "the columns %s do not name an id and its coordinates: "+
			"give --field node=NAME --field x=NAME --field y=NAME", c.names())
	}
	c.explain(nodeRoles)
	l.degrees = strings.HasPrefix(value.Key(c.name("y")), "lat")
	if err := l.listNodes(c); err != nil {
		return err
	}
	for _, note := range append(notes, c.Guessed...) {
		l.Guessed = append(l.Guessed, "in the node list, "+note)
	}
	for _, note := range c.Skipped {
		l.Skipped = append(l.Skipped, "in the node list, "+note)
	}
	return nil
}

func (l *edgeList) listNodes(c *columns) error {
	places, err := c.places()
	if err != nil {
		return err
	}
	used, spelt := map[string]bool{}, map[string]string{}
	for _, s := range l.streets {
		used[s.From], used[s.To] = true, true
		spelt[loosely(s.From)], spelt[loosely(s.To)] = s.From, s.To
	}
	ids, lines := make([]string, len(c.Rows)), map[string]int{}
	for i, row := range c.Rows {
		if ids[i], err = c.junction(row, "node"); err != nil {
			return err
		}
		lines[ids[i]] = row.Line
	}
	var respelt, unplaced tally
	for i, id := range ids {
		row := c.Rows[i]
		if other := spelt[loosely(id)]; !used[id] && other != "" && lines[other] == 0 {
			respelt.add(row.Line, id)
			id = other
		}
		l.listed = append(l.listed, id)
		if places[i] == nil {
			continue
		}
		if p, ok := l.at[id]; ok && p != *places[i] {
			return c.fault(row, "node", "was already given another place")
		}
		l.at[id] = *places[i]
	}
	if !slices.ContainsFunc(l.listed, func(id string) bool { return used[id] }) {
		return c.fault(c.Rows[0], "node", fmt.Sprintf("is not a junction of the edge list, such as %.40q, nor is any below it", l.streets[0].From))
	}
	for _, s := range l.streets {
		for _, id := range []string{s.From, s.To} {
			if _, ok := l.at[id]; !ok && used[id] {
				unplaced.add(s.line, id)
				used[id] = false
			}
		}
	}
	respelt.report(&c.Guessed, "ids were matched despite their case or leading zeros")
	unplaced.report(&l.Skipped, "places of junctions that the node list does not give")
	return nil
}

// places is each row's point, or nil.
func (c *columns) places() ([]*contracts.Point, error) {
	xs, err := c.numbers("x")
	if err != nil {
		return nil, err
	}
	ys, err := c.numbers("y")
	if err != nil {
		return nil, err
	}
	places := make([]*contracts.Point, len(c.Rows))
	for i, row := range c.Rows {
		cell := row.Cell(c.of("geometry"))
		switch {
		case !isNull(cell):
			parts, _ := parseWKT(cell)
			if len(parts) != 1 || len(parts[0]) != 1 {
				return nil, text.Errorf(row.Line, "%s %.40q is not a WKT POINT", c.name("geometry"), cell)
			}
			places[i] = &parts[0][0]
		case xs[i].Given && ys[i].Given:
			places[i] = &contracts.Point{xs[i].Value, ys[i].Value}
		case xs[i].Given:
			return nil, c.fault(row, "y", "is missing")
		case ys[i].Given:
			return nil, c.fault(row, "x", "is missing")
		}
	}
	return places, nil
}
