package service_test

import (
	"fmt"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
)

// ringWithTurns is a ring of six streets on which a U-turn costs more than going all the way round.
func ringWithTurns() contracts.Network {
	n := parse[contracts.Network]([]byte(ring(6, 10)))
	n.TurnCosts = &contracts.TurnCosts{UTurn: 1e6}
	return n
}

func (d dispatcher) arrival() []string { return d.status().Vehicles[0].ArrivedBy }

func TestAnArrivalSurvivesLateEventsRepeatsAndRestarts(t *testing.T) {
	config := external(t)
	a := start(t, config)
	a.open(text(ringWithTurns()), "ps1", 1)
	late := obey(a.post(signOn("v1"))[0], 2)
	// The driver has gone on, and faces away from the nearest work.
	here := contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 3, Node: "3", ArrivedBy: "e3"}
	equal(t, a.post(here)[0].Path[0].Edge, "e2")
	for _, e := range []contracts.Event{late, late, here} {
		a.post(e)
		equal(t, a.arrival(), []string{"e3"})
	}
	here.ArrivedBy = ""
	for range 300 { // enough for a snapshot
		here.Seq++
		a.post(here)
	}
	equal(t, a.Close(), nil)

	b := start(t, config)
	equal(t, b.arrival(), []string{"e3"})
	here.Seq++
	equal(t, b.post(here)[0].Path[0].Edge, "e2")
	here.Seq, here.ArrivedBy = here.Seq+1, "e0"
	b.do("POST /v1/shifts/mon/events", text(here), 400)
}

func TestDearTurnsAreNotImplausible(t *testing.T) {
	d := start(t, embedded(t))
	d.open(text(ringWithTurns()), "ps1", 1)
	e := obey(d.post(signOn("v1"))[0], 2)
	e.Cost = new(1e6 + 2)
	d.post(e)
	equal(t, d.status().TotalCost, *e.Cost)
}

func TestWorkGoesToAVehicleThatFits(t *testing.T) {
	for _, policy := range []string{"ps1", "lookahead"} {
		config := embedded(t)
		d, n := start(t, config), ringWithTurns()
		n.Edges[2].MaxWeight = 7.5
		d.do("PUT /v1/networks/ring", text(n), 201)
		d.do("PUT /v1/shifts/mon", text(contracts.ShiftRequest{Network: "ring", Policy: policy, Vehicles: []contracts.Vehicle{{ID: "lorry", Weight: 26}}}), 201)
		first := d.post(signOn("lorry"))[0]
		equal(t, d.status().Unserved, []contracts.Unserved{{Task: "e2", Reason: contracts.NoVehicleFits}})
		d.do("POST /v1/shifts/mon/commands", `{"type": "add_vehicle", "joins": {"id": "truck", "weight": 12}}`, 200)
		equal(t, d.Close(), nil)

		d = start(t, config)
		equal(t, d.status().Unserved, []contracts.Unserved{{Task: "e2", Reason: contracts.NoVehicleFits}})
		why := parse[contracts.Why](d.do(fmt.Sprintf("GET /v1/shifts/mon/journal/%d/why?vehicle=lorry", first.Entry), "", 200))
		equal(t, why.Task, first.Task)
		d.do("POST /v1/shifts/mon/commands", `{"type": "add_vehicle", "joins": {"id": "van", "weight": 3.5}}`, 200)
		equal(t, len(d.status().Unserved), 0)
	}
}

func TestANetworksVehicleKeepsItsSizeInAShift(t *testing.T) {
	d, n := start(t, embedded(t)), ringWithTurns()
	n.Edges[2].MaxWeight, n.Vehicles = 7.5, []contracts.Vehicle{{ID: "lorry", Weight: 26}, {ID: "spare", Weight: 18}}
	d.do("PUT /v1/networks/ring", text(n), 201)
	d.do("PUT /v1/shifts/mon", `{"network": "ring", "policy": "ps1", "vehicles": [{"id": "lorry", "shift_length": 100}]}`, 201)
	d.command(`{"type": "add_vehicle", "joins": {"id": "spare"}}`)
	equal(t, d.status().Unserved, []contracts.Unserved{{Task: "e2", Reason: contracts.NoVehicleFits}})
}

func TestTheMemoryBudgetCountsClassesOfVehicle(t *testing.T) {
	config := embedded(t)
	config.MemoryBudget = 24 << 20
	d, n := start(t, config), parse[contracts.Network]([]byte(ring(1100, 10)))
	n.TurnCosts = &contracts.TurnCosts{UTurn: 9}
	alike, unlike := contracts.ShiftRequest{Network: "ring", Policy: "ps1"}, contracts.ShiftRequest{Network: "ring", Policy: "ps1"}
	for i := range 40 {
		id := fmt.Sprint("v", i)
		n.Edges[i].MaxWeight = float64(i + 1)
		unlike.Vehicles = append(unlike.Vehicles, contracts.Vehicle{ID: id, Weight: float64(i) + 1.5})
		alike.Vehicles = append(alike.Vehicles, contracts.Vehicle{ID: id, Weight: float64(i) + 50})
	}
	d.do("PUT /v1/networks/ring", text(n), 201)
	says(t, d.do("PUT /v1/shifts/mon", text(unlike), 413), "--memory-budget")
	d.do("PUT /v1/shifts/mon", text(alike), 201)
}
