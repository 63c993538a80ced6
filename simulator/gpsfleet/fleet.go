// Package gpsfleet simulates lorries that know no junction ids. They send noisy positions and their drivers'
// presses, follow the route that comes back, and never stop for orders.
package gpsfleet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
)

// Dispatcher is what the lorries report to: a Local, or a running system.
type Dispatcher interface {
	// Report sends a vehicle's fixes and then its presses, and returns its route ahead.
	Report(v dispatch.VehicleIndex, fixes []contracts.Fix, presses []contracts.Press) (contracts.RouteAhead, error)
	// Command may return a *dispatch.Refusal.
	Command(c *dispatch.Command) error
	// Done says of each task whether it is recorded as served.
	Done() ([]bool, error)
}

// Receiver is the lorries' GPS unit.
type Receiver struct {
	// Noise is the standard deviation of a fix's error, in metres, east and north alike.
	Noise    float64
	Interval time.Duration
	// Gaps is how often in an hour it gives no fix for 20 to 90 s.
	Gaps float64
	// Equipment adds working and load to each fix.
	Equipment bool
}

// UsualReceiver is like a phone under an open sky.
func UsualReceiver() Receiver { return Receiver{Noise: 5, Interval: 5 * time.Second} }

// Check returns an error that begins with the name of a field which is out of range.
func (r Receiver) Check() error {
	switch {
	case !(r.Noise >= 0 && r.Noise <= 100):
		return fmt.Errorf("noise: %v m is not from 0 to 100", r.Noise)
	case r.Interval < 100*time.Millisecond || r.Interval > time.Minute:
		return fmt.Errorf("interval: %v is not from 100ms to 1m", r.Interval)
	case !(r.Gaps >= 0 && r.Gaps <= 30):
		return fmt.Errorf("gaps: %v an hour is not from 0 to 30", r.Gaps)
	}
	return nil
}

// Outcome is what a shift really cost, and how well it was recorded.
type Outcome struct {
	simulator.Outcome
	Fixes int
	// Served is the number of tasks that really were. Of those, Unrecorded are not recorded as served, and
	// SentAgain had a lorry sent to serve them once more. Imagined are recorded as served, and were not.
	// Undriven are those of the last along which no lorry even drove.
	Served, Unrecorded, SentAgain, Imagined, Undriven int
	// Waited is the seconds for which lorries stood because their route had run out.
	Waited     float64
	WrongTurns []WrongTurn
}

// Fleet plays one shift.
type Fleet struct {
	setup    simulator.Setup
	g        *roads.Graph
	m        *gps.Map
	receiver Receiver
	// secondsPerCost turns costs into the seconds in which all times here are kept.
	secondsPerCost float64

	dispatcher Dispatcher
	start      time.Time
	sample     *simulator.Sample
	lorries    []*lorry
	work       []work // by task
	closed     roads.Closures
	outcome    Outcome
}

// work is the truth of one task.
type work struct {
	demand, left            float64
	done, sentAgain, driven bool
	skips                   int
}

// New checks that a setup can be played by positions. Its shift must be on the clock.
func New(s simulator.Setup, r Receiver) (*Fleet, error) {
	seconds, isTime := s.Graph.Network().SecondsPerCost()
	m, err := gps.NewMap(s.Graph)
	switch {
	case err != nil:
		return nil, err
	case !isTime || !s.Terms.Clock:
		return nil, errors.New("positions need a shift on the clock, and so a network whose costs are times")
	case r.Check() != nil:
		return nil, r.Check()
	}
	for _, in := range s.Incidents {
		if t := in.Command.Type; t == dispatch.AddVehicle || t == dispatch.RejoinVehicle || t == dispatch.ResumeShift {
			return nil, errors.New("incidents that add a vehicle or bring one back cannot be played by positions")
		}
	}
	return &Fleet{setup: s, g: s.Graph, m: m, receiver: r, secondsPerCost: seconds}, nil
}

// Play drives a newly opened shift, whose time 0 is start, to its end.
func (f *Fleet) Play(ctx context.Context, d Dispatcher, start time.Time, sample *simulator.Sample) (Outcome, error) {
	f.reset(d, start, sample)
	incidents, endings := slices.Clone(f.setup.Incidents), 0
	if at := f.setup.Terms.EndsAt; at > 0 {
		incidents = append(incidents, simulator.Incident{At: at, Command: dispatch.Command{Type: dispatch.OfferWork}})
		slices.SortStableFunc(incidents, func(a, b simulator.Incident) int { return cmp.Compare(a.At, b.At) })
	}
	for lastMove := 0.0; len(f.lorries) > 0; {
		l := slices.MinFunc(f.lorries, func(a, b *lorry) int { return cmp.Compare(a.nextFix, b.nextFix) })
		err := ctx.Err()
		switch {
		case err != nil:
		case math.IsInf(l.nextFix, 1):
			return f.sumUp()
		case len(incidents) > 0 && incidents[0].At*f.secondsPerCost <= l.nextFix:
			err, incidents, lastMove = f.strike(incidents[0]), incidents[1:], max(lastMove, l.nextFix)
		case len(incidents) == 0 && l.nextFix > lastMove+f.longestRest():
			// As an operator would, it ends a shift that waits for something that will never happen.
			if endings++; endings > 2 {
				return f.outcome, errors.New("every vehicle stands by, but the dispatcher has not finished the shift")
			}
			end := dispatch.Command{Type: dispatch.EndShift, Force: endings == 2}
			err, lastMove = f.strike(simulator.Incident{At: l.nextFix / f.secondsPerCost, Command: end}), l.nextFix
		default:
			err, lastMove = l.takeTurn(), max(lastMove, l.busyUntil)
		}
		if err != nil {
			return f.outcome, err
		}
	}
	return f.sumUp()
}

// longestRest is the seconds after which a fleet that stands is taken to have stalled.
func (f *Fleet) longestRest() float64 {
	const margin = 600
	longest := 0.0
	for _, l := range f.lorries {
		longest = max(longest, l.Break.Length*f.secondsPerCost)
	}
	return longest + margin
}

func (f *Fleet) reset(d Dispatcher, start time.Time, sample *simulator.Sample) {
	f.dispatcher, f.start, f.sample, f.outcome, f.lorries = d, start, sample, Outcome{}, nil
	f.work, f.closed = make([]work, len(sample.Demand)), make(roads.Closures, f.g.Edges())
	for t, demand := range sample.Demand {
		f.work[t] = work{demand: demand, left: demand}
	}
	for e, cost := range sample.Travel {
		f.closed[e] = math.IsInf(cost, 1)
	}
	for i, spec := range f.setup.Vehicles {
		// Their fixes are spread over the interval, as real ones are.
		first := f.receiver.Interval.Seconds() * float64(i) / float64(len(f.setup.Vehicles))
		f.lorries = append(f.lorries, &lorry{
			Vehicle: spec, f: f, index: dispatch.VehicleIndex(i), random: rand.New(rand.NewPCG(sample.Seed, uint64(i))),
			node: spec.Start, street: street{step: step{arc: roads.None}}, arrived: roads.None, room: spec.Capacity, sender: sender{nextFix: first}, time: first,
		})
	}
}

// strike carries out an incident. One that comes too late to apply has no effect.
func (f *Fleet) strike(in simulator.Incident) error {
	c := in.Command
	if c.Time = in.At; !in.Unannounced {
		if err := f.dispatcher.Command(&c); errors.As(err, new(*dispatch.Refusal)) {
			return nil
		} else if err != nil {
			return err
		}
	}
	switch c.Type {
	case dispatch.CloseStreet, dispatch.ReopenStreet:
		f.closed[c.Edge] = c.Type == dispatch.CloseStreet
	case dispatch.AddTask:
		f.work[c.Task] = work{demand: in.Demand, left: in.Demand}
	case dispatch.CorrectService:
		// The operator is taken to be right.
		if w := &f.work[c.Task]; c.Done {
			w.left, w.done = 0, true
		} else {
			w.left, w.done = w.demand, false
		}
	case dispatch.RemoveVehicle:
		f.lorries[c.Vehicle].breaksDown = in.Unannounced
	default:
	}
	return nil
}

func (f *Fleet) sumUp() (Outcome, error) {
	recorded, err := f.dispatcher.Done()
	if err != nil {
		return f.outcome, err
	}
	o := &f.outcome
	count := func(n *int, holds bool) {
		if holds {
			*n++
		}
	}
	for t, w := range f.work {
		count(&o.Served, w.done)
		count(&o.SentAgain, w.sentAgain)
		count(&o.Unrecorded, w.done && !recorded[t])
		count(&o.Undriven, !w.done && !w.driven && recorded[t])
		count(&o.Imagined, !w.done && recorded[t])
	}
	return *o, nil
}
