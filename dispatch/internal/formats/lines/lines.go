// Package lines makes a network of lines with properties, whatever file they come from.
//
// Fields. A column or property gets its role from its name, its values or --field ROLE=NAME.
// A map's length and cost are not guessed, as its lines are measured; a table's are.
// OpenStreetMap's tags are read by package osm, so a map means the same in every format.
//
// Junctions. Rows of a table that name their junctions, and osmnx's edges, meet where the ids are
// the same. Other lines are split wherever they share a vertex, unless levels or node ids show a
// bridge, and an end within --snap of another line joins it. Such junctions are numbered from 1.
//
// Streets. A street has its feature's id, or its number where ids are missing or repeated, then
// ".1", ".2" and so on if it was split. A feature's amounts are shared among its streets by length.
// A two-way street that is listed once in each direction is one street.
package lines

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// street is a feature, and later a piece of one from junction to junction. Until the draft is
// made, From and To are at the start and the end of its line, whichever way traffic goes.
type street struct {
	contracts.Edge
	feature *layer.Feature
	// row is the feature's place in the layer, and so in every column.
	row       int
	parts     [][]contracts.Point
	direction value.Direction
	// length and cost are as the file states them, and metres is the length that counts.
	length, cost value.Number
	metres       float64
	// kmh is the speed of driving, or 0, and way the id on OpenStreetMap, or 0.
	kmh float64
	way int64
	// offGround says that the whole line is a bridge or a tunnel.
	offGround bool
}

func (s *street) points() []contracts.Point { return slices.Compact(slices.Concat(s.parts...)) }

// builder holds what the steps of Build share.
type builder struct {
	*fields
	report
	streets []*street
	system  system
	// at is the place of every junction that has one, and listed the ids of the node list.
	at     map[string]contracts.Point
	listed []string
	// byID says that streets meet where their junctions' ids are the same, and not by their lines.
	byID bool
	// directed says that something in the file tells one-way streets from the others.
	directed bool
	// wholeWays says that the lines are OpenStreetMap's own, which meet exactly where they share a node.
	wholeWays bool
}

// Build makes the streets of a layer, whose points it may change.
func Build(l *layer.Layer, opts draft.Options) (*draft.Draft, error) {
	b := &builder{fields: newFields(l, opts), at: map[string]contracts.Point{}}
	b.Draft = &draft.Draft{Network: &contracts.Network{}, Guessed: slices.Clone(l.Guessed), Skipped: slices.Clone(l.Skipped), Warnings: slices.Clone(l.Warnings)}
	b.Projection = l.Projection
	for _, step := range []func() error{
		b.checkOptions, b.chooseTags, b.takeLines, b.readJunctions, b.readDirections, b.readProperties, b.readSpeeds,
		b.applyTags, b.applyFilters, b.readNodeList, b.locate, b.join, b.measure, b.applySpeeds,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	b.pairDirections()
	b.noteOverlaps()
	if err := b.nameStreets(); err != nil {
		return nil, err
	}
	b.explainFields()
	b.finish()
	return b.Draft, nil
}

// takeLines makes a street of each feature that can be one.
func (b *builder) takeLines() error {
	outlines := b.closedLines()
	for row, f := range b.layer.Features {
		s := &street{feature: f, row: row}
		for _, part := range f.Parts {
			if part = slices.Compact(part); len(part) > 1 {
				s.parts = append(s.parts, part)
			} else {
				b.skips.Add(noLength, f)
			}
		}
		if f.Parts = s.parts; f.Ring && !b.isRingRoad(s, outlines) {
			b.skips.Add("polygons, which are not centrelines", f)
		} else if len(s.parts) > 0 || b.isTable() {
			b.streets = append(b.streets, s)
		}
	}
	return b.needStreets()
}

const noLength = "lines of no length"

// drop leaves out the streets for which why gives a reason.
func (b *builder) drop(why func(*street) string) error {
	b.streets = slices.DeleteFunc(b.streets, func(s *street) bool {
		reason := why(s)
		if reason != "" {
			b.skips.Add(reason, s.feature)
		}
		return reason != ""
	})
	return b.needStreets()
}

func (b *builder) needStreets() error {
	if len(b.streets) > 0 {
		return nil
	}
	return errors.New(strings.Join(slices.Concat([]string{"the file holds no streets, which must be lines"}, b.Skipped, b.skips.Sentences()), "; "))
}

// finish puts the streets, their junctions and the notes into the draft.
func (b *builder) finish() {
	n := b.Network
	n.Coordinates = b.system.coordinates
	n.Edges, b.Metres = make([]contracts.Edge, 0, len(b.streets)), make([]float64, 0, len(b.streets))
	seen := map[string]bool{}
	addNode := func(id string) {
		if seen[id] {
			return
		}
		seen[id] = true
		node := contracts.Node{ID: id}
		if p, ok := b.at[id]; ok {
			node.At = &p
		}
		n.Nodes = append(n.Nodes, node)
	}
	for _, s := range b.streets {
		if s.direction == value.Against && !b.byID {
			addNode(s.To) // numbered junctions are listed in order
		}
		addNode(s.From)
		addNode(s.To)
		if points := s.points(); len(points) > 2 {
			s.Shape = points[1 : len(points)-1]
		}
		if s.direction == value.Against {
			s.From, s.To = s.To, s.From
			slices.Reverse(s.Shape)
		}
		s.BothSides = s.BothSides && s.Required
		n.Edges, b.Metres = append(n.Edges, s.Edge), append(b.Metres, s.metres)
	}
	for _, id := range b.listed {
		addNode(id)
	}
	b.Guessed, b.Skipped = append(b.Guessed, b.guesses.Sentences()...), append(b.Skipped, b.skips.Sentences()...)
	for _, warning := range b.warnings.Sentences() {
		b.Warn(warning)
	}
}

// report gathers what the user is told. Its tallies count features, and warnings are for the user to act on.
type report struct {
	*draft.Draft
	guesses, skips, warnings layer.Tally
}

func (r *report) guess(format string, args ...any) {
	r.Guessed = append(r.Guessed, fmt.Sprintf(format, args...))
}

func (r *report) warn(format string, args ...any) { r.Warn(fmt.Sprintf(format, args...)) }
