package formats

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/archive"
)

// This file names the formats that are known but not read, each with a way to convert it.

// convert is advice for what GDAL reads. A GeoPackage keeps the layers, their projection and whole field names.
func convert(what, source string) string {
	return fmt.Sprintf("%s: convert it with GDAL, as in: ogr2ogr -f GPKG streets.gpkg %s", what, source)
}

var geodatabase = convert("an Esri file geodatabase", "FOLDER.gdb")

// binarySignatures are the first bytes of files.
var binarySignatures = []struct{ start, advice string }{
	{"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls), or one with a password: save it as .xlsx with no password, or as CSV"},
	{"\xfd7zXZ", "compressed with xz: unpack it with: xz -d FILE"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd: unpack it with: zstd -d FILE"},
	{"7z\xbc\xaf", "a 7-Zip archive: unpack it with: 7z x FILE"},
	{"Rar!\x1a", "a RAR archive: unpack it with: unrar x FILE"},
	{"%PDF-", "a PDF, which holds a picture of the data: ask for the file that it was made from"},
	{"fgb\x03", convert("FlatGeobuf", "FILE.fgb")},
	{"PAR1\x15", convert("Parquet", "FILE.parquet")},
	{"\x00\x01\x00\x00Standard ", convert("an Access database or Esri personal geodatabase", "FILE.mdb")},
	{"\xff\xe0\x04o5m", "OpenStreetMap's o5m: convert it with: osmium cat FILE.o5m -o streets.osm.pbf"},
	{"PMTiles\x03", "map tiles, whose streets are cut and simplified: use the data that they were made from"},
	{"AC10", "an AutoCAD drawing (.dwg): export the centrelines as a Shapefile, with their projection"},
}

// textSignatures match the first kilobytes of decoded text.
var textSignatures = []struct {
	pattern *regexp.Regexp
	advice  string
}{
	{regexp.MustCompile(`(?s)^\s*(<.*)?<graphml\b`), "GraphML: if osmnx saved it, convert it with: python -c " +
		`"import osmnx as ox; ox.save_graph_geopackage(ox.load_graphml('FILE.graphml'), 'streets.gpkg', directed=True)"`},
	{regexp.MustCompile(`(?s)^\s*\{.*"type"\s*:\s*"Topology"`), convert("TopoJSON", "FILE.topojson")},
	{regexp.MustCompile(`(?s)^\s*(<.*)?<gpx\b`), convert("GPX, which holds tracks and not a street map", "FILE.gpx tracks")},
	{regexp.MustCompile(`(?s)^\s*<.*opengis\.net/gml`), convert("GML", "FILE.gml")},
	{regexp.MustCompile(`(?s)^\s*<.*urn:schemas-microsoft-com:office:spreadsheet`), "an Excel 2003 XML workbook: save it as .xlsx or CSV"},
	{regexp.MustCompile(`(?is)^\s*<(!doctype html|html)\b`), "a web page: download the data itself, not the page that links to it"},
	{regexp.MustCompile(`(?i)^\s*!table\s+!version`), convert("a MapInfo table", "FILE.tab")},
	{regexp.MustCompile(`(?i)^\s*version\s+\d+\s+charset\s`), convert("MapInfo's MIF", "FILE.mif")},
	{regexp.MustCompile(`^\s*(999\n.*\n\s*)?0\nSECTION\n`), convert("a DXF drawing", "FILE.dxf -a_srs EPSG:CODE")},
	{regexp.MustCompile(`^\s*\{\s*"error"\s*:\s*\{`), "a server's error message: download the data again"},
	{regexp.MustCompile(`^\s*(PROJCS|GEOGCS)\[`), "a Shapefile's projection (.prj): give the .shp, or a zip of all its files"},
}

// archivedFormats go by the end of the name of any file in a zip.
var archivedFormats = []struct{ end, advice string }{
	{".gdbtable", geodatabase + " (unpack it first)"},
	{".tab", convert("a MapInfo table", "FILE.tab") + " (unpack it first)"},
	{".gml", convert("GML", "FILE.gml") + " (unpack it first)"},
	{"workbook.bin", "a binary Excel workbook (.xlsb): save it as .xlsx or CSV"},
	{"meta-inf/manifest.xml", "an OpenDocument file (.ods): save it as .xlsx or CSV"},
	{".iwa", "a Numbers document: export it as .xlsx or CSV"},
	{"word/document.xml", "a Word document: copy its table to a spreadsheet"},
}

func notRead(advice string) error {
	return fmt.Errorf("the format is not read: the file is %s", advice)
}

func refuseBinary(data []byte) error {
	const tarMagicAt = 257
	for _, s := range binarySignatures {
		// The zero byte tells a drawing from a table whose first cell is AC10.
		if bytes.HasPrefix(data, []byte(s.start)) && (s.start != "AC10" || len(data) > 6 && data[6] == 0) {
			return notRead(s.advice)
		}
	}
	if len(data) > tarMagicAt && bytes.HasPrefix(data[tarMagicAt:], []byte("ustar")) && data[tarMagicAt-1] == 0 {
		return notRead("a tar archive: unpack it with: tar xf FILE")
	}
	return nil
}

func refuseText(content []byte) error {
	for _, s := range textSignatures {
		if s.pattern.Match(content[:min(len(content), 4096)]) {
			return notRead(s.advice)
		}
	}
	return nil
}

func refuseArchive(z *archive.Zip) error {
	for _, format := range archivedFormats {
		for _, f := range z.Files {
			if strings.HasSuffix(strings.ToLower(f.Name), format.end) {
				return notRead(format.advice)
			}
		}
	}
	return nil
}
