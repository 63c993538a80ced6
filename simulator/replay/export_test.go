package replay

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
)

func serviceRecord(r *Recording) string {
	var text strings.Builder
	must(0, r.WriteService(&text))
	return text.String()
}

func TestServiceRecord(t *testing.T) {
	want := "\ufeff" + `shift,task,street,from,to,added,status,reason,expected_demand,served,passes,route_failures,vehicles,ended,ended_at,ended_local,district,carried_over,estimated,weighbridge,corrections,skips,skipped_by,skip_reasons,vehicle_names
tue,ab,Große Straße,a,b,false,done,,4,5.53997,1,0,v1,5,2026-12-21T03:01:00Z,,,false,false,false,0,0,,,
tue,bc,"'=SUM(1,2)",b,c,false,done,,3,3.177496,1,0,v1,11,2026-12-21T03:01:00Z,,,false,false,false,0,0,,,
tue,cd,"Mill <Lane> & ""Yard""",c,d,false,done,,17,12.473882,2,1,v1 v3,57.199013,2026-12-21T03:01:03Z,,,false,false,false,0,0,,,
tue,de,,d,e,false,done,,3,2.551419,1,0,v3,62.199013,2026-12-21T03:01:03Z,,,false,false,false,0,0,,,
tue,ef,,e,f,false,done,,3,2.191176,1,0,v2,10,2026-12-21T03:01:00Z,,,false,false,false,0,0,,,
tue,af,,a,f,false,done,,2,2.370406,1,0,v2,4,2026-12-21T03:00:59Z,,,false,false,false,0,0,,,
tue,be,,b,e,false,not_served,street_closed,2,0,0,0,,,,,,false,false,false,0,0,,,
tue,de:back,,d,e,false,done,,3,2.65942,1,0,v2,15,2026-12-21T03:01:00Z,,,false,false,false,0,0,,,
tue,ae,,a,e,true,done,,2,2.5,1,0,v2,27.430726,2026-12-21T03:01:01Z,,,false,false,false,0,0,,,
`
	if diff := cmp.Diff(want, serviceRecord(must(ReadFile(fixture)))); diff != "" {
		t.Error(diff)
	}
}

func TestAShiftCutShortHasPartServedStreets(t *testing.T) {
	r := must(readBytes(t, firstLines(16)))
	if text := serviceRecord(r); r.Finished() || !strings.Contains(text, ",c,d,false,part_served,,17,10,1,1,v1,,,,,false,false,false,0,0,,,\n") {
		t.Errorf("got %s", text)
	}
	cd, _ := r.Graph().FindTask("cd")
	demands := r.Demands()
	if len(demands) != 6 || demands[2] != (Demand{Task: cd, Amount: 10, AtLeast: true}) {
		t.Errorf("got %+v, want five demands, and cd as at least 10", demands)
	}
}

// v2 serves three streets, drives one back to serve the added task, and breaks down two further on.
var routeOfV2 = []contracts.Point{
	{0, 54.8}, {-0.00000001, 54.8003}, {-0.0002, 54.8006}, {0, 54.801}, {0.001, 54.801}, {0.002, 54.801},
	{0.001, 54.801}, {0, 54.8}, {0.001, 54.801}, {0.002, 54.801},
}

func TestGeoJSON(t *testing.T) {
	// The street is turned round, so that v2 drives against its shape.
	r := must(readBytes(t, edited(t, `"id":"af","from":"a","to":"f"`, `"id":"af","from":"f","to":"a"`,
		`[[-1e-8,54.8003],[-0.0002,54.8006]]`, `[[-0.0002,54.8006],[-1e-8,54.8003]]`)))
	var text bytes.Buffer
	must(0, r.WriteGeoJSON(&text))
	var got struct {
		Type     string
		Features []struct {
			Geometry   struct{ Coordinates []contracts.Point }
			Properties struct{ Vehicle, Action, Task string }
		}
	}
	must(0, json.Unmarshal(text.Bytes(), &got))
	points, actions := routeOfV2[:1:1], []string{got.Type}
	for _, f := range got.Features {
		if f.Properties.Vehicle == "v2" {
			points, actions = append(points, f.Geometry.Coordinates[1:]...), append(actions, f.Properties.Action+" "+f.Properties.Task)
		}
	}
	want := []string{"FeatureCollection", "serve af", "serve ef", "serve de:back", "deadhead ", "serve ae", "deadhead "}
	if diff := cmp.Diff(want, actions) + cmp.Diff(routeOfV2, points); diff != "" {
		t.Error(diff)
	}
}

func TestGPX(t *testing.T) {
	var text bytes.Buffer
	must(0, must(ReadFile(fixture)).WriteGPX(&text, "v2", "v3"))
	var got struct {
		Tracks []struct {
			Points []struct {
				Lat  float64 `xml:"lat,attr"`
				Lon  float64 `xml:"lon,attr"`
				Name string  `xml:"name"`
			} `xml:"trkseg>trkpt"`
		} `xml:"trk"`
	}
	must(0, xml.Unmarshal(text.Bytes(), &got))
	var points []contracts.Point
	for _, p := range got.Tracks[0].Points {
		points = append(points, contracts.Point{p.Lon, p.Lat})
	}
	if diff := cmp.Diff(routeOfV2, points); diff != "" {
		t.Error(diff)
	}
	if name := got.Tracks[1].Points[5].Name; name != `Mill <Lane> & "Yard"` || strings.Contains(text.String(), "e-08") {
		t.Errorf("the street is %q, or a place has an exponent:\n%s", name, &text)
	}
}

func TestRoutesNeedLongitudes(t *testing.T) {
	r := must(readBytes(t, edited(t, `"lonlat"`, `"plane"`)))
	for _, err := range []error{r.WriteGeoJSON(io.Discard), r.WriteGPX(io.Discard, "v1")} {
		if err == nil || !strings.Contains(err.Error(), "no longitudes and latitudes") {
			t.Errorf("got %v", err)
		}
	}
}
