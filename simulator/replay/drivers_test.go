package replay

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/internal/randomshift"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/whatif"
	"github.com/arcfleet/arcfleet/simulator/town"
)

// recordDay plays a day on a network whose costs are taken for seconds, as a clock needs.
func (s *system) recordDay(shift string, setup simulator.Setup, sample *simulator.Sample) (*Recording, simulator.Outcome) {
	network := *setup.Graph.Network()
	network.CostUnit = "s"
	setup.Graph = must(roads.New(&network))
	r, lived := s.record(shift, setup, policyFor(setup.Options), sample)
	return r, lived.Outcome
}

func TestDaysOfImperfectDriversAreRecovered(t *testing.T) {
	s := start(t)
	for seed := range dayCount(25) {
		setup, sample := randomshift.RandomDay(seed)
		r, lived := s.recordDay(fmt.Sprint("day", seed), setup, sample)
		if sent := must(r.Send(t.Context(), Target{Client: s.Client, Shift: fmt.Sprint("again", seed)})); len(sent.Differences) > 0 {
			t.Errorf("day %d differs when sent again: %+v", seed, sent.Differences[0])
		}
		checkDemands(t, r, setup, sample)
		checkRecord(t, r)
		breaks := 0
		for _, v := range r.day.Vehicles {
			for _, leg := range v.Legs {
				if leg.Break != nil {
					breaks++
				}
			}
		}
		if breaks < lived.Lapses.Breaks {
			t.Errorf("day %d had %d unplanned breaks, and the journal gives %d in all", seed, lived.Lapses.Breaks, breaks)
		}
		answer, err := r.WhatIf(t.Context(), builtin("ps2"))
		if err != nil {
			t.Errorf("day %d: %v", seed, err)
		} else if said := kinds(answer); (r.day.End.Books().Skips > 0) != (slices.Contains(said, "skips") || slices.Contains(said, "skips_left")) {
			t.Errorf("day %d had %d skips, and the answer assumes %v", seed, r.day.End.Books().Skips, said)
		}
	}
}

// checkRecord holds what is exported against the dispatcher's last state.
func checkRecord(t *testing.T, r *Recording) {
	t.Helper()
	skips := 0
	for _, s := range r.day.Services {
		skips += len(s.Skips)
		if task := r.day.End.Task(s.Task); !near(s.Served, task.Served) && r.day.StartsAt != nil || s.Estimated != task.Estimated {
			t.Errorf("%s: %s is exported as %+v, and booked as %+v", r.Shift(), r.Graph().TaskID(s.Task), s, task)
		}
	}
	if booked := r.day.End.Books().Skips; skips != booked {
		t.Errorf("%s: %d of %d skips are exported", r.Shift(), skips, booked)
	}
}

func TestWhatIfMeetsTheRecordedSkips(t *testing.T) {
	s, g := start(t), must(roads.New(town.Generate(1, 40)))
	setup := simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 0), Options: wire.Options(contracts.Options{}), Drivers: simulator.Drivers{Skip: 0.15}}
	var control, other, unblocked []float64
	left := 0
	for seed := range dayCount(4) {
		sample := simulator.Draw(g, seed, 0)
		r, _ := s.record(fmt.Sprint("day", seed), setup, builtin("ps5"), sample)
		answer := must(r.WhatIf(t.Context(), builtin("ps1")))
		if left += answer.Recorded.Unserved; answer.Unserved < answer.Recorded.Unserved {
			t.Errorf("day %d: ps1 serves a street that was blocked all day: %+v", seed, answer)
		}
		world := must(whatif.Rebuild(r.day))
		run := must(world.Play(t.Context(), must(world.Compile(trace.Policy{PolicyVersion: contracts.PolicyVersion{Document: *builtin("ps1")}}))))
		for _, service := range r.day.Services {
			if met := len(run.Shift.Record(service.Task).Skips); (met > 0) != (len(service.Skips) > 0) {
				t.Errorf("day %d: %s was skipped %d times, and by ps1 %d times", seed, g.TaskID(service.Task), len(service.Skips), met)
			}
		}
		play := func(setup simulator.Setup) float64 {
			return must(simulator.NewRunner(setup, false).Play(must(policy.Compile(builtin("ps1"), g))(), sample)).Cost
		}
		truth, perfect := play(setup), setup
		perfect.Drivers = simulator.Drivers{}
		control = append(control, math.Abs(answer.Control.Cost/answer.Recorded.Cost-1))
		other, unblocked = append(other, answer.Cost/truth-1), append(unblocked, play(perfect)/truth-1)
	}
	c, o, u := stat.Mean(control, nil), stat.Mean(other, nil), stat.Mean(unblocked, nil)
	t.Logf("the control is off by %.2f%%; the mean bias for ps1 is %+.2f%%, and %+.2f%% on the same days without skips", 100*c, 100*o, 100*u)
	if c > 0.01 {
		t.Errorf("the control is off by %v", control)
	}
	if left == 0 {
		t.Error("no street was blocked all day")
	}
}
