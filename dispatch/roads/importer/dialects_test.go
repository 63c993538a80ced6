package importer_test

import (
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
)

const danish = `NAME : Peña
UPPER BOUND : 99
NODES : 3
EDGES_REQ : 2
EDGES_NOREQ : 1
VEHICLES : 9
CAPACITY : 5
----
EDGE_REQ_LIST :
( 10, 2)   cost 13    demand 4
( 2, 0)   cost 1.5    demand 0
EDGE_NOREQ_LIST :
( 0, 10)   cost 7
DEPOT : 0`

const sustech = `NAME : bare
VERTICES : 3
DEPOT : 1
REQUIRED EDGES : 1
NON-REQUIRED EDGES : 1
CAPACITY : 5
NODES       COST         DEMAND
1   2   13       4
2   1   0       0
END`

const willemse = `NAME : dumps
NODES : 2
REQ_EDGES : 1
NOREQ_EDGES : 0
REQ_ARCS : 1
NOREQ_ARCS : 1
VEHICLES : 2
CAPACITY : 100
DUMPING_COST : 30
MAX_TRIP : 900
LIST_REQ_EDGES :
(-7,-6)  serv_cost 24  trav_cost 4  demand 23
LIST_REQ_ARCS :
(-6,-6)  serv_cost 2  trave_cost 2  demand 0
LIST_NOREQ_ARCS :
(-6,-7)  cost 0
DEPOT : -7
DUMPING_SITES : -6,-7`

const gritting = `{"name": "salt", "max_time": 90,
 "nodes": [{"label": "a", "position": [null, null]}, {"label": 2}],
 "vehicles": [{"id": 1, "home": "2", "capacity": 50}], "depots": [{"label": "a", "refill": 50}],
 "A": [{"arc": ["a", "2"], "len": 500, "time": 1}], "A_R": [],
 "E_R": [{"edge": [2, "a"], "dem": 8, "len": 2000, "time": 3}], "U": [{"label": "a"}]}`

func TestDialects(t *testing.T) {
	for content, want := range map[string]*contracts.Network{
		danish: triangle,
		sustech: {
			Format: contracts.NetworkFormat, Name: "bare", Depot: "1", Capacity: 5, Nodes: []contracts.Node{{ID: "1"}, {ID: "2"}, {ID: "3"}},
			Edges: []contracts.Edge{{ID: "1", From: "1", To: "2", Cost: 13, Required: true, Demand: 4}, {ID: "2", From: "2", To: "1"}},
		},
		willemse: {
			Format: contracts.NetworkFormat, Name: "dumps", Depot: "-7", Capacity: 100, ShiftLength: 900, FinalUnload: true,
			RefillSites: []contracts.RefillSite{{Node: "-6", Cost: 30}, {Node: "-7", Cost: 30}},
			Vehicles:    []contracts.Vehicle{{ID: "v1"}, {ID: "v2"}}, Nodes: []contracts.Node{{ID: "-7"}, {ID: "-6"}},
			Edges: []contracts.Edge{
				{ID: "1", From: "-7", To: "-6", Cost: 4, ServeCost: new(24.0), Required: true, Demand: 23},
				{ID: "2", From: "-6", To: "-6", Cost: 2, Required: true, OneWay: true},
				{ID: "3", From: "-6", To: "-7", OneWay: true},
			},
		},
		gritting: {
			Format: contracts.NetworkFormat, Name: "salt", CostUnit: "min", Depot: "a", Capacity: 50, ShiftLength: 90,
			RefillSites: []contracts.RefillSite{{Node: "a"}}, Vehicles: []contracts.Vehicle{{ID: "1", Start: "2", Capacity: 50}},
			Nodes: []contracts.Node{{ID: "a"}, {ID: "2"}},
			Edges: []contracts.Edge{
				{ID: "1", From: "a", To: "2", Cost: 1, OneWay: true},
				{ID: "2", From: "2", To: "a", Cost: 3, Required: true, Demand: 8},
			},
		},
	} {
		if diff := cmp.Diff(want, mustRead(t, content).Network); diff != "" {
			t.Errorf("%s:\n%s", want.Name, diff)
		}
	}
	if skipped := mustRead(t, gritting).Skipped; len(skipped) != 0 {
		t.Errorf("skipped %q, want nothing", skipped)
	}
	if n := mustRead(t, strings.Replace(willemse, "900", "10", 1)).Network; len(n.Vehicles) != 4 {
		t.Errorf("got %d vehicles for 26 of serving in shifts of 10, want 4", len(n.Vehicles))
	}
}

func TestDialectErrors(t *testing.T) {
	for _, c := range []struct{ content, from, to, want string }{
		{willemse, "(-6,-7)  cost 0\n", "", "line 6: NOREQ_ARCS"},
		{willemse, ": -6,-7", ": -6,5", `line 18: DUMPING_SITES "5"`},
		{willemse, "trav_cost 4", "", "line 12:"},
		{sustech, "13 ", "", "line 8:"},
		{sustech, "END", "END\n1 2 3 4", "line 11:"},
		{gritting, `[2, "a"]`, `[3, "a"]`, `E_R[0]: "3"`},
		{gritting, `"dem": 8,`, "", "E_R[0]: dem is required"},
		{gritting, `"dem": 8`, `"dem": "8"`, "line 5: E_R"},
		{gritting, `"home": "2"`, `"home": "9"`, "vehicles[0].home"},
		{gritting, `"A_R": []`, `"A_R": ` + strings.Repeat("[", 99), "line 4: the JSON is nested deeper than the limit of 64"},
	} {
		_, err := read(strings.Replace(c.content, c.from, c.to, 1))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q for %q: got %v, want %s", c.to, c.from, err, c.want)
		}
	}
}

func TestRealStreets(t *testing.T) {
	if testing.Short() {
		t.Skip("reads large real maps")
	}
	// The counts of maps take no account of access tags or snapping, and so have a tolerance.
	for name, want := range map[string]struct {
		nodes, edges, tasks int
		tolerance           float64
	}{
		"Act-IF-a.txt": {439, 660, 151, 0}, "Beijing-1.txt": {2820, 3584, 358, 0}, "Cen-IF-b.dat": {2443, 3115, 2755, 0},
		"F1_g-4.txt": {812, 1124, 780, 0}, "K1_g-2.txt": {11640, 12675, 8566, 0}, "gdb1-english.dat": {12, 22, 22, 0},
		"kerteminde.json": {193, 276, 266, 0}, "edgelist_sleeping_giant.csv": {78, 133, 121, 0},
		"singapore-osmnx-full-arcs.csv": {95, 132, 132, 0}, // 212 rows, of which 80 repeat a two-way street
		"beatty.osm":                    {203, 288, 0, 0},
		"campo-grande.osm.gz":           {8650, 13495, 0, 0.005},
		"Helsinki.osm.pbf":              {1019, 1132, 0, 0.1}, // 66 of its 1,002 drivable ways are closed to lorries
		"cambridge-centerlines.geojson": {1875, 2644, 2644, 0.005},
		// Its lines are not split at junctions, so only its being in one piece is known.
		"lexington-snow-priority.geojson": {},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			data, err := os.ReadFile(testbed.Data(t, "streets/"+name))
			if err != nil {
				t.Fatal(err)
			}
			if build, ok := debug.ReadBuildInfo(); ok && len(data) > 300<<10 && slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
				t.Skip("too slow under the race detector: run the test without it")
			}
			got, err := importer.Read(data, importer.Options{})
			if err != nil {
				t.Fatal(err)
			}
			tasks := 0
			for _, e := range got.Network.Edges {
				if e.Required {
					tasks++
				}
			}
			for _, count := range [][2]int{{len(got.Network.Nodes), want.nodes}, {len(got.Network.Edges), want.edges}, {tasks, want.tasks}} {
				if off := max(count[0]-count[1], count[1]-count[0]); count[1] > 0 && float64(off) > want.tolerance*float64(count[1]) {
					t.Errorf("counted %d, want %d of %+v", count[0], count[1], want)
				}
			}
			if lost := len(got.Unreachable) + len(got.NoWayBack); tasks == 0 || lost > tasks/4 || want.nodes == 0 && lost > 0 {
				t.Errorf("%d of %d tasks cannot be done", lost, tasks)
			}
		})
	}
}
