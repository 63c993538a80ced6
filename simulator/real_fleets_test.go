package simulator_test

import (
	"flag"
	"fmt"
	"math"
	"path"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/town"
)

var (
	fleetDays = flag.Uint64("fleet-days", 2, "sampled days for each cell of BenchmarkRealFleets")
	fleetSeed = flag.Uint64("fleet-seed", 1, "the seed of those days")
)

// measures are a policy's sums over some sampled days.
type measures struct {
	cost, finish, allClear, served, unserved float64
	// forecastCost and forecastFinish are as of the first decision.
	forecastCost, forecastFinish float64
	// costSpread and finishSpread are not sums, but the standard deviations of a day as shares of the mean.
	// No forecast can foresee them.
	costSpread, finishSpread float64
}

// forecaster is a shift that keeps the forecast of its first decision.
type forecaster struct {
	*dispatch.Shift
	first *dispatch.Forecast
}

func (f *forecaster) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	out, err := f.Shift.Apply(e)
	if f.first == nil {
		forecast, _ := f.Forecast()
		f.first = &forecast
	}
	return out, err
}

func playDays(tb testing.TB, s simulator.Setup, newPolicy func() dispatch.Policy, n uint64) (sum measures) {
	var costs, finishes []float64
	for i := range n {
		shift := &forecaster{Shift: dispatch.New(s.ShiftConfig(newPolicy()))}
		outcome, err := simulator.NewFleet(s.FleetConfig(false)).Play(shift, simulator.Draw(s.Graph, *fleetSeed, i))
		if err != nil {
			tb.Fatal(err)
		}
		allClear := 0.0
		for t := range roads.Task(len(s.Graph.Jobs())) {
			allClear = max(allClear, shift.Task(t).Ended)
		}
		sum = measures{
			sum.cost + outcome.Cost, sum.finish + outcome.Makespan, sum.allClear + allClear, sum.served + outcome.ServeCost, sum.unserved + float64(shift.Unfinished()),
			sum.forecastCost + shift.first.Cost, sum.forecastFinish + shift.first.Finish, 0, 0,
		}
		costs, finishes = append(costs, outcome.Cost), append(finishes, outcome.Makespan)
	}
	if n > 1 {
		sum.costSpread, sum.finishSpread = stat.StdDev(costs, nil)/stat.Mean(costs, nil), stat.StdDev(finishes, nil)/stat.Mean(finishes, nil)
	}
	return sum
}

// againstRules plays a planner, and gives its figures as ratios: to the best that any of PS1 to PS5 achieves on
// each measure, and for forecasts to what happened. unserved is a difference.
func againstRules(tb testing.TB, s simulator.Setup, planner func() dispatch.Policy, n uint64) measures {
	best := measures{cost: math.Inf(1), finish: math.Inf(1), allClear: math.Inf(1), unserved: math.Inf(1)}
	for i := 1; i <= 5; i++ {
		d := playDays(tb, s, rule(tb, s.Graph, fmt.Sprint("ps", i)), n)
		best = measures{
			cost: min(best.cost, d.cost), finish: min(best.finish, d.finish), allClear: min(best.allClear, d.allClear),
			served: max(best.served, d.served), unserved: min(best.unserved, d.unserved),
		}
	}
	d := playDays(tb, s, planner, n)
	return measures{
		d.cost / best.cost, d.finish / best.finish, d.allClear / best.allClear, d.served / best.served, (d.unserved - best.unserved) / float64(n),
		d.forecastCost / d.cost, d.forecastFinish / d.finish, d.costSpread, d.finishSpread,
	}
}

// BenchmarkRealFleets sets the planner against the best path-scanning rule, on real maps in every situation.
func BenchmarkRealFleets(b *testing.B) {
	for _, name := range []string{
		"Helsinki.osm.pbf", "singapore-bayfront.osm.pbf", "beatty.osm", "kerteminde.json", "Act-IF-a.txt", "F1_g-4.txt", "Beijing-1.txt",
		"Cen-IF-b.dat", "cambridge-centerlines.geojson", "K1_g-2.txt", "lexington-snow-priority.geojson", "campo-grande.osm.gz",
	} {
		b.Run(strings.TrimSuffix(name, path.Ext(name)), func(b *testing.B) {
			doc := readNetwork(b, "streets/"+name)
			for _, situation := range situations {
				b.Run(situation.name, func(b *testing.B) {
					s := situation.setUp(b, doc)
					var ratio measures
					for b.Loop() {
						ratio = againstRules(b, s, rule(b, s.Graph, "lookahead"), *fleetDays)
					}
					b.ReportMetric(float64(len(s.Vehicles)), "vehicles")
					b.ReportMetric(ratio.cost, "cost")
					b.ReportMetric(ratio.allClear, "clear")
					b.ReportMetric(ratio.served, "served")
					b.ReportMetric(ratio.unserved, "more-left")
					b.ReportMetric(ratio.forecastCost, "forecast-cost")
					b.ReportMetric(ratio.forecastFinish, "forecast-finish")
					b.ReportMetric(ratio.costSpread, "cost-spread")
					b.ReportMetric(ratio.finishSpread, "finish-spread")
				})
			}
		})
	}
}

func TestThePlannerBeatsTheRulesInEverySituation(t *testing.T) {
	if testing.Short() {
		t.Skip("plays many shifts")
	}
	for _, situation := range situations {
		t.Run(situation.name, func(t *testing.T) {
			t.Parallel()
			s := situation.setUp(t, town.Generate(1, 100))
			ratio := againstRules(t, s, plannerWithEffort(t, s.Graph, 20), 2)
			t.Logf("%+.3v", ratio)
			switch {
			case situation.name == "short-shifts":
				if ratio.served < 1.05 {
					t.Errorf("it serves %.3f of what the best rule does", ratio.served)
				}
			case ratio.cost > 1.01 || ratio.served < 0.99:
				t.Errorf("it costs %.3f and serves %.3f of what the best rule does", ratio.cost, ratio.served)
			case situation.name == "priorities" && (ratio.cost > 0.88 || ratio.allClear > 1):
				t.Errorf("it costs %.3f of the best rule, and is clear in %.3f of the time", ratio.cost, ratio.allClear)
			}
		})
	}
}

func plannerWithEffort(tb testing.TB, g *roads.Graph, effort int) func() dispatch.Policy {
	doc, _ := policy.Builtin("lookahead")
	doc.Lookahead.Effort = effort
	newPolicy, err := policy.Compile(doc, g)
	if err != nil {
		tb.Fatal(err)
	}
	return newPolicy
}

// Time spent on a street that is out of the way would serve more elsewhere.
func TestAShortShiftIsSpentOnTheStreetsThatNeedLeastDriving(t *testing.T) {
	doc := readNetwork(t, "streets/Helsinki.osm.pbf")
	s := withShortShifts(t, doc, surveyOf(compile(t, doc)))
	got := playDays(t, s, plannerWithEffort(t, s.Graph, 30), 2)
	if share := got.served / got.cost; share < 0.57 {
		t.Errorf("it serves for %.3f of its time", share)
	}
}
