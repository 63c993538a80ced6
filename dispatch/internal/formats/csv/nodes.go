package csv

import (
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

var nodeRoles = []string{"node", "x", "y"}

func nodeRank(name string) (string, int) {
	if i := slices.Index([]string{"id", "osmid", "name", "label", "fid"}, value.Key(name)); i >= 0 {
		return "node", 100 + i
	}
	return value.Rank(name)
}

// readNodes adds the node list of --nodes to a layer.
func readNodes(l *layer.Layer, opts draft.Options) error {
	content, notes, err := text.Decode(opts.NodeList)
	if err != nil {
		return err
	}
	c, err := readColumns(content, opts, nodeRoles, nodeRank)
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
	l.Table.Degrees = strings.HasPrefix(value.Key(c.name("y")), "lat")
	if l.Table.Junctions, err = c.junctions(); err != nil {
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

func (c *columns) junctions() ([]layer.Junction, error) {
	places, err := c.places()
	if err != nil {
		return nil, err
	}
	ids, err := c.ids(c.of("node"))
	if err != nil {
		return nil, err
	}
	junctions := make([]layer.Junction, len(ids))
	for i, row := range c.Rows {
		if junctions[i] = (layer.Junction{ID: ids[i], Line: row.Line, At: places[i]}); layer.NamesNothing(ids[i]) {
			return nil, c.fault(row, "node", "names no junction")
		}
	}
	return junctions, nil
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
		case !value.IsNull(cell):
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
