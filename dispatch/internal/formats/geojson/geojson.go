// Package geojson reads street centrelines from GeoJSON.
//
// Input is a FeatureCollection, a Feature or a geometry, a list of them, or one after
// another (line-delimited), nested at most 64 deep. LineStrings and MultiLineStrings are
// streets, also inside a GeometryCollection. Other and null geometries, and lines of no
// length, are counted as skipped. Messages count features from 1, in file order.
//
// Heights are ignored. The crs member says what the coordinates are, unless they fit longitude and latitude.
// Package lines makes the network.
package geojson

import (
	"regexp"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/crs"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/lines"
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
	file, err := decode(content, false)
	if err != nil {
		return nil, err
	}
	if err := crs.Named(file.crs).Apply(&file.Layer, opts.Coordinates); err != nil {
		return nil, err
	}
	return lines.Build(&file.Layer, opts)
}
