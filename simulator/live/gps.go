package live

import (
	"cmp"
	"context"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/gpsfleet"
)

// GPSShift is an open shift whose lorries are to send only positions, over HTTP.
type GPSShift struct {
	config Config
	setup  simulator.Setup
	fleet  *gpsfleet.Fleet
	start  time.Time
}

// OpenGPS uploads the network, and opens a shift on the clock with a policy that the system knows. It needs no Link.
func OpenGPS(ctx context.Context, c Config, s simulator.Setup, r gpsfleet.Receiver, policy string) (*GPSShift, error) {
	s.Terms.Clock = true
	c.Resend, c.Patience = cmp.Or(c.Resend, time.Second), cmp.Or(c.Patience, DefaultPatience)
	fleet, err := gpsfleet.New(s, r)
	if err != nil {
		return nil, err
	}
	if err := CheckUnused(ctx, c); err != nil {
		return nil, err
	}
	if err := upload(ctx, c, s); err != nil {
		return nil, err
	}
	shift, err := open(ctx, c, s, networkID(s.Graph.Network()), policy)
	if err != nil {
		return nil, err
	}
	return &GPSShift{c, s, fleet, *shift.StartsAt}, nil
}

// Play drives the fleet to the shift's end, and returns the shift as the dispatcher booked it.
func (s *GPSShift) Play(ctx context.Context, sample *simulator.Sample) (outcome gpsfleet.Outcome, shift contracts.Shift, err error) {
	d := &Dispatcher{ctx: ctx, config: s.config, g: s.setup.Graph, fleet: s.setup.Vehicles, inbox: newInbox(), started: time.Now()}
	if outcome, err = s.fleet.Play(ctx, cab{d, s.start}, s.start, sample); err != nil {
		return outcome, shift, err
	}
	err = d.persist("reading the books", func(ctx context.Context) (err error) {
		shift, err = s.config.Client.Shift(ctx, s.config.Shift)
		return err
	})
	return outcome, shift, err
}

// cab is a running system as a gpsfleet.Dispatcher.
type cab struct {
	d     *Dispatcher
	start time.Time
}

func (c cab) Report(v dispatch.VehicleIndex, fixes []contracts.Fix, presses []contracts.Press) (route contracts.RouteAhead, err error) {
	config, vehicle := &c.d.config, c.d.fleet[v].ID
	if seconds, _ := c.d.g.Network().SecondsPerCost(); len(fixes) > 0 && config.Speed > 0 {
		select {
		case <-time.After(c.d.pause(fixes[len(fixes)-1].At.Sub(c.start).Seconds() / seconds)):
		case <-c.d.ctx.Done():
		}
	}
	err = c.d.persist("the fixes of vehicle "+vehicle, func(context.Context) (err error) {
		// The answer may have to wait for a first plan, which a request that was given up would interrupt.
		ctx, cancel := context.WithTimeout(c.d.ctx, config.Patience)
		defer cancel()
		if len(fixes) > 0 {
			route, err = config.Client.PostFixes(ctx, config.Shift, vehicle, fixes...)
		}
		if err == nil && len(presses) > 0 {
			route, err = config.Client.PostPresses(ctx, config.Shift, vehicle, presses...)
		}
		return err
	})
	return route, err
}

func (c cab) Command(command *dispatch.Command) error {
	_, err := c.d.Command(command)
	return err
}

func (c cab) Done() ([]bool, error) {
	var state contracts.State
	err := c.d.persist("reading the state", func(ctx context.Context) (err error) {
		state, err = c.d.config.Client.State(ctx, c.d.config.Shift)
		return err
	})
	done := make([]bool, len(c.d.g.Jobs()))
	for _, task := range state.Changes.Tasks {
		if t, found := c.d.g.FindTask(task.ID); found {
			done[t] = task.Status == contracts.TaskDone
		}
	}
	return done, err
}
