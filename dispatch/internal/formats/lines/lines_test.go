package lines_test

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/csv"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/lines"
)

// layerOf makes a layer in metres of features such as "name=Elm|oneway=1@0 0,100 0". Those with no points form a street of 100 m pieces.
func layerOf(features ...string) *layer.Layer {
	l := &layer.Layer{Coordinates: contracts.Plane}
	for i, feature := range features {
		properties, points, drawn := strings.Cut(feature, "@")
		if !drawn {
			points = fmt.Sprintf("%d 0,%d 0", 100*i, 100*i+100)
		}
		f := &layer.Feature{Number: i + 1, Properties: map[string]layer.Value{}, Parts: make([][]contracts.Point, 1)}
		for property := range strings.SplitSeq(properties, "|") {
			if name, text, ok := strings.Cut(property, "="); ok {
				f.Properties[name] = layer.Text(text)
			}
		}
		for point := range strings.SplitSeq(points, ",") {
			x, y, _ := strings.Cut(point, " ")
			px, _ := strconv.ParseInt(x, 10, 16)
			py, _ := strconv.ParseInt(y, 10, 16)
			f.Parts[0] = append(f.Parts[0], contracts.Point{float64(px), float64(py)})
		}
		l.Features = append(l.Features, f)
	}
	return l
}

// sketch writes each street as "from-to=cost", with ">" if it is one-way and "!" if it is not served.
func sketch(d *draft.Draft) string {
	var streets []string
	for _, e := range d.Network.Edges {
		link, mark := "-", ""
		if e.OneWay {
			link = ">"
		}
		if !e.Required {
			mark = "!"
		}
		streets = append(streets, fmt.Sprintf("%s%s%s=%.0f%s", e.From, link, e.To, e.Cost, mark))
	}
	return strings.Join(streets, " ")
}

func build(t *testing.T, opts draft.Options, features ...string) *draft.Draft {
	t.Helper()
	d, err := lines.Build(layerOf(features...), opts)
	if err != nil {
		t.Fatalf("%q: %v", features, err)
	}
	return d
}

func field(role, name string) draft.Options {
	return draft.Options{Fields: map[string]string{role: name}}
}

func TestUsualOneWayFields(t *testing.T) {
	for _, c := range [][4]string{ // a name, then along, against and two-way
		{"directionality", "in direction", "in opposite direction", "both directions"},
		{"TRAFFICDIR", "Same direction", "Opposite direction", "Both directions"},
		{"SENS", "Sens direct", "Sens inverse", "Double sens"},
		{"RIJRICHTNG", "H", "T", "B"},
		{"AJOSUUNTA", "4", "3", "2"},
		{"TrafDir", "W", "A", "T"},
		{"ONEWAY_DIR_CODE", "1", "-1", "0"},
		{"OneWay", "EB", "Westbound", ""},
		{"reverse_cost=9|cost", "", "", ""},
		{"attr7", "FT", "TF", ""},
		{"Circulation", "One-way", "One way (against)", "Two-way"},
	} {
		features := []string{c[0] + "=" + c[1], c[0] + "=" + c[2], c[0] + "=" + c[3]}
		if c[1] == "" {
			features = []string{"cost=1|reverse_cost=-1", "cost=-1|reverse_cost=1", "cost=1|reverse_cost=1"}
		}
		if got, want := sketch(build(t, draft.Options{}, features...)), "1>2=100 3>2=100 3-4=100"; got != want {
			t.Errorf("%q: got %s, want %s", features, got, want)
		}
	}
}

func TestWhatIsReadAndWarnedOf(t *testing.T) {
	const west, east, south, north = "@0 50,50 50", "@50 50,100 50", "@50 0,50 50", "@50 50,50 100"
	const met, apart = "1-2=50 2-3=50 4-2=50 2-5=50", "1-2=50 2-3=50 4-5=50 5-6=50"
	classes := []string{"TYPE=STREET|SNOW=1", "TYPE=Freeway|SNOW=5", "TYPE=WALKWAY"}
	var none draft.Options
	for name, c := range map[string]struct {
		features      []string
		opts          draft.Options
		want, warning string
	}{
		"codes that cannot be read":     {[]string{"FLOW=X1", "FLOW=X2"}, none, "1-2=100 2-3=100", `"FLOW" may say which streets are one-way`},
		"a flag beside its direction":   {[]string{"ONEWAY=Y|ONEWAY_DIR=TF", "ONEWAY=N"}, none, "1>2=100 1-3=100", ""},
		"directions among classes":      {[]string{"KIND=One Way", "KIND=Local"}, none, "1-2=100 2-3=100", `"KIND" may say`},
		"a unit is no direction":        {[]string{"units=ft"}, none, "1-2=100", ""},
		"mapped values":                 {[]string{"D=7.0", "D=x", "D=y"}, draft.Options{Fields: map[string]string{"one_way": "d"}, Values: map[string]map[string]string{"one_way": {"7": "forward", "X": "closed", "*": "both"}}}, "1>2=100 3-4=100", ""},
		"levels of ends":                {[]string{"F_ELEV=0|T_ELEV=1" + west, "F_ELEV=1|T_ELEV=0" + east, south, north}, none, apart, ""},
		"a careless level":              {[]string{"F_ELEV=0|T_ELEV=1", "F_ELEV=0|T_ELEV=0"}, none, "1-2=100 2-3=100", ""},
		"the level of a line":           {[]string{"bridge=yes" + west, "bridge=yes" + east, "bridge=no" + south, north}, none, apart, ""},
		"a bridge that ends at a road":  {[]string{"bridge=yes" + west, east, south, north}, none, met, ""},
		"a bridge over an unsplit road": {[]string{"level=1" + west, "level=1" + east, "level=0@50 0,50 100"}, none, "1-2=50 2-3=50 4-5=100", ""},
		"node ids":                      {[]string{"FNODE=1|TNODE=2" + west, "FNODE=2|TNODE=3" + east, "FNODE=4|TNODE=5" + south, "FNODE=5|TNODE=6" + north}, none, apart, ""},
		"one stale node id":             {[]string{"FNODE=1|TNODE=2" + west, "FNODE=9|TNODE=3" + east, "FNODE=4|TNODE=2" + south, "FNODE=2|TNODE=6" + north}, none, met, ""},
		"a bridge is not a crossing":    {[]string{"level=1@0 50,100 50", "level=0@50 0,50 100"}, draft.Options{JoinCrossings: true}, "1-2=100 3-4=100", ""},
		"three lines through a point":   {[]string{"@0 30,60 30", "@30 0,30 60", "@0 0,60 60"}, draft.Options{JoinCrossings: true}, "1-2=30 2-3=30 4-2=30 2-5=30 6-2=42 2-7=42", ""},
		"walkways":                      {classes, none, "1-2=100 2-3=100 3-4=100", "--drive-where 'TYPE!=WALKWAY'"},
		"filters":                       {classes, draft.Options{DriveWhere: []string{"type != walkway"}, ServeWhere: []string{"SNOW<=4"}}, "1-2=100 2-3=100!", ""},
		"a slip in a filter":            {classes, draft.Options{ServeWhere: []string{"TYPE=STREET,ALEY"}}, "1-2=100 2-3=100! 3-4=100!", `no line has the value "aley"`},
		"speeds":                        {[]string{"v=36", "v=10 m/s", "v=0", "v=130"}, draft.Options{Fields: map[string]string{"speed": "v:km/h"}, DriveSpeed: 5}, "1-2=10 2-3=10 3-4=20 4-5=4", ""},
		"American speeds":               {[]string{"SPEEDLIMIT=25"}, draft.Options{NeedsTimes: true}, "1-2=9", "read as mph"},
		"a unit after the name":         {[]string{"L=1000"}, field("length", "L:ft"), "1-2=305", ""},
		"Geofabrik":                     {[]string{"fclass=primary|oneway=T|maxspeed=0", "fclass=service|oneway=B", "fclass=track_grade2|oneway=B"}, none, "1>2=7 1-3=24!", "turn restrictions"},
		"GDAL":                          {[]string{`highway=primary|other_tags="oneway"=>"yes","maxspeed"=>"36"`, `highway=primary|other_tags="access"=>"no"`}, none, "1>2=10", "turn restrictions"},
		"tags cut short":                {[]string{`highway=primary|other_tags="lit"=>"yes","onew`}, none, "1-2=7", "cut short"},
		"osmnx":                         {[]string{`highway=["residential","tertiary"]|maxspeed=["50","36"]`, `highway=['footway', 'residential']`, `highway=primary|access=["yes","no"]`}, none, "1-2=10", "turn restrictions"},
		"a council's own classes":       {[]string{"class=residential", "class=footway"}, none, "1-2=100 2-3=100", "class!=footway"},
	} {
		t.Run(name, func(t *testing.T) {
			d := build(t, c.opts, c.features...)
			warnings := strings.Join(d.Warnings, "\n")
			if got := sketch(d); got != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
				t.Errorf("got %s, want %s and %q in the warnings:\n%s", got, c.want, c.warning, warnings)
			}
		})
	}
}

func TestOptionsThatCannotBeMetAreRefused(t *testing.T) {
	for want, opts := range map[string]draft.Options{
		"must be FIELD=A,B":           {ServeWhere: []string{"TYPE"}},
		`no field "KIND"`:             {DriveWhere: []string{"KIND=a"}},
		`no street meets`:             {ServeWhere: []string{"TYPE=b"}},
		"--top-speed needs speeds":    {TopSpeed: 50},
		`"a" in the property "TYPE"`:  field("speed", "TYPE"),
		"--values colour: the roles ": {Values: map[string]map[string]string{"colour": {"a": "b"}}},
	} {
		if _, err := lines.Build(layerOf("TYPE=a"), opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestATableGivesWhatItsMapGives(t *testing.T) {
	opts := draft.Options{Snap: 2, ServeWhere: []string{"name!=B"}, Coordinates: contracts.Plane}
	table, err := csv.Parse([]byte("name,highway,oneway,WKT\nA,primary,-1,\"LINESTRING (0 0,100 0)\"\n"+
		"B,tertiary,,\"LINESTRING (50 1,50 80)\"\nC,steps,,\"LINESTRING (0 0,0 9)\"\n"), opts)
	if err != nil {
		t.Fatal(err)
	}
	drawn := build(t, opts, "name=A|highway=primary|oneway=-1@0 0,100 0", "name=B|highway=tertiary@50 1,50 80", "name=C|highway=steps@0 0,0 9")
	if !reflect.DeepEqual(table.Network, drawn.Network) || len(drawn.Network.Edges) != 3 {
		t.Errorf("the table gives %s, and the map %s", sketch(table), sketch(drawn))
	}
}

func FuzzBuild(f *testing.F) {
	f.Add("F_ZLEV=0|T_ZLEV=1|oneway=NB@0 0,0 9\nfrom=1|to=2|speed=30@0 9,9 9,-3 4", "speed>2", true)
	f.Add("highway=primary|osm_id=4|tags={\"oneway\":\"-1\"}\nu=1|v=2|key=0|level=1|cost=1|reverse_cost=-1", "", false)
	f.Fuzz(func(t *testing.T, features, condition string, flag bool) {
		opts := draft.Options{ServeWhere: strings.Fields(condition), JoinCrossings: flag, NeedsTimes: flag}
		d, err := lines.Build(layerOf(strings.Split(features, "\n")...), opts)
		if err != nil {
			return
		}
		ids := map[string]bool{}
		for i, e := range d.Network.Edges {
			if ids[e.ID] || e.From == "" || e.To == "" || !(e.Cost >= 0 && d.Metres[i] >= 0) {
				t.Fatalf("%+v is no street of its own", e)
			}
			ids[e.ID] = true
		}
		if again, _ := lines.Build(layerOf(strings.Split(features, "\n")...), opts); !reflect.DeepEqual(d, again) {
			t.Error("a second reading differs")
		}
	})
}
