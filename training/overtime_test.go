package training

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func TestATimeLimitShortensTheTest(t *testing.T) {
	if testing.Short() {
		t.Skip("uses up a time limit")
	}
	g, err := roads.New(town.Generate(1, 12))
	if err != nil {
		t.Fatal(err)
	}
	p := Brief(g)
	p.TestSamples = MaxCount
	doc, err := Train(t.Context(), Config{Graph: g, Parameters: p, Time: 50 * time.Millisecond})
	if err != nil {
		t.Fatal(err)
	}
	if samples := doc.Training.Parameters.TestSamples; samples >= MaxCount || doc.Training.Networks[0].Test == nil {
		t.Errorf("the test has %d samples, and the result %v", samples, doc.Training.Networks[0].Test)
	}
}

func TestNoTestBeginsOnceTheOvertimeIsUsedUp(t *testing.T) {
	g, err := roads.New(town.Generate(1, 12))
	if err != nil {
		t.Fatal(err)
	}
	r, err := newRun(Config{Graph: g, Parameters: Brief(g), Time: time.Second})
	if err != nil {
		t.Fatal(err)
	}
	err = r.test(t.Context(), contracts.Policy{Rule: "CFH"}, nil, &r.record, time.Now().Add(-r.Time-r.overtime()))
	if result := r.record.Networks[0].Test; err != nil || result != nil {
		t.Errorf("the test gave %v, %v", result, err)
	}
}

// stopping is PS1, and ends a context at its first decision.
type stopping struct {
	dispatch.Policy
	stop func()
}

func (s stopping) Choose(d *dispatch.Decision) roads.Arc {
	s.stop()
	return s.Policy.Choose(d)
}

func TestAShiftThatIsGivenUpLeavesTheRunnerAsGoodAsNew(t *testing.T) {
	g, err := roads.New(town.Generate(1, 400))
	if err != nil {
		t.Fatal(err)
	}
	setup := simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 0)}
	runner, sample, ps1 := simulator.NewRunner(setup, false), simulator.Draw(g, 1, 0), rule.NewEvaluator(rule.PathScanning()[0])
	want, _ := runner.Play(ps1, sample)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	runner.StopOn(ctx.Done())
	if _, err := runner.Play(stopping{ps1, cancel}, sample); !errors.Is(err, context.Canceled) || runner.Shift().Unfinished() == 0 {
		t.Fatalf("the shift was played on: %v", err)
	}
	runner.StopOn(nil)
	if got, err := runner.Play(ps1, sample); err != nil || got != want {
		t.Errorf("got %+v, %v, want %+v", got, err, want)
	}
}
