package geojson

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

func (t *table) readDistrict(c *column) error {
	for i, f := range t.features {
		f.street.district = c.values[i]
	}
	return nil
}

// District is one polygon of a district, with its holes. Several may have the same name.
type District struct {
	Name    string
	Polygon orb.Polygon
}

// ParseDistricts reads the polygons of UTF-8 GeoJSON, for a network with the given coordinates. Their names
// are in the property field, which is guessed if it is empty.
func ParseDistricts(content []byte, field string, network contracts.Coordinates) (districts []District, guessed, skipped []string, err error) {
	if !Recognise(content) {
		return nil, nil, nil, errors.New("is not GeoJSON: export the districts' polygons in that format")
	}
	var notes report
	file, err := decode(content, &notes, true)
	if err != nil {
		return nil, nil, nil, err
	}
	if len(file.features) == 0 {
		return nil, nil, nil, errors.New("holds no Polygons or MultiPolygons")
	}
	notes.guessed = nil // those so far are about streets
	if network == contracts.LonLat {
		system, err := locate(file, "", &notes)
		if err != nil {
			return nil, nil, nil, errors.New(strings.TrimSuffix(err.Error(), ", or "+settle))
		}
		if system.coordinates != contracts.LonLat {
			return nil, nil, nil, errors.New("is not in longitude and latitude, as the streets are: export it in WGS 84 (EPSG:4326)")
		}
	}
	names, err := districtNames(file, field)
	if err != nil {
		return nil, nil, nil, err
	}
	for i, f := range file.features {
		rings := f.lines
		for _, count := range f.polygons {
			districts, rings = append(districts, District{names[i], polygon(rings[:count])}), rings[count:]
		}
	}
	return districts, notes.guessed, notes.skipped(), nil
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

func (l *layer) addArea(f *feature, kind string, coordinates json.RawMessage) error {
	addPolygon := func(rings json.RawMessage) error {
		before := len(f.lines)
		err := each(rings, "coordinates", func(ring json.RawMessage) error { return l.addLine(f, ring) })
		if len(f.lines) > before {
			f.polygons = append(f.polygons, len(f.lines)-before)
		}
		return err
	}
	switch kind {
	case "polygon":
		return addPolygon(coordinates)
	case "multipolygon":
		return each(coordinates, "coordinates", addPolygon)
	}
	l.notes.skip("geometries that are not polygons", f)
	return nil
}

// districtNames is the name of each feature.
func districtNames(l *layer, field string) ([]string, error) {
	properties := map[string]bool{}
	for _, f := range l.features {
		for name := range f.properties {
			properties[name] = true
		}
	}
	t := &table{layer: l, names: slices.Sorted(maps.Keys(properties))}
	switch {
	case field != "" && !slices.ContainsFunc(t.names, func(name string) bool { return value.Key(name) == value.Key(field) }):
		return nil, fmt.Errorf("no polygon has the property %.40q of --district-field; they have %s", field, t.list())
	case field == "" && len(t.names) == 0:
		l.notes.guess("the polygons have no properties, so they are named by their ids or numbers")
		var names []string
		for _, f := range l.features {
			names = append(names, cmp.Or(f.id, strconv.Itoa(f.number)))
		}
		return names, nil
	case field == "":
		if field = t.guessDistrictName(); field == "" {
			return nil, fmt.Errorf("--district-field must say which property names a district: one of %s", t.list())
		}
		l.notes.guess("names are read from the property %.40q (--district-field NAME for another)", field)
	}
	names := t.column("district", field, false).values
	if i := slices.Index(names, ""); i >= 0 {
		return nil, fmt.Errorf("%s has no %.40q: name it, or choose another property with --district-field", l.features[i], field)
	}
	return names, nil
}

func (t *table) guessDistrictName() string {
	likely := t.candidates("district")
	for _, suffix := range []string{"name", "label", "title"} {
		for _, whole := range []bool{true, false} {
			for _, name := range t.names {
				if key := value.Key(name); key == suffix || !whole && strings.HasSuffix(key, suffix) {
					likely = append(likely, name)
				}
			}
		}
	}
	if len(t.names) == 1 {
		likely = t.names
	}
	for _, name := range likely {
		if t.column("district", name, true).size() > 0 {
			return name
		}
	}
	return ""
}
