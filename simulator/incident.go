package simulator

import (
	"errors"

	"github.com/arcfleet/arcfleet/dispatch"
)

// Incident is something that happens to a shift from outside.
type Incident struct {
	At      float64
	Command dispatch.Command
	// Unannounced leaves a closure for the vehicles to find, and makes a removal a
	// breakdown, which the vehicle reports from its next junction.
	Unannounced bool
	// Demand is the actual demand of an added task.
	Demand float64
}

// strike carries out an incident. One that comes too late to apply, such as cancelling
// a finished task, has no effect.
func (f *Fleet) strike(in *Incident) error {
	c := in.Command
	if c.Time = f.now; !f.findVehicle(&c) {
		return nil
	}
	var out []dispatch.Instruction
	if !in.Unannounced {
		var refusal *dispatch.Refusal
		var err error
		if out, err = f.dispatcher.Command(&c); errors.As(err, &refusal) {
			return nil
		} else if err != nil {
			return err
		}
	}
	switch c.Type {
	case dispatch.CloseStreet, dispatch.ReopenStreet:
		for i := range f.vehicles {
			if f.vehicles[i].phase == driving {
				f.halt(&f.vehicles[i])
			}
		}
		f.closed[c.Edge] = c.Type == dispatch.CloseStreet
	case dispatch.AddTask:
		f.work[c.Task] = work{demand: in.Demand, left: in.Demand}
	case dispatch.AddVehicle:
		f.added[len(f.added)-1] = dispatch.VehicleIndex(len(f.vehicles))
		f.enrol(c.Joins)
	case dispatch.RejoinVehicle:
		f.rejoin(&f.vehicles[c.Vehicle], c.Joins)
	case dispatch.ResumeShift:
		for i := range f.vehicles {
			if v := &f.vehicles[i]; !v.broken && (v.phase == gone || v.dismissed) {
				f.signOnAgain(v)
			}
		}
	case dispatch.CorrectService:
		// The operator is taken to be right.
		if w := &f.work[c.Task]; c.Done {
			w.left, w.done = 0, true
		} else if w.done {
			*w = work{demand: w.demand, left: w.demand}
		}
	case dispatch.RemoveVehicle:
		if v := &f.vehicles[c.Vehicle]; v.phase != gone {
			v.broken = true
			if in.Unannounced {
				f.halt(v)
			}
		}
	default:
	}
	f.deliver(out)
	return nil
}

// findVehicle corrects a command's vehicle, which is numbered as if every added one had joined. A shift
// that has ended refuses them, and may be resumed later. It reports false for a vehicle that never joined.
func (f *Fleet) findVehicle(c *dispatch.Command) bool {
	switch c.Type {
	case dispatch.PinTask, dispatch.RemoveVehicle, dispatch.FlagVehicle, dispatch.ReleaseVehicle, dispatch.RejoinVehicle:
		if i := int(c.Vehicle) - len(f.config.Vehicles); i >= len(f.added) {
			return false
		} else if i >= 0 {
			c.Vehicle = f.added[i]
		}
		return c.Vehicle != dispatch.Nobody
	case dispatch.AddVehicle:
		f.added = append(f.added, dispatch.Nobody)
	default:
	}
	return true
}
