// Package formats recognises a network file by its content, and finds the parser for it.
//
// Each format has a package below this one: osm, geojson, csv, carplib, roarnet and document.
// A parser returns a draft.Draft, which package complete turns into a valid network. The
// packages text, value, reach and fleet hold what they share. To add a format, write its
// Recognise and Parse, and list them here.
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
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/document"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/geojson"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/osm"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/roarnet"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// The names of the formats, as users see them.
const (
	Network = "network"
	CARPLIB = "carplib"
	Salt    = "salt"
	CSV     = "csv"
	GeoJSON = "geojson"
	OSM     = "osm"
)

// Format is one kind of file.
type Format struct {
	// Name is one of the constants above, and Title is for messages.
	Name, Title string
	recognise   func(content []byte) bool
	// Parse takes the content that Recognise returned.
	Parse func(content []byte, opts draft.Options) (*draft.Draft, error)
}

// IsStreetMap reports whether the format holds real streets, and is neither a benchmark nor a finished network.
func (f Format) IsStreetMap() bool { return f.Name != Network && f.Name != CARPLIB && f.Name != Salt }

// openStreetMap gets raw bytes, as it may be binary or declare its own encoding.
var openStreetMap = Format{OSM, "an OpenStreetMap extract", osm.Recognise, osm.Parse}

// textFormats get UTF-8 with "\n" line ends. They are tried in order.
var textFormats = []Format{
	{GeoJSON, "GeoJSON", geojson.Recognise, geojson.Parse},
	{Salt, "a salt-spreading instance (JSON)", roarnet.Recognise, roarnet.Parse},
	{Network, "a network document (JSON)", document.Recognise, parseDocument},
	{CARPLIB, "a CARP benchmark file", carplib.Recognise, carplib.Parse},
	{CSV, "a CSV edge list", csv.Recognise, csv.Parse},
}

// parseDocument validates the document as it stands, because no defaults are filled in for this format.
func parseDocument(content []byte, _ draft.Options) (*draft.Draft, error) {
	network, err := document.Parse(content)
	if err != nil {
		return nil, err
	}
	return &draft.Draft{Network: network, HasDemand: true}, network.Validate()
}

// Recognise returns a file's format, and its content as that format's parser wants it.
// codePage is the encoding that the user named, or nil. The notes say what was guessed.
func Recognise(data []byte, codePage encoding.Encoding) (f Format, content []byte, notes []string, err error) {
	if data, err = archive.Decompress(data); err != nil {
		return f, nil, nil, err
	}
	if archive.IsZip(data) {
		content, notes, err = List{Known: func(heading string) bool { return value.Role(heading) != "" }}.Unpack(data)
		return Format{CSV, "a workbook", nil, csv.Parse}, content, notes, err
	}
	if err := refuseBinary(data); err != nil {
		return f, nil, nil, err
	}
	if codePage != nil && bytes.Contains(data[:min(len(data), 32)], []byte("OSMHeader")) {
		notes = []string{"--encoding does not apply to a PBF file, which is always UTF-8"}
	} else if data, err = text.Recode(data, codePage); err != nil {
		return f, nil, nil, err
	}
	if openStreetMap.recognise(data) {
		return openStreetMap, data, notes, nil
	}
	if content, notes, err = text.Decode(data); err != nil {
		return f, nil, nil, err
	}
	if len(bytes.TrimSpace(content)) == 0 {
		return f, nil, nil, errors.New("the file is empty")
	}
	if err := refuseText(content); err != nil {
		return f, nil, nil, err
	}
	if text.IsJSON(content) {
		if err := text.CheckDepth(content); err != nil {
			return f, nil, nil, err
		}
	}
	var titles []string
	for _, f := range textFormats {
		if f.recognise(content) {
			if f.Name == GeoJSON || f.Name == Salt { // the network document is checked item by item
				err = text.CheckSubstance(content)
			}
			return f, content, notes, err
		}
		titles = append(titles, f.Title)
	}
	return f, nil, nil, fmt.Errorf("the format is not recognised: expected %s or %s", strings.Join(titles, ", "), openStreetMap.Title)
}
