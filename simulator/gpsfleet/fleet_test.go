package gpsfleet_test

import (
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/gpsfleet"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var (
	start   = time.Date(2026, 1, 5, 6, 0, 0, 0, time.UTC)
	ps5, _  = policy.Builtin("ps5")
	planner = &contracts.Policy{Rule: "CFH", Lookahead: &contracts.Lookahead{Effort: 4}}
)

func setup(n *contracts.Network) simulator.Setup {
	g := must(roads.New(n))
	return simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 0), Options: wire.Options(contracts.Options{}), Terms: dispatch.Terms{Clock: true}}
}

func open(s simulator.Setup, doc *contracts.Policy, r gpsfleet.Receiver) (*gpsfleet.Fleet, *gpsfleet.Local) {
	fleet := must(gpsfleet.New(s, r))
	return fleet, fleet.NewLocal(dispatch.New(s.ShiftConfig(must(policy.Compile(doc, s.Graph))())), start)
}

// watched checks that a route reaches a minute beyond its first street, unless it ends where its vehicle may rest.
type watched struct {
	*gpsfleet.Local
	t *testing.T
}

func (w watched) Report(v dispatch.VehicleIndex, fixes []contracts.Fix, presses []contracts.Press) (contracts.RouteAhead, error) {
	route, err := w.Local.Report(v, fixes, presses)
	g, state, ahead := w.Shift.Graph(), w.Shift.Vehicle(v), 0.0
	for i := 1; i < len(state.Path); i++ {
		step := state.Path[i]
		ahead += max(g.Cost(step.Arc.Edge()), g.Jobs()[g.TaskOf(step.Arc)].ServeCost) + g.TurnCost(state.Path[i-1].Arc, step.Arc)
	}
	if n := len(state.Path); n > 0 && ahead < 60 && g.To(state.Path[n-1].Arc) != state.End {
		w.t.Fatalf("vehicle %d has only %v s of route: %+v", v, ahead, route)
	}
	return route, err
}

func TestEveryStreetOfATownIsServedAndRecorded(t *testing.T) {
	for seed := range uint64(4) {
		s, receiver := setup(town.Generate(seed, 120)), gpsfleet.UsualReceiver()
		receiver.Equipment = seed >= 2
		fleet, local := open(s, [...]*contracts.Policy{ps5, planner}[seed%2], receiver)
		var d gpsfleet.Dispatcher = local
		if seed%2 == 0 {
			d = watched{local, t} // a planner may have a vehicle wait in the street
		}
		o, err := fleet.Play(t.Context(), d, start, simulator.Draw(s.Graph, seed, 0))
		if err != nil || !local.Shift.Finished() || o.Served != local.Shift.Tasks() || o.Imagined+o.Unrecorded > 0 || o.Waited > 0 {
			t.Errorf("seed %d: %+v of %d tasks, %v", seed, o, local.Shift.Tasks(), err)
		}
		if local.Events > o.Fixes/2 {
			t.Errorf("seed %d: %d events for %d fixes", seed, local.Events, o.Fixes)
		}
	}
}

func TestABadDayEnds(t *testing.T) {
	for seed := range uint64(6) {
		s := setup(town.Generate(seed, 120))
		s.Drivers = must(simulator.ParseDrivers("typical,wrong-turn=0.1,break=0.02,early-tip=0.02"))
		s.Vehicles[0].Break = dispatch.Break{Length: 900, Earliest: 600, Latest: 1200}
		s.Incidents = []simulator.Incident{
			{At: 100, Command: dispatch.Command{Type: dispatch.CloseStreet, Edge: 7}, Unannounced: true},
			{At: 200, Command: dispatch.Command{Type: dispatch.CloseStreet, Edge: 21}},
			{At: 900, Command: dispatch.Command{Type: dispatch.RemoveVehicle, Vehicle: 1}, Unannounced: true},
			{At: 2000, Command: dispatch.Command{Type: dispatch.ReopenStreet, Edge: 7}},
			{At: 2000, Command: dispatch.Command{Type: dispatch.ReopenStreet, Edge: 21}},
		}
		fleet, local := open(s, [...]*contracts.Policy{ps5, planner}[seed%2], gpsfleet.Receiver{Noise: 15, Interval: 5 * time.Second, Gaps: 4})
		o, err := fleet.Play(t.Context(), local, start, simulator.Draw(s.Graph, seed, 0))
		// A driver who leaves to tip may follow the route without serving it, which positions cannot show.
		if tasks := local.Shift.Tasks(); err != nil || !local.Shift.Finished() || o.Served+o.Imagined < tasks*95/100 || o.Undriven > 0 || o.Lapses.WrongTurns == 0 {
			t.Errorf("seed %d: %+v of %d tasks, %v", seed, o, tasks, err)
		}
	}
}

func TestHelsinkiCostsLittleMoreThanWithPerfectReports(t *testing.T) {
	const days = 10
	s := setup(must(importer.ReadFile(testbed.Data(t, "streets/Helsinki.osm.pbf"), importer.Options{})).Network)
	perfect := must(simulator.Evaluate(t.Context(), s, must(policy.Compile(ps5, s.Graph)), simulator.Trial{Samples: days, Seed: 1}))
	cost := 0.0
	for day := range uint64(days) {
		fleet, local := open(s, ps5, gpsfleet.UsualReceiver())
		o := must(fleet.Play(t.Context(), local, start, simulator.Draw(s.Graph, 1, day)))
		if cost += o.Cost / days; float64(local.Shift.Unfinished()) > perfect.MeanUnserved || o.Waited > 0 {
			t.Errorf("day %d: %+v, with %d tasks left", day, o, local.Shift.Unfinished())
		}
	}
	if cost > 1.05*perfect.MeanCost {
		t.Errorf("the mean cost is %.0f, and %.0f with perfect reports", cost, perfect.MeanCost)
	}
}
