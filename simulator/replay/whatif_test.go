package replay

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/stat"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/live"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func kinds(a *Answer) (list []string) {
	for _, assumption := range a.Assumptions {
		list = append(list, assumption.Kind)
	}
	return list
}

func TestWhatIfSaysWhatItAssumed(t *testing.T) {
	answer := must(must(ReadFile(fixture)).WhatIf(t.Context(), &contracts.Policy{Format: contracts.PolicyFormat, Rule: "CTD"}))
	want := []string{"demand_unseen", "costs_shared", "costs_unseen", "closures", "breakdowns", "commands", "switches"}
	if diff := cmp.Diff(want, kinds(answer)) + cmp.Diff([]string{"be"}, answer.Assumptions[0].IDs); diff != "" {
		t.Error(diff)
	}
	if answer.Cost <= answer.Recorded.Cost || answer.Unserved != 1 {
		t.Errorf("a rule that ignores distance gives %+v", answer)
	}

	seeing := builtin("ps1")
	seeing.Options.Estimate = contracts.EstimateActual
	got := kinds(must(must(readBytes(t, firstLines(16))).WhatIf(t.Context(), seeing)))
	for _, kind := range []string{"unfinished", "demand_partial", "sees_demand", "legs_estimated"} {
		if !slices.Contains(got, kind) {
			t.Errorf("a shift cut short assumes %v, and not %s", got, kind)
		}
	}
}

// meddler stands between a fleet and a live system, and sees each event first.
type meddler struct {
	simulator.Dispatcher
	meddle func(*dispatch.Event)
}

func (m meddler) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	m.meddle(e)
	return m.Dispatcher.Apply(e)
}

// recordMeddled dispatches with ps5 on one graph, while the vehicles drive on another.
func (s *system) recordMeddled(shift string, stated, actual *roads.Graph, sample *simulator.Sample, meddle func(*dispatch.Event)) *Recording {
	ctx, fleet := s.t.Context(), wire.DefaultFleet(stated, 0)
	must(s.PutNetwork(ctx, shift, stated.Network()))
	must(s.OpenShift(ctx, shift, contracts.ShiftRequest{Network: shift, Policy: "ps5"}))
	d := must(live.Join(ctx, live.Config{Client: s.Client, Link: s.link, Shift: shift}, stated, fleet))
	defer d.Close()
	must(simulator.NewFleet(simulator.Config{Graph: actual, Vehicles: fleet}).Play(meddler{d, meddle}, sample))
	return s.fetch(shift)
}

// A real day is not one of the simulator's: this one is 30% slower than stated, its serve costs
// vary, and each pass along a street costs something else.
func TestWhatIfOnARoughDay(t *testing.T) {
	if testing.Short() {
		t.Skip("plays many shifts")
	}
	s, stated := start(t), must(roads.New(town.Generate(1, town.DefaultSize)))
	var errs []float64
	for seed := range dayCount(4) {
		rng, network := rand.New(rand.NewPCG(seed, 1)), town.Generate(1, town.DefaultSize)
		for i := range network.Edges {
			e := &network.Edges[i]
			e.ServeCost = new(stated.Jobs()[i].ServeCost * 1.3 * math.Exp(0.2*rng.NormFloat64()))
			e.Cost *= 1.3
		}
		actual := must(roads.New(network))
		sample, pass := simulator.Draw(actual, seed, 0), uint64(0)
		r := s.recordMeddled(fmt.Sprint("day", seed), stated, actual, sample, func(*dispatch.Event) {
			pass++
			sample.Travel = simulator.Draw(actual, seed, pass).Travel
		})
		answer := must(r.WhatIf(t.Context(), builtin("ps5")))
		if errs = append(errs, math.Abs(answer.Cost/answer.Recorded.Cost-1)); !slices.Contains(kinds(answer), "costs_vary") {
			t.Errorf("day %d assumes only %v", seed, kinds(answer))
		}
	}
	t.Logf("the control's error: mean %.2f%%, worst %.2f%%", 100*stat.Mean(errs, nil), 100*slices.Max(errs))
	if stat.Mean(errs, nil) > 0.05 {
		t.Errorf("the control is off by %v", errs)
	}
}

func TestVehiclesThatReportNoFigures(t *testing.T) {
	g := must(roads.New(town.Generate(1, 20)))
	r := start(t).recordMeddled("bare", g, g, simulator.Draw(g, 1, 0), func(e *dispatch.Event) {
		e.Served, e.Cost, e.Time, e.RemainingCapacity = 0, dispatch.Unknown, dispatch.Unknown, dispatch.Unknown
	})
	if demands := r.Demands(); len(demands) > 0 {
		t.Errorf("amounts that were left out are taken for %+v", demands)
	}
	answer := must(r.WhatIf(t.Context(), builtin("ps1")))
	if diff := cmp.Diff([]string{"demand_unweighed", "costs_unreported", "inexact"}, kinds(answer)); diff != "" || answer.Unserved > 0 {
		t.Errorf("%s%+v", diff, answer)
	}
}

// v1 leaves its path, restarts, and delivers an old report late. v2 never signs on.
func TestAnUnrulyFleet(t *testing.T) {
	s, ctx := start(t), t.Context()
	must(s.PutNetwork(ctx, "lanes", must(ReadFile(fixture)).Graph().Network()))
	must(s.OpenShift(ctx, "wed", contracts.ShiftRequest{Network: "lanes", Policy: "ps1"}))
	for _, e := range []contracts.Event{
		{Boot: 1, Seq: 1, Node: "a", Cost: new(0.0)},
		{Boot: 1, Seq: 2, Node: "c", Cost: new(12.0), Task: "bc", Served: 2},
		{Boot: 2, Seq: 1, Node: "d", Cost: new(7.0)},
		{Boot: 2, Seq: 3, Node: "f", Cost: new(20.0), Task: "ef", Served: 1},
		{Boot: 2, Seq: 2, Node: "e", Cost: new(13.0), Task: "de", Served: 3},
	} {
		e.Type, e.Vehicle = contracts.VehicleIdle, "v1"
		must(s.PostEvent(ctx, "wed", e))
	}
	must(s.PostCommand(ctx, "wed", contracts.Command{Type: contracts.ReleaseVehicle, Vehicle: "v2"}))
	r := s.fetch("wed")

	var edges []string
	for _, leg := range r.day.Vehicles[0].Legs {
		for _, arc := range leg.Arcs {
			edges = append(edges, r.Graph().EdgeID(arc.Edge()))
		}
	}
	demands := []Demand{{Task: 1, Amount: 2}, {Task: 3, Amount: 3}, {Task: 4, Amount: 1}}
	if diff := cmp.Diff([]string{"ab", "bc", "cd", "de", "ef"}, edges) + cmp.Diff(demands, r.Demands()); diff != "" {
		t.Error(diff)
	}
	if sent := must(r.Send(ctx, Target{Client: s.Client, Shift: "again"})); len(sent.Differences) > 0 {
		t.Errorf("sent again: %+v", sent.Differences)
	}
	answer := must(r.WhatIf(ctx, builtin("ps1")))
	if answer.Recorded.Cost != 32 || !slices.Contains(kinds(answer), "vehicles_lost") {
		t.Errorf("got %+v", answer)
	}
}
