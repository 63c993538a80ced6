package trace

import (
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// begin opens the record of a task that enters the shift.
func (w *walker) begin(t roads.Task, expected float64) *Service {
	s := &Service{Task: t, Expected: expected, Demand: expected, Status: contracts.TaskWaiting}
	w.Services, w.current[t] = append(w.Services, s), s
	return s
}

// load is one of a vehicle's loads, by its number.
type load struct {
	vehicle dispatch.VehicleIndex
	number  int
}

// noteLateWeight marks the load that a late weight was for: the one whose amounts its entry is about to change.
func (w *walker) noteLateWeight(v dispatch.VehicleIndex, changed []contracts.TaskRecord) {
	for _, record := range changed {
		t, _ := w.Graph.FindTask(record.Task)
		for i, was := range w.End.Record(t).Services {
			if was.Vehicle == v && i < len(record.Services) && record.Services[i].Amount != was.Amount {
				w.weighed[load{v, was.Load}] = true
			}
		}
	}
}

// noteWork adds a report's pass and its skip to the task that it names, whose record was as given before.
// The amount is the dispatcher's where the vehicle gave none. A journal from before there were records has no such amounts.
func (w *walker) noteWork(r *report, before dispatch.TaskRecord) (skip *Skip) {
	if r.service == nil {
		return nil
	}
	after := w.End.Record(r.task)
	if n := len(after.Skips); n > len(before.Skips) {
		skip = &Skip{Skip: after.Skips[n-1], Task: r.task, DroveThrough: w.servingStep(&w.drivers[r.vehicle], *r) >= 0}
		r.service.Skips = append(r.service.Skips, *skip)
	}
	r.amount = r.Served
	if n := len(after.Services); n > len(before.Services) {
		r.amount, r.estimated = after.Services[n-1].Amount, after.Services[n-1].Estimated
	}
	if r.amount > 0 || r.finishes() || r.Type == contracts.PartialServe || r.Type == contracts.RouteFailure {
		w.pass(*r)
	} else {
		r.service = nil
	}
	return skip
}

// finishes reports whether it says that no work is left on its task.
func (r *report) finishes() bool {
	if r.RemainingDemand != nil && *r.RemainingDemand > 0 || r.Type == contracts.RouteFailure || r.Type == contracts.TaskSkipped {
		return false
	}
	return r.Type == contracts.VehicleIdle || r.Completed
}

// correct takes an operator's word on a task over that of the passes so far.
func (w *walker) correct(c *dispatch.Command) error {
	s := w.current[c.Task]
	if s == nil {
		return contracts.Invalid("task", "is not in the shift")
	}
	s.Corrections++
	if c.Done && c.Served == dispatch.Unknown && s.Status == contracts.TaskDone {
		return nil
	}
	task := w.End.Task(c.Task)
	for i := range s.Passes {
		s.Passes[i].Corrected, s.Passes[i].Withdrawn = true, s.Passes[i].Withdrawn || !c.Done && task.Served == 0
	}
	if !task.Estimated {
		s.Measured = task.Served
	}
	s.Served, s.Demand, s.Exact = task.Served, task.Served, c.Done
	return nil
}

// pass goes by the event and not by the task's status, as a vehicle may finish a street
// that has been cancelled.
func (w *walker) pass(r report) {
	s := r.service
	completed := r.finishes()
	s.Passes = append(s.Passes, Pass{Vehicle: r.vehicle, Served: r.amount, Completed: completed})
	s.Served += r.amount
	if r.amount > 0 && !r.estimated {
		s.Measured, w.Vehicles[r.vehicle].Weighs = s.Measured+r.amount, true
	}
	if r.Type == contracts.RouteFailure {
		s.Failures++
	}
	switch {
	case completed:
		s.Demand, s.Exact = s.Served, true
		if r.unbooked && s.EndedAt.IsZero() {
			s.Status, s.Ended, s.EndedAt = contracts.TaskDone, r.time, r.at
		}
	case r.RemainingDemand != nil && !s.Exact:
		s.Demand, s.Exact = s.Served+*r.RemainingDemand, true
	}
	// Passes that overlap can be reported in either order.
	s.Demand = max(s.Demand, s.Served)
}

func (w *walker) noteTasks(e *contracts.Entry) {
	for _, state := range e.Changes.Tasks {
		t, found := w.Graph.FindTask(state.ID)
		if !found || w.current[t] == nil {
			continue
		}
		s := w.current[t]
		if s.Estimated = state.Estimated; s.Estimated {
			s.Served, s.Demand, s.Exact = state.Served, state.Served, false // a weighbridge may have changed it
		}
		switch ended := state.Status == contracts.TaskDone || state.Status == contracts.TaskCancelled; {
		case ended && s.Status != state.Status:
			s.Ended, s.EndedAt = state.Ended, w.When(state.Ended, e.At)
		case !ended && !s.Exact:
			s.Demand = s.Served + max(state.Remaining, 0)
		}
		if s.Status = state.Status; s.Corrections > 0 && s.Status != contracts.TaskDone && s.Status != contracts.TaskCancelled {
			s.Ended, s.EndedAt = 0, time.Time{}
		}
	}
}

// close settles what only the whole journal can tell.
func (w *walker) close() {
	for _, s := range w.Services {
		// A vehicle that finds a street done has nothing to weigh.
		cleared := slices.ContainsFunc(s.Passes, func(p Pass) bool { return p.Completed && p.Served > 0 })
		unweighed := func(p Pass) bool { return !p.Corrected && !w.Vehicles[p.Vehicle].Weighs && (!cleared || !p.Completed) }
		switch {
		case s.Estimated:
			s.Unweighed = true
			s.InWeighedLoads = w.current[s.Task] == s && !slices.ContainsFunc(w.End.Record(s.Task).Services, func(part dispatch.Service) bool {
				return part.Estimated && !w.weighed[load{part.Vehicle, part.Load}]
			})
		case slices.ContainsFunc(s.Passes, unweighed):
			s.Demand, s.Exact, s.Unweighed = max(s.Demand, s.Expected), false, true
		}
	}
	w.scaleEstimatedLegs()
	for _, u := range w.shift.Unserved() {
		if t, _ := w.Graph.FindTask(u.Task); w.current[t] != nil && w.current[t].EndedAt.IsZero() {
			w.current[t].Reason = u.Reason
		}
	}
}

// scaleEstimatedLegs makes the legs that served a task add up to its record, which a weighbridge may have changed.
func (w *walker) scaleEstimatedLegs() {
	for _, v := range w.Vehicles {
		for i := range v.Legs {
			leg := &v.Legs[i]
			if !leg.Estimated || leg.Service.Corrections > 0 {
				continue
			}
			s := leg.Service
			estimates := -s.Measured
			for _, p := range s.Passes {
				estimates += p.Served
			}
			if estimates > 0 {
				leg.Served *= max(s.Served-s.Measured, 0) / estimates
			}
		}
	}
}
