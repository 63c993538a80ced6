// Package layer is what every reader of lines with properties gives: GeoJSON, Shapefile, GeoPackage
// and the rest. Package lines makes a network of it.
package layer

import (
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// Layer is the features of a file that have lines.
type Layer struct {
	// Name is the layer's, in a file that may hold several.
	Name     string
	Features []*Feature
	// Warnings marks those of Guessed that the user should act on.
	Warnings []string
	// Coordinates is LonLat or Plane, or empty if the file does not say. The user's --coordinates
	// overrides it, so a reader converts a projection only where that flag is not given.
	Coordinates contracts.Coordinates
	// MetresPerUnit is the unit of a Plane, or 0 if the file does not say.
	MetresPerUnit float64
	// Projection is nil unless the points were converted from one.
	Projection Projection
	// Guessed and Skipped tell the user what the reader did, a sentence each.
	Guessed, Skipped []string
	// Table is set if the features are the rows of a table.
	Table *Table
}

// Projection is one from which a file's points were converted.
type Projection interface {
	// ToLonLat converts one more point, and reports whether it is a place in the projection.
	ToLonLat(p contracts.Point) (contracts.Point, bool)
}

// Table is what an edge list has beyond a map's layer. Its rows need no lines, as they may name their junctions.
type Table struct {
	HeaderLine int
	// Columns is the names of the properties, in order and distinct.
	Columns []string
	// Numbers reads a column, one for each feature. The decimal mark is a matter of the whole table.
	Numbers func(column string) ([]value.Number, error)
	// IDs reads a column of ids, one for each feature, undoing what a spreadsheet does to whole numbers.
	IDs func(column string) ([]string, error)
	// Junctions is the node list, if any. Degrees says that its columns are named longitude and latitude.
	Junctions []Junction
	Degrees   bool
}

// Junction is a row of a node list. At is nil if it has no place.
type Junction struct {
	ID   string
	Line int
	At   *contracts.Point
}

// NamesNothing reports whether a junction's id is empty or an export's mark for a missing one. "NA" may be a real id.
func NamesNothing(id string) bool {
	return slices.Contains([]string{"", "NULL", "NaN", "nan", "n/a", "#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?"}, id)
}

// Feature is a street, or several with the same properties.
type Feature struct {
	// Number counts the file's features of every kind from 1. ID is the file's own, if any.
	Number int
	ID     string
	// Line is where a row of a table starts, or 0.
	Line int
	// Parts are lines of x and y. Repeated points and parts of no length are dropped later.
	Parts [][]contracts.Point
	// Ring says that the parts are a polygon's outlines, which are streets only with a highway tag.
	Ring bool
	// Properties leaves out those that are null. Property and All read them together with Cells.
	Properties map[string]Value
	// Cells are the properties of a table's row, which Header names. A map for each row takes several times the memory.
	Cells  []string
	Header *Header
}

// Value is a property as text. A boolean is "true" or "false", and a list is written as in JSON.
type Value struct {
	Text string
	// Numeric says that the file stored a number, so Text has a decimal point whatever --decimal says.
	Numeric bool
}

// Text is the value of a property that the file stored as text.
func Text(s string) Value { return Value{Text: s} }

// Number is the value of a property that the file stored as a number.
func Number(x float64) Value { return Value{strconv.FormatFloat(x, 'f', -1, 64), true} }

// String names the feature in a message.
func (f *Feature) String() string {
	switch {
	case f.Line > 0:
		return fmt.Sprintf("line %d", f.Line)
	case f.ID == "" || f.ID == strconv.Itoa(f.Number):
		return fmt.Sprintf("feature %d", f.Number)
	}
	return fmt.Sprintf("feature %d, id %.40q", f.Number, f.ID)
}

// Points visits every point, which the caller may change.
func (l *Layer) Points() iter.Seq2[*Feature, *contracts.Point] {
	return func(yield func(*Feature, *contracts.Point) bool) {
		for _, f := range l.Features {
			for _, part := range f.Parts {
				for i := range part {
					if !yield(f, &part[i]) {
						return
					}
				}
			}
		}
	}
}
