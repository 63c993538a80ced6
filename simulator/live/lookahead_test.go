package live_test

import (
	"errors"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/simulator/check"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func planner() contracts.Policy {
	return contracts.Policy{Rule: "CFH", Lookahead: &contracts.Lookahead{Effort: 5}}
}

func TestTwoDispatchersContinueOnePlan(t *testing.T) {
	if testing.Short() {
		t.Skip("plays many shifts")
	}
	s := start(t, 2)
	for seed := range uint64(12) {
		network, vehicles := check.Random(seed), 1+int(seed%4)
		if seed%4 == 0 {
			network, vehicles = town.Generate(seed, 30), 3
		}
		got := playBoth(t, s.shift(fmt.Sprint("s", seed)), setup(network, vehicles, contracts.Options{}), planner(), seed)
		if f := got.Shift.Forecast; f == nil || len(f.Trips) > 0 || math.Abs(f.FinalCost-got.Outcome.Cost) > 1e-9*got.Outcome.Cost {
			t.Errorf("shift %d cost %v, and its last forecast is %+v", seed, got.Outcome.Cost, f)
		}
	}
	for i, server := range s.servers {
		if eventsHandled(t, server) == 0 {
			t.Errorf("dispatcher %d did no work", i+1)
		}
	}
}

func refused(t *testing.T, err error, status int, detail string) {
	t.Helper()
	if p, ok := errors.AsType[*contracts.Problem](err); !ok || p.Status != status || !strings.Contains(p.Detail, detail) {
		t.Errorf("got %v, want %d with %q", err, status, detail)
	}
}

func TestAnyDispatcherGivesTheForecast(t *testing.T) {
	ctx, s, network := t.Context(), start(t, 2), town.Generate(1, 30)
	one, other := must(client.New(s.servers[0].URL())), must(client.New(s.servers[1].URL()))
	stored := must(one.PutNetwork(ctx, "town", network))
	must(one.PutPolicy(ctx, "quick", planner()))
	must(one.OpenShift(ctx, "mon", contracts.ShiftRequest{Network: "town", Policy: "quick"}))
	_, err := other.Plan(ctx, "mon", "v1")
	refused(t, err, http.StatusNotFound, "no plan yet")

	given := must(one.PostEvent(ctx, "mon", contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 1, Node: network.Depot}))[0]
	f, plan := must(other.Shift(ctx, "mon")).Forecast, must(other.Plan(ctx, "mon", "v1"))
	if f == nil || f.Finish <= 0 || f.FinalCost < f.Finish {
		t.Fatalf("the forecast is %+v", f)
	}
	tasks := map[string]bool{given.Task: true}
	for _, trip := range f.Trips {
		for _, pass := range trip.Tasks {
			tasks[pass.Task] = true
		}
		if trip.Vehicle == "v1" && !slices.Equal(trip.Tasks, plan.Tasks) {
			t.Errorf("v1 has the trip %v, and the plan %v", trip.Tasks, plan.Tasks)
		}
	}
	if len(tasks) != stored.Tasks || plan.Current != given.Task || len(plan.Tasks) == 0 {
		t.Errorf("%d of %d tasks are planned; v1 was given %s, and has the plan %+v", len(tasks), stored.Tasks, given.Task, plan)
	}
	_, err = other.Plan(ctx, "mon", "nobody")
	refused(t, err, http.StatusNotFound, "not a vehicle")

	if f := must(one.SwitchPolicy(ctx, "mon", "ps5")).Forecast; f != nil {
		t.Errorf("a rule forecasts %+v", f)
	}
	_, err = other.Plan(ctx, "mon", "v1")
	refused(t, err, http.StatusNotFound, "is a rule")

	unfit := planner()
	unfit.Lookahead.Fingerprint, unfit.Lookahead.FirstPlan = stored.Fingerprint, []contracts.Trip{{Tasks: []contracts.Pass{{Task: "nowhere"}}}}
	must(one.PutPolicy(ctx, "unfit", unfit))
	_, err = one.OpenShift(ctx, "tue", contracts.ShiftRequest{Network: "town", Policy: "unfit"})
	refused(t, err, http.StatusBadRequest, `first_plan[0].tasks[0]: "nowhere"`)
	_, err = one.SwitchPolicy(ctx, "mon", "unfit")
	refused(t, err, http.StatusBadRequest, "first_plan[0].tasks[0]")
}
