package importer_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
)

func districtsOf(r *importer.Result) string {
	var list []string
	for _, e := range r.Network.Edges {
		list = append(list, e.ID+"="+e.District)
	}
	return strings.Join(list, " ")
}

func TestDistrictsFromFields(t *testing.T) {
	line := func(id, properties string, x int) string {
		return fmt.Sprintf(`{"type":"Feature","id":%q,"properties":{%s},"geometry":{"type":"LineString","coordinates":[[10.00%d,50],[10.00%d,50]]}}`, id, properties, x, x+1)
	}
	for _, c := range []struct {
		content, want string
		options       []string
	}{
		{"id,from,to,length,Collection Day\na,1,2,5, Tue\nb,2,3,5,n/a\n", "a=Tue b=", nil},
		{"id,from,to,length,zone,crew\na,1,2,5,N,7.0\nb,2,3,5,N,8\n", "a=7 b=8", []string{"field=district=crew"}},
		{"id,from,to,length,zone\na,1,2,5,N\n", "a=", []string{"field=district=-"}},
		{line("a", `"DISTRICT":3.0`, 1) + line("b", `"DISTRICT":null`, 2), "a=3 b=", nil},
		{line("a", `"crew":"Su\u0308d"`, 1), "a=Süd", []string{"field=district=crew"}},
	} {
		if got := districtsOf(mustRead(t, c.content, c.options...)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.content, got, c.want)
		}
	}
}

func ring(west, east, half float64) string {
	return fmt.Sprintf("[[%[1]v,%[3]v],[%[2]v,%[3]v],[%[2]v,%[4]v],[%[1]v,%[4]v],[%[1]v,%[3]v]]", west, east, 50-half, 50+half)
}

func area(properties, kind, coordinates string) string {
	return fmt.Sprintf(`{"type":"Feature","properties":{%s},"geometry":{"type":%q,"coordinates":%s}}`, properties, kind, coordinates)
}

func TestDistrictsFromPolygons(t *testing.T) {
	// West has a hole around ab, and a third of cd. East is in two parts.
	polygons := "districts=" + area(`"NAME":"West","crew":1`, "Polygon", "["+ring(9.98, 10.023, 0.02)+","+ring(9.9999, 10.0101, 0.01)+"]") +
		area(`"NAME":"East","crew":2`, "MultiPolygon", "[["+ring(10.023, 10.03, 0.02)+"],["+ring(10.04, 10.06, 0.02)+"]]") +
		area(`"NAME":"Sea","crew":3`, "Polygon", "["+ring(11, 12, 0.02)+"]")
	got := mustRead(t, village, places, polygons)
	if diff := cmp.Diff("isle= in=West ab= bc=West cd=East de= out=East", districtsOf(got)); diff != "" {
		t.Error(diff)
	}
	for _, want := range []string{`property "NAME"`, "leaves out: 3 (isle, ab, de)", "the first: 1 (cd)", "no street to serve: 1 (Sea)"} {
		if notes := strings.Join(got.Notes, "\n"); !strings.Contains(notes, want) {
			t.Errorf("no %q in %s", want, notes)
		}
	}
	if got := districtsOf(mustRead(t, village, places, polygons, "district-field=Crew")); !strings.Contains(got, "bc=1 cd=2") {
		t.Errorf("got %s", got)
	}
}

func TestDriveSpeedMakesEveryCostATime(t *testing.T) {
	const document = `{"format":"arcfleet.network/1","cost_unit":"km","depot":"a","capacity":9,"shift_length":100,
		"refill_sites":[{"node":"b","cost":3}],"vehicles":[{"id":"v","shift_length":50,"break":{"length":4,"earliest":10,"latest":20}}],
		"nodes":[{"id":"a"},{"id":"b"}],"edges":[{"id":"e","from":"a","to":"b","cost":1,"cost_sd":0.1,"required":true,"serve_cost":2,"demand":1}],
		"turns":[{"from":"e","via":"b","to":"e","cost":0.5}],"turn_costs":{"nearside":0.01,"offside":0.02,"u_turn":0.3}}`
	n := mustRead(t, document, "drive-speed=36").Network
	e, v := n.Edges[0], n.Vehicles[0]
	got := fmt.Sprintln(n.CostUnit, e.Cost, *e.CostSD, *e.ServeCost, n.Turns[0].Cost, *n.TurnCosts, n.RefillSites[0].Cost, n.ShiftLength, v.ShiftLength, v.Break)
	if want := "s 100 10 200 50 {1 2 30} 300 10000 5000 {400 1000 2000}\n"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	n = mustRead(t, village, places, "drive-speed=20 MPH", "serve-speed=1m/s", "shift-length=8 hours").Network
	if e := n.Edges[2]; math.Abs(e.Cost-55.9234) > 1e-9 || *e.ServeCost != 500 || n.ShiftLength != 28800 || n.TurnCosts.UTurn != 120 {
		t.Errorf("got %+v of %+v", e, n)
	}
}

func TestBreaksAsPeopleWriteThem(t *testing.T) {
	want := contracts.Break{Length: 1800, Earliest: 10800, Latest: 16200}
	for _, options := range [][]string{
		{"break=30m"},
		{"break=0:30", "break-latest=4h30"},
		{"fleet=id,break_length,break_earliest,break_latest\na,30 min,3h,4:30\nb,1800,03:00:00,4.5 hours\n"},
		{"fleet=id;Break (minutes);Break earliest (h);Break latest (h)\na;30;3;4,5\n"},
		{"fleet=id,lunch\na,\nb,30 Mins\n", "break=30m", "break-earliest=3h"},
		{`fleet=[{"id":"a","break":{"length":"30m","earliest":10800,"latest":"4h 30m"}},{"id":"b","break_min":30}]`},
	} {
		n := mustRead(t, village, append(options, "drive-speed=30")...).Network
		fleet := n.Vehicles
		if len(fleet) == 0 && n.Break != want {
			t.Errorf("%q: the network has %+v", options, n.Break)
		}
		for _, v := range fleet {
			if v.Break != want {
				t.Errorf("%q: %s has %+v", options, v.ID, v.Break)
			}
		}
	}
	if v := mustRead(t, village, "drive-speed=30", "break=30m", "fleet=id,break\na,0\n").Network.Vehicles[0]; v.Break != (contracts.Break{}) || !v.NoBreak {
		t.Errorf("a break of 0 gives %+v", v)
	}
}

func TestBadDistrictsSpeedsAndBreaks(t *testing.T) {
	square := "[" + ring(9, 11, 1) + "]"
	for want, options := range map[string][]string{
		"have no coordinates":         {"districts=" + area(`"name":"A"`, "Polygon", square)},
		"is not GeoJSON":              {places, "districts=a,b"},
		"holds no Polygons":           {places, "districts=" + area(`"name":"A"`, "Point", "[10,50]")},
		"no street lies in any":       {places, "districts=" + area(`"name":"A"`, "Polygon", "["+ring(1, 2, 1)+"]")},
		"WGS 84":                      {places, "districts=" + area(`"name":"A"`, "Polygon", "["+ring(5e5, 6e5, 1)+"]")},
		"--district-field must say":   {places, "districts=" + area(`"a":1,"b":2`, "Polygon", square)},
		`feature 2 has no "name"`:     {places, "districts=" + area(`"name":"A"`, "Polygon", square) + area(`"name":null`, "Polygon", square)},
		"use --field district=NAME":   {"district-field=crew"},
		"is not a speed":              {"drive-speed=20 knots"},
		"needs --drive-speed":         {"serve-speed=5"},
		"times with --drive-speed":    {"break=30m"},
		"has no length":               {"drive-speed=30", "break-latest=4h"},
		"is before its earliest":      {"drive-speed=30", "break=30m", "break-earliest=5h", "break-latest=4h"},
		"is not a time of day":        {"drive-speed=30", "fleet=id,shift_length,break,break_earliest\na,8h,30m,11:30\n"},
		"line 2: the break's length:": {"drive-speed=30", "fleet=id,break\na,half an hour\n"},
	} {
		if _, err := read(village, options...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", options, err, want)
		}
	}
	if _, err := read("from,to,time_min\na,b,2\n", "drive-speed=30"); err == nil || !strings.Contains(err.Error(), "already times") {
		t.Errorf("got %v", err)
	}
}
