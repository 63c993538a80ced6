package training

import (
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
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
