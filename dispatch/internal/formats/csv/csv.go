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
// A column gets its role from its name (see package value) or from --field ROLE=NAME.
//
//	from, to    junction ids; without them, lines of geometry join where they share a vertex
//	geometry    WKT LINESTRING or MULTILINESTRING; Z and M are dropped
//	length      in the unit that ends its name (m, km, mi, ft, yd), or the one that fits the
//	            coordinates, or metres; without it, measured from the coordinates
//	cost        without it, the length
//	required    without it, the streets with a demand, or all if there is no demand column
//	one_way     yes, no, -1, FT, TF, B and the like; without it, two-way
//	id          without it, or if it repeats, the row's number among the data
//	name, demand, serve_cost, priority, both_sides, max_weight, max_height, max_width, max_length
//
// Two two-way rows in opposite directions are one street if they have the same geometry or,
// lacking one, the same name and length. One-way rows are never joined.
//
// # Node lists
//
// The roles are node and either x and y or a WKT POINT. Coordinates are longitude and latitude
// if their names say so or they look like a district's, unless --coordinates says otherwise.
package csv

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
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
	for _, role := range slices.Sorted(maps.Keys(opts.Fields)) {
		if !slices.Contains(edgeRoles, role) && !slices.Contains(nodeRoles, role) {
			return nil, fmt.Errorf("--field %s: the roles are %v, and in a node list %v", role, edgeRoles, nodeRoles)
		}
	}
	c, err := edgeColumns(content, opts)
	if err != nil {
		return nil, err
	}
	l := &edgeList{columns: c, at: map[string]contracts.Point{}}
	if err := l.readStreets(); err != nil {
		return nil, err
	}
	if opts.NodeList != nil {
		if err := l.readNodes(opts); err != nil {
			return nil, fmt.Errorf("the node list (--nodes): %w", err)
		}
	}
	if err := l.settleCoordinates(opts.Coordinates); err != nil {
		return nil, err
	}
	if c.has("from") {
		l.placeJunctions()
	}
	if err := l.measure(); err != nil {
		return nil, err
	}
	if !c.has("from") {
		l.joinLines()
	}
	if opts.Snap > 0 {
		l.Skipped = append(l.Skipped, "--snap, which is for GeoJSON: a table's streets join only at the same id or vertex")
	}
	l.pairDirections()
	if err := l.settleIDs(); err != nil {
		return nil, err
	}
	return l.draft(), nil
}

// edgeList is a file on its way to being a draft.
type edgeList struct {
	*columns
	streets []street
	// listed is the node list's ids, and at the place of every junction that has one.
	listed      []string
	at          map[string]contracts.Point
	coordinates contracts.Coordinates
	// degrees says that the node list's names are those of longitude and latitude.
	degrees  bool
	costUnit string
}

func edgeRank(name string) (string, int) {
	role, rank := value.Rank(name)
	if unit := value.Unit(name); role == "cost" && slices.Contains([]string{"kg", "t", "lb"}, unit) {
		return "demand", 100 // a weight
	}
	return role, rank
}

func edgeColumns(content []byte, opts draft.Options) (*columns, error) {
	c, err := readColumns(content, opts.Decimal, opts.Fields, edgeRoles, edgeRank)
	if err != nil {
		return nil, err
	}
	if len(c.Rows) == 0 {
		return nil, text.Errorf(c.HeaderLine, "no streets follow the header")
	}
	// Beside a length, these names are as likely to be a load or a time of day.
	if c.fields["cost"] == "" && c.has("length") && slices.Contains([]string{"weight", "time"}, value.Key(c.name("cost"))) {
		delete(c.index, "cost")
	}
	if !c.has("geometry") && c.fields["geometry"] == "" {
		if i := slices.IndexFunc(c.Rows[0].Cells, wktStart.MatchString); i >= 0 && i < len(c.Header) {
			c.index["geometry"] = i
		}
	}
	if !c.has("from") || !c.has("to") {
		if !c.has("geometry") || c.fields["from"] != "" && c.has("from") || c.fields["to"] != "" && c.has("to") {
			return nil, text.Errorf(c.HeaderLine, "the columns %s do not name both ends of a street: add a header row if there is none, "+
				"or give --field from=NAME --field to=NAME, or --field geometry=NAME (a node list goes in --nodes)", c.names())
		}
		delete(c.index, "from")
		delete(c.index, "to")
	}
	c.explain(edgeRoles)
	return c, nil
}

func (l *edgeList) draft() *draft.Draft {
	network := &contracts.Network{Coordinates: l.coordinates, CostUnit: l.costUnit}
	d := &draft.Draft{Network: network, HasDemand: l.has("demand")}
	seen := map[string]bool{}
	add := func(id string) {
		if !seen[id] {
			seen[id] = true
			node := contracts.Node{ID: id}
			if p, ok := l.at[id]; ok {
				node.At = &p
			}
			network.Nodes = append(network.Nodes, node)
		}
	}
	for _, s := range l.streets {
		add(s.From)
		add(s.To)
		if points := s.points(); len(points) > 2 {
			s.Shape = slices.Clone(points[1 : len(points)-1])
		}
		if s.against {
			s.From, s.To = s.To, s.From
			slices.Reverse(s.Shape)
		}
		network.Edges = append(network.Edges, s.Edge)
		d.Metres = append(d.Metres, s.metres)
	}
	for _, id := range l.listed {
		add(id)
	}
	d.Guessed, d.Skipped = l.Guessed, l.Skipped
	return d
}
