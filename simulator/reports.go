package simulator

import (
	"errors"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Sequencer is a Dispatcher that numbers each vehicle's reports, and tells late and repeated ones by their
// numbers. Any other Dispatcher is given a late report as the service would give it to the SCP, and no repeats.
type Sequencer interface {
	// Hold numbers a report, and does not send it yet.
	Hold(e *dispatch.Event)
	// SendHeld sends the vehicle's held report.
	SendHeld(v dispatch.VehicleIndex) ([]dispatch.Instruction, error)
	// Repeat sends the vehicle's last report again.
	Repeat(v dispatch.VehicleIndex) error
}

// say sends an event that has nothing to tell but its type.
func (f *Fleet) say(v *vehicle, t dispatch.EventType) error { return f.send(v, new(event(t))) }

// send reports from where the vehicle is, and hands out the instructions that follow.
func (f *Fleet) send(v *vehicle, report *dispatch.Event) error {
	e := &f.event
	*e = *report
	e.Vehicle, e.Node, e.RemainingCapacity, e.Cost, e.Time = dispatch.VehicleIndex(v.index), v.node, v.remaining, v.cost, v.time
	if f.turns && v.arrived != roads.None {
		e.HasArrival, e.ArrivedBy = true, v.arrived
	}
	f.outcome.Events++
	if f.imperfect {
		return f.sendImperfectly(v)
	}
	return f.exchange(v)
}

func (f *Fleet) exchange(v *vehicle) error {
	v.phase, v.signingOn = reporting, false
	out, err := f.dispatcher.Apply(&f.event)
	if err != nil {
		return err
	}
	f.deliver(out)
	if v.phase == reporting {
		return errors.New("the dispatcher did not answer vehicle " + v.ID)
	}
	return nil
}

func (f *Fleet) sendImperfectly(v *vehicle) error {
	d, e := &f.config.Drivers, &f.event
	sequencer, _ := f.dispatcher.(Sequencer)
	v.servedStreet = e.Type == dispatch.VehicleIdle && e.Task != roads.None
	if v.noScales {
		e.Served, e.RemainingCapacity, e.RemainingDemand = dispatch.Unknown, dispatch.Unknown, dispatch.Unknown
	}
	if e.Type == dispatch.PartialServe && !v.hasLate && !v.dismissed && f.happens(v, d.Late) {
		f.outcome.Lapses.LateReports++
		if v.late, v.hasLate = *e, true; sequencer != nil {
			sequencer.Hold(e)
		}
		f.driveOn(v)
		return nil
	}
	if v.noScales && d.Weighbridge {
		e.Weighed, v.tipped = v.tipped, 0
	}
	if err := f.exchange(v); err != nil {
		return err
	}
	if f.happens(v, d.Repeat) {
		if f.outcome.Lapses.RepeatedReports++; sequencer != nil {
			if err := sequencer.Repeat(e.Vehicle); err != nil {
				return err
			}
		}
	}
	if v.hasLate {
		return f.sendLate(v, sequencer)
	}
	return nil
}

// sendLate sends the report that f.event has overtaken. sequencer may be nil.
func (f *Fleet) sendLate(v *vehicle, sequencer Sequencer) (err error) {
	v.hasLate = false
	var out []dispatch.Instruction
	if e := &v.late; sequencer != nil {
		out, err = sequencer.SendHeld(e.Vehicle)
	} else {
		e.Late, e.Node, e.HasArrival, e.Cost = true, f.event.Node, false, f.event.Cost
		e.Time, e.RemainingCapacity = dispatch.Unknown, dispatch.Unknown
		out, err = f.dispatcher.Apply(e)
	}
	for i := range out {
		if out[i].Action != dispatch.Continue { // nobody waits for it
			f.obey(&f.vehicles[out[i].Vehicle], &out[i])
		}
	}
	return err
}

func (f *Fleet) deliver(instructions []dispatch.Instruction) {
	for i := range instructions {
		f.obey(&f.vehicles[instructions[i].Vehicle], &instructions[i])
	}
}
