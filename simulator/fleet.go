package simulator

import (
	"context"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Dispatcher is what a fleet reports to: a *dispatch.Shift in this process, or a
// live system. Each call returns all the instructions that it caused.
type Dispatcher interface {
	Apply(e *dispatch.Event) ([]dispatch.Instruction, error)
	Command(c *dispatch.Command) ([]dispatch.Instruction, error)
}

// Waiter is a Dispatcher that lives in real time, where others may give orders too.
type Waiter interface {
	// Wait returns at shift time until, which may be +Inf, or earlier with instructions
	// that the fleet did not ask for. It says what time it is.
	Wait(until float64) (now float64, unasked []dispatch.Instruction, err error)
}

// Config sets up a fleet.
type Config struct {
	Graph    *roads.Graph
	Vehicles []dispatch.Vehicle
	// SeesDemand has vehicles report what is left of a part-served task.
	SeesDemand bool
	// Record keeps the routes, for Solution.
	Record bool
	// Incidents are in order of time.
	Incidents []Incident
	Drivers   Drivers
	// Terms are those that the dispatcher's shift was opened with.
	Terms dispatch.Terms
}

// Outcome is what a shift really cost.
type Outcome struct {
	Cost float64
	// Makespan is when the last vehicle stopped driving.
	Makespan float64
	// ServeCost is the part of Cost spent serving.
	ServeCost     float64
	RouteFailures int
	Events        int
	// Overtime is the most by which a vehicle was still driving after its shift length.
	Overtime float64
	Lapses   Lapses
}

// Fleet plays shifts. It reuses its memory, and is not safe for concurrent use.
type Fleet struct {
	config    Config
	g         *roads.Graph
	turns     bool
	imperfect bool
	// pace multiplies the cost of all driving and serving.
	pace float64
	// incidents is Config.Incidents and the end of the shift's hours.
	incidents []Incident
	// added is the index that each added vehicle got, or Nobody if it was refused.
	added       []dispatch.VehicleIndex
	waysToSites map[siteKey]*roads.Field
	dispatcher  Dispatcher
	vehicles    []vehicle
	working     int
	agenda      agenda
	now         float64
	event       dispatch.Event
	// stop, once closed, ends Play with context.Canceled.
	stop    <-chan struct{}
	outcome Outcome

	sample *Sample
	work   []work         // by task
	closed roads.Closures // by incidents, apart from the sample's own
	// obstacles is those of the sample that are still there.
	obstacles []Obstacle
}

// work is the truth of one task.
type work struct {
	demand, left float64
	done         bool
	skips        int32
}

// NewFleet makes a fleet.
func NewFleet(c Config) *Fleet {
	return &Fleet{
		config: c, g: c.Graph, turns: c.Graph.HasTurns(), pace: 1 + c.Drivers.Slow,
		incidents: withEndOfHours(c.Incidents, c.Terms), waysToSites: map[siteKey]*roads.Field{},
		work: make([]work, len(c.Graph.Jobs())), closed: make(roads.Closures, c.Graph.Edges()),
	}
}

// Play drives one newly opened shift to its end. Vehicles act in order of time, then
// of index, and each waits for its answer, so a shift is the same wherever its
// dispatcher runs.
func (f *Fleet) Play(d Dispatcher, sample *Sample) (Outcome, error) {
	f.reset(d, sample)
	waiter, _ := d.(Waiter)
	incidents := f.incidents
	for step := 0; f.working > 0 || slices.ContainsFunc(incidents, f.mayRestart); step++ {
		if step%256 == 0 {
			select {
			case <-f.stop:
				return f.outcome, context.Canceled
			default:
			}
		}
		next := f.agenda.next()
		incident := len(incidents) > 0 && incidents[0].At <= next.due
		if incident {
			next.due = incidents[0].At
		}
		if waiter != nil {
			now, unasked, err := waiter.Wait(next.due)
			if err != nil {
				return f.outcome, err
			}
			if len(unasked) > 0 {
				f.now = min(max(f.now, now), next.due)
				f.deliver(unasked)
				continue
			}
		}
		if next.due == never {
			if err := f.endStalledShift(); err != nil {
				return f.outcome, err
			}
			continue
		}
		f.now = next.due
		var err error
		if incident {
			err = f.strike(&incidents[0])
			incidents = incidents[1:]
		} else {
			err = f.act(&f.vehicles[next.vehicle])
		}
		if err != nil {
			return f.outcome, err
		}
	}
	f.sumUp()
	return f.outcome, f.endAbandonedShift()
}

func (f *Fleet) sumUp() {
	for i := range f.vehicles {
		v := &f.vehicles[i]
		f.outcome.Cost += v.cost
		f.outcome.Makespan = max(f.outcome.Makespan, v.driven)
		if v.ShiftLength > 0 {
			f.outcome.Overtime = max(f.outcome.Overtime, v.driven-v.since-v.ShiftLength)
		}
	}
}

func (f *Fleet) reset(d Dispatcher, sample *Sample) {
	f.dispatcher, f.sample, f.now, f.outcome = d, sample, 0, Outcome{}
	for t, demand := range sample.Demand {
		f.work[t] = work{demand: demand, left: demand}
	}
	clear(f.closed)
	f.obstacles = append(f.obstacles[:0], sample.Obstacles...)
	f.imperfect = f.config.Drivers != Drivers{} || len(f.obstacles) > 0
	f.vehicles, f.added, f.working = f.vehicles[:0], f.added[:0], 0
	f.agenda.reset(len(f.config.Vehicles) + len(f.incidents))
	for _, v := range f.config.Vehicles {
		f.enrol(v)
	}
}

// enrol adds a vehicle that is about to sign on.
func (f *Fleet) enrol(spec dispatch.Vehicle) {
	i := len(f.vehicles)
	f.vehicles = slices.Grow(f.vehicles, 1)[:i+1]
	v := &f.vehicles[i]
	// A full literal would be built aside and copied, for every vehicle of every shift in training.
	path, trail := v.path[:0], v.trail[:0]
	*v = vehicle{}
	v.Vehicle, v.index, v.since, v.path, v.trail = spec, i, f.now, path, trail
	v.node, v.arrived, v.remaining, v.time = spec.Start, roads.None, spec.Capacity, f.now
	v.mark, v.noScales = v.position, f.happens(v, f.config.Drivers.NoScales)
	f.working++
	f.agenda.set(i, f.now)
}
