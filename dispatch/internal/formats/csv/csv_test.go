package csv_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/csv"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

const clean = "from,to,length,demand,oneway\n1,2,1234.5,3,no\n2,1200,0.25,0,yes\n1200,1,7,1.5,-1\n"

func parse(t *testing.T, content string, opts draft.Options) *draft.Draft {
	t.Helper()
	if !csv.Recognise([]byte(content)) {
		t.Errorf("not recognised:\n%.300s", content)
	}
	d, err := csv.Parse([]byte(content), opts)
	if err != nil {
		t.Fatalf("%v in\n%.300s", err, content)
	}
	return d
}

// sketch writes each edge as "id from-to cost", with ">" if one-way and "/demand" if required.
func sketch(d *draft.Draft) string {
	var edges []string
	for _, e := range d.Network.Edges {
		link, demand := "-", ""
		if e.OneWay {
			link = ">"
		}
		if e.Required {
			demand = fmt.Sprintf("/%.6g", e.Demand)
		}
		edges = append(edges, fmt.Sprintf("%s %s%s%s %.6g%s", e.ID, e.From, link, e.To, e.Cost, demand))
	}
	return strings.Join(edges, ", ")
}

func fields(pairs ...string) draft.Options {
	opts := draft.Options{Fields: map[string]string{}}
	for pair := range slices.Chunk(pairs, 2) {
		opts.Fields[pair[0]] = pair[1]
	}
	return opts
}

func nodes(list string) draft.Options { return draft.Options{NodeList: []byte(list)} }

func TestSheetsAsPeopleSaveThem(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for _, content := range []string{
		clean, swap(",", "\t"), swap(",", "|"), swap(",", "  "), swap(",", " , "), strings.ToUpper(clean),
		"sep=;\n" + swap(",", ";", ".", ","),
		swap(",", ";", "1234.5", "1.234,5", "1200", "1.200", ".", ",", "no\n", "FALSCH\n", "yes", "WAHR"),
		swap(",", ";", "1234.5", "1\u202f234,5", ".", ","),
		swap("1234.5", ` "1,234.50" `, "1200", `"1,200"`),
		swap("1234.5", "1'234.5", "1200,1", "1200.0,1.0", "-1", "-1.0"),
		swap("1234.5", "１２３４．５", "\n2,", "\n２,"), "```csv\n" + clean + "```\n",
		swap("\n", ",,\n,,,,,,\n\n"),
		"Streets from the \"north, 2024\nName,Length of round\n\n" + clean + "Total,,1241.75,4.5,\n",
		swap("from,to,length,", "\"Start\nNode\",END_NODE,Length (m),"),
		swap("\n1200", "\n# the rest\nfrom,to,length,demand,oneway\n1200"),
	} {
		if got, want := sketch(parse(t, content, draft.Options{})), "1 1-2 1234.5/3, 2 2>1200 0.25, 3 1>1200 7/1.5"; got != want {
			t.Errorf("got %s, want %s from\n%s", got, want, content)
		}
	}
}

func TestWhatIsReadAndReported(t *testing.T) {
	for _, c := range []struct {
		content    string
		opts       draft.Options
		want, note string
	}{
		{"u,v,cost\na,b,5\nb,a,5", draft.Options{}, "1 a-b 5/0", "joined with it: 1"},
		{"u,v,cost\na,b,5\na,b,5\nb,a,6", draft.Options{}, "1 a-b 5/0, 2 a-b 5/0, 3 b-a 6/0", "parallel streets: 2"},
		{"u,v,cost,name\na,b,5,High\nb,a,5,Low", draft.Options{}, "1 a-b 5/0, 2 b-a 5/0", "parallel"},
		{"u,v,cost,oneway\na,b,5,1\nb,a,5,1", draft.Options{}, "1 a>b 5/0, 2 b>a 5/0", "one_way=oneway"},
		{"u,v,len,demand\na,b,5,2\nb,a,5,2\nb,c,4,1\nc,b,4,3", draft.Options{}, "1 a-b 5/2, 3 b-c 4/4", "the sum: 1"},
		{"u,v,cost\na,b,5\nb,a,5\nb,c,1", draft.Options{}, "1 a-b 5/0, 3 b-c 1/0", "no opposite"},
		{"u,v,wkt\na,b,\"LINESTRING(0 0,3 4,6 0)\"\nb,a,\"LINESTRING(6 0,3 -4,0 0)\"", draft.Options{}, "1 a-b 10/0, 2 b-a 10/0", "parallel"},
		{"u,v,wkt\na,b,\"LINESTRING(0 0,3 4)\"\nb,c,\"LINESTRING(3 9,3 4)\"", draft.Options{}, "1 a-b 5/0, 2 b-c 5/0", "turned round: 1"},
		{"WKT,demand\n\"MultiLineStringZ ((0 0 9,1 0 9,4 0 9))\",8\n\"LINESTRING (1 0,1 2)\",1\n,1", draft.Options{},
			"1.1 1-2 1/2, 1.2 2-3 3/6, 2 2-4 2/1", "no line as their geometry: 1"},
		{"WKT\n\"LINESTRING (0 0,1 0,4 0)\"\n\"LINESTRING (4 0,1 0,0 0)\"", draft.Options{}, "1 1-2 4/0", "on a plane"},
		{"u,v,cost,demand,required\na,b,5,2,no\nb,c,1,,x", draft.Options{}, "1 a-b 5, 2 b-c 1/0", "not required"},
		{"u,v,len,cost\na,b,5,2\nb,c,,1", draft.Options{}, "1 a-b 2/0, 2 b-c 1/0", "count as 0 m: 1"},
		{"id,u,v,cost\nx,a,b,5\ny,b,c,1", draft.Options{}, "x a-b 5/0, y b-c 1/0", "id=id"},
		{"id,u,v,cost\nx,a,b,5\nx,b,c,1", draft.Options{}, "1 a-b 5/0, 2 b-c 1/0", "used twice"},
		{"u,v,cost\na,b,1.234", draft.Options{}, "1 a-b 1.234/0", "two ways"},
		{"u;v;cost\na;b;1.234", draft.Options{Decimal: ","}, "1 a-b 1234/0", "cost=cost"},
		{"Fra;Til;Vej;Meter\nstart;end;x;4", fields("from", "fra", "to", "TIL"), "1 start-end 4/0", "no role (--field ROLE=NAME): Vej"},
		{"u,v\n1,B", nodes("\xef\xbb\xbfID;X;Y\r\n1,0;0;0\r\nb;1,5;2\r\n"), "1 1-B 2.5/0", "despite their case"},
		{"u,v\nTotal,b", nodes("id,x,y\nTotal,0,0\nb,3,4\nTotal,3,4\n"), "1 Total-b 5/0", "totals and repeated headers: 1"},
		{"u,v,len\na,b,1", nodes("node,geometry\na,POINT (1 2)"), "1 a-b 1/0", "does not give: 1"},
	} {
		d := parse(t, c.content, c.opts)
		if notes := strings.Join(append(d.Guessed, d.Skipped...), "\n"); sketch(d) != c.want || !strings.Contains(notes, c.note) {
			t.Errorf("%s\ngot %s, want %s and %q in\n%s", c.content, sketch(d), c.want, c.note, notes)
		}
	}
}

func TestMetres(t *testing.T) {
	const line = `"LINESTRING (10.1 55.01, 10.1 55.02)"`
	for content, want := range map[string]float64{
		"u,v,Length (km)\na,b,1.5": 1500, "u,v,distanceMiles,cost\na,b,2,9": 3218.688, "wkt\n" + line: 1111.95,
		"wkt,length\n" + line + ",1.12": 1120, "wkt,Shape_Length\n" + line + ",0.01": 1111.95,
	} {
		if got := parse(t, content, draft.Options{}).Metres[0]; math.Abs(got-want) > 0.01 {
			t.Errorf("got %v, want %v from\n%s", got, want, content)
		}
	}
}

func TestShapeFollowsTraffic(t *testing.T) {
	got := parse(t, "u,v,oneway,wkt\na,b,TF,\"LINESTRING (0 0,1 0,2 0,3 0)\"", draft.Options{}).Network
	want := &contracts.Network{
		Coordinates: contracts.Plane, CostUnit: "m",
		Nodes: []contracts.Node{{ID: "a", At: &contracts.Point{0, 0}}, {ID: "b", At: &contracts.Point{3, 0}}},
		Edges: []contracts.Edge{{ID: "1", From: "b", To: "a", OneWay: true, Cost: 3, Required: true, Shape: []contracts.Point{{2, 0}, {1, 0}}}},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestErrorsNameTheLineAndTheFix(t *testing.T) {
	for _, c := range []struct {
		content string
		opts    draft.Options
		want    string
	}{
		{"u;v;cost\n\na;b;1.234", draft.Options{}, `line 3: cost "1.234" is ambiguous…--decimal`},
		{"u,v,cost\na,b,\"1,234\"", draft.Options{}, `line 2: cost "1,234" is ambiguous`},
		{"u;v;cost\na;b;1.5\nb;c;2,5", draft.Options{}, `line 3: cost "2,5"…line 2`},
		{"u;v;cost\na;b;1.5", draft.Options{Decimal: ","}, `line 2: cost "1.5" is not a number with --decimal`},
		{"u,v,cost\na,b,1,5", draft.Options{}, "line 2: the row has 4 cells"},
		{"u,v,cost\na,b,far", draft.Options{}, `line 2: cost "far"…--field cost=`},
		{"u,v,cost\na,b,-1", draft.Options{}, `line 2: cost "-1" is not a number from 0`},
		{"u,v,len\na,b,1\nb,c", draft.Options{}, `line 3: len "" is missing`},
		{"u,v,cost\na,,1", draft.Options{}, "line 2: v…names no junction"},
		{"u,v,cost\n4.73658E+09,b,1", draft.Options{}, "line 2: u…rounded"},
		{"u,v,cost\na,\"b,1\nb,c,1", draft.Options{}, "line 2: the quote…never closed"},
		{"u,v,cost,oneway\na,b,1,NE", draft.Options{}, `line 2: oneway "NE"…--field one_way=`},
		{"u,v,cost,Cost\na,b,1,2", draft.Options{}, "line 1: columns 3…--field cost="},
		{"u,v\na,b", draft.Options{}, "line 2:…--field length="},
		{"1,2,5\n2,3,4", draft.Options{}, "line 1:…header row…--field from="},
		{"u,v,cost", draft.Options{}, "line 1: no streets"},
		{"wkt\n\"LINESTRING (0 0, 1 1, 2\"", draft.Options{}, "line 2: wkt…not a whole WKT"},
		{"wkt\n\"LINESTRING (0 0, 500 1)\"", draft.Options{Coordinates: contracts.LonLat}, "--coordinates plane"},
		{clean, fields("demand", "tonnes"), "--field demand=tonnes: there is no such column"},
		{clean, fields("colour", "x"), "--field colour: the roles are"},
		{clean, nodes("id,x,y\n1,0,0\n1,0,1"), "--nodes…line 3:…another place"},
		{clean, nodes("id,x,y\np,0,0"), "--nodes…line 2:…--field node="},
	} {
		_, err := csv.Parse([]byte(c.content), c.opts)
		for want := range strings.SplitSeq(c.want, "…") {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s\ngot %v, want %s", c.content, err, want)
			}
		}
	}
}

func TestOtherTextIsNotRecognised(t *testing.T) {
	for _, content := range []string{"", "hello", "Dear all, hello\nthe end", `{"from": 1, "to": 2}`, "<osm>\n<a,b,c>\n<a,b,c>"} {
		if csv.Recognise([]byte(content)) {
			t.Errorf("%q was taken for a table", content)
		}
	}
}

func TestRealFiles(t *testing.T) {
	if testing.Short() {
		t.Skip("reads large real maps")
	}
	read := func(name string) string {
		data, err := os.ReadFile(filepath.Join(testbed.Data(t, "streets"), name))
		if err == nil {
			data, _, err = text.Decode(data)
		}
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	trails := parse(t, read("edgelist_sleeping_giant.csv"), nodes(read("nodelist_sleeping_giant.csv"))).Network
	required := slices.DeleteFunc(slices.Clone(trails.Edges), func(e contracts.Edge) bool { return !e.Required })
	if len(trails.Nodes) != 78 || len(trails.Edges) != 133 || len(required) != 121 || trails.Coordinates != contracts.Plane {
		t.Errorf("trails: %d nodes, %d edges, %d required, %s", len(trails.Nodes), len(trails.Edges), len(required), trails.Coordinates)
	}
	content := read("singapore-osmnx-full-arcs.csv")
	city := parse(t, content, draft.Options{}).Network
	want := strings.Count(content, ",True,") + strings.Count(content, ",False,")/2
	if len(city.Nodes) != 95 || len(city.Edges) != want || city.Coordinates != contracts.LonLat {
		t.Errorf("Singapore: %d nodes, %d edges (want %d), %s", len(city.Nodes), len(city.Edges), want, city.Coordinates)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(clean, "id,x,y\n1,0,0\n2,1.5,2")
	f.Add("sep=;\nid;u;v;cost;required\nx;a;b;1.234,5;ja\ny;b;a;1.234,5;", "")
	f.Add("wkt,demand\n\"MULTILINESTRING ((0 0,1 0,4 0),(1 0,1 1))\",8\n", "")
	f.Add("u,v,wkt\na,b,\"LINESTRING (0 0,1 0)\"\n", "osmid,geometry\na,POINT (1 0)")
	f.Fuzz(func(t *testing.T, content, nodeList string) {
		var opts draft.Options
		if nodeList != "" {
			opts = nodes(nodeList)
		}
		csv.Recognise([]byte(content))
		d, err := csv.Parse([]byte(content), opts)
		if err != nil {
			return
		}
		if len(d.Network.Edges) == 0 || len(d.Metres) != len(d.Network.Edges) {
			t.Fatalf("%d edges and %d lengths", len(d.Network.Edges), len(d.Metres))
		}
		known := map[string]bool{}
		for _, node := range d.Network.Nodes {
			known[node.ID] = node.ID != ""
		}
		for i, e := range d.Network.Edges {
			if !known[e.From] || !known[e.To] || !(e.Cost >= 0 && d.Metres[i] >= 0) || e.Demand > 0 && !e.Required {
				t.Fatalf("%+v, of %v m, is no street", e, d.Metres[i])
			}
		}
	})
}
