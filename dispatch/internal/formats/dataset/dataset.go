// Package dataset is what the readers of GIS files share: collecting features within limits, and
// choosing the streets among a file's layers.
package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/crs"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
)

// Shape is what a layer's features are.
type Shape string

// The shapes. A layer of mixed shapes counts as Lines.
const (
	Lines    Shape = "lines"
	Polygons Shape = "polygons"
	Points   Shape = "points"
)

// Source is a layer that has yet to be read, so that a fault in one that is not wanted does no harm.
type Source struct {
	Name  string
	Shape Shape
	// Size tells the larger of two layers in one file.
	Size int64
	// Folder marks a mere grouping of features, such as one for each route. Folders are read together.
	Folder bool
	Read   func() (*layer.Layer, crs.System, error)
}

var (
	streetWords = regexp.MustCompile(`(?i)street|road|cent(er|re)_?line|highway|edges|stra(ss|ß)e|wege?n|wegvak|voie|route|tron[cç]on|calle|vial|strad|ulic|gat(a|or)|v[aäe][gj]`)
	otherWords  = regexp.MustCompile(`(?i)rail|water|river|stream|contour|boundar|border|coast|sewer|pipe|power|kerb|curb|sidewalk|footpath|trail|cycle|bike|ferry`)
)

// likeness is 1 if a layer is named like streets, -1 if like something else, and 0 if like both or neither.
func (s Source) likeness() (score int) {
	name := s.Name[strings.LastIndex(s.Name, "/")+1:]
	if streetWords.MatchString(strings.ReplaceAll(strings.ToLower(name), "railroad", "rail")) {
		score++
	}
	if otherWords.MatchString(name) {
		score--
	}
	return score
}

// Read reads the layers that --layer names, or else the likeliest of that shape, as one layer.
// override is the value of --coordinates.
func Read(sources []Source, shape Shape, names []string, override contracts.Coordinates) (*layer.Layer, error) {
	chosen, err := choose(sources, shape, names)
	if err != nil {
		return nil, err
	}
	all := &layer.Layer{Name: chosen[0].Name}
	for i, source := range chosen {
		l, system, err := source.Read()
		if err == nil {
			err = system.Apply(l, override)
		}
		if err == nil && i > 0 && (l.Coordinates != all.Coordinates || l.MetresPerUnit != all.MetresPerUnit) {
			err = fmt.Errorf("its coordinates are not like those of %.60q: export both in one projection", all.Name)
		}
		if err != nil && len(sources) > 1 {
			return nil, fmt.Errorf("the layer %.60q: %w", source.Name, err)
		} else if err != nil {
			return nil, err
		}
		if len(chosen) > 1 {
			mark(l, source, all)
		}
		all.Coordinates, all.MetresPerUnit = l.Coordinates, l.MetresPerUnit
		if i == 0 {
			all.Projection = l.Projection
		}
		all.Features = append(all.Features, l.Features...)
		all.Guessed, all.Skipped = appendNew(all.Guessed, l.Guessed), appendNew(all.Skipped, l.Skipped)
		all.Warnings = appendNew(all.Warnings, l.Warnings)
	}
	if len(all.Features) == 0 {
		return nil, errors.New(strings.Join(append([]string{"the file holds no " + string(shape)}, all.Skipped...), "; "))
	}
	if len(names) == 0 && len(sources) > 1 {
		explain(all, chosen, sources, shape)
	}
	return all, nil
}

// mark gives features their layer's name as a property, and numbers them on from those already read.
func mark(l *layer.Layer, source Source, earlier *layer.Layer) {
	offset := 0
	if n := len(earlier.Features); n > 0 && !source.Folder { // folders share their file's numbering
		offset = earlier.Features[n-1].Number
	}
	for _, f := range l.Features {
		f.Number, f.Properties["source_layer"] = f.Number+offset, layer.Text(source.Name)
	}
}

func appendNew(notes, more []string) []string {
	const enough = 50 // a file may have a folder for every street
	for _, note := range more {
		if len(notes) < enough && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}

func choose(sources []Source, shape Shape, names []string) ([]Source, error) {
	if len(sources) == 0 {
		return nil, errors.New("the file holds no features")
	}
	for _, name := range names {
		if !slices.ContainsFunc(sources, func(s Source) bool { return s.isCalled(name) }) {
			return nil, fmt.Errorf("--layer: there is no layer %.60q: the file has %s", name, list(sources))
		}
	}
	if len(names) > 0 {
		return slices.DeleteFunc(slices.Clone(sources), func(s Source) bool { return !slices.ContainsFunc(names, s.isCalled) }), nil
	}
	fit := slices.DeleteFunc(slices.Clone(sources), func(s Source) bool { return s.Shape != shape })
	if len(fit) == 0 {
		return nil, fmt.Errorf("the file has no layer of %s, only %s", shape, list(sources))
	}
	best := slices.MaxFunc(fit, func(a, b Source) int {
		return cmp.Or(cmp.Compare(min(a.Size, 1), min(b.Size, 1)), a.likeness()-b.likeness(), cmp.Compare(a.Size, b.Size))
	})
	if !best.Folder {
		return []Source{best}, nil
	}
	return slices.DeleteFunc(fit, func(s Source) bool { return !s.Folder || s.likeness() < min(0, best.likeness()) }), nil
}

// isCalled accepts a layer's name with or without its folder in an archive.
func (s Source) isCalled(name string) bool {
	name = strings.TrimSuffix(strings.ToLower(name), ".shp")
	return strings.HasSuffix("/"+strings.ToLower(s.Name), "/"+name)
}

func explain(l *layer.Layer, chosen, sources []Source, shape Shape) {
	taken := map[string]bool{}
	for _, s := range chosen {
		taken[s.Name] = true
	}
	others := slices.DeleteFunc(slices.Clone(sources), func(s Source) bool { return taken[s.Name] })
	note := "of the file's layers, " + list(chosen) + " was read"
	if len(chosen) > 1 {
		note = "the layers " + list(chosen) + " were read together"
	}
	if len(others) > 0 {
		note += ", and not " + list(others)
	}
	if shape == Lines {
		note += " (--layer NAME chooses, and may be repeated)"
	}
	l.Guessed = slices.Insert(l.Guessed, 0, note)
	if slices.ContainsFunc(others, func(s Source) bool { return s.Shape == shape && s.likeness() >= 0 }) {
		l.Warnings = append(l.Warnings, note)
	}
}

func list(sources []Source) string {
	const most = 20
	var names []string
	for _, s := range sources[:min(len(sources), most)] {
		names = append(names, fmt.Sprintf("%.60q (%s)", s.Name, s.Shape))
	}
	if len(sources) > most {
		names = append(names, fmt.Sprintf("%d more", len(sources)-most))
	}
	return strings.Join(names, ", ")
}
