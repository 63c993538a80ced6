package simulator_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/check"
	"github.com/arcfleet/arcfleet/simulator/internal/randomshift"
	"github.com/arcfleet/arcfleet/simulator/town"
)

// observer is a shift that shows a test each event and its outcome.
type observer struct {
	*dispatch.Shift
	see func(*dispatch.Shift, *dispatch.Event, []dispatch.Instruction)
}

func (o observer) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	out, err := o.Shift.Apply(e)
	o.see(o.Shift, e, out)
	return out, err
}

func observe(t *testing.T, s simulator.Setup, p dispatch.Policy, sample *simulator.Sample, see func(*dispatch.Shift, *dispatch.Event, []dispatch.Instruction)) simulator.Outcome {
	t.Helper()
	shift := dispatch.New(dispatch.Config{Graph: s.Graph, Fleet: s.Vehicles, Options: s.Options, Policy: p, Journal: true})
	outcome, err := simulator.NewFleet(simulator.Config{Graph: s.Graph, Vehicles: s.Vehicles}).Play(observer{shift, see}, sample)
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

func smallTown(t *testing.T, seed uint64) simulator.Setup {
	return paperSetup(compile(t, town.Generate(seed, 40)), contracts.CollaborateBoth)
}

func TestPlannedRoutesPassTheChecker(t *testing.T) {
	for seed := range seedCount(150) {
		s := randomSetup(t, seed)
		sample := simulator.Draw(s.Graph, seed, 0)
		if err := check.Check(checkCase(s, play(t, s, hastyPlanner, sample), sample)); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestAnyReplicaContinuesThePlan(t *testing.T) {
	for seed := range seedCount(*seeds / 6) {
		s, sample := randomshift.Random(seed)
		want, got := play(t, s, hastyPlanner, sample).Fleet().Solution(), newRelay(t, s, hastyPlanner).play(sample)
		if !reflect.DeepEqual(want, got) {
			t.Fatalf("seed %d (-one shift +replicas):\n%s", seed, cmp.Diff(want, got))
		}
	}
}

func TestADemandNotYetRevealedChangesNoDecision(t *testing.T) {
	type turn struct {
		task  roads.Task
		paths [][]dispatch.Step
		plan  []dispatch.Visit
	}
	s := smallTown(t, 1)
	newPolicy := rule(t, s.Graph, hastyPlanner)
	transcript := func(sample *simulator.Sample) (turns []turn) {
		observe(t, s, newPolicy(), sample, func(shift *dispatch.Shift, e *dispatch.Event, out []dispatch.Instruction) {
			this := turn{task: e.Task, plan: slices.Clone(shift.Visits())}
			for _, in := range out {
				this.paths = append(this.paths, slices.Clone(in.Path))
			}
			turns = append(turns, this)
		})
		return turns
	}
	want, changed := transcript(simulator.Draw(s.Graph, 1, 0)), 0
	for i := len(s.Vehicles); i < len(want); i += 4 {
		task := want[i].task
		if task == roads.None {
			continue
		}
		sample := simulator.Draw(s.Graph, 1, 0)
		sample.Demand[task] *= 5
		got := transcript(sample)
		reports := func(t turn) bool { return t.task == task }
		hidden := min(slices.IndexFunc(want, reports), slices.IndexFunc(got, reports))
		if !reflect.DeepEqual(want[:hidden], got[:hidden]) {
			t.Errorf("the demand of task %d changed a decision before it was reported", task)
		}
		if !reflect.DeepEqual(want, got) {
			changed++
		}
	}
	if changed < 5 {
		t.Errorf("only %d demands changed anything once revealed, so this shows little", changed)
	}
}

func TestNoVehicleWaitsWhileATripIsFree(t *testing.T) {
	waits := 0
	for seed := range uint64(150) {
		s := randomSetup(t, seed)
		observe(t, s, rule(t, s.Graph, hastyPlanner)(), simulator.Draw(s.Graph, seed, 0), func(shift *dispatch.Shift, _ *dispatch.Event, _ []dispatch.Instruction) {
			free := false
			for task, visit := range shift.Visits() {
				free = free || visit.First && visit.Vehicle == dispatch.Nobody && shift.Task(roads.Task(task)).Status == dispatch.Waiting
			}
			for v := range dispatch.VehicleIndex(shift.Vehicles()) {
				if shift.Vehicle(v).Activity == dispatch.StandingBy {
					if waits++; free {
						t.Fatalf("seed %d: vehicle %d stands by, and a trip is free", seed, v)
					}
				}
			}
		})
	}
	if waits == 0 {
		t.Error("no vehicle ever stood by, so this shows nothing")
	}
}

func TestTheForecastIsNearWhatHappensAndChangesNothing(t *testing.T) {
	s := smallTown(t, 2)
	newPolicy := rule(t, s.Graph, hastyPlanner)
	var forecast, happened [2]float64
	for i := range uint64(12) {
		sample, events := simulator.Draw(s.Graph, 2, i), 0
		var last dispatch.Forecast
		outcome := observe(t, s, newPolicy(), sample, func(shift *dispatch.Shift, _ *dispatch.Event, _ []dispatch.Instruction) {
			last, _ = shift.Forecast()
			if events++; events == len(s.Vehicles) {
				forecast[0], forecast[1] = forecast[0]+last.Cost, forecast[1]+last.Finish
			}
		})
		if unasked := observe(t, s, newPolicy(), sample, func(*dispatch.Shift, *dispatch.Event, []dispatch.Instruction) {}); unasked != outcome {
			t.Fatalf("asking for forecasts changed the shift from %+v to %+v", unasked, outcome)
		}
		if math.Abs(last.Cost-outcome.Cost) > 1e-6 || last.Finish != outcome.Makespan {
			t.Errorf("at the end the forecast is %+v, and the outcome %+v", last, outcome)
		}
		happened[0], happened[1] = happened[0]+outcome.Cost, happened[1]+outcome.Makespan
	}
	if cost, finish := forecast[0]/happened[0], forecast[1]/happened[1]; math.Abs(cost-1) > 0.05 || math.Abs(finish-1) > 0.15 {
		t.Errorf("the opening forecasts are %.3f of the cost and %.3f of the finish time", cost, finish)
	}
}

func TestPlanningBeatsPathScanningOnUnseenTowns(t *testing.T) {
	if testing.Short() {
		t.Skip("plays many shifts")
	}
	for seed := range uint64(3) {
		s := smallTown(t, 10+seed)
		cost := func(policy string) float64 {
			summary, err := simulator.Evaluate(t.Context(), s, rule(t, s.Graph, policy), simulator.Trial{Samples: 4, Seed: seed})
			if err != nil {
				t.Fatal(err)
			}
			return summary.MeanCost
		}
		if planned, scanned := cost(hastyPlanner), min(cost("ps1"), cost("ps2"), cost("ps3"), cost("ps4"), cost("ps5")); planned >= scanned {
			t.Errorf("town %d: planning costs %.0f, and path scanning %.0f", seed, planned, scanned)
		}
	}
}
