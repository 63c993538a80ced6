package replay

import (
	"fmt"
	"slices"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/internal/randomshift"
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
