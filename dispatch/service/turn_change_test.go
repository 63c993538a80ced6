package service_test

import (
	"sync"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
)

func TestBansMadeAtOnceAllReachLaterShiftsOnly(t *testing.T) {
	d := start(t, embedded(t))
	d.open(ring(6, 10), "ps1", 1)
	c := must(client.New(d.URL()))
	var bans sync.WaitGroup
	for _, e := range must(c.Network(t.Context(), "ring")).Edges {
		bans.Go(func() {
			if _, err := c.ChangeTurn(t.Context(), "ring", contracts.TurnChange{Action: contracts.BanTurn, From: e.ID, Via: e.To, To: e.ID}); err != nil {
				t.Error(err)
			}
		})
	}
	bans.Wait()
	d.do("PUT /v1/shifts/tue", `{"network": "ring", "policy": "ps1"}`, 201)
	equal(t, len(must(c.ShiftNetwork(t.Context(), "mon")).Turns), 0)
	equal(t, len(must(c.ShiftNetwork(t.Context(), "tue")).Turns), 6)

	equal(t, parse[contracts.Problem](d.do("POST /v1/networks/ring/turns", `{"action": "ban", "from": "No Street", "to": "x"}`, 400)).Field, "from")
	equal(t, parse[contracts.Problem](d.do("POST /v1/networks/ring/turns", `{"action": "close"}`, 400)).Field, "action")
	d.do("POST /v1/networks/other/turns", `{"action": "ban", "from": "a", "to": "b"}`, 404)
}
