package dispatch

import (
	"maps"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// TaskRecord is who served a task and who skipped it, oldest first. Services needs Config.Journal.
type TaskRecord struct {
	Services []Service
	Skips    []Skip
}

// Service is what one pass took from a task.
type Service struct {
	// Vehicle is Nobody for an operator's correction of a task that no vehicle reported.
	Vehicle VehicleIndex
	// Load is the vehicle's Loads at the time.
	Load      int
	Amount    float64
	Estimated bool
}

// Skip is one time that a driver did not serve a task.
type Skip struct {
	Vehicle VehicleIndex
	Time    float64
	Reason  string
}

// records holds the tasks that have a record. Changes hands out their slices, so those are never altered in place.
type records map[roads.Task]TaskRecord

// Record is a task's record, for reading only.
func (s *Shift) Record(t roads.Task) TaskRecord { return s.records[t] }

func (s *Shift) setRecord(t roads.Task, r TaskRecord) {
	if s.records == nil {
		s.records = records{}
	}
	if s.records[t] = r; len(r.Services)+len(r.Skips) == 0 {
		delete(s.records, t)
	}
	s.journal.record(t)
}

func (s *Shift) addService(t roads.Task, service Service) {
	r := s.records[t]
	r.Services = append(slices.Clip(r.Services), service)
	s.setRecord(t, r)
}

// weigh scales the estimates in one of a vehicle's loads, so that the load adds up to its weight, if that is above 0.
// The tasks stay marked as estimated, since no street was weighed by itself.
func (s *Shift) weigh(v *vehicle, load int, weight float64) {
	if weight <= 0 {
		return
	}
	inLoad := func(service Service) bool { return service.Vehicle == v.index && service.Load == load }
	tasks, estimated := slices.Sorted(maps.Keys(s.records)), 0.0
	for _, t := range tasks {
		for _, service := range s.records[t].Services {
			switch {
			case !inLoad(service):
			case service.Estimated:
				estimated += service.Amount
			default:
				weight -= service.Amount
			}
		}
	}
	if estimated == 0 {
		return
	}
	scale := max(weight, 0) / estimated
	for _, t := range tasks {
		for i, service := range s.records[t].Services {
			if !inLoad(service) || !service.Estimated {
				continue
			}
			r, task := s.records[t], &s.tasks.states[t]
			r.Services = slices.Clone(r.Services)
			r.Services[i].Amount *= scale
			task.Served = max(task.Served+r.Services[i].Amount-service.Amount, 0)
			s.setRecord(t, r)
			s.journal.task(t)
		}
	}
}

// correctService replaces what is recorded of a task by an operator's word. served may be Unknown.
func (s *Shift) correctService(t roads.Task, served float64, done bool) {
	task, r := s.tasks.states[t], s.records[t]
	if served == Unknown && done && task.Status == Done {
		return
	}
	service := Service{Vehicle: Nobody, Amount: max(served, 0)}
	if served == Unknown && done {
		service.Amount, service.Estimated = task.Served+task.Remaining, true
	}
	if len(r.Services) > 0 {
		last := r.Services[len(r.Services)-1]
		service.Vehicle, service.Load = last.Vehicle, last.Load
		if last.Vehicle != Nobody && last.Estimated {
			s.fleet.vehicles[last.Vehicle].correctLoad(last.Load, service.Amount-task.Served)
		}
	}
	if r.Services = nil; done || service.Amount > 0 {
		r.Services = []Service{service}
	}
	task.Served, task.Estimated = service.Amount, service.Estimated
	switch {
	case done && task.Status != Done:
		s.takeAway(t, Nobody)
		s.fleet.stopServing(t, Nobody)
		task.Status, task.Holder, task.Pin, task.Remaining, task.Ended = Done, Nobody, false, 0, s.books.Time
	case !done:
		if task.Status != Assigned && task.Status != Pinned {
			task.Status, task.Skips, r.Skips = Waiting, 0, nil
		}
		task.Remaining, task.Share, task.Ended = task.Demand, 0, 0
		if task.Served > 0 {
			task.Remaining = truncatedRemainder(task.Demand, task.DemandSD, task.Served)
		}
		s.offers.taskFreed()
	}
	s.setRecord(t, r)
	s.tasks.replace(t, task)
}

// correctLoad adds to the estimate of a load, if the vehicle still carries it.
func (v *vehicle) correctLoad(load int, more float64) {
	if load == v.Loads {
		v.Remaining = min(max(v.Remaining-more, 0), v.Capacity)
		v.s.journal.vehicle(v)
	}
}
