package networkmap_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/cmd/internal/networkmap"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/roads/legal"
)

// In this town, isle stops 2 m short of the middle of high, and the dead ends of lane and hook are 3 m apart.
// stub is a dead end of 1 m, which is near only to streets that it already meets.
const town = `{"depot": "a", "capacity": 9, "coordinates": "plane", "nodes": [
 {"id": "a", "at": [0, 0]}, {"id": "b", "at": [100, 0]}, {"id": "c", "at": [100, 100]}, {"id": "d", "at": [200, 0]},
 {"id": "e", "at": [-100, 0]}, {"id": "f", "at": [50, -2]}, {"id": "g", "at": [50, -90]}, {"id": "h", "at": [100, 200]},
 {"id": "i", "at": [97, 200]}, {"id": "j", "at": [0, -1]}], "edges": [
 {"id": "high", "from": "a", "to": "b", "cost": 1, "required": true, "demand": 1},
 {"id": "up", "from": "b", "to": "c", "cost": 1, "required": true, "demand": 1, "one_way": true},
 {"id": "bypass", "from": "c", "to": "a", "cost": 1},
 {"id": "out", "from": "b", "to": "d", "cost": 1, "required": true, "demand": 1, "one_way": true},
 {"id": "in", "from": "e", "to": "a", "cost": 1, "required": true, "demand": 1, "one_way": true},
 {"id": "isle", "from": "f", "to": "g", "cost": 1, "required": true, "demand": 1},
 {"id": "lane", "from": "c", "to": "h", "cost": 1, "required": true, "demand": 1, "both_sides": true},
 {"id": "hook", "from": "a", "to": "i", "cost": 1, "shape": [[0, 200]]},
 {"id": "stub", "from": "a", "to": "j", "cost": 1}]}`

func TestEachStreetIsDrawnAsWhatItIs(t *testing.T) {
	read, err := importer.Read([]byte(town), importer.Options{})
	if err != nil {
		t.Fatal(err)
	}
	figure, err := networkmap.Draw(read, []legal.Blocked{{Task: "lane:back", Detail: "too low"}})
	if err != nil {
		t.Fatal(err)
	}
	got := map[string][]string{}
	for _, layer := range figure.Maps[0].Layers {
		for _, line := range layer.Lines {
			id := line.Label[len("Unnamed ("):strings.Index(line.Label, ")")]
			if line.Arrow {
				id += ">"
			}
			got[layer.Name] = append(got[layer.Name], id)
		}
		for _, mark := range layer.Marks {
			got[layer.Name] = append(got[layer.Name], mark.Label)
		}
	}
	want := map[string][]string{
		"Driven only: 3": {"bypass", "hook", "stub"}, "Served: 1": {"high"}, "Served, one-way: 1": {"up>"},
		"Ruled out by bans or limits: 1": {"lane"}, "No way back: 1": {"out>"}, "No way in: 1": {"in>"}, "Not joined to the rest: 1": {"isle"},
		"Ends that nearly meet: 2": {
			"Junction f is 2.0 m from Unnamed (high), and does not meet it", "Junction h is 3.0 m from Unnamed (hook), and does not meet it",
		},
		"Depot and refill sites": {"Depot at junction a"},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
