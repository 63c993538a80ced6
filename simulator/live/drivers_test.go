package live_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/live"
	"github.com/arcfleet/arcfleet/simulator/town"
)

// In process the SCP is told which reports are late, and sees no repeats. The service must work both out.
func TestImperfectDriversHaveTheRoutesOfTheInProcessShift(t *testing.T) {
	system, doc := start(t, 1), contracts.Policy{Rule: "CFH - 2*CTD"} // it leaves work on the way to refill, which can be reported late
	network := town.Generate(1, 60)
	network.CostUnit = "s"
	for seed, terms := range []dispatch.Terms{{}, {Clock: true}, {Clock: true, EndsAt: 600, Confidence: 0.9}} {
		s := setup(network, 3, doc.Options)
		s.Terms, s.Vehicles[0].Break = terms, dispatch.Break{Length: 50, Earliest: 100, Latest: 300}
		s.Drivers = simulator.Drivers{Skip: 0.1, Break: 0.03, EarlyTip: 0.05, WrongTurn: 0.1, NoScales: 0.5, Weighbridge: true, Late: 0.7, Repeat: 0.3}
		s.Incidents = []simulator.Incident{
			{At: 20, Command: dispatch.Command{Type: dispatch.RemoveVehicle, Vehicle: 1}, Unannounced: true},
			{At: 400, Command: dispatch.Command{Type: dispatch.RejoinVehicle, Vehicle: 1, Joins: s.Vehicles[1]}},
		}
		c, sample := system.shift(fmt.Sprint("day-", seed)), simulator.Draw(s.Graph, uint64(seed), 0)
		runner := simulator.NewRunner(s, true)
		want := must(runner.Play(must(policy.Compile(&doc, s.Graph))(), sample))
		must(c.Client.PutPolicy(t.Context(), c.Shift, doc))
		got := must(live.Play(t.Context(), c, s, c.Shift, sample))
		if diff := cmp.Diff(runner.Fleet().Solution(), got.Solution); diff != "" || got.Outcome != want {
			t.Errorf("%s: outcome %+v, want %+v; routes (-in process +live):\n%s", c.Shift, got.Outcome, want, diff)
		}
		if got.Shift.Status != contracts.ShiftFinished || got.Shift.TasksRemaining != runner.Shift().Unfinished() ||
			math.Abs(got.Shift.TotalCost-want.Cost) > 1e-9*want.Cost {
			t.Errorf("%s is %s with %d tasks left and %v booked; in process %d were left and %v spent",
				c.Shift, got.Shift.Status, got.Shift.TasksRemaining, got.Shift.TotalCost, runner.Shift().Unfinished(), want.Cost)
		}
		if l := want.Lapses; terms.EndsAt == 0 && (l.LateReports == 0 || l.RepeatedReports == 0 || l.Skips == 0) {
			t.Errorf("%s has too few lapses to tell anything: %+v", c.Shift, l)
		}
	}
}
