package importer_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
)

func caseFile(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", "cases", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// figures describes a network that has the default demand, which is a tenth of the metres to serve.
func figures(r *importer.Result) string {
	var tasks, oneWay, limited int
	var demand, cost float64
	for _, e := range r.Network.Edges {
		if demand, cost = demand+e.Demand, cost+e.Cost; e.Required {
			tasks++
		}
		if e.OneWay {
			oneWay++
		}
		if e.Limits() != (contracts.Limits{}) {
			limited++
		}
	}
	return fmt.Sprintf("%d junctions, %d streets, %d tasks, %d one-way, %d limited, %d unreachable, %.0f metres, cost %.0f %s, shift %g,",
		len(r.Network.Nodes), len(r.Network.Edges), tasks, oneWay, limited, len(r.Unreachable), 10*demand, cost, r.Network.CostUnit, r.Network.ShiftLength)
}

func TestFilesAsCouncilsHaveThem(t *testing.T) {
	const block = "4 junctions, 4 tasks, 0 one-way, 0 unreachable, 399 metres"
	for _, c := range []struct{ file, option, want, note string }{
		{"overpass-turbo.geojson", "", "3 streets, 3 tasks, 2 one-way, 499 metres", "highway=steps"},
		{"overpass-turbo.geojson", "roads=tertiary", "3 streets, 2 tasks, 399 metres", "access=no"},
		{"roundabout-polygon.geojson", "", "5 tasks, 3 one-way, 0 unreachable", ""},
		{"osmnx-saved.osm", "", "3 tasks", "repeat another"},
		{"osmnx-edges.geojson", "", block, "joined with it: 4"},
		{"bridge-zlevel.geojson", "", "6 junctions, 5 streets", "F_ZLEV"},
		{"crossing-grid.geojson", "", "3 unreachable", "cross without meeting, as at a bridge: 4"},
		{"crossing-grid.geojson", "join-crossings=true", "12 junctions, 12 streets, 0 unreachable", ""},
		{"t-junction.csv", "snap=1", "3 streets, 0 unreachable", ""},
		{"cross-street-names.csv", "", block, "cross streets"},

		{"oneway-directionality.geojson", "", "4 streets, 2 one-way", "one_way=DIRECTIONALITY"},
		{"oneway-sens-cir.geojson", "", "4 streets, 2 one-way", "one_way=SENS_CIR"},
		{"oneway-traffic-flow.geojson", "", "4 streets, 1 one-way", "one_way=TRAFFIC_FLOW"},
		{"oneway-trafdir.geojson", "", "3 streets, 2 one-way", "closed to vehicles"},
		{"oneway-reversible.geojson", "", "3 streets, 1 one-way", "changes with the time"},
		{"oneway-012.geojson", "values=one_way:2=backward", "4 streets, 2 one-way", ""},
		{"oneway-ftb.osm", "", "2 one-way", ""},
		{"pgrouting-reverse-cost.csv", "", "4 streets, 2 one-way", "reverse_cost"},
		{"osm4routing-edges.csv", "", "2 streets, 1 one-way", "closed to vehicles"},
		{"osm2pgrouting-ways.csv", "", "4 streets, 1 one-way, 400 metres, cost 400 m", "in degrees"},

		{"feet-no-crs.geojson", "", "400 metres, cost 400 m", "Length_ft"},
		{"feet-wkt.csv", "coordinates=feet", "400 metres, cost 400 m", ""},
		{"mercator-no-crs.geojson", "", block, "web Mercator"},
		{"plane-length-miles.csv", "", "400 metres", "is in mi"},
		{"block.geojson", "shift-length=8h", "cost 48 s, shift 28800", "--drive-speed"},

		{"access.osm", "roads=all", "6 tasks", "--allow private would serve: 1"},
		{"access.osm", "allow=private,hgv", "8 tasks", ""},
		{"bollard.osm", "", "4 junctions, 3 streets", "bollards"},
		{"limits.osm", "", "6 limited", "conditional rules on ways"}, // the seventh holds only at night
		{"limits.osm", "", "6 limited", "size alone, obeyed as limits: 1 (way 16)"},
		{"classes.osm", "roads=pedestrian", "5 streets, 2 tasks", "ferries"},
		{"speeds.osm", "", "9 streets", "top speed of 80 km/h, driven at that: 3"},
		{"speeds.osm", "top-speed=90", "9 streets", "top speed of 90 km/h"},

		{"block.gpkg", "", block, ""},
		{"block.shp.zip", "", block, ""},
		{"block.kml", "", block, ""},
		{"block.osm.bz2", "", block, ""},
		{"esri.json", "", block, ""},
		{"overpass.json", "", block, ""},
	} {
		t.Run(c.file+" "+c.option, func(t *testing.T) {
			r := mustRead(t, caseFile(t, c.file), strings.Fields(c.option)...)
			for want := range strings.SplitSeq(c.want, ", ") {
				if got := " " + figures(r); !strings.Contains(got, " "+want+",") {
					t.Errorf("got%s want %s", got, want)
				}
			}
			if notes := strings.Join(r.Notes, "\n"); !strings.Contains(notes, c.note) {
				t.Errorf("no note says %q:\n%s", c.note, notes)
			}
		})
	}
}

func TestFilesThatAreRefusedSayWhatToDo(t *testing.T) {
	for file, want := range map[string]string{
		"route-sheet.csv": "names of cross streets", "oneway-012.geojson": "--values one_way:", "block.graphml": "GraphML",
	} {
		if _, err := read(caseFile(t, file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", file, err, want)
		}
	}
}

func TestFleetsAsCouncilsHaveThem(t *testing.T) {
	for file, want := range map[string]string{
		"fleet-bare-hours.csv": "T12  900 8h, T13  400 7.5h",
		"fleet-clock.csv":      "T12  900 8h, T13  400 7.5h",
		"fleet-headers.csv":    "T12  900 8h, T13  400 6h",
		"fleet-id-space.csv":   "Truck-12 Truck 12 900 0h, AB12-CDE AB12 CDE 400 0h",
		"fleet.xlsx":           "lorry-1  900 8h, van  400 6h",
	} {
		// The second map has no speeds, and gets them because the shifts are times.
		for _, network := range []string{"block.osm", "block.shp.zip"} {
			var got []string
			for _, v := range mustRead(t, caseFile(t, network), "fleet="+caseFile(t, file)).Network.Vehicles {
				got = append(got, fmt.Sprintf("%s %s %g %gh", v.ID, v.Name, v.Capacity, v.ShiftLength/3600))
			}
			if strings.Join(got, ", ") != want {
				t.Errorf("%s on %s: got %q, want %s", file, network, got, want)
			}
		}
	}
}

func TestListsOfNamesAreJoined(t *testing.T) {
	if got := mustRead(t, caseFile(t, "osmnx-list-name.geojson")).Network.Edges[0].Name; got != "Alder Street / Old Road" {
		t.Errorf("got %q", got)
	}
}

// Ways that lorries do not drive make no junctions, in either format.
func TestTaggedLinesGiveTheNetworkOfTheirMap(t *testing.T) {
	const xml = `<osm version="0.6">
<node id="1" lon="10" lat="50"/><node id="2" lon="10.001395" lat="50"/><node id="3" lon="10.001395" lat="50.000899"/><node id="4" lon="10" lat="50.000899"/>
<node id="5" lon="10.00279" lat="50"/><node id="6" lon="10.00279" lat="50.000899"/><node id="7" lon="10" lat="50.001798"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/><nd ref="1"/><tag k="highway" v="tertiary"/><tag k="junction" v="roundabout"/></way>
<way id="2"><nd ref="2"/><nd ref="5"/><tag k="highway" v="residential"/><tag k="oneway" v="no"/></way>
<way id="3"><nd ref="5"/><nd ref="6"/><tag k="highway" v="steps"/></way>
<way id="4"><nd ref="6"/><nd ref="3"/><tag k="highway" v="footway"/></way>
<way id="5"><nd ref="4"/><nd ref="7"/><tag k="highway" v="service"/><tag k="access" v="no"/></way></osm>`
	streets := func(content string) []contracts.Edge {
		n := mustRead(t, content).Network
		at := map[string]string{}
		for _, node := range n.Nodes {
			at[node.ID] = fmt.Sprint(*node.At)
		}
		for i, e := range n.Edges {
			n.Edges[i].From, n.Edges[i].To = at[e.From], at[e.To]
		}
		return n.Edges
	}
	if diff := cmp.Diff(streets(xml), streets(caseFile(t, "overpass-turbo.geojson"))); diff != "" {
		t.Error(diff)
	}
}

func TestServeSpeedAppliesToEveryMap(t *testing.T) {
	for _, file := range []string{"block.osm", "overpass-turbo.geojson", "block.kml"} {
		e := mustRead(t, caseFile(t, file), "serve-speed=1m/s").Network.Edges[0]
		if metres := 10 * e.Demand; math.Abs(*e.ServeCost-metres) > 0.01 {
			t.Errorf("%s: serving %g m takes %g s", file, metres, *e.ServeCost)
		}
	}
}

func TestAPlainShiftLengthIsHoursOnlyWhereItCannotBeACost(t *testing.T) {
	for _, c := range []struct {
		file, given string
		want        float64
		warning     string
	}{
		{caseFile(t, "block.osm"), "8", 8 * 3600, ""},
		{caseFile(t, "block.geojson"), "8", 8 * 3600, ""},
		{withCRS("EPSG:27700"), "5000", 5000, ""},
		{"from,to,length_m\na,b,3\nb,c,4\n", "20", 20, ""},
		{"from,to,cost_min\na,b,3\nb,c,4\n", "20", 20, "only 20 minutes"},
		{"from,to,cost_min\na,b,30\nb,c,40\n", "8", 480, ""},
		{caseFile(t, "overpass-turbo.geojson"), "40000", 40000, "is in seconds"},
	} {
		r := mustRead(t, c.file, "shift-length="+c.given)
		if math.Abs(r.Network.ShiftLength-c.want) > 1e-9 || !strings.Contains(strings.Join(r.Warnings, "\n"), c.warning) {
			t.Errorf("%s on %.30q: got %g and %q, want %g and %q", c.given, c.file, r.Network.ShiftLength, r.Warnings, c.want, c.warning)
		}
	}
}

func TestGuessesAboutTheWorkNeedAction(t *testing.T) {
	warnings := strings.Join(mustRead(t, caseFile(t, "block.kml")).Warnings, "\n")
	for _, flag := range []string{"--depot", "--demand-per-km", "--capacity"} {
		if !strings.Contains(warnings, flag) {
			t.Errorf("no warning names %s:\n%s", flag, warnings)
		}
	}
	if r := mustRead(t, caseFile(t, "block.kml"), "depot=1", "demand-per-km=5", "capacity=9"); len(r.Warnings) > 0 {
		t.Errorf("with all three given, got %q", r.Warnings)
	}
}
