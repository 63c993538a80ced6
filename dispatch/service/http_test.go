package service_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/arcfleet/arcfleet/contracts"
)

func TestBadRequestsNameTheFieldAndChangeNothing(t *testing.T) {
	d := start(t, embedded(t))
	d.open(ring(6, 10), "ps1", 2)
	before := d.status()
	const events, idle = "POST /v1/shifts/mon/events", `{"type":"vehicle_idle","vehicle":"v1","seq":1,"node":"0"`
	for _, c := range []struct {
		request, body string
		status        int
		field, cause  string
	}{
		{events, "", 400, "body", "empty"},
		{events, "{\n\"seq\" 1}", 400, "body", "line 2"},
		{events, "[]", 400, "body", "object"},
		{events, idle + "}{}", 400, "body", "one JSON object"},
		{events, idle + `,"seq":"1"}`, 400, "seq", "whole number"},
		{events, idle + `,"node":0}`, 400, "node", "string"},
		{events, idle + `,"node":"99"}`, 400, "node", `"99"`},
		{events, idle + `,"task":"x"}`, 400, "task", `"x"`},
		{events, idle + `,"vehicle":"v9"}`, 400, "vehicle", `"v9"`},
		{events, idle + `,"cost":-1}`, 400, "cost", "negative"},
		{events, strings.Repeat(" ", 70_000), 413, "body", "limit"},
		{"POST /v1/shifts/tue/events", idle + "}", 404, "shift", `"tue"`},
		{"POST /v1/shifts/mon/commands", `{"type":"close_street","edge":"x"}`, 400, "edge", `"x"`},
		{"GET /v1/shifts/a.b", "", 400, "shift", "not an id"},
		{"GET /v1/shifts/mon/vehicles/v1/instruction", "", 404, "vehicle", "no instruction yet"},
		{"PUT /v1/shifts/mon", `{"network":"ring","policy":"ps2"}`, 409, "shift", "another"},
		{"PUT /v1/shifts/tue", `{"network":"x","policy":"ps1"}`, 400, "network", `"x"`},
		{"PUT /v1/shifts/tue", `{"network":"ring","policy":"x"}`, 400, "policy", `"x"`},
		{"PUT /v1/shifts/tue", `{"network":"ring","policy":"ps1","vehicle":[]}`, 400, "vehicle", "not a field"},
		{"PUT /v1/shifts/tue", `{"network":"ring","policy":"ps1","vehicles":[{"id":"a","start":"x"}]}`, 400, "vehicles[0].start", `"x"`},
		{"PUT /v1/shifts/mon/policy", `{"policy":"ps1@x"}`, 400, "policy", "not a version"},
		{"PUT /v1/networks/ring", "hello", 400, "body", "not recognised"},
		{"PUT /v1/networks/ring?capacity=0", ring(3, 20), 400, "capacity", "above 0"},
		{"PUT /v1/networks/ring?depot=nowhere", ring(3, 20), 400, "body", "--depot"},
		{"PUT /v1/policies/mine", `{"rule":"CFH + WHAT"}`, 400, "rule", "WHAT"},
		{"PUT /v1/policies/ps5", `{"rule":"CFH"}`, 409, "policy", "built in"},
		{"GET /v1/policies/mine", "", 404, "policy", `"mine"`},
		{"PATCH /v1/shifts/mon", "", 405, "", "PATCH"},
		{"GET /v2", "", 404, "", "not a route"},
	} {
		p := parse[contracts.Problem](d.do(c.request, c.body, c.status))
		if p.Field != c.field || p.Status != c.status || !strings.Contains(p.Detail, c.cause) {
			t.Errorf("%s %.80s: got %+v, want the field %q and %q", c.request, c.body, p, c.field, c.cause)
		}
	}
	equal(t, d.status(), before)
	equal(t, d.metric(`rejected_events_total{network="ring",policy="ps1"}`), 10)
	equal(t, d.metric(`rejected_events_total{network="",policy=""}`), 1)

	answer := d.do(events, "\ufeff"+idle+`,"battery":0.4}`+"\r\n", 200)
	wide := must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(idle + "}"))
	equal(t, d.do(events, wide, 200), answer)
}

func TestAShiftKeepsItsNetworkAndPolicyUntilSwitched(t *testing.T) {
	config := embedded(t)
	d := start(t, config)
	const nearest, furthest = `{"rule":"CFH"}`, `{"rule":"0 - CFH"}`
	d.do("PUT /v1/policies/mine", nearest, 201)
	d.do("PUT /v1/policies/mine", nearest, 200)
	d.open(ring(12, 20), "mine", 4)
	equal(t, parse[contracts.PolicyVersion](d.do("PUT /v1/policies/mine", furthest, 201)).Version, 2)
	equal(t, parse[contracts.StoredNetwork](d.do("PUT /v1/networks/ring", ring(3, 20), 200)).Tasks, 3)
	equal(t, len(parse[contracts.Network](d.do("GET /v1/networks/ring", "", 200)).Edges), 3)
	equal(t, len(parse[[]contracts.PolicyVersion](d.do("GET /v1/policies/mine/versions", "", 200))), 2)
	equal(t, parse[contracts.PolicyVersion](d.do("GET /v1/policies/mine%401", "", 200)).Document.Rule, "CFH")
	d.do("PUT /v1/shifts/mon", `{"network":"ring","policy":"mine","vehicles":[{"id":"v1"},{"id":"v2"},{"id":"v3"},{"id":"v4"}]}`, 200)

	steps := func(vehicle string) int {
		equal(t, d.Close(), nil)
		d = start(t, config)
		return len(d.post(signOn(vehicle))[0].Path)
	}
	switchTo := func(policy string) contracts.Shift {
		return parse[contracts.Shift](d.do("PUT /v1/shifts/mon/policy", text(contracts.PolicySwitch{Policy: policy}), 200))
	}
	equal(t, steps("v1"), 1)
	switched := switchTo("mine")
	equal(t, switched.PolicyVersion, 2)
	equal(t, switchTo("mine@2"), switched)
	equal(t, steps("v2"), 7)
	equal(t, switchTo("mine@1").PolicyVersion, 1)
	equal(t, len(d.post(signOn("v3"))[0].Path), 1)
}

func TestCommandsReachVehiclesOnNATSAndRepeatByID(t *testing.T) {
	d := start(t, embedded(t))
	d.open(ring(6, 10), "ps1", 1)
	r := d.radio()
	serve := d.post(signOn("v1"))[0]
	equal(t, r.next(), serve)

	command := text(contracts.Command{Type: contracts.CancelTask, ID: "c1", Task: serve.Task})
	stop := contracts.Instruction{Shift: "mon", Vehicle: "v1", Seq: 2, Action: contracts.Stop, Entry: 2, Batch: 1}
	for range 2 {
		equal(t, parse[contracts.Answer](d.do("POST /v1/shifts/mon/commands", command, 200)).Instructions, []contracts.Instruction{stop})
		equal(t, r.next(), stop)
	}
	equal(t, d.status().Entries, 2)
	equal(t, string(d.do("POST /v1/shifts/mon/commands", `{"type":"flag_vehicle","vehicle":"v1"}`, 200)), `{"instructions":[]}`+"\n")
}

func TestACommandsIDCannotBeUsedForAnother(t *testing.T) {
	d := start(t, embedded(t))
	d.open(ring(6, 10), "ps1", 1)
	const commands = "POST /v1/shifts/mon/commands"
	d.do(commands, `{"type":"add_vehicle","id":"c1","joins":{"id":"spare"},"time":1}`, 200)
	d.do(commands, `{"type":"add_vehicle","id":"c1","joins":{"id":"spare"},"time":2}`, 200)
	for _, other := range []string{
		`{"type":"add_vehicle","id":"c1","joins":{"id":"van"}}`,
		`{"type":"flag_vehicle","id":"c1","vehicle":"v1"}`,
	} {
		equal(t, parse[contracts.Problem](d.do(commands, other, 409)).Field, "id")
	}
	equal(t, d.status().Entries, 1)
}

func TestMetricsOfAShiftWithARouteFailure(t *testing.T) {
	d := start(t, embedded(t))
	d.open(ring(3, 10), "ps1", 1)
	const labels = `{network="ring",policy="ps1"}`
	equal(t, d.metric("tasks_remaining"+labels), 3)

	failure := obey(d.post(signOn("v1"))[0], 2)
	failure.Type, failure.Served, failure.Cost = contracts.RouteFailure, 10, new(5.0)
	in := d.post(failure)[0]
	d.post(failure)
	seq := uint64(2)
	for in.Action != contracts.Finish {
		seq++
		in = d.post(obey(in, seq))[0]
	}
	d.post(contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: seq + 1, Node: "0"}) // late, and ends nothing twice

	status := d.status()
	equal(t, status.Status, contracts.ShiftFinished)
	for name, want := range map[string]float64{
		"serve_cost_total": 6, "deadhead_cost_total": status.TotalCost - 6, "actual_cost_total": status.TotalCost,
		"expected_cost_total": status.Books.ExpectedCost, "route_failures_total": 1, "refills_total": 2,
		"finished_shift_cost_count": 1, "finished_shift_cost_sum": status.TotalCost, "tasks_remaining": 0, "repeats_total": 1,
		"events_total": float64(seq + 1), "decision_seconds_count": float64(seq + 1), "event_to_instruction_seconds_count": float64(seq + 2),
	} {
		if got := d.metric(name + labels); got < want-1e-9 || got > want+1e-9 {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestAnUploadsWarningsComeBeforeItsRoutineNotes(t *testing.T) {
	const streets = "id,from,to,length\nab,a,b,100\nbc,b,c,100\nisle,x,y,100\n"
	stored := parse[contracts.StoredNetwork](start(t, embedded(t)).do("PUT /v1/networks/town", streets, 201))
	equal(t, stored.Warnings[0], "required streets that no vehicle can reach: 1 (isle)")
	equal(t, stored.Notes[:len(stored.Warnings)], stored.Warnings)
	if routine := strings.Join(stored.Notes[len(stored.Warnings):], "\n"); !strings.Contains(routine, "--field") {
		t.Errorf("the routine notes are %q", routine)
	}
}
