package console_test

import (
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

func TestThePlanSaysWhatWillNotFitAndWhenAClassIsClear(t *testing.T) {
	s, network := start(t, service.Access{}), lanes()
	network.Edges[0].Priority, network.Edges[1].Priority = 1, 1
	s.open("mon", "lookahead", network, contracts.Vehicle{ID: "lorry", ShiftLength: 24})
	s.signOn("mon", "lorry")
	p := openTab(t, s.server.URL())
	p.sees("#forecast", "will not fit", "Quay Street", "It would take about", "more for each vehicle", "Planned work done: class 1 at")
	p.shot("forecast")
}

func TestThePlanSaysWhenItsRuleDecided(t *testing.T) {
	s, network := start(t, service.Access{}), lanes()
	// The first class is planned for the van, which starts beside it. It has not signed on, so the lorry cannot wait for it.
	network.Capacity, network.Edges[2].Priority, network.Edges[2].Name = 8, 1, "High Street"
	s.open("mon", "lookahead", network, contracts.Vehicle{ID: "lorry"}, contracts.Vehicle{ID: "van", Start: "2"})
	s.signOn("mon", "lorry")
	p := openTab(t, s.server.URL())
	p.find("High")
	p.sees("#why", "the rule decided in the planner's place")
	p.shot("by-rule")
}
