// Package csv reads a CSV edge list, with an optional node list.
//
// # Sheets
//
// Cells are separated by a comma, semicolon, tab, bar or spaces, or as Excel's sep= line says.
// The header is the row, of the first 50, with the most usual names. Titles, comments, totals
// and repeated headers are skipped and reported; padding, blank rows and empty columns are
// ignored. Numbers may have either decimal mark and thousands separators; where nothing in the
// file settles one such as 1,234, --decimal must. The id 12.0 is 12. The limits are 2,000,000
// rows and 16,384 columns.
//
// # Edge lists
//
// Each row is a feature for package lines, which gives the columns their roles. Its geometry is a
// WKT LINESTRING or MULTILINESTRING, whose Z and M are dropped.
//
// # Node lists
//
// The roles are node and either x and y or a WKT POINT. Coordinates are longitude and latitude
// if their names say so or they look like a district's, unless --coordinates says otherwise.
package csv

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/lines"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// Recognise reports whether content looks like a table. It accepts unusual column names, which
// --field can map, so stricter formats should be tried first.
func Recognise(content []byte) bool {
	start := bytes.TrimSpace(content)
	if len(start) == 0 || start[0] == '{' || start[0] == '<' {
		return false
	}
	c := findHeader(string(content[:min(len(content), headerBytes)]), func(name string) bool { return value.Role(name) != "" })
	switch {
	case c.known > 1:
		return true
	case c.named == 1:
		return wktAnywhere.Match(content[:min(len(content), headerBytes)])
	}
	return start[0] != '[' && c.even && (c.named > 2 || c.known > 0 || c.offset == 0)
}

// Parse reads an edge list, and the node list in opts if there is one.
func Parse(content []byte, opts draft.Options) (*draft.Draft, error) {
	c, err := readColumns(content, opts, []string{"geometry"}, value.Rank)
	if err != nil {
		return nil, err
	}
	if len(c.Rows) == 0 {
		return nil, text.Errorf(c.HeaderLine, "no streets follow the header")
	}
	// A column named "shape" need not hold WKT, and one that does may have any name.
	if c.fields["geometry"] == "" && (!c.has("geometry") || !c.holdsWKT(c.of("geometry"))) {
		if i := slices.IndexFunc(c.Rows[0].Cells, wktStart.MatchString); i >= 0 && i < len(c.Header) {
			c.index["geometry"] = i
		}
	}
	l, err := c.layer()
	if err != nil {
		return nil, err
	}
	if opts.NodeList != nil {
		if err := readNodes(l, opts); err != nil {
			return nil, fmt.Errorf("the node list (--nodes): %w", err)
		}
	}
	d, err := lines.Build(l, opts)
	if err != nil {
		return nil, err
	}
	// The sheet makes its last guesses as its numbers are read.
	d.Guessed, d.Skipped = slices.Concat(c.Guessed, d.Guessed), slices.Concat(c.Skipped, d.Skipped)
	return d, nil
}

func (s *Sheet) holdsWKT(column int) bool {
	return slices.ContainsFunc(s.Rows, func(row Row) bool { return wktStart.MatchString(row.Cell(column)) })
}

// layer makes a feature of each row.
func (c *columns) layer() (*layer.Layer, error) {
	table, index := &layer.Table{HeaderLine: c.HeaderLine}, map[string]int{}
	names := make([]string, len(c.Header))
	for i, name := range c.Header {
		if name == "" || i == c.of("geometry") {
			continue
		}
		// Padding tells a repeated name apart, and leaves it the same to a guess.
		if _, taken := index[name]; taken {
			name += " "
		}
		if _, taken := index[name]; !taken {
			names[i], index[name], table.Columns = name, i, append(table.Columns, name)
		}
	}
	columnOf := func(name string) int {
		if i, ok := index[name]; ok {
			return i
		}
		return -1
	}
	table.Numbers = func(name string) ([]Number, error) { return c.Numbers(columnOf(name)) }
	table.IDs = func(name string) ([]string, error) { return c.ids(columnOf(name)) }
	l, header := &layer.Layer{Table: table, Features: make([]*layer.Feature, 0, len(c.Rows))}, &layer.Header{Names: names, Index: index}
	for i, row := range c.Rows {
		f := &layer.Feature{Number: i + 1, Line: row.Line, Cells: row.Cells, Header: header}
		if cell := row.Cell(c.of("geometry")); !value.IsNull(cell) {
			var ok bool
			if f.Parts, ok = parseWKT(cell); !ok {
				return nil, c.fault(row, "geometry", "is not a whole WKT LINESTRING or MULTILINESTRING")
			}
		}
		l.Features = append(l.Features, f)
	}
	return l, nil
}

func (s *Sheet) ids(column int) ([]string, error) {
	ids := make([]string, len(s.Rows))
	for i, row := range s.Rows {
		var err error
		if ids[i], err = s.ID(row, column); err != nil {
			return nil, err
		}
	}
	return ids, nil
}
