package simulator_test

import (
	"slices"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/town"
)

// withSpur adds a dead end to the depot, as the last street.
func withSpur(doc *contracts.Network, spur contracts.Edge) {
	end := doc.Nodes[0]
	end.ID, spur.ID, spur.From, spur.To = "spur", "spur", doc.Depot, "spur"
	doc.Nodes, doc.Edges = append(slices.Clone(doc.Nodes), end), append(slices.Clone(doc.Edges), spur)
}

// A street that nobody can serve, or needs to drive, must not spoil the plan for the rest.
func TestOneAwkwardStreetLeavesThePlanAsGood(t *testing.T) {
	const days, effort = 2, 10
	for name, c := range map[string]struct {
		spur     contracts.Edge
		closed   bool
		unserved float64
	}{
		"first class and beyond the shift length": {spur: contracts.Edge{Cost: 1e6, Required: true, Demand: 1, Priority: 1}, unserved: days},
		"first class and closed":                  {spur: contracts.Edge{Cost: 10, Required: true, Demand: 1, Priority: 1}, closed: true, unserved: days},
		"unneeded and dear":                       {spur: contracts.Edge{Cost: 9999999}},
	} {
		t.Run(name, func(t *testing.T) {
			doc := town.Generate(1, 80)
			setUp := func() simulator.Setup {
				own := *doc
				own.ShiftLength = 1e5
				g := compile(t, &own)
				return simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 0), Options: wire.Options(contracts.Options{})}
			}
			plain := setUp()
			without := playDays(t, plain, plannerWithEffort(t, plain.Graph, effort), days)

			withSpur(doc, c.spur)
			s := setUp()
			if c.closed {
				s.Incidents = []simulator.Incident{{Command: dispatch.Command{Type: dispatch.CloseStreet, Edge: roads.Edge(s.Graph.Edges() - 1)}}}
			}
			with, scanned := playDays(t, s, plannerWithEffort(t, s.Graph, effort), days), playDays(t, s, rule(t, s.Graph, "ps5"), days)
			t.Logf("the planner costs %.0f, and %.0f without the street; PS5 costs %.0f", with.cost/days, without.cost/days, scanned.cost/days)
			if with.cost > 1.1*without.cost || with.cost > scanned.cost || with.unserved != c.unserved {
				t.Errorf("the plan is spoilt, and leaves %g tasks in %d days", with.unserved, days)
			}
		})
	}
}
