package replay

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
)

// terrace is five streets in a row, from junction a to f, and one more in another district.
func terrace() *contracts.Network {
	n := &contracts.Network{Format: contracts.NetworkFormat, Coordinates: contracts.LonLat, CostUnit: "min", Depot: "a", Capacity: 100, Vehicles: []contracts.Vehicle{{ID: "v1", Name: "=Müll 1"}}}
	for i, id := range strings.Split("abcdefg", "") {
		if n.Nodes = append(n.Nodes, contracts.Node{ID: id, At: &contracts.Point{float64(i) / 100, 54}}); i > 0 {
			from := n.Nodes[i-1].ID
			n.Edges = append(n.Edges, contracts.Edge{ID: from + id, From: from, To: id, Cost: 2, Required: true, Demand: 10, District: "Tue"})
		}
	}
	n.Edges[5].District = "Wed"
	return n
}

func textOf(write func(io.Writer) error) string {
	var text bytes.Buffer
	must(0, write(&text))
	return text.String()
}

// columnsOf picks columns from a CSV file.
func columnsOf(text string, names ...string) (lines []string) {
	rows := must(csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\ufeff"))).ReadAll())
	for _, row := range rows[1:] {
		var cells []string
		for _, name := range names {
			cells = append(cells, row[slices.Index(rows[0], name)])
		}
		lines = append(lines, strings.Join(cells, "|"))
	}
	return lines
}

// recordTuesday sends a past day's reports, all at once.
func (s *system) recordTuesday() *Recording {
	ctx, starts := s.t.Context(), time.Date(2026, 1, 6, 6, 0, 0, 0, time.FixedZone("", 2*3600))
	at := func(minutes time.Duration) *time.Time { return new(starts.Add(minutes * time.Minute)) }
	must(s.PutNetwork(ctx, "terrace", terrace()))
	must(s.OpenShift(ctx, "tue", contracts.ShiftRequest{Network: "terrace", Policy: "ps1", StartsAt: &starts, EndsAt: at(480), Districts: []string{"Tue"}}))
	seq := uint64(0)
	report := func(e contracts.Event) {
		seq++
		if e.Vehicle, e.Seq = "v1", seq; e.Type == "" {
			e.Type = contracts.VehicleIdle
		}
		must(s.PostEvent(ctx, "tue", e))
	}
	report(contracts.Event{At: at(0), Node: "a"})
	report(contracts.Event{At: at(2), Node: "b", Task: "ab"})
	report(contracts.Event{At: at(4), Node: "c", Task: "bc", Served: 7})
	report(contracts.Event{At: at(5), Node: "c", Task: "cd", Type: contracts.TaskSkipped, Reason: "=parked, \"cars\""})
	report(contracts.Event{At: at(6), Node: "c", Type: contracts.BreakStart})
	report(contracts.Event{At: at(36), Node: "c", Type: contracts.BreakEnd})
	report(contracts.Event{At: at(40), Node: "e", Task: "de", Served: 90})
	report(contracts.Event{At: at(42), Node: "f", Task: "ef", Served: 1})
	must(s.PostCommand(ctx, "tue", contracts.Command{At: at(43), Type: contracts.EndShift}))
	report(contracts.Event{At: at(52), Node: "a", Type: contracts.Refilled, Weighed: new(112.0)})
	must(s.PostCommand(ctx, "tue", contracts.Command{At: at(60), Type: contracts.CorrectService, Task: "de", Served: new(9.0)}))
	must(s.PostCommand(ctx, "tue", contracts.Command{At: at(61), Type: contracts.CorrectService, Task: "ef", Done: new(false)}))
	return s.fetch("tue")
}

func TestADayOnTheClock(t *testing.T) {
	s := start(t)
	r := s.recordTuesday()
	got := slices.Concat(
		columnsOf(serviceRecord(r), "task", "status", "reason", "served", "vehicles", "ended_at", "ended_local", "estimated", "weighbridge", "corrections", "skipped_by", "skip_reasons"),
		columnsOf(textOf(r.WriteBreaks), "vehicle", "node", "planned", "length", "started_local", "ended_at"),
	)
	want := []string{
		"ab|done||14|v1|2026-01-06T04:02:00Z|2026-01-06 06:02:00|true|true|0||",
		"bc|done||7|v1|2026-01-06T04:04:00Z|2026-01-06 06:04:00|false|false|0||",
		`cd|not_served|skipped|0||||false|false|0|v1|'=parked, "cars"`,
		"de|done||9|v1|2026-01-06T04:40:00Z|2026-01-06 06:40:00|false|false|1||",
		"ef|not_served|shift_ended|0||||false|false|1||",
		"v1|c|false|30|2026-01-06 06:06:00|2026-01-06T04:36:00Z",
	}
	if diff := cmp.Diff(want, got) + cmp.Diff([]Demand{{Task: 1, Amount: 7}, {Task: 3, Amount: 9}}, r.Demands()) +
		cmp.Diff([]Demand{{Task: 0, Amount: 14}}, r.WeighedShares()); diff != "" {
		t.Error(diff)
	}
	routes := textOf(r.WriteGeoJSON) + textOf(func(w io.Writer) error { return r.WriteGPX(w, "v1") })
	for _, want := range []string{
		`"served":14,"time":2,"reported_at":"2026-01-06T06:02:00+02:00","estimated":true`, `"corrected_to":9`, `"reason":"=parked, \"cars\""`,
		`{"type":"Point","coordinates":[0.02,54]}`, `"length":30`, "<name>=Müll 1 skipped cd</name>", "<time>2026-01-06T04:06:00Z</time>",
	} {
		if !strings.Contains(routes, want) {
			t.Errorf("no %s in %s", want, routes)
		}
	}
	if sent := must(r.Send(t.Context(), Target{Client: s.Client, Shift: "again"})); len(sent.Differences) > 0 {
		t.Errorf("sent again: %+v", sent.Differences)
	}
	answer := must(r.WhatIf(t.Context(), builtin("ps1")))
	for _, kind := range []string{"skips_left", "corrections", "demand_weighbridge"} {
		if !slices.Contains(kinds(answer), kind) || answer.Unserved != 1 {
			t.Errorf("want %s and one task unserved, got %+v", kind, answer)
		}
	}
}

func TestCarriedOverWorkIsReplayedWithoutItsShift(t *testing.T) {
	s, ctx := start(t), t.Context()
	s.recordTuesday()
	must(s.PostCommand(ctx, "tue", contracts.Command{Type: contracts.CorrectService, Task: "cd", Served: new(4.0), Done: new(false)}))
	must(s.OpenShift(ctx, "wed", contracts.ShiftRequest{Network: "terrace", Policy: "ps1", CarryOverFrom: "tue", Districts: []string{"Wed"}}))
	for i, e := range []contracts.Event{{Node: "a"}, {Node: "d", Task: "cd", Served: 5}, {Node: "f", Task: "ef", Served: 20}, {Node: "g", Task: "fg", Served: 8}, {Node: "a"}} {
		e.Type, e.Vehicle, e.Seq = contracts.VehicleIdle, "v1", uint64(i+1)
		must(s.PostEvent(ctx, "wed", e))
	}
	r := s.fetch("wed")
	want := []string{"cd|done|Tue|true", "ef|done|Tue|true", "fg|done|Wed|false"}
	if diff := cmp.Diff(want, columnsOf(serviceRecord(r), "task", "status", "district", "carried_over")) + cmp.Diff([]Demand{{Task: 5, Amount: 8}}, r.Demands()); diff != "" {
		t.Error(diff)
	}
	if sent := must(r.Send(ctx, Target{Client: start(t).Client, Shift: "again"})); len(sent.Differences) > 0 {
		t.Errorf("sent to another system: %+v", sent.Differences)
	}
}

func TestASwitchThatOffersWorkIsReplayed(t *testing.T) {
	s, ctx := start(t), t.Context()
	must(s.PutNetwork(ctx, "terrace", terrace()))
	must(s.OpenShift(ctx, "tue", contracts.ShiftRequest{Network: "terrace", Policy: "ps1", Tasks: []string{"ab"}, Vehicles: []contracts.Vehicle{{ID: "v1"}, {ID: "v2"}}}))
	for _, v := range []string{"v1", "v2"} {
		must(s.PostEvent(ctx, "tue", contracts.Event{Type: contracts.VehicleIdle, Vehicle: v, Seq: 1, Node: "a"}))
	}
	must(s.SwitchPolicy(ctx, "tue", "ps2"))
	r := s.fetch("tue")
	if sent := must(r.Send(ctx, Target{Client: s.Client, Shift: "again"})); len(sent.Differences) > 0 || !isOffer(&r.entries[len(r.entries)-1]) {
		t.Errorf("sent again: %+v", sent)
	}
}
