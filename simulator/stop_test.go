package simulator_test

import (
	"context"
	"errors"
	"testing"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	priority "github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/town"
)

// interrupted is a policy whose first decision is interrupted, and lasts until it is told so.
type interrupted struct {
	dispatch.Policy
	interrupt func()
	stop      <-chan struct{}
}

func (p *interrupted) StopOn(stop <-chan struct{}) { p.stop = stop }

func (p *interrupted) Choose(d *dispatch.Decision) roads.Arc {
	if p.interrupt(); p.stop == nil {
		panic("the policy cannot be stopped")
	}
	<-p.stop
	return p.Policy.Choose(d)
}

func TestEvaluateStopsADecisionAndDropsItsShift(t *testing.T) {
	g, err := roads.New(town.Generate(1, 12))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = simulator.Evaluate(ctx, simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 0)}, func() dispatch.Policy {
		return &interrupted{Policy: priority.NewEvaluator(priority.PathScanning()[0]), interrupt: cancel}
	}, simulator.Trial{Samples: 1})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
