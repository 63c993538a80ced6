package replay

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/internal/randomshift"
	"github.com/arcfleet/arcfleet/simulator/town"
)

var days = flag.Int("days", 0, "number of days to record, in place of each test's few")

func dayCount(few int) uint64 {
	if *days > 0 {
		return uint64(*days)
	}
	return uint64(few)
}

func policyFor(o dispatch.Options) *contracts.Policy {
	doc := builtin("ps5")
	doc.Options = contracts.Options{Nearest: o.Nearest, StartAfield: o.StartAfield, DirectOnly: o.DirectOnly, Collaboration: contracts.CollaborateNone}
	switch {
	case o.FailureCollaboration && o.RefillCollaboration:
		doc.Options.Collaboration = contracts.CollaborateBoth
	case o.FailureCollaboration:
		doc.Options.Collaboration = contracts.CollaborateFailure
	case o.RefillCollaboration:
		doc.Options.Collaboration = contracts.CollaborateRefill
	}
	if o.ActualDemand {
		doc.Options.Estimate = contracts.EstimateActual
	}
	return doc
}

// These days have one-way streets, paid refills, mixed fleets, closures, breakdowns and commands.
func TestRandomDaysAreRecovered(t *testing.T) { checkRandomDays(t, randomshift.Random) }

func TestDaysWithTurnsAndSizesAreRecovered(t *testing.T) { checkRandomDays(t, randomshift.Restricted) }

func checkRandomDays(t *testing.T, random func(seed uint64) (simulator.Setup, *simulator.Sample)) {
	if testing.Short() {
		t.Skip("records many days")
	}
	s := start(t)
	count, exact := dayCount(40), 0
	for seed := range count {
		setup, sample := random(seed)
		doc := policyFor(setup.Options)
		r, lived := s.record(fmt.Sprint("day", seed), setup, doc, sample)
		checkRoutes(t, r, lived.Solution)
		checkDemands(t, r, setup, sample)

		if sent := must(r.Send(t.Context(), Target{Client: s.Client, Shift: fmt.Sprint("again", seed)})); len(sent.Differences) > 0 {
			t.Errorf("day %d differs when sent again: %+v", seed, sent.Differences[0])
		}
		answer := must(r.WhatIf(t.Context(), doc))
		if answer.Outcome != answer.Control || !near(answer.Recorded.Cost, lived.Shift.TotalCost) {
			t.Errorf("day %d cost %v, and under its own policy gives %+v", seed, lived.Shift.TotalCost, answer)
		}
		same := near(answer.Cost, answer.Recorded.Cost) && answer.Unserved == answer.Recorded.Unserved
		if slices.Contains(kinds(answer), "inexact") == same {
			t.Errorf("day %d: recorded %+v, control %+v, and it assumes %v", seed, answer.Recorded, answer.Control, kinds(answer))
		}
		if near(answer.Cost, answer.Recorded.Cost) {
			exact++
		} else {
			t.Logf("day %d: recorded %+v, control %+v", seed, answer.Recorded, answer.Control)
		}
		must(r.WhatIf(t.Context(), builtin("ps2")))
	}
	t.Logf("%d of %d days cost just what was recorded", exact, count)
	if 20*exact < 19*int(count) {
		t.Errorf("only %d of %d days cost what was recorded", exact, count)
	}
}

func checkRoutes(t *testing.T, r *Recording, driven *contracts.Solution) {
	t.Helper()
	for i, v := range r.day.Vehicles {
		var edges []string
		for _, leg := range v.Legs {
			for _, arc := range leg.Arcs {
				edges = append(edges, r.Graph().EdgeID(arc.Edge()))
			}
		}
		want := driven.Routes[i].Edges
		// A vehicle that is taken out does not report its last streets.
		if r.day.End.Vehicle(dispatch.VehicleIndex(i)).Activity != dispatch.Finished {
			want = want[:min(len(want), len(edges))]
		}
		if !slices.Equal(edges, want) {
			t.Errorf("%s: %s drove %v, and the journal gives %v", r.Shift(), v.ID, want, edges)
		}
	}
}

func checkDemands(t *testing.T, r *Recording, setup simulator.Setup, sample *simulator.Sample) {
	t.Helper()
	for _, d := range r.Demands() {
		if want := sample.Demand[d.Task]; d.AtLeast && d.Amount >= want || !d.AtLeast && !near(d.Amount, want) {
			t.Errorf("%s: task %s held %v, and the journal gives %+v", r.Shift(), setup.Graph.TaskID(d.Task), want, d)
		}
	}
}

// The simulator knows what another policy would really have cost, which the journal does not.
func TestWhatIfIsNearTheTruth(t *testing.T) {
	if testing.Short() {
		t.Skip("plays many shifts")
	}
	s, g := start(t), must(roads.New(town.Generate(1, town.DefaultSize)))
	setup := simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 0), Options: wire.Options(contracts.Options{})}
	tasks, _ := g.Work()
	play := func(name string, sample *simulator.Sample) float64 {
		return must(simulator.NewRunner(setup, false).Play(must(policy.Compile(builtin(name), g))(), sample)).Cost
	}
	var control, other, blind []float64
	inRange := 0
	for seed := range dayCount(20) {
		sample := simulator.Draw(g, seed, 0)
		r, lived := s.record(fmt.Sprint("day", seed), setup, builtin("ps5"), sample)
		if checkDemands(t, r, setup, sample); len(r.Demands()) != tasks {
			t.Errorf("day %d: %d of %d demands were recovered", seed, len(r.Demands()), tasks)
		}
		answer, truth := must(r.WhatIf(t.Context(), builtin("ps1"))), play("ps1", sample)
		if answer.Range.Low <= truth && truth <= answer.Range.High {
			inRange++
		}
		control = append(control, math.Abs(answer.Control.Cost/lived.Outcome.Cost-1))
		other = append(other, math.Abs(answer.Cost/truth-1))
		blind = append(blind, math.Abs(play("ps1", simulator.Draw(g, seed, 1))/truth-1))
	}
	for i, errs := range [][]float64{control, other, blind} {
		slices.Sort(errs)
		exact, _ := slices.BinarySearch(errs, 1e-6)
		t.Logf("%s: exact on %d of %d days; error: median %.2f%%, mean %.2f%%, worst %.2f%%", []string{"control", "ps1", "ps1 on another day"}[i],
			exact, len(errs), 100*stat.Quantile(0.5, stat.Empirical, errs, nil), 100*stat.Mean(errs, nil), 100*slices.Max(errs))
	}
	// The claim is nine days in ten. A count of a few days varies, so the test fails on one so low
	// that it would come up less than once in twenty if the claim held: under 16 of 20, or 350 of 400.
	t.Logf("the range holds the truth on %d of %d days", inRange, len(other))
	if chance := (distuv.Binomial{N: float64(len(other)), P: 0.9}).CDF(float64(inRange)); chance < 0.05 {
		t.Errorf("if it did on nine days in ten, so few would have a chance of %.3f", chance)
	}
	if c, o := stat.Mean(control, nil), stat.Mean(other, nil); c > 0.005 || o > 0.02 || o >= stat.Mean(blind, nil) {
		t.Errorf("the control is off by %v, ps1 by %v, and ps1 on another day by %v", control, other, blind)
	}
}
