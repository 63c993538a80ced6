package contracts

import (
	"cmp"
	"fmt"
	"time"
)

// CommandType says what an operator changes in a running shift.
type CommandType string

// The operator's commands.
const (
	CloseStreet  CommandType = "close_street"
	ReopenStreet CommandType = "reopen_street"
	AddTask      CommandType = "add_task"
	CancelTask   CommandType = "cancel_task"
	PinTask      CommandType = "pin_task"
	UnpinTask    CommandType = "unpin_task"
	// AddVehicle adds a vehicle, or brings back one that is out of service.
	AddVehicle CommandType = "add_vehicle"
	// RemoveVehicle takes a vehicle out of service, as a breakdown does.
	RemoveVehicle CommandType = "remove_vehicle"
	// FlagVehicle marks a vehicle as silent until it next reports.
	FlagVehicle CommandType = "flag_vehicle"
	// ReleaseVehicle returns a silent vehicle's work to the pool. It rejoins when it next reports.
	ReleaseVehicle CommandType = "release_vehicle"
	// EndShift gives out no more work. Loaded vehicles unload, all are sent home, and the shift finishes when they are there.
	EndShift CommandType = "end_shift"
	// ResumeShift makes a shift that has finished, or is ending, run again. Finished vehicles must sign on anew.
	ResumeShift CommandType = "resume_shift"
	// CorrectService mends what is recorded of a task. A finished shift takes it too.
	CorrectService CommandType = "correct_service"
	// OfferWork moves the shift's time on, and offers work to the vehicles that stand by. The dispatcher sends it itself.
	OfferWork CommandType = "offer_work"
	// SetDevice gives Vehicle the tracker Device, or none if that is absent.
	SetDevice CommandType = "set_device"
)

// Command is an operator's change to a running shift.
type Command struct {
	Type CommandType `json:"type"`
	// ID, if given, makes the command safe to repeat: the same id gets the same answer.
	ID string `json:"id,omitempty"`
	// Time is as in an Event; the latest reported time if absent.
	Time *float64 `json:"time,omitempty"`
	// At is as in an Event.
	At      *time.Time `json:"at,omitempty"`
	Edge    string     `json:"edge,omitempty"`
	Task    string     `json:"task,omitempty"`
	Vehicle string     `json:"vehicle,omitempty"`
	// Demand and Priority are those of an added task; the network's if absent.
	Demand   *float64 `json:"demand,omitempty"`
	Priority *int     `json:"priority,omitempty"`
	// Joins is the vehicle that add_vehicle adds.
	Joins *Vehicle `json:"joins,omitempty"`
	// Served is the true amount, for correct_service. The task is then done, unless Done is false.
	Served *float64 `json:"served,omitempty"`
	Done   *bool    `json:"done,omitempty"`
	// Force makes end_shift finish the shift at once, wherever the vehicles are.
	Force bool `json:"force,omitempty"`
	// Device is the tracker's id, for set_device.
	Device string `json:"device,omitempty"`
	// Street replaces Edge or Task. The command then applies to all of its edges, or all of its tasks, in one step.
	Street *Stretch `json:"street,omitempty"`
	// Until is when the dispatcher reopens what close_street closes. It needs a shift on the clock.
	Until *time.Time `json:"until,omitempty"`
}

// Validate checks what can be checked without the shift, and returns a *FieldError.
func (c *Command) Validate() error {
	if err := checkOptionalAmount("time", c.Time); err != nil {
		return err
	}
	if c.ID != "" {
		if err := CheckID("id", c.ID); err != nil {
			return err
		}
	}
	if c.Until != nil && c.Type != CloseStreet {
		return Invalid("until", "is only for close_street")
	}
	if c.Street != nil {
		return c.validateStreet()
	}
	switch c.Type {
	case CloseStreet, ReopenStreet:
		return require("edge", c.Edge != "")
	case AddTask:
		err := cmp.Or(require("task", c.Task != ""), checkOptionalAmount("demand", c.Demand))
		if c.Priority != nil {
			err = cmp.Or(err, checkPriority(*c.Priority))
		}
		return err
	case CancelTask, UnpinTask:
		return require("task", c.Task != "")
	case PinTask:
		return cmp.Or(require("task", c.Task != ""), CheckID("vehicle", c.Vehicle))
	case AddVehicle:
		if c.Joins == nil {
			return require("joins", false)
		}
		return c.Joins.Validate()
	case RemoveVehicle, FlagVehicle, ReleaseVehicle:
		return CheckID("vehicle", c.Vehicle)
	case SetDevice:
		return cmp.Or(CheckID("vehicle", c.Vehicle), checkLabel("device", c.Device))
	case CorrectService:
		if c.Served == nil && c.Done == nil {
			return Invalid("served", "is required, unless done is given")
		}
		return cmp.Or(require("task", c.Task != ""), checkOptionalAmount("served", c.Served))
	case EndShift, ResumeShift, OfferWork:
		return nil
	}
	return Invalid("type", fmt.Sprintf("%.80q is not a command", c.Type))
}

func (c *Command) validateStreet() error {
	switch {
	case c.Edge != "" || c.Task != "":
		return Invalid("street", "cannot be given with edge or task")
	case c.Demand != nil:
		return Invalid("demand", "is for one task: a street's tasks take the network's demands")
	}
	switch c.Type {
	case CloseStreet, ReopenStreet, AddTask, CancelTask, UnpinTask:
		return c.Street.Validate()
	case PinTask:
		return cmp.Or(c.Street.Validate(), CheckID("vehicle", c.Vehicle))
	default:
		return Invalid("street", "is only for close_street, reopen_street, add_task, cancel_task, pin_task and unpin_task")
	}
}
