package engine

import (
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// runsRemembered is how many earlier runs are searched for a duplicate of an event that has no boot number.
// A run is the time between two restarts of a vehicle's device; seq starts again in each.
const runsRemembered = 4

// findDuplicate returns the entry that the same event or command produced before, or nil if it is new. For a
// new event it fills in the entry's Count and Late.
func (e *Engine) findDuplicate(ctx context.Context, s *shift, cause *contracts.Entry, inOrder bool) (*contracts.Entry, error) {
	find := func(run uint64) (*contracts.Entry, error) {
		entry, err := e.Journal.FindDuplicate(ctx, s.header.ID, &contracts.Entry{Event: cause.Event, Command: cause.Command, Count: contracts.Count{Run: run}})
		if errors.Is(err, store.ErrNotFound) {
			return nil, nil
		}
		return entry, err
	}
	event := cause.Event
	if event == nil {
		if cause.Command == nil || cause.Command.ID == "" {
			return nil, nil
		}
		entry, err := find(0)
		if err == nil && entry != nil && !sameCommand(*entry.Command, *cause.Command) {
			return nil, conflict("id", cause.Command.ID, "is that of another command in this shift: choose a new one")
		}
		return entry, err
	}
	v, known := s.FindVehicle(event.Vehicle)
	if !known {
		return nil, nil // decide rejects an unknown vehicle
	}
	x, spent := s.exchanges[event.Vehicle], s.SCP().Vehicle(v).Cost
	last, run := x.EventSeq, x.Count.Run
	booted := x.Count.Booted || event.Boot > 0
	cause.Count = x.Count
	restart := func(run uint64, base float64) {
		cause.Count, last = contracts.Count{Run: run, Booted: booted, Base: base, PriorRun: x.Count.Run, PriorBase: x.Count.Base}, 0
	}

	if !booted && s.SCP().Vehicle(v).Activity == dispatch.Expected && last > 0 && event.Seq == 1 && event.Task == "" {
		// It has rejoined, or the shift was resumed, and it signs on just as it did the first time. Only the
		// same date, or an arrival before it was expected, shows that to be a duplicate.
		first, err := find(run)
		if err != nil {
			return nil, err
		}
		if first == nil || !sameEvent(asSent(first), event) || event.At == nil && !cause.At.Before(x.Heard) {
			restart(run+1, spent)
			return nil, nil
		}
	}
	if !booted && run > 0 && event.Seq <= last {
		// If an earlier run had the same event, the answer to repeat is still this run's.
		if entry, err := find(run); err != nil || entry != nil && sameEvent(asSent(entry), event) {
			return entry, err
		}
	}
	// Without a boot number, only its content can show that an event is a duplicate from an earlier run. An
	// event that is next in order and has no task, cost or time cannot be recognised that way. It is treated
	// as new, which is harmless.
	distinctive := event.Seq != last+1 || event.Task != "" || event.Cost != nil || event.Time != nil || event.At != nil
	for back := uint64(1); !booted && distinctive && back <= min(run, runsRemembered); back++ {
		if entry, err := find(run - back); err != nil || entry != nil && sameEvent(asSent(entry), event) {
			return entry, err
		}
	}
	kind := currentBoot
	if x.Count.Booted {
		var err error
		if kind, err = e.classifyBoot(ctx, s, event, x); err != nil {
			return nil, err
		}
	} else if booted {
		kind = newBoot
	}
	switch {
	case kind == newBoot:
		restart(event.Boot, spent)
	case kind == resumedBoot:
		restart(event.Boot, x.Count.PriorBase)
		return nil, nil
	case kind == currentBoot && event.Seq > last && event.Seq-last > 1:
		// The count may have come back down since this event was accepted with a wrong seq.
		if entry, err := find(run); err != nil || entry != nil && !isDifferentReport(asSent(entry), event, last) {
			return entry, err
		}
	case event.Seq <= last || kind == earlierBoot:
		if booted {
			run = event.Boot
		}
		entry, err := find(run)
		if err == nil && entry == nil && kind == currentBoot {
			if newer, err := e.followsWrongSeq(ctx, s, event, x); err != nil || newer {
				return nil, err
			}
		}
		switch {
		case err != nil:
			return nil, err
		case entry == nil && event.Task == "":
			if cause.Late, err = e.tellsOfLoad(ctx, s, event); err != nil || cause.Late {
				return nil, err
			}
			return nil, tooLate(event, x)
		case entry == nil:
			cause.Late = true
			return nil, nil
		case booted || !isDifferentReport(asSent(entry), event, last):
			return entry, nil
		case event.Cost != nil && x.Count.Base+*event.Cost >= spent:
			restart(run+1, x.Count.Base) // the device kept its cost counter across the restart
		default:
			restart(run+1, spent)
		}
		return nil, nil
	}
	if inOrder && event.Seq > last+1 {
		return nil, ErrGap
	}
	return nil, nil
}

// sameCommand compares two commands but for their times, because a caller may read its clock again when it
// retries.
func sameCommand(first, now contracts.Command) bool {
	first.Time, now.Time, first.At, now.At = nil, nil, nil, nil
	sameEnd := sameInstant(first.Until, now.Until)
	first.Until, now.Until = nil, nil
	return sameEnd && reflect.DeepEqual(first, now)
}

// isDifferentReport reports whether two events with the same seq come from different runs of a device. A
// retry may carry fresh readings, so only the type, node and task are compared. The exception is seq 1 after
// later events were accepted: a device would not retry that one, so any difference means a restart.
func isDifferentReport(first, now *contracts.Event, last uint64) bool {
	return first.Type != now.Type || first.Node != now.Node || first.Task != now.Task ||
		now.Seq == 1 && last > 1 && !sameEvent(first, now)
}

// sameEvent compares two events. Where they have a date, it stands for their time.
func sameEvent(first, now *contracts.Event) bool {
	a, b := *first, *now
	if a.At != nil {
		a.Time, b.Time = nil, nil
	}
	a.At, b.At = nil, nil
	return sameInstant(first.At, now.At) && reflect.DeepEqual(a, b)
}

// report applies an entry's event. A device counts cost and time from its last restart, so they are first
// converted to values for the whole shift.
func (s *shift) report(e *contracts.Entry, hindsight *dispatch.Hindsight) ([]contracts.Instruction, error) {
	i, known := s.FindVehicle(e.Event.Vehicle)
	if !known || !e.Late && !e.Repeated && e.Count == (contracts.Count{}) {
		return s.Apply(e.Event)
	}
	event, v := *e.Event, s.SCP().Vehicle(i)
	if e.Repeated {
		event.Task, event.Served, event.Completed, event.RemainingDemand = "", 0, false, nil
	}
	if !e.Late {
		if event.Cost != nil {
			event.Cost = new(e.Count.Base + *event.Cost)
		}
		if !e.Stamped && event.Time != nil && *event.Time < v.Time {
			event.Time = nil // the device's clock restarted too
		}
		return s.Apply(&event)
	}

	// An event that arrives after later ones counts only as work done on its task, and for its loads.
	// The vehicle keeps its last reported position, and the street that it arrived by.
	var unbooked float64
	if event.Cost != nil && e.Count.Booted && event.Boot == e.Count.PriorRun {
		unbooked = max(e.Count.PriorBase+*event.Cost-e.Count.Base, 0)
		e.Count.Base += unbooked
	}
	late := contracts.Event{
		Type: contracts.PartialServe, Vehicle: event.Vehicle, Seq: event.Seq, Node: s.SCP().Graph().NodeID(v.Node),
		Task: event.Task, Served: event.Served, ServedNothing: event.ServedNothing, RemainingDemand: event.RemainingDemand,
		Completed: completes(&event), RemainingCapacity: new(v.Remaining), Cost: new(v.Cost + unbooked),
	}
	if hindsight != nil {
		late.Weighed = event.Weighed
	}
	switch {
	case e.Event.Task == "":
		late.Type, late.Completed = contracts.Refilled, false // it was accepted for its news of a load
	case event.Type == contracts.TaskSkipped:
		late.Type, late.Reason = event.Type, event.Reason
	case !late.Completed && !onlyService(&event) && event.RemainingDemand == nil:
		late.ServedNothing = true // it only names the task that it was on, so no amount is to be estimated
	}
	out, err := s.ApplyLate(&late, hindsight)
	// The vehicle is not waiting for an answer to a late event, and could mistake a continue for the answer
	// to its current one, so none is sent.
	return slices.DeleteFunc(out, func(in contracts.Instruction) bool { return in.Action == contracts.Continue }), err
}
