package engine

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/directions"
	"github.com/arcfleet/arcfleet/dispatch/internal/forecast"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

const (
	// forecastKeeps is for how long a forecast is given again, if its shift has had no entry since.
	forecastKeeps = time.Minute
	// longestWait is how long a forecast has crews wait for a street to reopen. A shift with no end time would
	// wait for days, but its crews go home, and a resident must not be promised a visit from them.
	longestWait = 8 * time.Hour
)

// forecaster plays one forecast at a time, so that forecasts cannot take every core from live decisions.
type forecaster struct {
	turn chan struct{}
	// The rest belongs to the holder of turn. last is the latest whole forecast, of the shift with this id and
	// opening time, and doneAt has when it finishes each task.
	doneAt map[roads.Task]float64
	last   *contracts.ShiftForecast
	shift  string
	opened time.Time
}

var errSlowForecast = fmt.Errorf("%w: the forecast took too long", ErrInterrupted)

func (f *forecaster) wait(ctx context.Context) (done func(), err error) {
	select {
	case f.turn <- struct{}{}:
		return func() { <-f.turn }, nil
	case <-ctx.Done():
		return nil, errSlowForecast
	}
}

func (f *forecaster) has(s *shift, from float64) bool {
	return f.shift == s.header.ID && f.opened.Equal(s.header.Opened) && f.last.Entry == s.version && s.duration(from-f.last.From) <= forecastKeeps
}

// renew makes last the forecast of a shift. It may play the shift on, so s must be a copy.
func (f *forecaster) renew(ctx context.Context, s *shift, from float64) error {
	if f.has(s, from) {
		return nil
	}
	whole, err := s.forecastFrom(ctx, from)
	if err == nil {
		f.last, f.shift, f.opened, f.doneAt = whole, s.header.ID, s.header.Opened, s.doneAt()
	}
	return err
}

// whenDone forecasts when each task is done, at least as far as some of them. s must be a copy.
func (f *forecaster) whenDone(ctx context.Context, s *shift, from float64, tasks []roads.Task) (map[roads.Task]float64, error) {
	done, err := f.wait(ctx)
	if err != nil {
		return nil, err
	}
	defer done()
	planner := s.policy.Document.Lookahead
	if f.has(s, from) || planner != nil && len(s.SCP().Visits()) == 0 {
		err := f.renew(ctx, s, from)
		return f.doneAt, err
	}
	if planner != nil {
		// A caller is waiting, so the plan is followed with hardly any search.
		s.policy.Document.Lookahead = new(*planner)
		s.policy.Document.Lookahead.Effort = 1
	}
	_, err = s.playOut(ctx, from, tasks)
	return s.doneAt(), err
}

func (s *shift) doneAt() map[roads.Task]float64 {
	times := map[roads.Task]float64{}
	for t := range roads.Task(len(s.SCP().Graph().Jobs())) {
		if task := s.SCP().Task(t); task.Status == dispatch.Done {
			times[t] = task.Ended
		}
	}
	return times
}

// Forecast plays the rest of a shift on a copy. With routes, it includes each vehicle's whole way. The caller
// must not change the result.
func (e *Engine) Forecast(ctx context.Context, id string, routes bool) (*contracts.ShiftForecast, error) {
	f := &e.forecaster
	done, err := f.wait(ctx)
	if err != nil {
		return nil, err
	}
	defer done()
	s, err := e.copyOf(ctx, id)
	if err != nil {
		return nil, err
	}
	if s.SCP().Finished() {
		return nil, conflict("shift", id, "has finished")
	}
	if err := f.renew(ctx, s, e.timeIn(s)); err != nil {
		return nil, err
	}
	out := *f.last
	out.Vehicles = slices.Clone(out.Vehicles)
	for i := 0; !routes && i < len(out.Vehicles); i++ {
		out.Vehicles[i].Route, out.Vehicles[i].Times = nil, nil
	}
	return &out, nil
}

func (s *shift) forecastFrom(ctx context.Context, from float64) (*contracts.ShiftForecast, error) {
	out := &contracts.ShiftForecast{Entry: s.version, From: from}
	played, err := s.playOut(ctx, from, nil)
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
		whole := &dispatch.VehicleState{Vehicle: spec, Activity: dispatch.Serving, Node: spec.Start, Holds: roads.None, Path: did.Steps}
		v.Route, v.Times = new(directions.Route(s.SCP().Graph(), whole)), did.Times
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
func (s *shift) playOut(ctx context.Context, from float64, until []roads.Task) ([]forecast.Vehicle, error) {
	config := forecast.Config{From: from, Until: until}
	for _, c := range s.closures() {
		if s.header.Request.EndsAt == nil && s.duration(s.timeOf(c.Until)-from) > longestWait {
			break
		}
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
		return nil, errSlowForecast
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
