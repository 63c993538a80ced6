package dispatch

import (
	"maps"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Changes is the new state of whatever an event or command touched.
type Changes struct {
	// Vehicles are in order of index.
	Vehicles []VehicleChange
	Tasks    []TaskChange
	Records  []RecordChange
	Visits   []VisitChange
	Closed   []roads.Edge
	Reopened []roads.Edge
	Books    Books
	Finished bool
}

// VehicleChange is a vehicle's new state. An index just past the fleet adds it.
type VehicleChange struct {
	Index VehicleIndex
	State VehicleState
}

// TaskChange is a task's new state.
type TaskChange struct {
	Task  roads.Task
	State TaskState
}

// RecordChange is a task's new record.
type RecordChange struct {
	Task   roads.Task
	Record TaskRecord
}

// VisitChange is a task's new place in the plan.
type VisitChange struct {
	Task  roads.Task
	Visit Visit
}

// Changes is what the last accepted event or command changed. It needs Config.Journal,
// and its paths hold until the next one.
func (s *Shift) Changes() Changes { return s.collect(s.journal) }

// Snapshot is the changes that take a newly opened shift to the present state.
func (s *Shift) Snapshot() Changes {
	var all journal
	for i := range s.fleet.vehicles {
		all.vehicles = append(all.vehicles, VehicleIndex(i))
	}
	for t := range roads.Task(len(s.tasks.states)) {
		if s.tasks.states[t] != s.openingTasks[t] {
			all.tasks = append(all.tasks, t)
		}
	}
	for e, closed := range s.closed {
		if closed {
			all.edges = append(all.edges, roads.Edge(e))
		}
	}
	for t, visit := range s.plan {
		if visit != Unplanned {
			all.visits = append(all.visits, roads.Task(t))
		}
	}
	if len(s.plan) > 0 && len(all.visits) == 0 {
		// A plan that has run out must not look like no plan, or another replica would make a first plan again.
		all.visits = append(all.visits, 0)
	}
	all.records = slices.Collect(maps.Keys(s.records))
	return s.collect(&all)
}

func distinct[T ~int32](list []T) []T {
	list = slices.Clone(list)
	slices.Sort(list)
	return slices.Compact(list)
}

func (s *Shift) collect(j *journal) Changes {
	c := Changes{Books: s.books, Finished: s.ending.finished}
	for _, i := range distinct(j.vehicles) {
		c.Vehicles = append(c.Vehicles, VehicleChange{i, s.fleet.vehicles[i].VehicleState})
	}
	for _, t := range distinct(j.tasks) {
		c.Tasks = append(c.Tasks, TaskChange{t, s.tasks.states[t]})
	}
	for _, t := range distinct(j.records) {
		c.Records = append(c.Records, RecordChange{t, s.records[t]})
	}
	for _, t := range distinct(j.visits) {
		c.Visits = append(c.Visits, VisitChange{t, s.plan[t]})
	}
	for _, e := range distinct(j.edges) {
		if s.closed[e] {
			c.Closed = append(c.Closed, e)
		} else {
			c.Reopened = append(c.Reopened, e)
		}
	}
	return c
}

// Restore applies recorded changes. It asks no policy, so a journal opens the same
// under any release.
func (s *Shift) Restore(c *Changes) {
	for i := range c.Vehicles {
		change := &c.Vehicles[i]
		if int(change.Index) == len(s.fleet.vehicles) {
			s.fleet.add(change.State.Vehicle)
		}
		v := &s.fleet.vehicles[change.Index]
		s.fleet.setActivity(v, change.State.Activity)
		v.VehicleState = change.State
		v.steps = append(v.steps[:0], change.State.Path...)
		v.Path, v.Arrived = v.steps, slices.Clone(v.Arrived)
		v.locate()
		s.fleet.anyHorizon = s.fleet.anyHorizon || v.Horizon > 0
	}
	for _, change := range c.Tasks {
		s.tasks.replace(change.Task, change.State)
	}
	for _, change := range c.Records {
		s.setRecord(change.Task, change.Record)
	}
	for _, change := range c.Visits {
		s.setVisit(change.Task, change.Visit)
	}
	for _, e := range c.Closed {
		s.setClosed(e, true)
	}
	for _, e := range c.Reopened {
		s.setClosed(e, false)
	}
	s.books, s.ending.finished = c.Books, c.Finished
	s.begin()
}
