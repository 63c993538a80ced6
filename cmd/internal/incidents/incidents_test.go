package incidents

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/live"
)

func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// wheel is a ring of tasks r0 to r23, with spokes s0 to s23 from the depot, and three vehicles.
func wheel() simulator.Setup {
	const size = 24
	n := &contracts.Network{Depot: "hub", Capacity: 5, Nodes: []contracts.Node{{ID: "hub"}}}
	for i := range size {
		id := fmt.Sprint(i)
		n.Nodes = append(n.Nodes, contracts.Node{ID: id})
		n.Edges = append(n.Edges,
			contracts.Edge{ID: "r" + id, From: id, To: fmt.Sprint((i + 1) % size), Cost: 10, Required: true, Demand: 1},
			contracts.Edge{ID: "s" + id, From: "hub", To: id, Cost: float64(15 + i)})
	}
	g := sure(roads.New(n))
	return simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 3), Options: wire.Options(contracts.Options{})}
}

func incidentsFrom(t *testing.T, text string) ([]simulator.Incident, error) {
	path := filepath.Join(t.TempDir(), "incidents.json")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path, wheel())
}

func TestALiveShiftWithEveryKindOfIncidentHasTheInProcessRoutes(t *testing.T) {
	s := wheel()
	s.Incidents = sure(incidentsFrom(t, "\ufeff"+`[
		{"time": 30, "type": "pin_task", "task": "r20", "vehicle": "spare"},
		{"time": 1, "type": "close_street", "edge": "s1"},
		{"time": 2, "type": "close_street", "edge": "r2", "unannounced": true},
		{"time": 3, "type": "add_task", "task": "s9", "demand": 2, "actual_demand": 7, "priority": 1},
		{"time": 4, "type": "cancel_task", "task": "r15"},
		{"time": 5, "type": "pin_task", "task": "r18", "vehicle": "v1"},
		{"time": 9, "type": "unpin_task", "task": "r18"},
		{"time": 20, "type": "add_vehicle", "joins": {"id": "spare", "capacity": 8, "start": "12", "end": "hub"}},
		{"time": 35, "type": "flag_vehicle", "vehicle": "v1"},
		{"time": 40, "type": "release_vehicle", "vehicle": "v1"},
		{"time": 60, "type": "breakdown", "vehicle": "v2"},
		{"time": 70, "type": "remove_vehicle", "vehicle": "v3"},
		{"time": 80, "type": "reopen_street", "edge": "s1"}]`))
	server := sure(service.Start(t.Context(), service.Config{DataDir: t.TempDir(), Scratch: true}))
	defer server.Close()
	c := sure(client.New(server.URL()))
	link := sure(c.Connect(t.Context()))
	defer link.Close()
	doc, _ := policy.Builtin("ps5")
	for seed := range uint64(5) {
		runner := simulator.NewRunner(s, true)
		sure(runner.Play(sure(policy.Compile(doc, s.Graph))(), simulator.Draw(s.Graph, seed, 0)))
		got := sure(live.Play(t.Context(), live.Config{Client: c, Link: link, Shift: fmt.Sprint(seed)}, s, "ps5", simulator.Draw(s.Graph, seed, 0)))
		if diff := cmp.Diff(runner.Fleet().Solution(), got.Solution); diff != "" {
			t.Errorf("seed %d (-in process +live):\n%s", seed, diff)
		}
		if r := got.Solution.Routes; len(r) != 4 || !r[1].BrokeDown || !r[2].BrokeDown || len(r[3].Edges) == 0 || got.Shift.Books.EdgeFailures == 0 {
			t.Errorf("seed %d: the incidents did not strike: %+v", seed, got.Shift)
		}
		// All but the two unannounced ones are commands, and none of them was refused.
		if commands := int(got.Shift.Entries) - got.Outcome.Events; commands != len(s.Incidents)-2 {
			t.Errorf("seed %d: the journal has %d commands", seed, commands)
		}
	}
}

func TestABadIncidentsFileNamesTheFault(t *testing.T) {
	for text, want := range map[string]string{
		"[\n{,}]":                          "line 2: is not JSON",
		`{}`:                               "must be a JSON list",
		`[1]`:                              "incident 1: must be a JSON object",
		`[{"type": "breakdown"}]`:          "incident 1: time: is required",
		`[{"time": -1}]`:                   "time: -1 is negative",
		`[{"time": 1, "when": 1}]`:         `unknown field "when"`,
		`[{"at": "2026-01-05T06:00:00Z"}]`: "at: has no meaning",
		`[{"time": 1, "type": "flood"}]`:   `type: "flood" is not a command`,
		`[{"time": 1, "type": "close_street", "edge": 3}]`:                       "incident 1: edge: cannot be the JSON number",
		`[{"time": 1, "type": "close_street", "edge": "x"}]`:                     `edge: "x" is not an edge`,
		`[{"time": 1, "type": "cancel_task", "task": "x"}]`:                      `task: "x" is not a task`,
		`[{"time": 1, "type": "cancel_task", "unannounced": true}]`:              "unannounced: is only for",
		`[{"time": 1, "type": "breakdown", "vehicle": "v9"}]`:                    `"v9" is not in the fleet at time 1`,
		`[{"time": 1, "type": "add_vehicle", "joins": {"id": "v1"}}]`:            "joins.id",
		`[{"time": 1, "type": "add_vehicle", "joins": {"id": "n", "end": "x"}}]`: "joins.end",
	} {
		if _, err := incidentsFrom(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
