package formats_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/archive"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
)

// GDAL's ogr2ogr made these of town.geojson. The Shapefile is in state-plane feet and Windows-1250, beside
// railways and wards. The GeoPackage is in UTM, with curves, heights and measures.
var copies = []string{"feet.shp.zip", "utm.gpkg.gz", "town.kml", "mercator.esri.json", "town.xlsx", "town.geojson.bz2", "feet.geojson"}

func load(tb testing.TB, name string) []byte {
	tb.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// zipped takes names and contents in turn.
func zipped(t *testing.T, files ...string) []byte {
	t.Helper()
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for i := 0; i < len(files); i += 2 {
		file, err := w.Create(files[i])
		if err == nil {
			_, err = file.Write([]byte(files[i+1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return packed.Bytes()
}

// read takes options' names and values in turn.
func read(t *testing.T, data []byte, options ...string) (*importer.Result, error) {
	t.Helper()
	var opts importer.Options
	for i := 0; i < len(options); i += 2 {
		if err := opts.Set(options[i], options[i+1]); err != nil {
			t.Fatal(err)
		}
	}
	return importer.Read(data, opts)
}

// streets describes a network, with its places to a metre.
func streets(r *importer.Result, err error) string {
	if err != nil {
		return err.Error()
	}
	at := map[string]*contracts.Point{}
	for _, n := range r.Network.Nodes {
		at[n.ID] = n.At
	}
	var lines []string
	for _, e := range r.Network.Edges {
		lines = append(lines, fmt.Sprintf("%s %.5f %.5f %v %.0f %.3f", e.Name, *at[e.From], *at[e.To], e.OneWay, e.Cost, e.Demand))
	}
	return strings.Join(lines, "\n")
}

func TestEveryFormatGivesTheSameStreets(t *testing.T) {
	town := load(t, "town.geojson")
	want := streets(read(t, town))
	if !strings.HasPrefix(want, "Łąkowa [-75.16000 39.95000] [-75.15900 39.95000] true 85 1.234\n") {
		t.Fatal(want)
	}
	files := map[string][]byte{
		"kmz":            zipped(t, "doc.kml", string(load(t, "town.kml")), "files/icon.png", "\x89PNG"),
		"zipped GeoJSON": zipped(t, "readme.txt", "Streets", "data/town.geojson", string(town)),
	}
	for _, name := range copies {
		files[name] = load(t, name)
	}
	for name, data := range files {
		if got := streets(read(t, data)); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, want)
		}
		if need, err := formats.Memory(data); err != nil || need < int64(len(data)) {
			t.Errorf("%s: an upload would reserve %d bytes, %v", name, need, err)
		}
	}
}

func TestALooseShapefileIsFoundByAnyOfItsFiles(t *testing.T) {
	z, err := archive.OpenZip(load(t, "feet.shp.zip"))
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	for _, f := range z.Files {
		content, err := f.Read()
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, strings.ToUpper(filepath.Base(f.Name))), content, 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	want := streets(read(t, load(t, "town.geojson")))
	for _, name := range []string{"STREETS.SHP", "STREETS.DBF"} {
		if got := streets(importer.ReadFile(filepath.Join(folder, name), importer.Options{})); got != want {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestAProjectionCanBeGivenByItsCode(t *testing.T) {
	unlabelled := bytes.Replace(load(t, "feet.geojson"), []byte(`"crs"`), []byte(`"was"`), 1)
	if got, want := streets(read(t, unlabelled, "coordinates", "EPSG:2272")), streets(read(t, load(t, "town.geojson"))); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	got := streets(read(t, []byte("from,to\na,b\n"), "nodes", "node,x,y\na,500000,0\nb,500000,110530\n", "coordinates", "EPSG:32632"))
	if !strings.HasPrefix(got, " [9.00000 0.00000] [9.00000 1.00000]") {
		t.Errorf("a node list: got %s", got)
	}
}

const folders = `<kml><Document>
<Folder><name>Monday</name><Placemark><name>17</name>
<description><![CDATA[<table><tr><td>NAME</td><td>Ash &amp; Elm</td></tr><tr><td>ONEWAY</td><td>&lt;Null&gt;</td></tr></table>]]></description>
<LineString><coordinates>10, 50, 0 10.001, 50, 0</coordinates></LineString></Placemark></Folder>
<Folder><name>Tuesday</name><Placemark><LineString><coordinates>10.001,50 10.002,50</coordinates></LineString></Placemark></Folder>
<Folder><name>Rivers</name><Placemark><LineString><coordinates>11,50 11.1,50</coordinates></LineString></Placemark></Folder>
</Document></kml>`

func TestLayersAreChosenAndNamed(t *testing.T) {
	shapefiles := load(t, "feet.shp.zip")
	for _, c := range []struct {
		data        []byte
		options     []string
		edges       int
		first, note string
	}{
		{shapefiles, nil, 4, "Łąkowa", `"gis/streets" (lines) was read, and not "gis/railroads" (lines), "gis/wards" (polygons)`},
		{shapefiles, []string{"layer", "Railroads"}, 1, "", "Lambert conformal conic, in feet"},
		{shapefiles, []string{"layer", "railroads", "layer", "gis/streets.shp"}, 5, "", "null or empty geometries: 1"},
		{[]byte(folders), nil, 2, "Ash & Elm", `"Monday" (lines), "Tuesday" (lines) were read together, and not "Rivers"`},
	} {
		r, err := read(t, c.data, c.options...)
		if err != nil {
			t.Fatal(err)
		}
		if edges := r.Network.Edges; len(edges) != c.edges || edges[0].Name != c.first || !strings.Contains(strings.Join(r.Notes, "\n"), c.note) {
			t.Errorf("%v: got %+v, %q", c.options, edges, r.Notes)
		}
	}
}

func TestDistrictsComeFromGISFiles(t *testing.T) {
	for _, name := range []string{"feet.shp.zip", "utm.gpkg.gz"} {
		r, err := read(t, load(t, "town.geojson"), "districts", string(load(t, name)))
		if err != nil {
			t.Fatal(err)
		}
		if inHole, inWard := r.Network.Edges[0].District, r.Network.Edges[1].District; inHole != "" || inWard != "Outer" {
			t.Errorf("%s: got %q and %q", name, inHole, inWard)
		}
	}
}

const esriBend = `{"geometryType":"esriGeometryPolyline","exceededTransferLimit":true,"spatialReference":{"wkid":"25832"},
"features":[{"attributes":{"demand":NaN},"geometry":{"curvePaths":[[["500000",5500000,null],{"c":[[500100,5500000],[500050,5500050]]}]]}}]}`

func TestEsriCurvesAndShortExports(t *testing.T) {
	r, err := read(t, []byte(esriBend))
	if err != nil {
		t.Fatal(err)
	}
	if metres := r.Network.Edges[0].Cost; math.Abs(metres-50*math.Pi) > 1 || !strings.Contains(strings.Join(r.Warnings, ""), "cut this export short") {
		t.Errorf("got %.1f m, %q", metres, r.Warnings)
	}
}

func TestWhatIsNotReadIsNamed(t *testing.T) {
	gpkg, err := archive.Decompress(load(t, "utm.gpkg.gz"))
	if err != nil {
		t.Fatal(err)
	}
	for want, data := range map[string][]byte{
		"ox.load_graphml":         []byte(`<?xml version="1.0"?>` + "\n<graphml>"),
		"TopoJSON: convert it":    []byte(`{"type": "Topology"}`),
		"file geodatabase":        zipped(t, "city.gdb/a00000001.gdbtable", "", "metadata.xml", "<a/>"),
		"OpenDocument":            zipped(t, "META-INF/manifest.xml", "", "content.xml", "<a/>"),
		"old Excel workbook":      []byte("\xd0\xcf\x11\xe0\xa1"),
		"a web page":              []byte("<!DOCTYPE html><html>"),
		"archives inside it":      zipped(t, "inner.zip", "PK\x03\x04"),
		"--layer must name":       zipped(t, "a.csv", "", "b.csv", ""),
		"mostly padding":          zipped(t, "doc.kml", strings.Repeat(" ", 5<<20)),
		"zip archive is damaged":  load(t, "feet.shp.zip")[:900],
		"database is damaged":     gpkg[:len(gpkg)/2],
		"KML is damaged":          []byte(folders[:300]),
		"NetworkLink":             []byte("<kml><NetworkLink/></kml>"),
		`line 5: "10,001,50,0" i`: []byte(strings.Replace(folders, "10.001,50 ", "10,001,50,0 ", 1)),
		"no layer of lines":       []byte("<kml><Placemark><Point/></Placemark></kml>"),
	} {
		if _, err := read(t, data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	for name, want := range map[string]string{"feet.shp.zip": `the file has "gis/railroads"`, "town.geojson": "has no layers", "town.xlsx": "no sheet"} {
		if _, err := read(t, load(t, name), "layer", "roads"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}

func FuzzOpen(f *testing.F) {
	for _, name := range copies {
		f.Add(load(f, name))
	}
	f.Add([]byte(folders))
	f.Add([]byte(esriBend))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = formats.Memory(data)
		file, err := formats.Open(data, nil, nil)
		if err != nil {
			return
		}
		if d, err := file.Parse(draft.Options{}); err == nil && d.Network == nil {
			t.Error("neither a network nor an error")
		}
	})
}
