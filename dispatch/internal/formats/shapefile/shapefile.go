// Package shapefile reads Esri Shapefiles: the lines of the .shp, the properties of the .dbf, the projection
// of the .prj and the code page of the .cpg. It follows Esri's technical description of 1998.
package shapefile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/archive"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/crs"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/dataset"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

// Extensions is those of the files that are read.
var Extensions = []string{".shp", ".shx", ".dbf", ".prj", ".cpg"}

// files is a Shapefile's content by extension.
type files map[string][]byte

// Recognise reports whether data begins as a .shp does. So does a .shx.
func Recognise(data []byte) bool { return bytes.HasPrefix(data, []byte("\x00\x00\x27\x0a")) }

// Layers is the one layer of a .shp that came without its other files.
func Layers(shp []byte) ([]dataset.Source, error) {
	read := func() (*layer.Layer, crs.System, error) { return files{".shp": shp}.read(nil) }
	return []dataset.Source{{Name: "shapes", Shape: shapeOf(shp), Read: read}}, nil
}

// InArchive has a layer for each of an archive's .shp files. codePage is the one that the user named, or nil.
func InArchive(z *archive.Zip, shps []*archive.File, codePage encoding.Encoding) (sources []dataset.Source, err error) {
	for _, shp := range shps {
		header, err := shp.Start(headerBytes)
		if err != nil {
			return nil, err
		}
		name := shp.Name[:len(shp.Name)-len(".shp")]
		read := func() (*layer.Layer, crs.System, error) { return readZipped(z, name, codePage) }
		sources = append(sources, dataset.Source{Name: name, Shape: shapeOf(header), Size: shp.Size() - headerBytes, Read: read})
	}
	return sources, nil
}

func readZipped(z *archive.Zip, name string, codePage encoding.Encoding) (_ *layer.Layer, _ crs.System, err error) {
	set := files{}
	for _, extension := range Extensions {
		if file := z.Find(name + extension); file != nil {
			if set[extension], err = file.Read(); err != nil {
				return nil, crs.System{}, err
			}
		}
	}
	return set.read(codePage)
}

func (set files) read(codePage encoding.Encoding) (*layer.Layer, crs.System, error) {
	records, err := splitRecords(set[".shp"], set[".shx"])
	if err != nil {
		return nil, crs.System{}, err
	}
	var table *table
	if dbf, ok := set[".dbf"]; ok {
		if table, err = openTable(dbf, codePage, string(set[".cpg"])); err != nil {
			return nil, crs.System{}, fmt.Errorf("the .dbf: %w", err)
		}
		if table.count != len(records) {
			return nil, crs.System{}, fmt.Errorf("the .shp has %d shapes but the .dbf has %d rows, so they do not belong together: export the layer again", len(records), table.count)
		}
	}
	l, err := collect(records, table)
	if err != nil {
		return nil, crs.System{}, err
	}
	if table == nil {
		l.Warn("the Shapefile has no .dbf, so its streets have no names or directions: keep its files together, and upload them as one zip")
	} else if table.guess != "" {
		l.Guessed = append(l.Guessed, table.guess)
	}
	system, err := set.system()
	if err != nil {
		l.Warn(err.Error() + ", so the coordinates are judged by their range")
	}
	return l, system, nil
}

func collect(records [][]byte, table *table) (*layer.Layer, error) {
	var c dataset.Collector
	for i, record := range records {
		f := dataset.NewFeature(i + 1)
		if table != nil && table.isDeleted(i) {
			c.Skipped.Add("rows marked as deleted", f)
			continue
		}
		without, err := readShape(record, f, &c)
		if err == nil && table != nil {
			err = table.readRow(i, f)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f, err)
		}
		if err := c.Add(f, without); err != nil {
			return nil, err
		}
	}
	return c.Layer(), nil
}

func (set files) system() (crs.System, error) {
	prj, _, err := text.Decode(set[".prj"])
	if err == nil && strings.TrimSpace(string(prj)) == "" {
		return crs.System{}, errors.New("the Shapefile has no .prj")
	}
	system, err := crs.WKT(string(prj))
	if err != nil {
		return system, fmt.Errorf("the .prj %w", err)
	}
	return system, nil
}
