package crs

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
)

// figure is a place as PROJ 9.9's cs2cs projects it, with the system's code and its WKT from projinfo.
// Metres is the tolerance, which is wider where several shifts of the datum are in use.
type figure struct {
	Names    []string
	At, Want contracts.Point
	Metres   float64
}

func figures(tb testing.TB) (all []figure) {
	tb.Helper()
	data, err := os.ReadFile("testdata/proj.json")
	if err == nil {
		err = json.Unmarshal(data, &all)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return all
}

func convert(s System, p contracts.Point) (*layer.Layer, contracts.Point, error) {
	l := &layer.Layer{Features: []*layer.Feature{{Number: 1, Parts: [][]contracts.Point{{p}}}}}
	err := s.Apply(l, "")
	return l, l.Features[0].Parts[0][0], err
}

func TestPlacesAgreeWithPROJ(t *testing.T) {
	for _, f := range figures(t) {
		for _, name := range f.Names {
			l, got, err := convert(Named(name), f.At)
			off := 111_195 * math.Hypot((got[0]-f.Want[0])*math.Cos(got[1]*degree), got[1]-f.Want[1])
			if err != nil || !(off <= f.Metres) || l.Coordinates != contracts.LonLat || len(l.Guessed) > 1 {
				t.Errorf("%s as %.40s: %v is %.3f m off, %v %q", f.Names[0], name, got, off, err, l.Guessed)
			}
		}
	}
}

func TestCodesAreFoundInNames(t *testing.T) {
	for _, name := range []string{
		"2272", "epsg:2272", "urn:ogc:def:crs:EPSG::2272", "urn:ogc:def:crs:EPSG:6.18.3:2272", "http://www.opengis.net/def/crs/EPSG/0/2272",
		"urn:ogc:def:crs,crs:EPSG::2272,crs:EPSG::6360", "http://spatialreference.org/ref/epsg/2272/proj4/",
	} {
		if got := Named(name); got.projection != Code(2272).projection {
			t.Errorf("%s: got %+v", name, got.projection)
		}
	}
}

func TestWhatCannotBeConvertedIsSaid(t *testing.T) {
	const unknownDatum = `GEOGCS["Old",DATUM["Forgotten",SPHEROID["Bessel",6377397.155,299.15]]]`
	for _, c := range []struct {
		name, want  string
		at          contracts.Point
		coordinates contracts.Coordinates
		unit        float64
	}{
		{"EPSG:5514", "is not converted", contracts.Point{-743e3, -1043e3}, contracts.Plane, 1},
		{`LOCAL_CS["Site",UNIT["foot",0.3048]]`, "in feet", contracts.Point{3, 4}, contracts.Plane, 0.3048},
		{"EPSG:27700", "from their range", contracts.Point{-1, 50}, contracts.LonLat, 0},
		{unknownDatum, "no known shift", contracts.Point{10, 50}, contracts.LonLat, 0},
	} {
		l, got, err := convert(Named(c.name), c.at)
		if err != nil || got != c.at || l.Coordinates != c.coordinates || l.MetresPerUnit != c.unit || !strings.Contains(strings.Join(l.Guessed, "\n"), c.want) {
			t.Errorf("%s: got %v, %+v, %v", c.name, got, l, err)
		}
	}
	if _, _, err := convert(Code(27700), contracts.Point{4e7, 5e7}); err == nil || !strings.Contains(err.Error(), "is not a place") {
		t.Errorf("got %v", err)
	}
}

func FuzzWKT(f *testing.F) {
	for _, figure := range figures(f) {
		f.Add(figure.Names[len(figure.Names)-1], figure.At[0], figure.At[1])
	}
	f.Fuzz(func(t *testing.T, name string, x, y float64) {
		at := contracts.Point{x, y}
		if _, got, err := convert(Named(name), at); err == nil && !math.IsNaN(x+y) && got != at && !(math.Abs(got[0]) <= 180 && math.Abs(got[1]) <= 90) {
			t.Errorf("got %v", got)
		}
	})
}
