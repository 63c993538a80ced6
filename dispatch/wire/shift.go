package wire

import (
	"errors"
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Shift wraps a dispatch.Shift for the service, so that it takes and returns the types of package
// contracts. Bad input returns a *contracts.FieldError and changes nothing. The caller assigns
// sequence numbers, so instructions have only Vehicle, Action, Task and Path set.
type Shift struct {
	scp      *dispatch.Shift
	g        *roads.Graph
	vehicles map[string]dispatch.VehicleIndex
	// knownVehicles is the size of the fleet before the last event or command.
	knownVehicles int
	// rejoined is the vehicle that the last command brought back or described anew, if any.
	rejoined string
}

// Open opens a shift that keeps a journal.
func Open(c dispatch.Config) *Shift {
	c.Journal = true
	s := &Shift{scp: dispatch.New(c), g: c.Graph, vehicles: map[string]dispatch.VehicleIndex{}}
	for i, v := range c.Fleet {
		s.vehicles[v.ID] = dispatch.VehicleIndex(i)
	}
	return s
}

// SCP is the shift underneath, for reading and for SetPolicy.
func (s *Shift) SCP() *dispatch.Shift { return s.scp }

// FindVehicle looks a vehicle up by id.
func (s *Shift) FindVehicle(id string) (dispatch.VehicleIndex, bool) {
	i, ok := s.vehicles[id]
	return i, ok
}

func (s *Shift) resolver() *resolver { return &resolver{g: s.g, vehicles: s.vehicles} }

// Apply takes a vehicle's event.
func (s *Shift) Apply(e *contracts.Event) ([]contracts.Instruction, error) {
	return s.apply(e, false, nil)
}

// ApplyLate is Apply for a report that later ones have overtaken. Its node must be the vehicle's own. h may be nil.
func (s *Shift) ApplyLate(e *contracts.Event, h *dispatch.Hindsight) ([]contracts.Instruction, error) {
	return s.apply(e, true, h)
}

func (s *Shift) apply(e *contracts.Event, late bool, h *dispatch.Hindsight) ([]contracts.Instruction, error) {
	if err := e.Validate(); err != nil {
		return nil, err
	}
	r := s.resolver()
	event := dispatch.Event{
		Type:    dispatch.EventType(position(r, "type", eventTypes, e.Type)),
		Vehicle: r.vehicle(e.Vehicle), Node: r.node("node", e.Node), Task: r.task(e.Task), Edge: r.edge("edge", e.Edge),
		Served: e.Served, Completed: e.Completed, Reason: e.Reason, Weighed: max(orUnknown(e.Weighed), 0),
		RemainingCapacity: orUnknown(e.RemainingCapacity), RemainingDemand: orUnknown(e.RemainingDemand),
		Cost: orUnknown(e.Cost), Time: orUnknown(e.Time), Late: late, Hindsight: h, Horizon: e.Horizon, Step: e.Step,
	}
	if e.Task != "" && e.Served == 0 && !e.ServedNothing {
		event.Served = dispatch.Unknown
	}
	if e.ArrivedBy != "" {
		if arcs := r.arrival(event.Node, e.ArrivedBy); arcs != nil {
			event.HasArrival, event.ArrivedBy = true, arcs[0]
		}
	}
	if e.Entered != "" && r.fault == nil && max(e.Horizon, s.scp.Vehicle(event.Vehicle).Horizon) > 0 {
		event.HasEntered, event.Entered = true, r.departure(event.Node, e.Entered)
	}
	if r.fault != nil {
		return nil, r.fault
	}
	s.knownVehicles, s.rejoined = s.scp.Vehicles(), ""
	out, err := s.scp.Apply(&event)
	return s.encode(out), refused(err, e.Task, e.Vehicle)
}

func orUnknown(p *float64) float64 {
	if p == nil {
		return dispatch.Unknown
	}
	return *p
}

// Command takes an operator's command.
func (s *Shift) Command(c *contracts.Command) ([]contracts.Instruction, error) {
	commands, err := s.DecodeCommands(c)
	if err != nil {
		return nil, err
	}
	s.knownVehicles, s.rejoined = s.scp.Vehicles(), ""
	out, err := s.scp.Commands(commands)
	switch kind := commands[0].Type; {
	case err != nil:
	case kind == dispatch.AddVehicle:
		s.vehicles[c.Joins.ID] = dispatch.VehicleIndex(s.knownVehicles)
	case kind == dispatch.RejoinVehicle:
		s.rejoined = c.Joins.ID
	case kind == dispatch.SetDevice:
		s.rejoined = c.Vehicle
	}
	return s.encode(out), refused(err, c.Task, c.Vehicle)
}

// DecodeCommand is a command as the SCP would take it now. It changes nothing.
func (s *Shift) DecodeCommand(c *contracts.Command) (dispatch.Command, error) {
	if err := c.Validate(); err != nil {
		return dispatch.Command{}, err
	}
	if c.Street != nil {
		return dispatch.Command{}, contracts.Invalid("street", "cannot be used here: give one edge or task")
	}
	r := s.resolver()
	command := dispatch.Command{
		Type: dispatch.CommandType(position(r, "type", commandTypes, c.Type)),
		Edge: r.edge("edge", c.Edge), Task: r.task(c.Task), Vehicle: r.vehicle(c.Vehicle), Time: orUnknown(c.Time),
		Force: c.Force,
	}
	switch {
	case r.fault != nil:
	case c.Type == contracts.AddTask:
		spec := &s.g.Jobs()[command.Task]
		command.Demand, command.DemandSD, command.Priority = spec.Demand, spec.DemandSD, uint8(spec.Priority)
		if c.Demand != nil {
			command.Demand, command.DemandSD = *c.Demand, contracts.DefaultSpread**c.Demand
		}
		if c.Priority != nil {
			command.Priority = uint8(*c.Priority)
		}
	case c.Type == contracts.CorrectService:
		command.Served, command.Done = orUnknown(c.Served), c.Done == nil || *c.Done
	case c.Type == contracts.SetDevice:
		command.Joins.Device = c.Device
		s.checkDeviceFree(r, "device", c.Device, c.Vehicle)
	case c.Type == contracts.AddVehicle:
		spec := *c.Joins
		i, taken := s.vehicles[spec.ID]
		if taken {
			command.Type, command.Vehicle = dispatch.RejoinVehicle, i
			spec = withDefaults(spec, EncodeFleet(s.g, s.scp.Vehicle(i).Vehicle)[0])
		}
		command.Joins, r.fault = vehicle(s.g, &spec)
		r.check(!taken || !s.scp.Vehicle(i).InService(), "id", c.Joins.ID, "free: the shift has that vehicle")
		r.check(taken || len(s.vehicles) < contracts.MaxVehicles, "id", c.Joins.ID, fmt.Sprintf("admitted: a shift has at most %d vehicles", contracts.MaxVehicles))
		if r.fault != nil {
			r.fault.Field = "joins." + r.fault.Field
		}
	}
	return command, r.err()
}

func (s *Shift) checkDeviceFree(r *resolver, field, device, vehicle string) {
	for i := range dispatch.VehicleIndex(s.scp.Vehicles()) {
		if v := s.scp.Vehicle(i); device != "" && v.Device == device {
			r.check(v.ID == vehicle, field, device, "free: take it from vehicle "+v.ID+" first")
		}
	}
}

// refused adds the task's or vehicle's id to a refusal from the SCP, which knows only indices.
func refused(err error, task, vehicle string) error {
	var r *dispatch.Refusal
	if !errors.As(err, &r) {
		return err
	}
	switch r.Field {
	case "task":
		return contracts.Invalid(r.Field, fmt.Sprintf("%.80q %s", task, r.Cause))
	case "vehicle":
		return contracts.Invalid(r.Field, fmt.Sprintf("%q %s", vehicle, r.Cause))
	}
	return contracts.Invalid(r.Field, r.Cause)
}

func (s *Shift) encode(out []dispatch.Instruction) []contracts.Instruction {
	instructions := make([]contracts.Instruction, len(out))
	for i, in := range out {
		instructions[i] = contracts.Instruction{Vehicle: s.scp.Vehicle(in.Vehicle).ID, Action: actions[in.Action], Path: encodePath(s.g, in.Path)}
		if in.Action == dispatch.TakeBreak {
			instructions[i].Duration = s.scp.Vehicle(in.Vehicle).Break.Length
		}
		if in.Action == dispatch.Serve {
			task := s.g.TaskOf(in.Path[len(in.Path)-1].Arc)
			if ahead := s.scp.Vehicle(in.Vehicle).Ahead; len(ahead) > 0 {
				task = ahead[0]
			}
			instructions[i].Task = s.g.TaskID(task)
		}
	}
	return instructions
}

// Unserved lists the work that cannot be done, with reasons.
func (s *Shift) Unserved() []contracts.Unserved {
	var list []contracts.Unserved
	for _, u := range s.scp.Unserved() {
		list = append(list, contracts.Unserved{Task: s.g.TaskID(u.Task), Reason: reasons[u.Reason], Detail: driversReasons(s.scp.Record(u.Task))})
	}
	return list
}

// Classes is the progress of each priority class that has tasks, first class first.
func Classes(s *dispatch.Shift) []contracts.Class {
	var all [dispatch.Classes]contracts.Class
	var ended [dispatch.Classes]float64
	for t := range roads.Task(len(s.Graph().Jobs())) {
		task := s.Task(t)
		if task.Status == dispatch.NoTask {
			continue
		}
		class := &all[task.Class()]
		class.Priority = int(task.Priority)
		class.Tasks++
		if task.Unfinished() {
			class.Remaining++
		}
		ended[task.Class()] = max(ended[task.Class()], task.Ended)
	}
	var classes []contracts.Class
	for i, class := range all {
		if class.Tasks == 0 {
			continue
		}
		if class.Remaining == 0 {
			class.Cleared = &ended[i]
		}
		classes = append(classes, class)
	}
	return classes
}
