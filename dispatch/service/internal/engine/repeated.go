package engine

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
)

// The journal is searched backwards for an earlier report of a task, a page at a time and only so far.
const (
	searchPage  = 64
	searchDepth = 2048
)

// markRepeated sets Repeated on a new event whose service the same vehicle has reported under another seq.
func (e *Engine) markRepeated(ctx context.Context, s *shift, cause *contracts.Entry) error {
	event := cause.Event
	if event == nil || !s.mayRepeat(event) {
		return nil
	}
	for end := s.version; end > 0 && s.version-end < searchDepth; end -= min(end, searchPage) {
		count := min(end, searchPage)
		page, err := e.Journal.Entries(ctx, s.header.ID, end-count, int(count))
		if err != nil {
			return err
		}
		for _, earlier := range slices.Backward(page) {
			if startsPass(earlier, event) {
				return nil
			}
			if first := earlier.Event; first != nil && !earlier.Repeated && first.Vehicle == event.Vehicle && first.Task == event.Task {
				cause.Repeated = sameService(first, event, cause.Late || earlier.Late) && !s.skipsAgain(earlier, cause)
				return nil
			}
		}
	}
	return nil
}

// sameSkipWithin is how long after a skip the same words are taken for a second press of the button.
const sameSkipWithin = 5 * time.Minute

// skipsAgain reports whether two entries are separate skips of a task: the driver came back, or gives another reason.
func (s *shift) skipsAgain(first, now *contracts.Entry) bool {
	a, b := first.Event, now.Event
	if a.Type != contracts.TaskSkipped || b.Type != contracts.TaskSkipped {
		return false
	}
	apart := now.At.Sub(first.At)
	switch {
	case a.At != nil && b.At != nil:
		apart = b.At.Sub(*a.At)
	case a.Time != nil && b.Time != nil && s.secondsPerCost() > 0:
		apart = s.duration(*b.Time - *a.Time)
	}
	return a.Reason != b.Reason || apart > sameSkipWithin
}

// mayRepeat reports whether an event names a task that has been worked on or skipped, and that the vehicle is not on its
// way to serve. That is rare, so few events cause a search of the journal.
func (s *shift) mayRepeat(e *contracts.Event) bool {
	g := s.SCP().Graph()
	t, found := g.FindTask(e.Task)
	v, known := s.FindVehicle(e.Vehicle)
	if !found || !known {
		return false
	}
	if task := s.SCP().Task(t); task.Served == 0 && task.Skips == 0 && task.Status != dispatch.Done {
		return false
	}
	return !slices.ContainsFunc(s.SCP().Vehicle(v).Path, func(step dispatch.Step) bool { return step.Serve && g.TaskOf(step.Arc) == t })
}

// startsPass reports whether an entry added the event's task anew or marked it undone, or sent its vehicle to serve it.
func startsPass(entry *contracts.Entry, e *contracts.Event) bool {
	if c := entry.Command; c != nil && c.Task == e.Task && (c.Type == contracts.AddTask || c.Type == contracts.CorrectService && c.Done != nil && !*c.Done) {
		return true
	}
	serves := func(step contracts.Step) bool { return step.Serve && cmp.Or(step.Task, step.Edge) == e.Task }
	return !entry.Repeated && slices.ContainsFunc(entry.Instructions, func(in contracts.Instruction) bool {
		return in.Vehicle == e.Vehicle && slices.ContainsFunc(in.Path, serves)
	})
}

// sameService reports whether two reports of a task are of one pass. A vehicle cannot finish a task twice.
// Reports that came out of order may be of different passes although no instruction lies between them.
func sameService(first, now *contracts.Event, outOfOrder bool) bool {
	if completes(first) && completes(now) {
		return !outOfOrder || first.Served == now.Served
	}
	return !outOfOrder && first.Served == now.Served && (first.Type == now.Type && first.Node == now.Node || !onlyService(now) && completes(first))
}

// completes reports whether an event says that no work is left on its task.
func completes(e *contracts.Event) bool {
	if e.Type == contracts.RouteFailure || e.Type == contracts.TaskSkipped || e.RemainingDemand != nil && *e.RemainingDemand > 0 {
		return false
	}
	return e.Type == contracts.VehicleIdle || e.Completed
}

// onlyService reports whether an event says nothing once its service or skip is left out.
func onlyService(e *contracts.Event) bool {
	return e.Type == contracts.PartialServe || e.Type == contracts.RouteFailure || e.Type == contracts.TaskSkipped
}

// answerAgain answers a repeated event that changes nothing, with the orders that the vehicle already has.
func (s *shift) answerAgain(e *contracts.Entry) []contracts.Instruction {
	orders := s.exchanges[e.Event.Vehicle].InForce
	switch {
	case e.Late || orders == nil:
		return nil
	case e.Event.Type == contracts.PartialServe && (orders.Action == contracts.Serve || orders.Action == contracts.Refill):
		return []contracts.Instruction{{Vehicle: orders.Vehicle, Action: contracts.Continue}}
	}
	return []contracts.Instruction{{Vehicle: orders.Vehicle, Action: orders.Action, Task: orders.Task, Path: orders.Path, Duration: orders.Duration}}
}
