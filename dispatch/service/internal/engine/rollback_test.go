package engine

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func TestALostRaceTakesBackThePlan(t *testing.T) {
	e, f := rig(t)
	ctx, network := t.Context(), town.Generate(1, 60)
	_, _, err := e.Catalogue.PutNetwork(ctx, "town", network)
	check(t, err)
	_, _, err = e.Catalogue.PutPolicy(ctx, "quick", &contracts.Policy{Rule: "CFH", Lookahead: &contracts.Lookahead{Effort: 5}})
	check(t, err)
	request := &contracts.ShiftRequest{Network: "town", Policy: "quick"}
	for i := range 8 {
		request.Vehicles = append(request.Vehicles, contracts.Vehicle{ID: fmt.Sprint("v", i)})
	}
	_, _, err = e.Open(ctx, "tue", request)
	check(t, err)
	for i := range request.Vehicles {
		// The other engine's entry does not change the plan, so it cannot hide an incomplete rollback.
		f.beforeCommit = func() error {
			_, err := New(e.Config).Command(ctx, "tue", &contracts.Command{Type: contracts.RemoveVehicle, Vehicle: request.Vehicles[i].ID})
			return err
		}
		if i%2 == 0 {
			f.beforeCommit = nil
		}
		_, _ = e.Event(ctx, Report{Shift: "tue", Event: &contracts.Event{
			Type: contracts.VehicleIdle, Vehicle: request.Vehicles[i].ID, Seq: 1, Node: network.Depot,
		}}) // a removed vehicle's may be refused
		fresh := New(e.Config)
		_, err = fresh.Status(ctx, "tue")
		check(t, err)
		if diff := cmp.Diff(fresh.slots["tue"].shift.Snapshot().Plan, e.slots["tue"].shift.Snapshot().Plan); diff != "" {
			t.Fatalf("after vehicle %d (-journal +cached):\n%s", i, diff)
		}
	}
	if !e.slots["tue"].contended {
		t.Error("no race was lost")
	}
}
