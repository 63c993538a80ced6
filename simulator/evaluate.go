package simulator

import (
	"cmp"
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Setup is a network, its fleet and the SCP's options: all of a shift but the policy
// and the sample.
type Setup struct {
	Graph     *roads.Graph
	Vehicles  []dispatch.Vehicle
	Options   dispatch.Options
	Incidents []Incident
	Drivers   Drivers
	Terms     dispatch.Terms
	// Districts, if given, names the work of Terms in a live shift's request.
	Districts []string
}

// FleetConfig is the vehicles' side of the setup. They keep their routes if record is set.
func (s Setup) FleetConfig(record bool) Config {
	return Config{
		Graph: s.Graph, Vehicles: s.Vehicles, SeesDemand: s.Options.ActualDemand, Record: record,
		Incidents: s.Incidents, Drivers: s.Drivers, Terms: s.Terms,
	}
}

// ShiftConfig is the dispatcher's side of the setup.
func (s Setup) ShiftConfig(p dispatch.Policy) dispatch.Config {
	// A weighbridge corrects the record of a load, which only a journal keeps.
	return dispatch.Config{Graph: s.Graph, Fleet: s.Vehicles, Policy: p, Options: s.Options, Terms: s.Terms, Journal: s.Drivers.Weighbridge}
}

// Runner plays shifts against an SCP in this process, reusing its memory. Each
// goroutine needs its own.
type Runner struct {
	shift   *dispatch.Shift
	fleet   *Fleet
	options dispatch.Options
}

// NewRunner makes a runner, which keeps routes if record is set.
func NewRunner(s Setup, record bool) *Runner {
	return &Runner{shift: dispatch.New(s.ShiftConfig(nil)), fleet: NewFleet(s.FleetConfig(record)), options: s.Options}
}

// Play plays one shift.
func (r *Runner) Play(p dispatch.Policy, sample *Sample) (Outcome, error) {
	r.shift.Reset()
	r.shift.SetPolicy(p, r.options)
	return r.fleet.Play(r.shift, sample)
}

// StopOn has Play give up in mid-shift, with context.Canceled, once stop is closed.
func (r *Runner) StopOn(stop <-chan struct{}) { r.fleet.stop = stop }

// Shift is the dispatcher's state after the last Play.
func (r *Runner) Shift() *dispatch.Shift { return r.shift }

// Fleet is the vehicles' state after the last Play.
func (r *Runner) Fleet() *Fleet { return r.fleet }

// Trial says which samples to evaluate on: the first Samples of the seed's series.
type Trial struct {
	Samples int
	Seed    uint64
	// Workers is all cores if 0. It does not change the result.
	Workers int
}

// Summary is the means over a trial's shifts.
type Summary struct {
	MeanCost          float64
	CostSD            float64
	MeanMakespan      float64
	MeanRouteFailures float64
	// MeanUnserved is the number of tasks that could not be done.
	MeanUnserved float64
	// Overran is the share of shifts in which some vehicle drove on after its shift length.
	Overran      float64
	MeanOvertime float64
	// MeanServeCost is the part of the cost that was spent serving, and so a measure of the street served.
	MeanServeCost float64
	// Classes is by dispatch.TaskState.Class.
	Classes [dispatch.Classes]ClassSummary
}

// Evaluate plays a policy on every sample of a trial. Each worker calls newPolicy once.
func Evaluate(ctx context.Context, s Setup, newPolicy func() dispatch.Policy, t Trial) (Summary, error) {
	costs, makespans := make([]float64, t.Samples), make([]float64, t.Samples)
	failures, unserved := make([]float64, t.Samples), make([]float64, t.Samples)
	overtimes, overran := make([]float64, t.Samples), make([]float64, t.Samples)
	served, classes := make([]float64, t.Samples), make([][]ClassSummary, t.Samples)
	if t.Workers <= 0 {
		t.Workers = runtime.GOMAXPROCS(0)
	}
	var taken atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for range min(t.Workers, t.Samples) {
		group.Go(func() error {
			runner, policy := NewRunner(s, false), newPolicy()
			runner.StopOn(ctx.Done())
			dispatch.StopOn(policy, ctx.Done())
			defer dispatch.StopOn(policy, nil)
			for i := taken.Add(1) - 1; i < int64(t.Samples); i = taken.Add(1) - 1 {
				if err := ctx.Err(); err != nil {
					return err
				}
				outcome, err := runner.Play(policy, Draw(s.Graph, t.Seed, uint64(i)))
				if err := cmp.Or(ctx.Err(), err); err != nil { // a policy that was stopped gives other results
					return err
				}
				costs[i], makespans[i] = outcome.Cost, outcome.Makespan
				failures[i], unserved[i] = float64(outcome.RouteFailures), float64(runner.shift.Unfinished())
				served[i], classes[i] = outcome.ServeCost, classesOf(runner.shift)
				if overtimes[i] = outcome.Overtime; outcome.Overtime > 0 {
					overran[i] = 1
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return Summary{}, err
	}
	summary := Summary{
		MeanCost: stat.Mean(costs, nil), MeanMakespan: stat.Mean(makespans, nil),
		MeanRouteFailures: stat.Mean(failures, nil), MeanUnserved: stat.Mean(unserved, nil),
		Overran: stat.Mean(overran, nil), MeanOvertime: stat.Mean(overtimes, nil),
		MeanServeCost: stat.Mean(served, nil), Classes: meanClasses(classes),
	}
	if t.Samples > 1 {
		summary.CostSD = stat.StdDev(costs, nil)
	}
	return summary, nil
}
