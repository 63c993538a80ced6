package dispatch

import "github.com/arcfleet/arcfleet/dispatch/roads"

// CommandType says what an operator changes.
type CommandType uint8

// The operator's commands.
const (
	CloseStreet CommandType = iota
	ReopenStreet
	AddTask
	CancelTask
	PinTask
	UnpinTask
	AddVehicle
	RemoveVehicle
	FlagVehicle
	ReleaseVehicle
	EndShift
	ResumeShift
	CorrectService
	OfferWork
	// RejoinVehicle brings back a Vehicle that is out of service, as Joins describes it.
	RejoinVehicle
	// SetDevice gives a Vehicle the Device of Joins.
	SetDevice
)

// Command is an operator's change to a running shift. Only the fields that its type
// needs are read, and their indices must be in range.
type Command struct {
	Type    CommandType
	Edge    roads.Edge
	Task    roads.Task
	Vehicle VehicleIndex
	// Demand, DemandSD and Priority are those of an added task.
	Demand, DemandSD float64
	Priority         uint8
	Joins            Vehicle
	// Served, which may be Unknown, and Done are a correction's.
	Served float64
	Done   bool
	// Force has EndShift finish the shift at once.
	Force bool
	// Time moves the shift's clock on, if it is later.
	Time float64
}

// Command carries out an operator's command and returns the instructions that it
// causes. Its only error is a *Refusal.
func (s *Shift) Command(c *Command) ([]Instruction, error) { return s.Commands([]Command{*c}) }

// Commands is Command for several that concern different edges or tasks. They take effect together, so that no
// vehicle is sent down a street that is half closed. If one is refused, all are.
func (s *Shift) Commands(list []Command) ([]Instruction, error) {
	for i := range list {
		if err := s.admit(&list[i]); err != nil {
			return nil, err
		}
	}
	s.begin()
	for i := range list {
		s.carryOut(&list[i])
	}
	s.endIfDue()
	return s.complete(), nil
}

func (s *Shift) carryOut(c *Command) {
	if !s.ending.finished || c.Type == ResumeShift {
		s.books.Time = max(s.books.Time, c.Time)
	}
	switch c.Type {
	case CloseStreet:
		s.closeStreet(c.Edge)
	case ReopenStreet:
		s.reopenStreet(c.Edge)
	case AddTask:
		s.tasks.replace(c.Task, newTask(c.Priority, c.Demand, c.DemandSD))
		if _, has := s.records[c.Task]; has {
			s.setRecord(c.Task, TaskRecord{})
		}
		s.offers.taskFreed()
	case CancelTask:
		s.takeAway(c.Task, Nobody)
		s.fleet.stopServing(c.Task, Nobody)
		s.tasks.end(c.Task, Cancelled)
		s.offers.taskWithdrawn()
	case PinTask:
		s.pin(c.Task, &s.fleet.vehicles[c.Vehicle])
	case UnpinTask:
		s.unpin(c.Task)
	case AddVehicle:
		s.journal.vehicle(s.fleet.add(c.Joins))
	case RemoveVehicle:
		s.dismiss(&s.fleet.vehicles[c.Vehicle], Removed, Finish)
		s.fleet.vehicles[c.Vehicle].BrokeDown = false
	case FlagVehicle:
		s.fleet.vehicles[c.Vehicle].Silent = true
		s.journal.vehicle(&s.fleet.vehicles[c.Vehicle])
	case ReleaseVehicle:
		// If it is only out of reach, it must not go on to a task that is no longer its own.
		s.fleet.vehicles[c.Vehicle].Silent = true
		s.dismiss(&s.fleet.vehicles[c.Vehicle], Released, Stop)
	case RejoinVehicle:
		s.fleet.rejoin(&s.fleet.vehicles[c.Vehicle], c.Joins)
	case SetDevice:
		s.fleet.vehicles[c.Vehicle].Device = c.Joins.Device
		s.journal.vehicle(&s.fleet.vehicles[c.Vehicle])
	case EndShift:
		if s.endWork(); c.Force {
			s.endNow()
		}
	case ResumeShift:
		s.resume()
	case CorrectService:
		s.correctService(c.Task, c.Served, c.Done)
		s.offers.taskWithdrawn()
	case OfferWork:
		s.offers.timePassed()
	}
}

func (s *Shift) admit(c *Command) error {
	switch {
	case c.Type == CorrectService:
		if s.tasks.states[c.Task].Status == NoTask {
			return &Refusal{"task", "is a street with no work on it"}
		}
	case c.Type == ResumeShift:
		if s.givesWork() {
			return &Refusal{"shift", "is running"}
		}
	case s.ending.finished:
		return &Refusal{"shift", "has finished"}
	case s.books.Ending && (c.Type == PinTask || c.Type == AddVehicle || c.Type == RejoinVehicle):
		return &Refusal{"shift", "is ending"}
	case c.Type == RejoinVehicle && s.fleet.vehicles[c.Vehicle].InService():
		return &Refusal{"vehicle", "is already in service"}
	}
	if c.Type == AddTask && s.tasks.states[c.Task].Unfinished() && s.tasks.states[c.Task].Status != Left {
		return &Refusal{"task", "is already in the shift and unfinished"}
	}
	if (c.Type == CancelTask || c.Type == PinTask || c.Type == UnpinTask) && !s.tasks.states[c.Task].Unfinished() {
		return &Refusal{"task", "has no work left on it"}
	}
	switch c.Type {
	case PinTask, FlagVehicle, ReleaseVehicle, RemoveVehicle:
		if v := &s.fleet.vehicles[c.Vehicle]; !v.InService() && (c.Type != RemoveVehicle || v.Activity != Released) {
			return &Refusal{"vehicle", "is out of service"}
		}
	default:
	}
	return nil
}
