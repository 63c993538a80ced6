package osm

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
)

// equator has nodes 1 to 6, each 0.001° or 111.2 m east of the last.
const equator = `<node id="1" lat="0" lon="0.001"/><node id="2" lat="0" lon="0.002"/><node id="3" lat="0" lon="0.003"/>
<node id="4" lat="0" lon="0.004"/><node id="5" lat="0" lon="0.005"/><node id="6" lat="0" lon="0.006"/>`

// wayXML takes refs as "1 2 3" and tags as "k=v,k=v". The way is residential unless they say otherwise.
func wayXML(id int, refs, pairs string) string {
	s := fmt.Sprintf(`<way id="%d">`, id)
	for ref := range strings.FieldsSeq(refs) {
		s += `<nd ref="` + ref + `"/>`
	}
	for pair := range strings.SplitSeq("highway=residential,"+pairs, ",") {
		if k, v, ok := strings.Cut(pair, "="); ok {
			s += fmt.Sprintf(`<tag k="%s" v="%s"/>`, k, v)
		}
	}
	return s + "</way>\n"
}

func file(elements ...string) []byte {
	return []byte(`<osm version="0.6">` + strings.Join(elements, "") + "</osm>")
}

func parse(t *testing.T, content []byte, roads ...string) *draft.Draft {
	t.Helper()
	if !Recognise(content) {
		t.Fatal("not recognised")
	}
	d, err := Parse(content, draft.Options{Roads: roads})
	if err != nil {
		t.Fatal(err)
	}
	checkValid(t, d)
	return d
}

// checkValid adds what the importer would, and validates the result.
func checkValid(t *testing.T, d *draft.Draft) {
	t.Helper()
	n := *d.Network
	n.Depot, n.Capacity = n.Nodes[0].ID, 1
	if err := n.Validate(); err != nil || len(d.Metres) != len(n.Edges) {
		t.Fatalf("%d lengths for %d edges; validation: %v", len(d.Metres), len(n.Edges), err)
	}
}

// streets writes "1-2" for a two-way street and "1>2" for a one-way one, in brackets if not served.
func streets(d *draft.Draft) string {
	var all []string
	for _, e := range d.Network.Edges {
		s := e.From + "-" + e.To
		if e.OneWay {
			s = e.From + ">" + e.To
		}
		if !e.Required {
			s = "(" + s + ")"
		}
		all = append(all, s)
	}
	return strings.Join(all, " ")
}

func wantText(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("want %q in:\n%s", want, got)
	}
}

func wantNote(t *testing.T, notes []string, want string) {
	t.Helper()
	wantText(t, strings.Join(notes, "\n"), want)
}

func wantError(t *testing.T, content []byte, want string, roads ...string) {
	t.Helper()
	_, err := Parse(content, draft.Options{Roads: roads})
	wantText(t, fmt.Sprint(err), want)
}

func TestTagsDecideWhetherAndHowAWayIsDriven(t *testing.T) {
	for want, cases := range map[string][]string{
		"1-2 ": {"", "oneway=no", "oneway=alternating", "oneway=maybe", "junction=roundabout,oneway=no",
			"oneway=yes,oneway:motor_vehicle=no", "access=no,hgv=yes", "access=private,motor_vehicle=destination",
			"vehicle=agricultural;delivery", "access=unknown", "area=no", "highway=Primary_link"},
		"1>2 ": {"oneway=yes", "oneway=True", "oneway=1", "oneway=yes; no", "junction=roundabout",
			"junction=circular", "oneway=yes,oneway:bicycle=no", "hgv:backward=no"},
		"2>1 ":   {"oneway=-1", "oneway=reverse", "junction=roundabout,oneway=-1", "vehicle:forward=no"},
		"(1>2) ": {"highway=motorway", "highway=motorway_link"},
		"(1-2) ": {"highway=motorway,oneway=no", "highway=trunk", "highway=service"},
		"": {"highway=footway", "highway=track", "highway=construction", "area=yes", "access=private",
			"access=yes,vehicle=no", "motorcar=yes,hgv=no", "motor_vehicle=yes,motorcar=no",
			"access=no,hgv=unknown", "oneway=reversible", "oneway=yes;-1", "oneway=yes,hgv:forward=no"},
	} {
		for _, pairs := range cases {
			d := parse(t, file(equator, wayXML(1, "1 2", pairs), wayXML(2, "5 6", "")))
			if got := streets(d); got != want+"5-6" {
				t.Errorf("%s: got %q, want %q", pairs, got, want+"5-6")
			}
			if want == "" {
				wantNote(t, d.Skipped, ": 1 (such as way 1")
			}
		}
	}
}

func TestCostIsSecondsAtTheSpeedLimit(t *testing.T) {
	for pairs, kmh := range map[string]float64{
		"": 30, "highway=primary": 50, "maxspeed=60": 60, "maxspeed=60 km/h": 60, "maxspeed=25 mph": 40.2336,
		"maxspeed=10 knots": 18.52, "maxspeed=DE:urban": 50, "maxspeed=DE:zone:20": 20, "maxspeed=GB:zone20": 32.1869,
		"maxspeed:type=GB:nsl_single": 80, "maxspeed=130": 80, "maxspeed=walk": 7, "maxspeed=60; 40": 40, "maxspeed=80,maxspeed:hgv=60": 60,
		"maxspeed=70,source:maxspeed=DE:urban": 70, "source:maxspeed=2015": 30, "maxspeed=none": 30, "maxspeed=0": 30, "maxspeed=NaN": 30,
	} {
		e := parse(t, file(equator, wayXML(1, "1 2", pairs))).Network.Edges[0]
		cost, serve := 111.195*3.6/kmh, 111.195*3.6/min(kmh, 10)
		if math.Abs(e.Cost/cost-1) > 0.002 || math.Abs(*e.ServeCost/serve-1) > 0.002 {
			t.Errorf("%s: costs %v and %v, want %.3f and %.3f", pairs, e.Cost, *e.ServeCost, cost, serve)
		}
	}
}

func TestWaysAreSplit(t *testing.T) {
	for _, c := range []struct{ name, ways, want, skipped string }{
		{"at a junction", wayXML(1, "1 2 3 4", "") + wayXML(2, "3 5", ""), "1-3 3-4 3-5", ""},
		{"not at a path", wayXML(1, "1 2 3", "") + wayXML(2, "2 5", "highway=path"), "1-3", "highway=path"},
		{"where they meet themselves", wayXML(1, "1 2 3 4 2", ""), "1-2 2-2", ""},
		{"not at a doubled node", wayXML(1, "1 2 2 3", ""), "1-3", ""},
		{"at missing nodes", wayXML(1, "1 2 98 3 99 4 5 98", ""), "1-2 4-5", "not in the file: 2 (such as node 98)"},
		{"once if repeated", wayXML(1, "1 2", "") + wayXML(1, "1 3", "") + `<way id="1"/>`, "1-3", "repeats: 1"},
		{"whatever the turns", wayXML(1, "1 2", "") + `<relation id="7"><tag k="type" v="restriction:hgv"/></relation>`,
			"1-2", "cannot be driven in turn: 1 (relation 7)"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := parse(t, file(equator, c.ways))
			if got := streets(d); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
			wantNote(t, d.Skipped, c.skipped)
		})
	}
}

func TestShapeFollowsTheDirectionOfTravel(t *testing.T) {
	e := parse(t, file(equator, wayXML(42, "1 2 3 4", "oneway=-1,name=Mill &amp; Weir"))).Network.Edges[0]
	wantText(t, fmt.Sprintln(e.ID, e.Name, e.From, e.Shape, e.To), "w42-1 Mill & Weir 4 [[0.003 0] [0.002 0]] 1")
}

func TestRoadsChoosesWhatIsServed(t *testing.T) {
	content := file(equator, wayXML(1, "1 2", ""), wayXML(2, "2 3", "highway=trunk_link"), wayXML(3, "3 4", "highway=track"))
	for roads, want := range map[string]string{"motorway, Trunk": "(1-2) 2-3", "all": "1-2 2-3", "track,residential": "1-2 (2-3) 3-4"} {
		if got := streets(parse(t, content, strings.Split(roads, ",")...)); got != want {
			t.Errorf("--roads %s: got %q, want %q", roads, got, want)
		}
	}
	wantNote(t, parse(t, content).Guessed, "streets to serve, by road class: residential 1")
	wantError(t, content, `"lane" is not a road class: choose all, or from living_street, motorway`, "lane")
	wantError(t, content, "--roads from the file's (residential 1, trunk_link 1)", "primary")
}

const josm = `<?xml version='1.0' encoding='UTF-8'?>
<!-- edited -->
<osm version='0.6' generator='JOSM'>
<node id='-1' action='modify' lat='0' lon='0.001'/><node id='2' lat='0' lon='0.002'/><node id='3' action='delete' lat='0' lon='1'/>
<way id='-5'><nd ref='-1'/><nd ref='2'/><nd ref='3'/><tag k='highway' v='residential'/><tag k='oneway' v='yes'/></way>
<way id='6' action='delete'><nd ref='-1'/><nd ref='2'/><tag k='highway' v='residential'/></way>
</osm>`

func TestJOSMEdits(t *testing.T) {
	d := parse(t, []byte(josm))
	if got := streets(d); got != "-1>2" {
		t.Errorf("got %q", got)
	}
	wantNote(t, d.Skipped, "deleted: 2")
}

func TestEveryFormGivesTheSameStreets(t *testing.T) {
	street := wayXML(1, "1 2", "name=Łódź")
	want := parse(t, file(equator, street))
	saved := func(label string, as encoding.Encoding) []byte {
		content, err := as.NewEncoder().Bytes(fmt.Appendf(nil, "<?xml version=\"1.0\" encoding=%q?>\r\n%s", label, file(equator, street)))
		if err != nil {
			t.Fatal(err)
		}
		return content
	}
	geom := strings.NewReplacer(`ref="1"`, `ref="1" lat="0" lon="0.001"`, `ref="2"`, `ref="2" lat="0" lon="0.002"`)
	for name, content := range map[string][]byte{
		"nodes last":        file("<note>Overpass</note>", street, equator),
		"out geom":          file(geom.Replace(street)),
		"byte-order mark":   saved("UTF-8", unicode.UTF8BOM),
		"UTF-16":            saved("UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"declared Latin-2":  saved("ISO-8859-2", charmap.ISO8859_2),
		"stale declaration": saved("ISO-8859-2", unicode.UTF8),
	} {
		if diff := cmp.Diff(want, parse(t, content)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestBadXMLNamesTheCause(t *testing.T) {
	for want, content := range map[string][]byte{
		"line 4: the XML is damaged or cut short": []byte(strings.Split(josm, "lat=")[0]),
		"nested deeper than the limit of 32":      file(strings.Repeat("<a>", 40)),
		"longer than the limit of 1 MiB":          file("<a ", strings.Repeat("b", maxToken), "/>"),
		`line 2: <node>: id "x"`:                  file("\n", `<node id="x"/>`),
		`node 1: lon "1,5"`:                       file(`<node id="1" lon="1,5" lat="2"/>`),
		"lat 91 is not a place":                   file(`<node id="1" lon="1" lat="91"/>`),
		"the export is incomplete":                file(equator, wayXML(1, "1 2", ""), "<remark>runtime error: timed out</remark>"),
		"lacks the nodes":                         file(wayXML(1, "1 2", "")),
		"no node ids":                             file(`<way id="1"><nd lat="1" lon="1"/></way>`),
		"may drive; ways closed to lorries: 1":    file(equator, wayXML(1, "1 2", "access=no")),
		"may drive; ways closed to lorries alone": file(equator, wayXML(1, "1 2", "hgv=no")),
		"<osmChange> is not a map":                []byte("<osmChange/>"),
		`encoding "runes"`:                        []byte("<?xml version='1.0' encoding='runes'?><osm>\xe9</osm>"),
	} {
		wantError(t, content, want)
	}
}

func TestOtherFormatsAreNotRecognised(t *testing.T) {
	for _, content := range []string{"", "<gpx><osm/></gpx>", "<osmosis/>", "from,to\n<osm>,b", `{"name":"<osm>"}`, "\x00\x00\x00\x0d"} {
		if Recognise([]byte(content)) {
			t.Errorf("recognised %q", content)
		}
	}
}

func realFile(tb testing.TB, name string) []byte {
	tb.Helper()
	content, err := os.ReadFile(testbed.Data(tb, "streets/"+name))
	if err == nil && strings.HasSuffix(name, ".gz") {
		var unzipped io.Reader
		if unzipped, err = gzip.NewReader(bytes.NewReader(content)); err == nil {
			content, err = io.ReadAll(unzipped)
		}
	}
	if err != nil {
		tb.Fatal(err)
	}
	return content
}

func TestRealExtracts(t *testing.T) {
	if testing.Short() {
		t.Skip("reads large real maps")
	}
	for _, c := range []struct {
		name         string
		nodes, edges int
		skipped      string
	}{
		{"beatty.osm", 203, 288, "do not drive: 44 "},
		{"Helsinki.osm.pbf", 945, 1028, "turn restrictions with a way that is not in the file or not driven: 6 "},
		{"campo-grande.osm.gz", 8630, 13475, "not in the file: 1174 "},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := parse(t, realFile(t, c.name))
			if n := d.Network; len(n.Nodes) != c.nodes || len(n.Edges) != c.edges {
				t.Errorf("%d nodes and %d edges, want %d and %d", len(n.Nodes), len(n.Edges), c.nodes, c.edges)
			}
			wantNote(t, d.Skipped, c.skipped)
		})
	}
}

func BenchmarkParse(b *testing.B) {
	for _, name := range []string{"campo-grande.osm.gz", "Helsinki.osm.pbf"} {
		b.Run(name, func(b *testing.B) {
			content := realFile(b, name)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Parse(content, draft.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func checkErrorOrValid(t *testing.T, content []byte) {
	t.Helper()
	if d, err := Parse(content, draft.Options{}); err == nil {
		checkValid(t, d)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(josm))
	f.Add([]byte(overpass))
	f.Add(file(equator, wayXML(1, "1 2 3 9 4 2", "maxspeed=20 mph,oneway=-1,hgv=yes")))
	f.Add(pbfFile(f, zipped(f, marshal(f, town()))))
	f.Fuzz(func(t *testing.T, content []byte) {
		if Recognise(content) {
			checkErrorOrValid(t, content)
		}
	})
}
