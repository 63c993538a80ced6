package importer_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
)

func TestLimitsAreReadFromFields(t *testing.T) {
	feature := func(properties string) string {
		return `{"type": "Feature", "properties": {` + properties + `}, "geometry": {"type": "LineString", "coordinates": [[10, 55], [10.001, 55]]}}`
	}
	for _, c := range []struct {
		content string
		options []string
		want    contracts.Limits
	}{
		{"from;to;length;Weight limit (kg);MaxHeightFt;width\na;b;10;7.500;10;6\n", nil, contracts.Limits{MaxWeight: 7.5, MaxHeight: 3.048}},
		{"from,to,length,maxweight\na,b,10,\"['12', '3.5']\"\n", nil, contracts.Limits{MaxWeight: 3.5}},
		{"from,to,length,max_width\na,b,10,\nb,a,10,2.2 m\n", nil, contracts.Limits{MaxWidth: 2.2}},
		{"from,to,length,bridge_cm\na,b,10,350\n", []string{"field=max_height=bridge_cm"}, contracts.Limits{MaxHeight: 3.5}},
		{feature(`"MAX_LENGTH": "12,5", "maxheight": "11'6\"", "maxweight": null`), nil, contracts.Limits{MaxHeight: 3.505, MaxLength: 12.5}},
		{feature(`"axle": 18`), []string{"field=max_weight=axle"}, contracts.Limits{MaxWeight: 18}},
	} {
		if got := mustRead(t, c.content, c.options...).Network.Edges[0].Limits(); got != c.want {
			t.Errorf("%s: got %+v, want %+v", c.content, got, c.want)
		}
	}
	for _, content := range []string{"from,to,length,max_weight\na,b,10,7500\n", feature(`"max_weight": 7500`)} {
		if got := mustRead(t, content); !strings.Contains(strings.Join(got.Skipped, ""), "lack their unit") {
			t.Errorf("a guessed field: skipped %q", got.Skipped)
		}
		if _, err := read(content, "field=max_weight=max_weight"); err == nil || !strings.Contains(err.Error(), "needs its unit") {
			t.Errorf("a named field: got %v", err)
		}
	}
}

func TestAFleetFileGivesSizes(t *testing.T) {
	want := []contracts.Vehicle{{ID: "lorry", Weight: 26, Height: 3.6, Width: 2.55, Length: 9}, {ID: "van"}}
	for _, fleet := range []string{
		"id;Weight (kg);height;width;length\nlorry;26 000;3,6;255 cm;9\nvan;;;n/a;\n",
		"id,GVW (kg),height,width,length\nlorry,26000,3.6,2.55,9\nvan,,,,\n",
		"id,GVWR,height,width,length\nlorry,26,3.6,2.55,9\nvan,,,,\n",
		`[{"id": "lorry", "weight": "26 t", "height": 3.6, "width": 2.55, "length": 9}, {"id": "van", "weight": null}]`,
	} {
		if got := mustRead(t, village, "fleet="+fleet).Network.Vehicles; !slices.Equal(got, want) {
			t.Errorf("%s: got %+v", fleet, got)
		}
	}
	if _, err := read(village, "fleet=id,height\nlorry,tall\n"); err == nil || !strings.Contains(err.Error(), `line 2: height "tall" is not a height`) {
		t.Errorf("got %v", err)
	}
}

// saltLine runs from a to d. Its middle street is a pair of arcs.
const saltLine = `{"nodes": [{"label": "a"}, {"label": "b"}, {"label": "c"}, {"label": "d"}],
 "vehicles": [{"id": 1, "home": "a", "capacity": 50}], "depots": [{"label": "a"}],
 "A": [{"arc": ["b", "c"], "time": 1}, {"arc": ["c", "b"], "time": 1}],
 "E_R": [{"edge": ["a", "b"], "dem": 8, "time": 3}, {"edge": ["c", "d"], "dem": 8, "time": 3}], "U": [{"label": "b"}]}`

func TestSaltFilesBanUTurnsAtUnlistedNodes(t *testing.T) {
	var got []string
	for _, turn := range mustRead(t, saltLine).Network.Turns {
		if turn.Banned {
			got = append(got, turn.From+turn.Via+turn.To)
		}
	}
	if want := []string{"1c2", "4c4"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
