package geojson

import (
	"encoding/json"
	"errors"
	"math"

	"github.com/paulmach/orb"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/crs"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/lines"
)

// District is one polygon of a district, with its holes. Several may have the same name.
type District struct {
	Name    string
	Polygon orb.Polygon
}

// ParseDistricts reads the polygons of UTF-8 GeoJSON, for a network with the given coordinates. Their names
// are in the property field, which is guessed if it is empty. Projected polygons with no crs are taken to be in the
// streets' projection, if there is one.
func ParseDistricts(
	content []byte, field string, network contracts.Coordinates, projection layer.Projection,
) (districts []District, guessed, skipped []string, err error) {
	if !Recognise(content) {
		return nil, nil, nil, errors.New("is not GeoJSON: export the districts' polygons in that format")
	}
	file, err := decode(content, true)
	if err != nil {
		return nil, nil, nil, err
	}
	if len(file.Features) == 0 {
		return nil, nil, nil, errors.New("holds no Polygons or MultiPolygons")
	}
	if network == contracts.LonLat {
		if err := crs.Named(file.crs).Apply(&file.Layer, ""); err != nil {
			return nil, nil, nil, err
		}
		if file.crs == "" && projection != nil {
			file.convertLike(projection)
		}
		for _, p := range file.Points() {
			if file.Coordinates == contracts.Plane || math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90 {
				return nil, nil, nil, errors.New("is not in longitude and latitude, in that order, as the streets are: export it in WGS 84 (EPSG:4326)")
			}
		}
	}
	names, err := lines.DistrictNames(&file.Layer, field)
	if err != nil {
		return nil, nil, nil, err
	}
	for i, f := range file.Features {
		rings := f.Parts
		for _, count := range file.rings[f] {
			districts, rings = append(districts, District{names[i], polygon(rings[:count])}), rings[count:]
		}
	}
	return districts, file.Guessed, file.Skipped, nil
}

// convertLike converts the points that are too large for degrees.
func (l *file) convertLike(projection layer.Projection) {
	converted := false
	for _, p := range l.Points() {
		if math.Abs(p[0]) > 180 || math.Abs(p[1]) > 180 {
			if at, ok := projection.ToLonLat(*p); ok {
				*p, converted = at, true
			}
		}
	}
	if converted {
		l.Guessed = append(l.Guessed, "no projection is declared, so the streets' is taken")
	}
}

func polygon(rings [][]contracts.Point) orb.Polygon {
	p := make(orb.Polygon, len(rings))
	for i, ring := range rings {
		for _, at := range ring {
			p[i] = append(p[i], orb.Point(at))
		}
	}
	return p
}

func (l *file) addArea(f *layer.Feature, kind string, coordinates json.RawMessage) error {
	addPolygon := func(rings json.RawMessage) error {
		before := len(f.Parts)
		err := each(rings, "coordinates", func(ring json.RawMessage) error { return l.addLine(f, ring) })
		if len(f.Parts) > before {
			l.rings[f] = append(l.rings[f], len(f.Parts)-before)
		}
		return err
	}
	switch kind {
	case "polygon":
		return addPolygon(coordinates)
	case "multipolygon":
		return each(coordinates, "coordinates", addPolygon)
	}
	l.skips.Add("geometries that are not polygons", f)
	return nil
}
