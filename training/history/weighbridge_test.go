package history_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/simulator/replay"
	"github.com/arcfleet/arcfleet/training/history"
)

func TestLorriesWithoutScales(t *testing.T) {
	ctx := t.Context()
	server := must(service.Start(ctx, service.Config{DataDir: t.TempDir(), Scratch: true}))
	defer server.Close()
	c := must(client.New(server.URL()))
	network := &contracts.Network{
		Format: contracts.NetworkFormat, Depot: "a", Capacity: 100, Nodes: []contracts.Node{{ID: "a"}, {ID: "b"}, {ID: "c"}},
		Edges: []contracts.Edge{
			{ID: "ab", From: "a", To: "b", Cost: 1, Required: true, Demand: 10}, {ID: "bc", From: "b", To: "c", Cost: 1, Required: true, Demand: 30},
		},
	}
	must(c.PutNetwork(ctx, "lane", network))
	shifts := 0
	fitTo := func(weights ...*float64) (*history.Fit, error) {
		h := history.New(must(roads.New(network)))
		for _, weight := range weights {
			shifts++
			id := fmt.Sprint("day", shifts)
			must(c.OpenShift(ctx, id, contracts.ShiftRequest{Network: "lane", Policy: "ps1"}))
			for i, e := range []contracts.Event{{Node: "a"}, {Node: "b", Task: "ab"}, {Node: "c", Task: "bc"}, {Node: "a", Weighed: weight}} {
				e.Type, e.Vehicle, e.Seq = contracts.VehicleIdle, "v1", uint64(i+1)
				must(c.PostEvent(ctx, id, e))
			}
			must(0, h.Add(must(replay.Fetch(ctx, c, id))))
		}
		return h.Fit()
	}

	if _, err := fitTo(nil); err == nil || !strings.Contains(err.Error(), "estimates do not count") {
		t.Errorf("with estimates alone: %v", err)
	}
	if _, err := fitTo(new(0.04)); err == nil || !strings.Contains(err.Error(), "same unit") {
		t.Errorf("with tonnes for kilograms: %v", err)
	}
	// The stated 40 counts as one more day beside the two that were weighed: (40 + 70 + 70) / 3 is 60.
	got := must(fitTo(new(70.0), nil, new(70.0)))
	edges := got.Graph.Network().Edges
	if got.Observations > 0 || got.Unobserved > 0 || math.Abs(got.Weighbridge.Factor-1.5) > 1e-9 || edges[0].Demand != 15 || edges[1].Demand != 45 {
		t.Errorf("got %+v, with %+v", got, edges)
	}
}
