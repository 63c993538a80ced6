package forecast_test

import (
	"math"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/forecast"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// The simulator shares no code with the forecast's vehicles.
func TestAForecastIsTheSimulatorsAverageDay(t *testing.T) {
	for seed := range uint64(6) {
		network := town.Generate(seed, 40)
		if seed%2 == 1 {
			network.Break, network.TurnCosts = contracts.Break{Length: 300, Earliest: 600, Latest: 1200}, &contracts.TurnCosts{Offside: 9, UTurn: 60}
		}
		g := must(roads.New(network))
		average := &simulator.Sample{}
		for _, job := range g.Jobs() {
			average.Demand = append(average.Demand, job.Demand)
		}
		for e := range roads.Edge(g.Edges()) {
			average.Travel = append(average.Travel, g.Cost(e))
		}
		for _, name := range []string{"ps1", "ps5", "lookahead"} {
			doc, _ := policy.Builtin(name)
			newPolicy := must(policy.Compile(doc, g))
			setup := simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 2), Options: wire.Options(doc.Options), Terms: dispatch.Terms{Clock: true}}
			want := must(simulator.NewRunner(setup, false).Play(newPolicy(), average))

			config := setup.ShiftConfig(newPolicy())
			config.Journal = true
			shift := dispatch.New(config)
			var finish float64
			for _, v := range must(forecast.Play(t.Context(), shift, forecast.Config{})) {
				if finish = max(finish, v.Finish); v.TookBreak != (seed%2 == 1) {
					t.Errorf("seed %d, %s: took a break: %v", seed, name, v.TookBreak)
				}
			}
			cost := shift.Books().ServeCost + shift.Books().DeadheadCost
			if shift.Unfinished() > 0 || math.Abs(cost-want.Cost) > 1e-6 || math.Abs(finish-want.Makespan) > 1e-6 {
				t.Errorf("seed %d, %s: %d tasks left, cost %v and finish %v; the simulator has %v and %v", seed, name, shift.Unfinished(), cost, finish, want.Cost, want.Makespan)
			}
		}
	}
}
