package formats

import (
	"encoding/json"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"golang.org/x/text/encoding"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/archive"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/dataset"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

// maxRings bounds the work of finding which rings are holes.
const maxRings = 2000

// Areas gives the polygons of a GIS file as GeoJSON, for a network with the given coordinates. Any other
// file is only unpacked and decoded.
func Areas(data []byte, codePage encoding.Encoding, network contracts.Coordinates) (content []byte, notes []string, err error) {
	if utf8.Valid(data) {
		codePage = nil // it is the network's alone
	}
	f, err := Open(data, codePage, nil)
	switch {
	case err == nil && f.layers != nil:
		return f.areas(network)
	case archive.IsZip(data) && err == nil:
		return f.content, f.Notes, nil
	case archive.IsZip(data):
		return nil, nil, err
	}
	if data, _, err = (List{Encoding: codePage}).Unpack(data); err != nil {
		return nil, nil, err
	}
	return text.Decode(data)
}

func (f *File) areas(network contracts.Coordinates) (content []byte, notes []string, err error) {
	type geometry struct {
		Type        string           `json:"type"`
		Coordinates orb.MultiPolygon `json:"coordinates"`
	}
	type feature struct {
		Properties map[string]string `json:"properties"`
		Geometry   geometry          `json:"geometry"`
	}
	var unconverted contracts.Coordinates
	if network == contracts.Plane {
		unconverted = network
	}
	l, err := dataset.Read(f.sources, dataset.Polygons, nil, unconverted)
	if err != nil {
		return nil, nil, err
	}
	features := []feature{}
	for _, area := range l.Features {
		properties := map[string]string{}
		for name, v := range area.Properties {
			properties[name] = v.Text
		}
		if len(area.Parts) > maxRings {
			return nil, nil, fmt.Errorf("%s has more than the limit of %d rings", area, maxRings)
		}
		if area.Ring {
			features = append(features, feature{properties, geometry{"MultiPolygon", nest(area.Parts)}})
		}
	}
	content, err = json.Marshal(features)
	return content, slices.Concat(f.Notes, l.Guessed, l.Skipped), err
}

// nest makes each ring a hole of the earlier polygon that it lies in, or else a polygon of its own.
func nest(rings [][]contracts.Point) (polygons orb.MultiPolygon) {
	for _, points := range rings {
		ring := make(orb.Ring, len(points))
		for i, p := range points {
			ring[i] = orb.Point(p)
		}
		// Rings may touch, so one point does not settle it.
		around := slices.IndexFunc(polygons, func(p orb.Polygon) bool {
			return planar.PolygonContains(p, ring[0]) && planar.PolygonContains(p, ring[len(ring)/2])
		})
		if around >= 0 {
			polygons[around] = append(polygons[around], ring)
		} else {
			polygons = append(polygons, orb.Polygon{ring})
		}
	}
	return polygons
}
