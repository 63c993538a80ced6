package dispatch

import "github.com/arcfleet/arcfleet/dispatch/roads"

// TaskStatus is how far a task has come.
type TaskStatus uint8

// The statuses of a task.
const (
	NoTask TaskStatus = iota
	Waiting
	Pinned
	Assigned
	Done
	Cancelled
	// Left is a task that was skipped too often to be offered again. It is unfinished.
	Left
	statuses
)

// TaskState is all that the dispatcher knows of a task.
type TaskState struct {
	Status TaskStatus
	// Pin keeps the task with its Holder.
	Pin      bool
	Priority uint8
	// Skips is how often it has been skipped.
	Skips uint8
	// Estimated says that some of Served was not measured.
	Estimated bool
	// CarriedOver says that an earlier shift left it undone.
	CarriedOver bool
	Holder      VehicleIndex
	// Demand and DemandSD describe the whole task before anybody has seen it.
	Demand, DemandSD float64
	Served           float64
	// Remaining is the estimate of what is left to serve.
	Remaining float64
	// Share is how much of the serve cost has been booked.
	Share float64
	Ended float64
}

// Unfinished reports whether work is left on the task.
func (t *TaskState) Unfinished() bool {
	return t.Status >= Waiting && t.Status <= Assigned || t.Status == Left
}

// Classes is the number of priority classes.
const Classes = 64

// Class orders priorities from 0, which is served first. Priority 0 comes last.
func (t *TaskState) Class() int { return (int(t.Priority) + Classes - 1) % Classes }

// SeveralClasses reports whether tasks of more than one priority class are waiting.
func (s *Shift) SeveralClasses() bool { return s.tasks.tally.classes&(s.tasks.tally.classes-1) != 0 }

// Task is a task's state, for reading only.
func (s *Shift) Task(t roads.Task) *TaskState { return &s.tasks.states[t] }

// Unfinished is the number of tasks with work left.
func (s *Shift) Unfinished() int { return int(s.tasks.open() + s.tasks.tally.status[Left]) }

// Tasks is the number of tasks, whatever has become of them.
func (s *Shift) Tasks() int { return len(s.tasks.states) - int(s.tasks.tally.status[NoTask]) }

// release returns whatever a vehicle holds to the pool.
func (s *Shift) release(v *vehicle) {
	if len(v.Ahead) > 0 {
		v.giveUpAhead(nil)
	}
	if v.Holds != roads.None {
		s.tasks.move(s.g.TaskOf(v.Holds), Waiting, Nobody)
		v.Holds = roads.None
	}
}

// takeAway relieves an assigned task's holder of it, and stops the holder if it is
// driving there, unless it is the one reporting.
func (s *Shift) takeAway(t roads.Task, reporter VehicleIndex) (stopped bool) {
	if s.tasks.states[t].Status != Assigned {
		return false
	}
	holder := &s.fleet.vehicles[s.tasks.states[t].Holder]
	holder.Holds = roads.None
	s.journal.vehicle(holder)
	if holder.Activity != Serving || holder.index == reporter {
		return false
	}
	s.fleet.stop(holder)
	return true
}

// minRemaining is the lowest estimate for a task that a vehicle ran out on. An estimate of 0 would
// fit the exhausted vehicle, which would be given the task and fail again, for ever.
const minRemaining = 1e-9

// recordService notes what a pass served. Finished stays finished, whatever arrives late.
func (s *Shift) recordService(e *Event, service Service) {
	task := &s.tasks.states[e.Task]
	task.Served, task.Estimated = task.Served+service.Amount, task.Estimated || service.Estimated
	if s.journal != nil {
		s.journal.task(e.Task)
		if service.Amount > 0 || task.Unfinished() && e.finishes() {
			s.addService(e.Task, service)
		}
	}
	switch {
	case !task.Unfinished():
	case e.finishes():
		if s.takeAway(e.Task, e.Vehicle) {
			s.books.Reassignments++
		}
		s.tasks.end(e.Task, Done)
		if s.terms.Clock && e.Time != Unknown {
			task.Ended = e.Time
		}
	default:
		// A remainder is also believed where nothing else was measured, or the vehicle did not run out.
		if e.RemainingDemand != Unknown && (s.options.ActualDemand || service.Estimated || e.Type == VehicleIdle) {
			task.Remaining = e.RemainingDemand
		} else if task.Served > 0 {
			task.Remaining = truncatedRemainder(task.Demand, task.DemandSD, task.Served)
		}
		if e.Type == RouteFailure {
			task.Remaining = max(task.Remaining, minRemaining)
		}
		if s.pool != nil {
			s.pool.changed(e.Task)
		}
	}
}
