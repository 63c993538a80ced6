package dispatch

import "github.com/arcfleet/arcfleet/dispatch/roads"

// taskTable is a shift's tasks. Every change of status goes through it, so that the tally and the
// pool's columns stay true.
type taskTable struct {
	s *Shift
	// specs is what the network says of each task, and states what has become of it.
	specs  []roads.Job
	states []TaskState
	tally  tally
}

// tally counts tasks, so that no decision has to.
type tally struct {
	status [statuses]int32
	// arcs is the waiting candidates of each class, and classes has a bit for each
	// class that has any.
	arcs    [Classes]int32
	classes uint64
}

// waiting is the number of tasks that any vehicle may take.
func (tt *taskTable) waiting() int32 { return tt.tally.status[Waiting] }

// open is the number of tasks that are still to be given out or served. It leaves out those that were skipped too often.
func (tt *taskTable) open() int32 {
	return tt.waiting() + tt.tally.status[Pinned] + tt.tally.status[Assigned]
}

// enter and leave bracket every change of a task's status, holder or priority.
func (tt *taskTable) enter(t roads.Task) {
	tt.count(t, 1)
	if tt.states[t].Status == Waiting && tt.s.pool != nil {
		tt.s.pool.add(t)
	}
}

func (tt *taskTable) leave(t roads.Task) {
	tt.count(t, -1)
	if tt.states[t].Status == Waiting && tt.s.pool != nil {
		tt.s.pool.remove(t)
	}
	tt.s.journal.task(t)
}

func (tt *taskTable) count(t roads.Task, by int32) {
	task := &tt.states[t]
	tt.tally.status[task.Status] += by
	switch task.Status {
	case Waiting:
		class := task.Class()
		tt.tally.arcs[class] += by * int32(len(tt.specs[t].Directions()))
		tt.tally.classes &^= 1 << class
		if tt.tally.arcs[class] > 0 {
			tt.tally.classes |= 1 << class
		}
	case Pinned:
		tt.s.fleet.vehicles[task.Holder].pins += int(by)
	default:
	}
}

func (tt *taskTable) move(t roads.Task, status TaskStatus, holder VehicleIndex) {
	tt.leave(t)
	task := &tt.states[t]
	task.Status, task.Holder = status, holder
	task.Pin = status == Pinned || task.Pin && status == Assigned
	tt.enter(t)
	if status == Waiting || status == Pinned {
		tt.s.offers.taskFreed()
	}
}

// replace sets a task's whole state.
func (tt *taskTable) replace(t roads.Task, state TaskState) {
	tt.leave(t)
	tt.states[t] = state
	tt.enter(t)
	if tt.s.pool != nil {
		tt.s.pool.forgetNeighbours()
	}
}

func (tt *taskTable) end(t roads.Task, status TaskStatus) {
	tt.move(t, status, Nobody)
	tt.states[t].Remaining, tt.states[t].Ended = 0, tt.s.books.Time
	if tt.s.pool != nil {
		tt.s.pool.changed(t)
	}
}
