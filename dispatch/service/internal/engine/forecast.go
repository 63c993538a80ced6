package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/directions"
	"github.com/arcfleet/arcfleet/dispatch/internal/forecast"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Forecast plays the rest of a shift on a copy. With routes, it includes each vehicle's whole way.
func (e *Engine) Forecast(ctx context.Context, id string, routes bool) (*contracts.ShiftForecast, error) {
	s, err := e.copyOf(ctx, id)
	if err != nil {
		return nil, err
	}
	if s.SCP().Finished() {
		return nil, conflict("shift", id, "has finished")
	}
	out := &contracts.ShiftForecast{Entry: s.version, From: e.timeIn(s)}
	played, err := e.playOut(ctx, s, out.From, nil)
	if err != nil {
		return nil, err
	}
	out.Finish, out.FinalCost, out.Left = out.From, s.totalCost(), append([]contracts.Unserved{}, s.Unserved()...)
	for i, did := range played {
		spec := s.SCP().Vehicle(dispatch.VehicleIndex(i)).Vehicle
		v := contracts.VehicleForecast{
			Vehicle: spec.ID, Name: spec.Name, Finish: max(did.Finish, out.From), Tasks: did.Tasks, Served: did.Served, Refills: did.Refills,
		}
		if did.TookBreak {
			v.Break = &contracts.ForecastBreak{Before: did.BreakAfter + 1, Time: did.BreakTime, Length: spec.Break.Length}
		}
		if routes {
			whole := &dispatch.VehicleState{Vehicle: spec, Activity: dispatch.Serving, Node: spec.Start, Holds: roads.None, Path: did.Steps}
			v.Route, v.Times = new(directions.Route(s.SCP().Graph(), whole)), did.Times
		}
		out.Finish, out.Vehicles = max(out.Finish, v.Finish), append(out.Vehicles, v)
	}
	return out, nil
}

// timeIn is a shift's time now.
func (e *Engine) timeIn(s *shift) float64 {
	if s.onClock() {
		return max(s.present(e.Now()), s.books().Time)
	}
	return s.books().Time
}

// playOut plays a copy of a shift to its end, or until some tasks are done.
func (e *Engine) playOut(ctx context.Context, s *shift, from float64, until []roads.Task) ([]forecast.Vehicle, error) {
	tooSlow := fmt.Errorf("%w: the forecast took too long", ErrInterrupted)
	select {
	case e.forecasting <- struct{}{}:
		defer func() { <-e.forecasting }()
	case <-ctx.Done():
		return nil, tooSlow
	}
	config := forecast.Config{From: from, Until: until}
	for _, c := range s.closures() {
		reopen, err := s.DecodeCommands(&contracts.Command{Type: contracts.ReopenStreet, Street: &contracts.Stretch{Edges: c.Edges}, Time: new(s.timeOf(c.Until))})
		if err != nil {
			return nil, err
		}
		config.Commands = append(config.Commands, reopen...)
	}
	if err := s.dropHorizons(); err != nil {
		return nil, err
	}
	s.stop = ctx.Done()
	if err := s.ensurePolicy(); err != nil {
		return nil, err
	}
	played, err := forecast.Play(ctx, s.SCP(), config)
	if ctx.Err() != nil {
		return nil, tooSlow
	}
	return played, err
}

// dropHorizons makes the vehicles that keep a route ahead stop for orders, and frees the tasks on those routes.
func (s *shift) dropHorizons() error {
	now := s.Snapshot()
	changes := contracts.Changes{Books: now.Books}
	for _, v := range now.Vehicles {
		if v.Horizon == 0 {
			continue
		}
		for _, t := range now.Tasks {
			if t.Status != contracts.TaskAssigned || !slices.Contains(v.Ahead, t.ID) {
				continue
			}
			if t.Status = contracts.TaskPinned; !t.Pinned {
				t.Status, t.Vehicle = contracts.TaskWaiting, ""
			}
			changes.Tasks = append(changes.Tasks, t)
		}
		if v.Activity == contracts.Serving || v.Activity == contracts.Refilling {
			v.Activity = contracts.Stopping
		}
		v.Horizon, v.Ahead, v.Path = 0, nil, nil
		changes.Vehicles = append(changes.Vehicles, v)
	}
	return s.Restore(&changes)
}
