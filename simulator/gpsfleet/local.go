package gpsfleet

import (
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/directions"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// Local is a Dispatcher in this process: the service's matcher and SCP, with no store or network.
type Local struct {
	Shift     *dispatch.Shift
	followers []*gps.Follower
	// past is each vehicle's events, as the service has them in its journal.
	past [][]dispatch.Event
	// Events is the number that the matcher has derived.
	Events int
}

// NewLocal follows the fleet's vehicles in a shift whose time 0 is start. The shift may be under way.
func (f *Fleet) NewLocal(shift *dispatch.Shift, start time.Time) *Local {
	d := &Local{Shift: shift, past: make([][]dispatch.Event, shift.Vehicles())}
	for v := range dispatch.VehicleIndex(shift.Vehicles()) {
		d.followers = append(d.followers, gps.NewFollower(f.m, v, start))
	}
	return d
}

// Report passes over a fix that is of no use, as the service does.
func (d *Local) Report(v dispatch.VehicleIndex, fixes []contracts.Fix, presses []contracts.Press) (route contracts.RouteAhead, err error) {
	follower := d.followers[v]
	for i := 0; err == nil && i < len(fixes); i++ {
		_ = follower.Observe(d.Shift, fixes[i])
		err = d.apply(follower)
	}
	for i := 0; err == nil && i < len(presses); i++ {
		if err = follower.Press(d.Shift, presses[i]); err == nil {
			err = d.apply(follower)
		}
		if err == nil && presses[i].Type == contracts.PressTipped {
			err = d.correct(v)
		}
	}
	return directions.Steps(d.Shift.Graph(), d.Shift.Vehicle(v)), err
}

func (d *Local) apply(follower *gps.Follower) error {
	for e, ok := follower.Next(d.Shift); ok; e, ok = follower.Next(d.Shift) {
		d.Events++
		d.past[e.Vehicle] = append(d.past[e.Vehicle], e)
		if _, err := d.Shift.Apply(&e); err != nil {
			return err
		}
	}
	return nil
}

func (d *Local) correct(v dispatch.VehicleIndex) error {
	newestFirst := func(yield func(*contracts.Event) bool) {
		for _, e := range slices.Backward(d.past[v]) {
			if !yield(new(wire.EncodeEvent(d.Shift.Graph(), d.Shift.Vehicle(v).ID, &e))) {
				return
			}
		}
	}
	for _, c := range d.followers[v].Corrections(d.Shift, newestFirst) {
		if err := d.Command(&c); err != nil {
			return err
		}
	}
	return nil
}

// Command gives an operator's command.
func (d *Local) Command(c *dispatch.Command) error {
	_, err := d.Shift.Command(c)
	return err
}

// Done says of each task whether it is recorded as served.
func (d *Local) Done() ([]bool, error) {
	done := make([]bool, len(d.Shift.Graph().Jobs()))
	for t := range done {
		done[t] = d.Shift.Task(roads.Task(t)).Status == dispatch.Done
	}
	return done, nil
}
