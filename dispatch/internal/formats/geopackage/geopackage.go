// Package geopackage reads the layers of features in an OGC GeoPackage.
package geopackage

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/crs"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/dataset"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/geopackage/sqlite"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
)

const maxLayers = 1000

// Recognise reports whether data is an SQLite file, as every GeoPackage is.
func Recognise(data []byte) bool { return sqlite.Recognise(data) }

type featureTable struct {
	db                *sqlite.DB
	name, column, srs string
}

// Layers lists the file's layers of features.
func Layers(data []byte) (sources []dataset.Source, err error) {
	db, err := sqlite.Open(data)
	if err != nil {
		return nil, err
	}
	if !db.Has("gpkg_geometry_columns") {
		return nil, errors.New("the file is an SQLite database, but no GeoPackage of features: if it is SpatiaLite, convert it with: ogr2ogr -f GPKG streets.gpkg FILE")
	}
	err = db.Scan("gpkg_geometry_columns", func(r sqlite.Row) error {
		if len(sources) == maxLayers {
			return fmt.Errorf("the GeoPackage has more than the limit of %d layers", maxLayers)
		}
		t := featureTable{db, r.Get("table_name"), r.Get("column_name"), r.Get("srs_id")}
		shape, size := t.survey(strings.ToUpper(r.Get("geometry_type_name")))
		sources = append(sources, dataset.Source{Name: t.name, Shape: shape, Size: size, Read: t.read})
		return nil
	})
	return sources, err
}

// survey counts the rows. A layer declared to hold any geometry is judged by its first rows.
func (t featureTable) survey(declared string) (shape dataset.Shape, size int64) {
	const judgedRows, countedRows = 1000, 100_000
	switch {
	case strings.HasSuffix(declared, "POINT"):
		return dataset.Points, 0
	case strings.HasSuffix(declared, "POLYGON") || strings.HasSuffix(declared, "SURFACE"):
		shape = dataset.Polygons
	case strings.HasPrefix(declared, "GEOM"):
		shape = dataset.Points
	default:
		shape = dataset.Lines
	}
	// An error only ends the count. It is met again if the layer is read.
	_ = t.db.Scan(t.name, func(r sqlite.Row) error {
		if size++; size == countedRows {
			return errors.ErrUnsupported
		}
		if size <= judgedRows && shape != dataset.Lines && strings.HasPrefix(declared, "GEOM") {
			if g, _ := readGeometry([]byte(r.Get(t.column))); len(g.lines) > 0 {
				shape = dataset.Lines
			} else if len(g.rings) > 0 {
				shape = dataset.Polygons
			}
		}
		return nil
	})
	return shape, size
}

func (t featureTable) read() (*layer.Layer, crs.System, error) {
	if !t.db.Has(t.name) {
		return nil, crs.System{}, errors.New("it is a view, or its table is missing: save it as a table with: ogr2ogr streets.gpkg FILE LAYER")
	}
	var c dataset.Collector
	number := 0
	err := t.db.Scan(t.name, func(r sqlite.Row) error {
		number++
		return t.add(&c, dataset.NewFeature(number), r)
	})
	if err != nil {
		return nil, crs.System{}, err
	}
	system, err := t.system()
	return c.Layer(), system, err
}

func (t featureTable) add(c *dataset.Collector, f *layer.Feature, r sqlite.Row) error {
	var blob []byte
	for i, v := range r.Values {
		switch column := r.Columns[i]; {
		case strings.EqualFold(column.Name, t.column):
			blob = v.Text
		case column.Key:
			f.ID = string(v.Text)
		case v.Numeric:
			dataset.SetNumber(f, column.Name, string(v.Text))
		case !v.Blob:
			dataset.SetText(f, column.Name, strings.ToValidUTF8(string(v.Text), "\ufffd"))
		}
	}
	g, err := readGeometry(blob)
	if err != nil {
		return fmt.Errorf("%s: %w", f, err)
	}
	if f.Parts, c.Heights = g.lines, c.Heights || g.heights; len(g.lines) == 0 {
		f.Parts, f.Ring = g.rings, true
	}
	if g.hasPoints {
		return c.Add(f, dataset.NotStreets)
	}
	return c.Add(f, dataset.NoGeometry)
}

// system prefers the layer's definition to its code, which is all that some programs write.
func (t featureTable) system() (system crs.System, err error) {
	if t.srs == "0" || t.srs == "-1" { // undefined
		return system, nil
	}
	err = t.db.Scan("gpkg_spatial_ref_sys", func(r sqlite.Row) error {
		if r.Get("srs_id") != t.srs {
			return nil
		}
		for _, column := range []string{"definition", "definition_12_063"} {
			if defined, err := crs.WKT(r.Get(column)); err == nil {
				system = defined
				return nil
			}
		}
		if code, err := strconv.Atoi(r.Get("organization_coordsys_id")); err == nil && !strings.EqualFold(r.Get("organization"), "NONE") {
			system = crs.Code(code)
		}
		return nil
	})
	return system, err
}
