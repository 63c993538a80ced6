package console_test

import (
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

func TestAnOperatorAddsAVanForANarrowLane(t *testing.T) {
	s, network := start(t, service.Access{}), lanes()
	network.Edges[0].MaxWidth, network.Edges[0].ExceptForAccess = 2.25, &contracts.Limits{MaxWeight: 7.5}
	s.open("mon", "ps1", network, contracts.Vehicle{ID: "lorry", Width: 2.55})
	s.signOn("mon", "lorry")
	p := openTab(t, s.server.URL())
	p.sees("#link", "Live")
	p.find("Mill")
	p.sees("#facts", "Limits: width 2.25 m", "except for access: weight 7.5 t", "every vehicle is too large")

	p.press("[data-act=add-vehicle]")
	p.fill("vehicle", "van")
	p.fill("weight", "3.5")
	p.fill("width", "2.05")
	p.shot("add-vehicle")
	p.submit()
	p.sees("#fleet", "van")
	if left := s.shift("mon").Unserved; len(left) > 0 {
		t.Errorf("with the van, %v is still unserved", left)
	}
	p.press("#fleet [data-id=van]")
	p.sees("#facts", "Size: weight 3.5 t, width 2.05 m")
}
