package console_test

import (
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

func TestVehiclesGoByTheirNames(t *testing.T) {
	const name = "<b>Müllwagen 1"
	s, network := start(t, service.Access{}), lanes()
	network.Vehicles = []contracts.Vehicle{{ID: "m1", Name: name, Device: "3569"}}
	s.open("mon", "ps1", network)
	s.signOn("mon", "m1")
	p := openTab(t, s.server.URL())
	p.sees("#fleet", name)
	p.press("#fleet [data-id=m1]")
	p.sees("#facts", name, "Id: m1", "Tracker: 3569")
	p.sees("body", name+" was sent to")
	p.shot("names")

	p.press("[data-act=remove]")
	p.sees("dialog", "Take "+name+" out of service?")
	p.submit()
	p.sees("#events", name+" was taken out")
}
