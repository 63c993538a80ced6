package simulator_test

import (
	"math"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func TestAForecastEndsWithinTheShift(t *testing.T) {
	doc := readNetwork(t, "streets/F1_g-4.txt")
	s := withShortShifts(t, doc, surveyOf(compile(t, doc)))
	if finish, length := playDays(t, s, plannerWithEffort(t, s.Graph, 10), 1).forecastFinish, s.Vehicles[0].ShiftLength; finish > 1.001*length {
		t.Errorf("it forecasts a finish at %.0f, in a shift of %.0f", finish, length)
	}
}

func TestAForecastCountsTheRefillsOnAStreetOfSeveralLoads(t *testing.T) {
	doc := town.Generate(1, 30)
	withSpur(doc, contracts.Edge{Cost: 5000, Required: true, Demand: 3.5 * doc.Capacity})
	s := plainDay(t, doc, surveyOf(compile(t, doc)))
	got := playDays(t, s, plannerWithEffort(t, s.Graph, 10), 30)
	if ratio := got.forecastCost / got.cost; math.Abs(ratio-1) > 0.1 {
		t.Errorf("it forecasts %.2f of the cost", ratio)
	}
}

// A vehicle with only low classes to serve waits at the depot until their turn, and the plan must allow for that.
func TestALargeFleetIsClearOfItsClassesNoLaterThanUnderARule(t *testing.T) {
	doc := readNetwork(t, "streets/F1_g-4.txt")
	s := withPriorities(t, doc, surveyOf(compile(t, doc)))
	if ratio := againstRules(t, s, plannerWithEffort(t, s.Graph, 10), 1); ratio.allClear > 1 {
		t.Errorf("it is clear in %.2f of the best rule's time", ratio.allClear)
	}
}
