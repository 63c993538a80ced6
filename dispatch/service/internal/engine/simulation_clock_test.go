package engine_test

import (
	"context"
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

// serve is what a driver does at the end of a path, and reports. Each task is skipped at most once, so that
// none is left.
func (w *world) serve(task string) contracts.Event {
	switch {
	case task == "":
		return contracts.Event{}
	case w.served[task]:
		return contracts.Event{Task: task, ServedNothing: true}
	case w.onClock && !w.skipped[task] && w.fault("task_skipped", 2):
		w.skipped[task] = true
		return contracts.Event{Type: contracts.TaskSkipped, Task: task, Reason: "parked cars"}
	}
	if w.served[task] = true; w.onClock && w.fault("no scales", 3) {
		return contracts.Event{Task: task}
	}
	return contracts.Event{Task: task, Served: 1}
}

// insist repeats a request through the faults until it is answered.
func (w *world) insist(request func(context.Context, *engine.Engine) error) {
	err := w.use(request)
	for engine.Transient(err) {
		err = w.use(request)
	}
	if err != nil {
		w.refused = err
	}
}

// resume runs a shift again whose fleet has gone home, and reports false if there is no call to. The first time,
// the operator also finds that a street was missed, and takes a vehicle out and back in.
func (w *world) resume() bool {
	var status *contracts.Shift
	w.insist(func(ctx context.Context, e *engine.Engine) (err error) {
		status, err = e.Status(ctx, "mon")
		return err
	})
	if w.refused != nil || status.Status != contracts.ShiftFinished || status.TasksRemaining == 0 && w.corrected {
		return false
	}
	commands := []contracts.Command{{Type: contracts.ResumeShift}}
	if !w.corrected {
		task, id := w.tasks[w.IntN(len(w.tasks))], w.fleet[0].id
		w.corrected, w.served[task] = true, false
		commands = append([]contracts.Command{{Type: contracts.CorrectService, Task: task, Done: new(false)}}, commands...)
		if w.now.After(*status.EndsAt) { // or else the shift may end again in between
			commands = append(commands, contracts.Command{Type: contracts.RemoveVehicle, Vehicle: id},
				contracts.Command{Type: contracts.AddVehicle, Joins: &contracts.Vehicle{ID: id}})
		}
	}
	w.stormy = true
	for _, c := range commands {
		c.ID = fmt.Sprint("c", w.Uint32())
		w.commands = append(w.commands, c.ID)
		w.log("command %+v", c)
		w.insist(func(ctx context.Context, e *engine.Engine) error {
			_, err := e.Command(ctx, "mon", &c)
			return err
		})
	}
	for _, l := range w.fleet {
		l.finished = false
		l.report(w, contracts.Event{})
	}
	return true
}
