package live

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/internal/untracked"
)

// Result is one shift, as the fleet lived it and as the dispatcher booked it.
type Result struct {
	Outcome  simulator.Outcome
	Solution *contracts.Solution
	Shift    contracts.Shift
	// Forecast is a planner's, as of the first event, without its trips. It is nil under a rule.
	Forecast *contracts.Forecast
}

// Play uploads the network, opens the shift with a policy that the system knows, and
// drives the fleet to its end. The policy's options apply, not the setup's.
func Play(ctx context.Context, c Config, s simulator.Setup, policy string, sample *simulator.Sample) (Result, error) {
	if err := CheckUnused(ctx, c); err != nil {
		return Result{}, err
	}
	if err := upload(ctx, c, s); err != nil {
		return Result{}, err
	}
	shift, err := open(ctx, c, s, networkID(s.Graph.Network()), policy)
	if err != nil {
		return Result{}, err
	}
	d, err := Join(ctx, c, s.Graph, s.Vehicles)
	if err != nil {
		return Result{}, err
	}
	defer d.Close()
	fleet := d.newFleet(s, seesDemand(shift), true)
	watched := &forecastReader{Dispatcher: d}
	outcome, err := fleet.Play(watched, sample)
	if err != nil {
		return Result{}, err
	}
	err = d.persist("reading the books", func(ctx context.Context) (err error) {
		shift, err = c.Client.Shift(ctx, c.Shift)
		return err
	})
	return Result{Outcome: outcome, Solution: fleet.Solution(), Shift: shift, Forecast: watched.forecast}, err
}

// forecastReader reads the shift's forecast once its first event has been answered.
type forecastReader struct {
	*Dispatcher
	asked    bool
	forecast *contracts.Forecast
}

func (r *forecastReader) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	out, err := r.Dispatcher.Apply(e)
	if err != nil || r.asked {
		return out, err
	}
	r.asked = true
	// The forecast is only for the report, so the fleet goes on without it if the API is down.
	ctx, cancel := context.WithTimeout(r.ctx, forecastPatience)
	defer cancel()
	if shift, err := r.config.Client.Shift(ctx, r.config.Shift); err == nil && shift.Forecast != nil {
		r.forecast = shift.Forecast
		r.forecast.Trips = nil
	}
	return out, nil
}

const forecastPatience = 5 * time.Second

// newFleet makes the vehicles that will report to d.
func (d *Dispatcher) newFleet(s simulator.Setup, seesDemand, record bool) *simulator.Fleet {
	c := s.FleetConfig(record)
	c.SeesDemand, d.endsItself = seesDemand, s.Terms.Clock
	return simulator.NewFleet(c)
}

// CheckUnused refuses a shift that exists, even if nothing has happened in it: it may be
// waiting for a real fleet.
func CheckUnused(ctx context.Context, c Config) error {
	if err := contracts.CheckID("shift", c.Shift); err != nil {
		return err
	}
	used, err := c.Client.Shift(ctx, c.Shift)
	if err == nil {
		return fmt.Errorf("shift %q already exists and is %s: choose another id", c.Shift, used.Status)
	}
	if p, ok := errors.AsType[*contracts.Problem](err); ok && p.Status == http.StatusNotFound {
		return nil
	}
	return err
}

func seesDemand(shift contracts.Shift) bool {
	return shift.Options.Estimate == contracts.EstimateActual
}

func upload(ctx context.Context, c Config, s simulator.Setup) error {
	if _, err := c.Client.PutNetwork(ctx, networkID(s.Graph.Network()), untracked.Network(s.Graph.Network())); err != nil {
		return fmt.Errorf("cannot upload the network: %w", err)
	}
	return nil
}

func open(ctx context.Context, c Config, s simulator.Setup, network, policy string) (contracts.Shift, error) {
	request := contracts.ShiftRequest{
		Network: network, Policy: policy, Vehicles: untracked.Fleet(wire.EncodeFleet(s.Graph, s.Vehicles...)),
		Confidence: s.Terms.Confidence, Districts: s.Districts,
	}
	for i := 0; len(s.Districts) == 0 && i < len(s.Terms.Work); i++ {
		request.Tasks = append(request.Tasks, s.Graph.TaskID(s.Terms.Work[i].Task))
	}
	// The vehicles send their own times, so the day may pass faster than the clock.
	if seconds, _ := s.Graph.Network().SecondsPerCost(); s.Terms.Clock {
		request.StartsAt = new(time.Now().Truncate(time.Second))
		if s.Terms.EndsAt > 0 {
			request.EndsAt = new(request.StartsAt.Add(time.Duration(s.Terms.EndsAt * seconds * float64(time.Second))))
		}
	}
	shift, err := c.Client.OpenShift(ctx, c.Shift, request)
	if err != nil {
		return shift, fmt.Errorf("cannot open shift %q: %w", c.Shift, err)
	}
	return shift, nil
}

// networkID holds the fingerprint, so that a simulation never replaces an operator's network.
func networkID(n *contracts.Network) string {
	fingerprint := n.Fingerprint()[:8]
	if id := n.Name + "-" + fingerprint; n.Name != "" && contracts.CheckID("", id) == nil {
		return id
	}
	return "network-" + fingerprint
}
