package geojson

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/crs"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/lines"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

// file is a layer as it is being read.
type file struct {
	layer.Layer
	crs string
	// seen counts features of every kind.
	seen    int
	heights bool
	skips   layer.Tally
	// areas says that polygons are read, and lines skipped. rings then has the number of rings of each of a feature's polygons.
	areas bool
	rings map[*layer.Feature][]int
}

// object is a JSON object's members. GeoJSON allows any beside its own.
type object map[string]json.RawMessage

func decode(content []byte, areas bool) (*file, error) {
	if err := text.CheckDepth(content); err != nil {
		return nil, err
	}
	content = text.MendJSON(content)
	l := &file{areas: areas, rings: map[*layer.Feature][]int{}}
	stream := json.NewDecoder(bytes.NewReader(content))
	for {
		start := stream.InputOffset()
		var raw json.RawMessage
		err := stream.Decode(&raw)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, syntaxError(content, start)
		}
		if err := l.add(raw); err != nil {
			return nil, err
		}
	}
	if l.Skipped = l.skips.Sentences(); l.heights && !areas {
		l.Guessed = append(l.Guessed, "heights are ignored: lines meet wherever they share a vertex on the map")
	}
	return l, nil
}

// syntaxError scans the faulty value again, as a Decoder's offsets are not the file's.
func syntaxError(content []byte, start int64) error {
	err := json.Unmarshal(content[start:], new(json.RawMessage))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		start += max(syntax.Offset-1, 0)
	}
	return text.Errorf(text.LineAt(content, start), "not valid JSON: %w", err)
}

// members reads an object, with its names spelt by spell, and refuses a name that has two values.
func members(raw json.RawMessage, spell func(string) string) (object, error) {
	tokens := json.NewDecoder(bytes.NewReader(raw))
	if open, err := tokens.Token(); err != nil || open != json.Delim('{') {
		return nil, fmt.Errorf("%.40q is not a JSON object", raw)
	}
	o := object{}
	for tokens.More() {
		token, err := tokens.Token()
		var member json.RawMessage
		if err := cmp.Or(err, tokens.Decode(&member)); err != nil {
			return nil, err
		}
		name, _ := token.(string)
		name = spell(name)
		if earlier, ok := o[name]; ok && !bytes.Equal(earlier, member) {
			return nil, fmt.Errorf("%.40q is given twice", name)
		}
		o[name] = member
	}
	return o, nil
}

func fold(s string) string { return strings.ToLower(strings.TrimSpace(s)) }

func absent(raw json.RawMessage) bool { return len(raw) == 0 || string(raw) == "null" }

// scalar is a value as text, whether or not it was in quotes. It drops the padding of
// fixed-width tables, and the ".0" of ids that were stored as floats.
func scalar(raw json.RawMessage) string {
	var s string
	if absent(raw) || raw[0] == '"' && json.Unmarshal(raw, &s) == nil {
		return strings.TrimSpace(strings.TrimRight(s, "\x00"))
	}
	return strings.TrimSuffix(string(raw), ".0")
}

func each(raw json.RawMessage, name string, visit func(json.RawMessage) error) error {
	var list []json.RawMessage
	if json.Unmarshal(raw, &list) != nil {
		return fmt.Errorf("%q must be a list", name)
	}
	for _, item := range list {
		if err := visit(item); err != nil {
			return err
		}
	}
	return nil
}

// add takes a collection, a feature, a geometry or a list of them.
func (l *file) add(raw json.RawMessage) error {
	if raw[0] == '[' {
		return each(raw, "features", l.add)
	}
	var o object
	if !absent(raw) {
		var err error
		if o, err = members(raw, fold); err != nil {
			return fmt.Errorf("feature %d: %w", l.seen+1, err)
		}
	}
	if err := l.setCRS(o["crs"]); err != nil {
		return err
	}
	kind := fold(scalar(o["type"]))
	switch {
	case kind == "topology":
		return errors.New("this is TopoJSON: convert it with GDAL, as in: ogr2ogr -f GPKG streets.gpkg FILE.topojson")
	case strings.HasPrefix(scalar(o["geometrytype"]), "esri"):
		return errors.New("this mixes Esri JSON with GeoJSON: export the layer as one of them")
	case kind == "featurecollection" || kind == "" && o["features"] != nil:
		if about, _ := members(o["properties"], fold); scalar(o["exceededtransferlimit"]) == "true" ||
			scalar(about["exceededtransferlimit"]) == "true" {
			l.Guessed = append(l.Guessed, "the server cut this export short (exceededTransferLimit): streets may be missing")
		}
		return each(o["features"], "features", l.add)
	}
	l.seen++
	f := &layer.Feature{Number: l.seen, ID: scalar(o["id"])}
	if kind == "feature" || o == nil || kind == "" && o["geometry"] != nil {
		raw = o["geometry"]
	}
	if err := cmp.Or(setProperties(f, o["properties"]), l.addGeometry(f, raw)); err != nil {
		return fmt.Errorf("%s: %w", f, err)
	}
	if len(f.Parts) > 0 {
		l.Features = append(l.Features, f)
	}
	return nil
}

func setProperties(f *layer.Feature, raw json.RawMessage) error {
	// PHP writes an empty object as an empty list.
	if absent(raw) || string(raw) == "[]" {
		return nil
	}
	properties, err := members(raw, strings.TrimSpace)
	if err != nil {
		return fmt.Errorf("properties: %w", err)
	}
	f.Properties = make(map[string]layer.Value, len(properties))
	for name, member := range properties {
		// A null is kept as empty text, so that a flag may name a field that this export has left blank.
		f.Properties[name] = layer.Value{Text: scalar(member), Numeric: strings.ContainsAny(string(member[:1]), "-0123456789")}
	}
	return nil
}

func (l *file) setCRS(raw json.RawMessage) error {
	if absent(raw) {
		return nil
	}
	name := scalar(raw)
	if o, err := members(raw, fold); err == nil {
		about, _ := members(o["properties"], fold)
		name = cmp.Or(scalar(about["name"]), scalar(about["code"]), scalar(about["href"]), name)
	}
	if l.crs != "" && l.crs != name && !sameCRS(l.crs, name) {
		return fmt.Errorf("the file mixes the crs %.60q and %.60q: export it in one", l.crs, name)
	}
	l.crs = name
	return nil
}

func sameCRS(name, other string) bool {
	a, b := crs.Named(name), crs.Named(other)
	b.Name = a.Name
	return reflect.DeepEqual(a, b)
}

func (l *file) addGeometry(f *layer.Feature, raw json.RawMessage) error {
	const empty = "null or empty geometries"
	if absent(raw) {
		l.skips.Add(empty, f)
		return nil
	}
	o, err := members(raw, fold)
	if err := cmp.Or(err, l.setCRS(o["crs"])); err != nil {
		return fmt.Errorf("geometry: %w", err)
	}
	parts, name := o["coordinates"], "coordinates"
	var visit func(json.RawMessage) error
	kind := fold(scalar(o["type"]))
	if l.areas && kind != "geometrycollection" {
		return l.addArea(f, kind, parts)
	}
	switch kind {
	case "linestring":
		l.dropRing(f)
		return l.addLine(f, parts)
	case "multilinestring":
		l.dropRing(f)
		visit = func(part json.RawMessage) error { return l.addLine(f, part) }
	case "geometrycollection":
		parts, name = o["geometries"], "geometries"
		visit = func(part json.RawMessage) error { return l.addGeometry(f, part) }
	case "point", "multipoint":
		l.skips.Add("points, which are not streets", f)
		return nil
	case "polygon", "multipolygon":
		// Only a lone outline can be a road, such as a roundabout.
		var rings [][]json.RawMessage
		if kind == "polygon" {
			parts = slices.Concat([]byte("["), parts, []byte("]"))
		}
		if len(f.Parts) == 0 && len(f.Properties) > 0 && json.Unmarshal(parts, &rings) == nil && len(rings) == 1 && len(rings[0]) == 1 {
			f.Ring = true
			return l.addLine(f, rings[0][0])
		}
		l.skips.Add(polygons, f)
		return nil
	default:
		if len(o) > 0 {
			return fmt.Errorf("the type %.40q is not a GeoJSON geometry: export the layer as LineStrings", scalar(o["type"]))
		}
		l.skips.Add(empty, f)
		return nil
	}
	count := 0
	err = each(parts, name, func(part json.RawMessage) error { count++; return visit(part) })
	if count == 0 {
		l.skips.Add(empty, f)
	}
	return err
}

// dropRing forgets a polygon that has lines beside it in a GeometryCollection.
func (l *file) dropRing(f *layer.Feature) {
	if f.Ring {
		f.Ring, f.Parts = false, nil
		l.skips.Add(polygons, f)
	}
}

func (l *file) addLine(f *layer.Feature, raw json.RawMessage) error {
	var positions [][]json.RawMessage
	if json.Unmarshal(raw, &positions) != nil {
		return errors.New("a line's coordinates must be a list of positions, such as [[x, y], [x, y]]")
	}
	var line []contracts.Point
	for i, position := range positions {
		if len(position) < 2 {
			return fmt.Errorf("position %d needs both an x and a y", i+1)
		}
		var p contracts.Point
		for axis := range p {
			v, err := strconv.ParseFloat(scalar(position[axis]), 64)
			if err != nil || !(math.Abs(v) <= lines.MaxCoordinate) {
				return fmt.Errorf("position %d: %.40q is not a coordinate", i+1, position[axis])
			}
			p[axis] = v
		}
		l.heights = l.heights || len(position) > 2
		if len(line) == 0 || p != line[len(line)-1] {
			line = append(line, p)
		}
	}
	if len(line) < 2 {
		l.skips.Add(noLength, f)
		return nil
	}
	f.Parts = append(f.Parts, line)
	return nil
}

const (
	noLength = "lines of no length"
	polygons = "polygons, which are not centrelines"
)
