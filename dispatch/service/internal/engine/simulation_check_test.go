package engine_test

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// observed records what the fleet did and what the streams carried. Its checks use only the contracts
// package.
type observed struct {
	tasks            []string
	added, corrected bool
	served, skipped  map[string]bool
	cost             float64
	acknowledged     []contracts.Event
	commands         []string
	published        []contracts.Instruction
	refused          error
}

func (t *observed) check(status *contracts.Shift, journal []*contracts.Entry) error {
	if status.Status != contracts.ShiftFinished || status.TasksRemaining > 0 {
		return fmt.Errorf("the fleet has gone home, but the shift is %s with %d tasks left", status.Status, status.TasksRemaining)
	}
	if math.Abs(status.TotalCost-t.cost) > 1e-9 {
		return fmt.Errorf("the books say %v and the fleet spent %v", status.TotalCost, t.cost)
	}
	return errors.Join(t.checkInstructions(journal), t.checkCauses(status, journal))
}

// checkInstructions checks that vehicles received exactly the journal's instructions, and that no task was
// held twice.
func (t *observed) checkInstructions(journal []*contracts.Entry) error {
	var given []contracts.Instruction
	seq, holds := map[string]uint64{}, map[string]string{}
	for _, e := range journal {
		for _, in := range e.Instructions {
			if seq[in.Vehicle]++; in.Seq != seq[in.Vehicle] {
				return fmt.Errorf("%+v should have seq %d", in, seq[in.Vehicle])
			}
			holds[in.Vehicle], given = in.Task, append(given, in)
		}
		holder := map[string]bool{}
		for _, task := range holds {
			if task != "" && holder[task] {
				return fmt.Errorf("after entry %d, two vehicles hold %s", e.Version, task)
			}
			holder[task] = true
		}
	}
	for _, in := range t.published {
		if !slices.ContainsFunc(given, same(in)) {
			return fmt.Errorf("%+v was published, and is not in the journal", in)
		}
	}
	for _, in := range given {
		if !slices.ContainsFunc(t.published, same(in)) {
			return fmt.Errorf("%+v was never published", in)
		}
	}
	return nil
}

func same(a contracts.Instruction) func(contracts.Instruction) bool {
	return func(b contracts.Instruction) bool {
		return a.Seq == b.Seq && a.Vehicle == b.Vehicle && reflect.DeepEqual(a, b)
	}
}

// checkCauses checks that each acknowledged event or command took effect once, and that no task was
// forgotten.
func (t *observed) checkCauses(status *contracts.Shift, journal []*contracts.Entry) error {
	name := func(e *contracts.Event) string { return fmt.Sprint(e.Vehicle, " boot ", e.Boot, " seq ", e.Seq) }
	times, reported, booked := map[string]int{}, map[string]float64{}, map[string]float64{}
	tasks, over, unweighed := slices.Clone(t.tasks), false, map[string]bool{}
	for _, e := range journal {
		var cause string
		if e.Event != nil {
			if cause = name(e.Event); !over || status.StartsAt != nil {
				reported[e.Event.Task] += e.Event.Served
			}
			if e.Event.Type == contracts.VehicleIdle && e.Event.Served == 0 && !e.Event.ServedNothing {
				unweighed[e.Event.Task] = true
			}
		} else if cause = cmp.Or(e.Command.ID, "the command at ends_at"); e.Command.Type == contracts.AddTask {
			tasks = append(tasks, e.Command.Task)
		} else if e.Command.Type == contracts.CorrectService {
			reported[e.Command.Task], unweighed[e.Command.Task] = 0, false
		}
		if times[cause]++; times[cause] > 1 {
			return fmt.Errorf("%s took effect twice", cause)
		}
		for _, task := range e.Changes.Tasks {
			booked[task.ID] = task.Served
		}
		over = cmp.Or(over, e.Changes.Finished)
	}
	due := slices.Clone(t.commands)
	for _, e := range t.acknowledged {
		if e.Task != "" { // one without may be refused as late
			due = append(due, name(&e))
		}
	}
	for _, cause := range due {
		if times[cause] == 0 {
			return fmt.Errorf("%s was acknowledged and had no effect", cause)
		}
	}
	for _, task := range tasks {
		// An estimate is one street's demand, or the weighbridge's share, or nothing if another finished it first.
		estimated := unweighed[task] && booked[task] <= 1
		if !t.served[task] || booked[task] != reported[task] && !estimated {
			return fmt.Errorf("task %s: served %v, %v reported and %v booked", task, t.served[task], reported[task], booked[task])
		}
	}
	return nil
}
