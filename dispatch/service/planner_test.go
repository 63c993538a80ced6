package service_test

import (
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
)

func TestAVehicleThatThePlanLeftAtHomeWorksAfterASwitch(t *testing.T) {
	d := start(t, embedded(t))
	// With no weight on the finish, one vehicle round the ring is cheapest.
	d.do("PUT /v1/policies/thrifty", `{"rule": "CFH", "lookahead": {"effort": 5}}`, 201)
	d.open(ring(8, 50), "thrifty", 2)
	d.post(signOn("v1"))
	equal(t, d.post(signOn("v2"))[0].Action, contracts.StandBy)
	d.do("PUT /v1/shifts/mon/policy", `{"policy": "ps1"}`, 200)
	equal(t, d.status().Vehicles[1].Task, "e7")
}

func TestWhySaysWhenTheRuleDecidedForThePlanner(t *testing.T) {
	d, n := start(t, embedded(t)), parse[contracts.Network]([]byte(ring(10, 7)))
	// The first class is planned for v2, which starts beside it. It has not signed on, so v1 cannot wait for it.
	n.Edges[5].Priority = 1
	d.do("PUT /v1/networks/ring", text(n), 201)
	d.do("PUT /v1/policies/planned", `{"rule": "CFH - DEM", "lookahead": {"effort": 5}}`, 201)
	d.do("PUT /v1/shifts/mon", text(contracts.ShiftRequest{Network: "ring", Policy: "planned", Vehicles: []contracts.Vehicle{{ID: "v1"}, {ID: "v2", Start: "5"}}}), 201)
	d.post(signOn("v1"))
	equal(t, parse[contracts.Why](d.do("GET /v1/shifts/mon/journal/1/why?vehicle=v1", "", 200)),
		contracts.Why{Vehicle: "v1", Task: "e5", Reason: contracts.ByRule, Rule: "CFH - DEM"})
}
