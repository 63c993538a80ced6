package geojson

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
)

func road(properties, coordinates string) string {
	return `{"type":"Feature","properties":{` + properties + `},"geometry":{"type":"LineString","coordinates":[` + coordinates + `]}}`
}

func collection(features ...string) string {
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + `]}`
}

func withCRS(name, coordinates string) string {
	return `{"crs":{"type":"name","properties":{"name":"` + name + `"}},` + collection(road("", coordinates))[1:]
}

// row is a street of 100 m features with the given properties.
func row(properties ...string) string {
	var features []string
	for i, p := range properties {
		features = append(features, road(p, fmt.Sprintf("[%d,0],[%d,0]", 100*i, 100*i+100)))
	}
	return collection(features...)
}

func plane(fields ...string) draft.Options {
	opts := draft.Options{Coordinates: contracts.Plane, Fields: map[string]string{}}
	for _, field := range fields {
		role, name, _ := strings.Cut(field, "=")
		opts.Fields[role] = name
	}
	return opts
}

func parse(t *testing.T, content string, opts draft.Options) *draft.Draft {
	t.Helper()
	if !Recognise([]byte(content)) {
		t.Fatalf("not recognised: %.200s", content)
	}
	d, err := Parse([]byte(content), opts)
	if err != nil {
		t.Fatal(err)
	}
	checkValid(t, d)
	return d
}

func checkValid(t *testing.T, d *draft.Draft) {
	t.Helper()
	network := *d.Network
	network.Format, network.Depot, network.Capacity = contracts.NetworkFormat, "1", 1
	if err := network.Validate(); err != nil || len(d.Metres) != len(network.Edges) {
		t.Fatalf("%d lengths for %d edges: %v", len(d.Metres), len(network.Edges), err)
	}
}

// outline gives each edge as id:from-to=cost, with > for one-way, then its demand and priority.
func outline(d *draft.Draft) string {
	var edges []string
	for _, e := range d.Network.Edges {
		s := fmt.Sprintf("%s:%s-%s=%.0f", e.ID, e.From, e.To, e.Cost)
		if e.OneWay {
			s = strings.Replace(s, "-", ">", 1)
		}
		if e.Demand > 0 {
			s += fmt.Sprintf(",d%g", e.Demand)
		}
		if e.Priority > 0 {
			s += fmt.Sprintf(",p%d", e.Priority)
		}
		if !e.Required {
			s += ",unserved"
		}
		edges = append(edges, s)
	}
	return strings.Join(edges, " ")
}

func wantNote(t *testing.T, notes []string, part string) {
	t.Helper()
	if all := strings.Join(notes, "\n"); !strings.Contains(all, part) {
		t.Errorf("no note says %q:\n%s", part, all)
	}
}

func TestEveryWrappingGivesTheSameNetwork(t *testing.T) {
	const a, b = "[10,50],[10.001,50]", "[10.001,50],[10.001,50.001]"
	multi := `{"type":"MultiLineString","coordinates":[[` + a + `],[` + b + `]]}`
	for _, content := range []string{
		collection(road("", a), road("", b)),
		road("", a) + "\n" + road("", b) + "\n",
		"\x1e" + road("", a) + "\n\x1e" + road("", b),
		"[" + road("", a) + "," + road("", b) + "]",
		collection(road("", "[10,50,3],[10,50,3],[10.001,50,9,null]"), road("", `["10.001","50"],[10.001,50.001]`)),
		multi,
		`{"geometry":` + multi + `,"properties":[],"type":"Feature"}`,
		`{"type":"GeometryCollection","geometries":[` + multi + `]}`,
	} {
		got := strings.NewReplacer("1.1:", "1:", "1.2:", "2:").Replace(outline(parse(t, content, draft.Options{})))
		if want := "1:1-2=71 2:2-3=111"; got != want {
			t.Errorf("%s\ngot %s, want %s", content, got, want)
		}
	}
}

func TestStreets(t *testing.T) {
	high := road("", "[0,0],[100,0],[400,0]")
	snap := func(metres float64) draft.Options { return draft.Options{Coordinates: contracts.Plane, Snap: metres} }
	for _, c := range []struct {
		name, content string
		opts          draft.Options
		want, note    string
	}{
		{"amounts are shared by length", collection(road(`"demand":8,"t":"40"`, "[0,0],[100,0],[400,0]"), road(`"t":5`, "[100,0],[100,50]")),
			plane("cost=T"), "1.1:1-2=10,d2 1.2:2-3=30,d6 2:2-4=5,unserved", "have no demand: 1"},
		{"a bridge", collection(high, road("", "[50,-50],[50,50]")), plane(), "1:1-2=400 2:3-4=100", ""},
		{"a ring", collection(road("", "[0,0],[30,0],[30,40],[0,0]")), plane(), "1:1-1=120", ""},
		{"an open ring", collection(road("", "[0,0],[30,0],[30,40],[0,1]")), snap(2), "1:1-1=119", ""},
		{"rounding", collection(high, road("", "[100,0.05],[100,50]")), plane(), "1.1:1-2=100 1.2:2-3=300 2:2-4=50", "another line: 1"},
		{"a near miss", collection(high, road("", "[100,2],[100,50]")), plane(), "1:1-2=400 2:3-4=48", "use --snap 2"},
		{"snap to a vertex", collection(high, road("", "[100,2],[100,50]")), snap(2), "1.1:1-2=100 1.2:2-3=300 2:2-4=50", ""},
		{"snap between vertices", collection(high, road("", "[300,1],[300,50]"), road("", "[200,1],[200,50]")), snap(2),
			"1.1:1-2=200 1.2:2-3=100 1.3:3-4=100 2:3-5=49 3:2-6=49", ""},
		{"a short street survives", collection(high, road("", "[400,0],[402,0]"), road("", "[402,0],[500,0]")), snap(5),
			"1:1-2=400 2:2-3=2 3:3-4=98", ""},
		{"drawn twice", collection(road("", "[0,0],[9,0]"), road("", "[0,0],[9,0]")), plane(), "1:1-2=9 2:1-2=9", "on top of another"},
		{"drawn once each way", collection(road("", "[0,0],[4,0],[9,0]"), road("", "[9,0],[4,0],[0,0]")), plane(), "1:1-2=9", "joined with it"},
		{"a demand that is not required", row(`"demand":1,"required":0`), plane(), "1:1-2=100,unserved", "so are not served"},
		{"directions", row(`"Direction":"1"`, `"Direction":-1`, `"DIRECTION":"0"`, ""), plane(),
			"1:1>2=100 2:3>2=100 3:3-4=100 4:4-5=100", "one_way=DIRECTION"},
		{"from, to and both", row(`"DIR_TRAVEL":"F"`, `"DIR_TRAVEL":"T"`, `"DIR_TRAVEL":"B"`), plane(), "1:1>2=100 2:3>2=100 3:3-4=100", "T against"},
		{"false and true", row(`"oneway":"F"`, `"oneway":"T"`), plane(), "1:1-2=100 2:2>3=100", "false and true"},
		{"street prefixes", row(`"DIR":"N"`, `"DIR":"SW"`, `"DIR":null`), plane(), "1:1-2=100 2:2-3=100 3:3-4=100", "compass"},
		{"a guess stopped", row(`"oneway":"maybe"`), plane("one_way=-"), "1:1-2=100", ""},
		{"priority", row(`"snow":"3"`, `"snow":1.0`), plane("priority=snow"), "1:1-2=100,p3 2:2-3=100,p1", ""},
		{"cost is not guessed", row(`"cost":7`), plane(), "1:1-2=100", `--field cost="cost"`},
		{"numbers as text", row(`"demand":"1,5"`, `"demand":"1,234.5"`, `"demand":"1.234,5"`), plane(),
			"1:1-2=100,d1.5 2:2-3=100,d1234.5 3:3-4=100,d1234.5", ""},
		{"a data frame's floats", row(`"id":7.0,"demand":2.0`, `"id":"8\u0000","demand":NaN`), plane(), "7:1-2=100,d2 8:2-3=100,unserved", ""},
		{"required", row(`"required":true`, `"required":"No"`), plane(), "1:1-2=100 2:2-3=100,unserved", ""},
		{"ids stay distinct", row(`"k":"a"`, `"k":"a"`, `"k":"a.1"`), plane("id=k"), "a.2:1-2=100 a.3:2-3=100 a.1:3-4=100", ""},
		// Lengths are measured on a sphere, on which these are 0.3% shorter than on the grid.
		{"metres", withCRS("EPSG:27700", "[500000,200000],[501000,200000]"), draft.Options{}, "1:1-2=997", "converted to longitude"},
		{"a grid kept by flag", withCRS("EPSG:27700", "[500000,200000],[501000,200000]"), plane(), "1:1-2=1000", ""},
		{"no crs", collection(road("", "[500000,200000],[501000,200000]")), draft.Options{}, "1:1-2=1000", "no crs"},
		{"feet", withCRS("urn:ogc:def:crs:EPSG::2249", "[760000,2960000],[761000,2960000]"), draft.Options{}, "1:1-2=304", "feet"},
		{"the same zone in metres", withCRS("EPSG:6491", "[230000,900000],[231000,900000]"), draft.Options{}, "1:1-2=997", ""},
		{"feet by flag", row(""), draft.Options{Coordinates: "feet"}, "1:1-2=30", ""},
		{"Mercator at 60 north", withCRS("EPSG:3857", "[0,8399738],[1000,8399738]"), draft.Options{}, "1:1-2=499", "Mercator"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := parse(t, c.content, c.opts)
			if got := outline(d); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			wantNote(t, d.Guessed, c.note)
		})
	}
}

func TestShapeFollowsTravelAndTheFullestNameIsKept(t *testing.T) {
	e := parse(t, road(`"oneway":"TF","Street_Name":"Elm","Street":"Elm St"`, "[0,0],[1,0],[2,0],[3,0]"), plane()).Network.Edges[0]
	if want := []contracts.Point{{2, 0}, {1, 0}}; e.Name != "Elm St" || !reflect.DeepEqual(e.Shape, want) {
		t.Errorf("got %+v", e)
	}
}

func TestWhatIsNoStreetIsCounted(t *testing.T) {
	null := `{"type":"Feature","geometry":null}`
	d := parse(t, collection(road("", "[0,0],[9,0]"), null, null, road("", "[1,1],[1,1]"),
		`{"type":"Feature","id":"tip","geometry":{"type":"Point","coordinates":[0,0]}}`, `{"type":"Polygon","coordinates":[]}`), plane())
	for _, want := range []string{"geometries: 2 (first in feature 2)", "no length: 1", `1 (first in feature 5, id "tip")`, "polygons"} {
		wantNote(t, d.Skipped, want)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		content string
		opts    draft.Options
		want    string
	}{
		{row(`"oneway":1`, `"oneway":"NB"`), plane(), `feature 2: "NB" in the property "oneway"`},
		{row(`"oneway":"F"`, ""), plane(), "false or forward"},
		{row(`"Direction":1`, `"Direction":2`), plane(), "--field one_way=-"},
		{row(`"demand":"1,234"`), plane(), "--decimal"},
		{row(`"demand":-1`), plane(), "not a number from 0"},
		{row(`"demand":1,"demand":2`), plane(), "given twice"},
		{row(`"priority":99`), plane(), "not a priority"},
		{row(`"a":1`), plane("demand=b"), `they have ["a"]`},
		{row(`"a":1`), plane("from=a"), "both ends"},
		{row(""), draft.Options{Coordinates: contracts.Plane, Snap: -1}, "--snap"},
		{road("", "[37.7,-122.4],[37.8,-122.4]"), draft.Options{}, "in that order"},
		{withCRS("EPSG:4326", "[500000,200000],[501000,200000]"), draft.Options{}, "--coordinates"},
		{road("", "[0,0],[1,null]"), plane(), "feature 1: position 2"},
		{collection(), plane(), "no streets"},
		{row("") + "\n" + row("") + "\n{oops}", plane(), "line 3"},
		{row("")[:80], plane(), "not valid JSON"},
		{strings.Repeat("[", 1<<20), plane(), "limit of 64"},
		{`{"type":"Topology"}`, plane(), "TopoJSON"},
		{`{"geometryType":"esriGeometryPolyline","features":[]}`, plane(), "Esri JSON"},
	} {
		if _, err := Parse([]byte(c.content), c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.200s\ngot %v, want %q", c.content, err, c.want)
		}
	}
}

func TestOtherFormatsAreNotRecognised(t *testing.T) {
	for _, content := range []string{"", `{"nodes":[],"name":"\"type\":\"Feature\""}`, "from,to,shape\n1,2," + row("")} {
		if Recognise([]byte(content)) {
			t.Errorf("recognised %s", content)
		}
	}
}

func TestRealTowns(t *testing.T) {
	if testing.Short() {
		t.Skip("reads large real maps")
	}
	for file, want := range map[string]struct{ features, components int }{
		"cambridge-centerlines.geojson":   {2643, 3},
		"lexington-snow-priority.geojson": {944, 1},
	} {
		t.Run(file, func(t *testing.T) {
			content, err := os.ReadFile(testbed.Data(t, "streets/"+file))
			if err != nil {
				t.Fatal(err)
			}
			d := parse(t, string(content), draft.Options{})
			t.Log(len(d.Network.Nodes), len(d.Network.Edges), strings.Join(append(d.Guessed, d.Skipped...), "\n"))
			parent, features, components := map[string]string{}, map[string]bool{}, len(d.Network.Nodes)
			root := func(node string) string {
				for parent[node] != "" {
					node = parent[node]
				}
				return node
			}
			for _, e := range d.Network.Edges {
				id, _, _ := strings.Cut(e.ID, ".")
				features[id] = true
				if a, b := root(e.From), root(e.To); a != b {
					parent[b], components = a, components-1
				}
			}
			if len(features) != want.features || components > want.components {
				t.Errorf("%d features in %d components, want %+v", len(features), components, want)
			}
		})
	}
}

func FuzzParse(f *testing.F) {
	f.Add(row(`"oneway":-1,"demand":"1,5","id":"a"`, `"priority":2,"id":"b"`), 0.0)
	f.Add(collection(road("", "[0,0],[100,0],[400,0]"), road("", "[300,1],[300,50],[2,2]")), 5.0)
	f.Add(withCRS("EPSG:3857", "[0,8399738],[1000,8399738]"), 0.0)
	f.Add(`{"type":"GeometryCollection","geometries":[{"type":"MultiLineString","coordinates":[[[1,2,3],[1,3]]]}]}`, 1.0)
	f.Fuzz(func(t *testing.T, content string, snap float64) {
		opts := draft.Options{Snap: math.Abs(snap)}
		d, err := Parse([]byte(content), opts)
		if err != nil {
			return
		}
		checkValid(t, d)
		if again, _ := Parse([]byte(content), opts); !reflect.DeepEqual(d, again) {
			t.Error("a second reading differs")
		}
	})
}
