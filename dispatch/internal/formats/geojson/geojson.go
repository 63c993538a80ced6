// Package geojson reads street centrelines from GeoJSON.
//
// Input is a FeatureCollection, a Feature or a geometry, a list of them, or one after
// another (line-delimited), nested at most 64 deep. LineStrings and MultiLineStrings are
// streets, also inside a GeometryCollection. Other and null geometries, and lines of no
// length, are counted as skipped. Messages count features from 1, in file order.
//
// Lines are split wherever they share a vertex; lines that merely cross do not meet. An end
// within --snap metres (0.1 by default) of another line joins it. Heights are ignored.
// A property that is null, NaN or "n/a" is missing.
//
// Coordinates are longitude and latitude if they fit that range. Otherwise the crs member
// says whether they are metres, feet or web Mercator, which becomes longitude and latitude;
// without one they are metres. --coordinates lonlat, plane (metres), feet or mercator overrides.
// Latitude before longitude is refused where the range shows it.
//
// --field ROLE=NAME maps a property to a role, and ROLE=- stops a guess. Usual names are
// guessed for id, name, one_way, demand, required, priority, district, both_sides and limits, but not for
// length, cost and serve_cost: cost is the length in metres. A feature's amounts are shared
// among its edges by length. Given demands alone, the streets that have one are required.
//
// Nodes are numbered from 1 as the lines reach them. An edge has its feature's id, or its
// number where ids are missing or repeated, then ".1", ".2" and so on if it was split.
package geojson

import (
	"errors"
	"fmt"
	"regexp"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
)

var (
	opening = regexp.MustCompile(`^[\s\x1e]*(\[\s*)?\{`)
	marker  = regexp.MustCompile(`"(?i:(type|geometryType)"\s*:\s*"\s*(Feature|FeatureCollection|GeometryCollection|Topology|` +
		`(Multi)?(Point|LineString|Polygon)|esriGeometry\w+)\s*")`)
)

// Recognise reports whether content is JSON that holds a GeoJSON object, or one of
// the look-alikes that Parse refuses by name.
func Recognise(content []byte) bool {
	return opening.Match(content) && marker.Match(content)
}

// Parse reads UTF-8 GeoJSON.
func Parse(content []byte, opts draft.Options) (*draft.Draft, error) {
	var notes report
	file, err := decode(content, &notes, false)
	if err != nil {
		return nil, err
	}
	if len(file.features) == 0 {
		return nil, notes.noStreets()
	}
	system, err := locate(file, opts.Coordinates, &notes)
	if err != nil {
		return nil, err
	}
	if err := readProperties(file, opts, &notes); err != nil {
		return nil, err
	}
	lines := newMesh(file.features, system)
	if err := lines.snap(opts.Snap, &notes); err != nil {
		return nil, err
	}
	result := lines.split(&notes)
	if len(result.Network.Edges) == 0 {
		return nil, notes.noStreets()
	}
	result.HasDemand, result.Network.CostUnit = file.hasDemand, file.costUnit
	result.Guessed, result.Skipped = notes.guessed, notes.skipped()
	return result, nil
}

// report gathers what the user is told.
type report struct {
	guessed []string
	skips   []tally
}

// tally counts one kind of thing left out.
type tally struct {
	what  string
	count int
	first *feature
}

func (r *report) guess(format string, args ...any) {
	r.guessed = append(r.guessed, fmt.Sprintf(format, args...))
}

func (r *report) skip(what string, f *feature) {
	for i := range r.skips {
		if r.skips[i].what == what {
			r.skips[i].count++
			return
		}
	}
	r.skips = append(r.skips, tally{what, 1, f})
}

func (r *report) skipped() []string {
	var sentences []string
	for _, t := range r.skips {
		sentences = append(sentences, fmt.Sprintf("%s: %d (first in %s)", t.what, t.count, t.first))
	}
	return sentences
}

func (r *report) noStreets() error {
	message := "the GeoJSON holds no streets: export the centrelines, as LineStrings or MultiLineStrings"
	for _, s := range r.skipped() {
		message += "; " + s
	}
	return errors.New(message)
}
