// Package formats recognises a network file by its content, and finds the parser for it.
//
// Each format has a package below this one. A parser returns a draft.Draft, which package complete
// turns into a valid network. The readers of GIS files (shapefile, geopackage, kml and esri) instead list
// their layers: package dataset chooses among them, crs converts the projection, and lines makes the
// draft. To add a format, write its Recognise and its Parse or Layers, and list them here.
package formats

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/archive"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/carplib"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/csv"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/dataset"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/document"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/esri"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/geojson"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/geopackage"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/kml"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/lines"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/osm"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/roarnet"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/shapefile"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

// The names of the formats, as users see them.
const (
	Network    = "network"
	CARPLIB    = "carplib"
	Salt       = "salt"
	CSV        = "csv"
	GeoJSON    = "geojson"
	OSM        = "osm"
	Shapefile  = "shapefile"
	GeoPackage = "geopackage"
	KML        = "kml"
	EsriJSON   = "esri-json"
)

// Format is one kind of file.
type Format struct {
	// Name is one of the constants above, and Title is for messages.
	Name, Title string
	recognise   func(content []byte) bool
	// A format has either parse or layers.
	parse  func(content []byte, opts draft.Options) (*draft.Draft, error)
	layers func(content []byte) ([]dataset.Source, error)
}

// IsStreetMap reports whether the format holds real streets, and is neither a benchmark nor a finished network.
func (f Format) IsStreetMap() bool { return f.Name != Network && f.Name != CARPLIB && f.Name != Salt }

// OptionsOf names the format whose options this one takes. Every GIS file takes GeoJSON's.
func (f Format) OptionsOf() string {
	if f.layers != nil {
		return GeoJSON
	}
	return f.Name
}

var (
	// OpenStreetMap gets raw bytes, as it may be binary or declare its own encoding.
	osmFormat        = Format{OSM, "an OpenStreetMap extract", osm.Recognise, osm.Parse, nil}
	shapefileFormat  = Format{Shapefile, "a Shapefile", shapefile.Recognise, nil, shapefile.Layers}
	geoPackageFormat = Format{GeoPackage, "a GeoPackage", geopackage.Recognise, nil, geopackage.Layers}
	kmlFormat        = Format{KML, "KML", kml.Recognise, nil, kml.Layers}
	workbookFormat   = Format{CSV, "an xlsx workbook", nil, csv.Parse, nil}
)

// textFormats get UTF-8 with "\n" line ends. They are tried in order.
var textFormats = []Format{
	kmlFormat,
	{EsriJSON, "Esri JSON", esri.Recognise, nil, esri.Layers},
	{GeoJSON, "GeoJSON", geojson.Recognise, geojson.Parse, nil},
	{Salt, "a salt-spreading instance (JSON)", roarnet.Recognise, roarnet.Parse, nil},
	{Network, "a network document (JSON)", document.Recognise, parseDocument, nil},
	{CARPLIB, "a CARP benchmark file", carplib.Recognise, carplib.Parse, nil},
	{CSV, "a CSV edge list", csv.Recognise, csv.Parse, nil},
}

// parseDocument validates the document as it stands, because no defaults are filled in for this format.
func parseDocument(content []byte, _ draft.Options) (*draft.Draft, error) {
	network, err := document.Parse(content)
	if err != nil {
		return nil, err
	}
	return &draft.Draft{Network: network, HasDemand: true}, network.Validate()
}

// File is a file whose format is known.
type File struct {
	Format
	// Notes says what was guessed in opening it.
	Notes []string
	// A file has either content for its format's parser, or sources.
	content []byte
	sources []dataset.Source
	// wanted is the values of --layer that are still to be applied.
	wanted []string
}

// Open unpacks a file and recognises its format. codePage is the encoding that the user named, or nil.
// layers is the values of --layer: layers, a workbook's sheet or a file in a zip archive.
func Open(data []byte, codePage encoding.Encoding, layers []string) (*File, error) {
	data, err := archive.Decompress(data)
	if err != nil {
		return nil, err
	}
	if archive.IsZip(data) {
		return openZip(data, codePage, layers)
	}
	f, err := openUnpacked(data, codePage)
	if err != nil {
		return nil, err
	}
	if f.wanted = layers; len(layers) > 0 && f.layers == nil {
		return nil, fmt.Errorf("--layer does not apply to %s, which has no layers", f.Title)
	}
	return f, nil
}

func openUnpacked(data []byte, codePage encoding.Encoding) (f *File, err error) {
	if f, err = recognise(data, codePage); err == nil && f.layers != nil {
		f.sources, err = f.layers(f.content)
	}
	return f, err
}

func recognise(data []byte, codePage encoding.Encoding) (f *File, err error) {
	if err := refuseBinary(data); err != nil {
		return nil, err
	}
	for _, format := range []Format{shapefileFormat, geoPackageFormat} {
		if format.recognise(data) {
			return &File{Format: format, content: data}, nil
		}
	}
	var notes []string
	if codePage != nil && bytes.Contains(data[:min(len(data), 32)], []byte("OSMHeader")) {
		notes = []string{"--encoding does not apply to a PBF file, which is always UTF-8"}
	} else if data, err = text.Recode(data, codePage); err != nil {
		return nil, err
	}
	if osmFormat.recognise(data) {
		return &File{Format: osmFormat, Notes: notes, content: data}, nil
	}
	return recogniseText(data)
}

func recogniseText(data []byte) (*File, error) {
	content, notes, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	if len(bytes.TrimSpace(content)) == 0 {
		return nil, errors.New("the file is empty")
	}
	if text.IsJSON(content) {
		if err := text.CheckDepth(content); err != nil {
			return nil, err
		}
	}
	if err := refuseText(content); err != nil && !kmlFormat.recognise(content) {
		return nil, err
	}
	titles := []string{osmFormat.Title, shapefileFormat.Title, geoPackageFormat.Title}
	for _, f := range textFormats {
		if f.recognise(content) {
			if f.Name == GeoJSON || f.Name == Salt || f.Name == EsriJSON { // the network document is checked item by item
				err = text.CheckSubstance(content)
			}
			return &File{Format: f, Notes: notes, content: content}, err
		}
		titles = append(titles, f.Title)
	}
	return nil, fmt.Errorf("the format is not recognised: expected %s or %s", strings.Join(titles, ", "), workbookFormat.Title)
}

// Parse reads the file's streets.
func (f *File) Parse(opts draft.Options) (*draft.Draft, error) {
	if f.layers == nil {
		return f.parse(f.content, opts)
	}
	l, err := dataset.Read(f.sources, dataset.Lines, f.wanted, opts.Coordinates)
	if err != nil {
		return nil, err
	}
	return lines.Build(l, opts)
}
