// Package compare plays a depot's rounds and a policy on the same sampled days, and says whether there is a saving.
package compare

import (
	"cmp"
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/arcfleet/arcfleet/cmd/internal/rounds"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
)

// day is what one way of working came to on one sampled day. Times are in the network's unit of cost.
type day struct {
	// out is the time from the start until each vehicle is back, added up. Waiting is paid for too.
	out, finish, overtime float64
	// firstClear is when the last street of the highest priority was done.
	firstClear float64
	metres     float64
	missed     []roads.Task
	tips       float64
	vehicles   float64
}

// opener opens a shift for one day. Each worker has its own.
type opener func() (simulator.Dispatcher, *dispatch.Shift)

func crews(s simulator.Setup, fixed []rounds.Round) func(context.Context) opener {
	return func(context.Context) opener {
		return func() (simulator.Dispatcher, *dispatch.Shift) {
			c := rounds.NewCrews(s, fixed)
			return c, c.Shift()
		}
	}
}

func dispatched(s simulator.Setup, newPolicy func() dispatch.Policy) func(context.Context) opener {
	return func(ctx context.Context) opener {
		policy := newPolicy()
		dispatch.StopOn(policy, ctx.Done())
		shift := dispatch.New(s.ShiftConfig(policy))
		return func() (simulator.Dispatcher, *dispatch.Shift) {
			shift.Reset()
			return shift, shift
		}
	}
}

// play gives every day of a trial, and the routes of the first.
func play(ctx context.Context, s simulator.Setup, trial simulator.Trial, lengths []float64, newOpener func(context.Context) opener) ([]day, *contracts.Solution, error) {
	days := make([]day, trial.Samples)
	var first *contracts.Solution
	var taken atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for range min(cmp.Or(trial.Workers, runtime.GOMAXPROCS(0)), trial.Samples) {
		group.Go(func() error {
			open, fleet := newOpener(ctx), simulator.NewFleet(s.FleetConfig(true))
			for i := taken.Add(1) - 1; i < int64(trial.Samples); i = taken.Add(1) - 1 {
				dispatcher, shift := open()
				_, err := fleet.Play(dispatcher, simulator.Draw(s.Graph, trial.Seed, uint64(i)))
				if err := cmp.Or(ctx.Err(), err); err != nil {
					return err
				}
				routes := fleet.Solution()
				days[i] = measure(s, shift, routes, lengths)
				if i == 0 {
					first = routes
				}
			}
			return nil
		})
	}
	err := group.Wait()
	return days, first, err
}

func measure(s simulator.Setup, shift *dispatch.Shift, routes *contracts.Solution, lengths []float64) day {
	d := day{finish: routes.Makespan}
	for i, route := range routes.Routes {
		if len(route.Edges) == 0 {
			continue
		}
		v := shift.Vehicle(dispatch.VehicleIndex(i))
		back := min(v.Time, routes.Makespan)
		d.vehicles++
		d.out += back
		if v.ShiftLength > 0 {
			d.overtime += max(back-v.ShiftLength, 0)
		}
		d.tips += float64(len(route.Refills))
		for _, id := range route.Edges {
			e, _ := s.Graph.FindEdge(id)
			d.metres += lengths[e]
		}
	}
	first := firstPriority(s.Terms.Work)
	for _, work := range s.Terms.Work {
		if task := shift.Task(work.Task); task.Status != dispatch.Done {
			d.missed = append(d.missed, work.Task)
		} else if work.Priority == first {
			d.firstClear = max(d.firstClear, task.Ended)
		}
	}
	return d
}

// firstPriority is the priority that is served first, or 0 if all the work is of one class.
func firstPriority(work []dispatch.Work) uint8 {
	var first uint8
	several := false
	for _, w := range work {
		several = several || w.Priority != work[0].Priority
		if w.Priority > 0 && (first == 0 || w.Priority < first) {
			first = w.Priority
		}
	}
	if !several {
		return 0
	}
	return first
}

// metresPerCost is the length of each unit of cost that is a distance.
var metresPerCost = map[string]float64{"m": 1, "km": 1000}

// streetLengths is in metres, by edge. It is all 0 where the network gives no lengths.
func streetLengths(g *roads.Graph) []float64 {
	lengths := make([]float64, g.Edges())
	onEarth, err := gps.NewMap(g)
	for e := range roads.Edge(g.Edges()) {
		if err == nil {
			lengths[e] = onEarth.Length(e)
		} else {
			lengths[e] = g.Cost(e) * metresPerCost[g.Network().CostUnit]
		}
	}
	return lengths
}
