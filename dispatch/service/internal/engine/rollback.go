package engine

import (
	"maps"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
)

// applyCommitted applies a committed entry to s.committed, if that is kept.
func (s *shift) applyCommitted(e *contracts.Entry) error {
	if s.committed == nil {
		return nil
	}
	return s.committed.applyEntry(e)
}

// rollBack undoes the entry just decided, after its commit lost to another dispatcher's, by copying what it
// changed back from s.committed. Reloading would take time in proportion to the network's size, long enough
// to lose the next commit as well. It reports false if the shift must be reloaded after all.
func (s *shift) rollBack(e *contracts.Entry) bool {
	if s.committed == nil || e.Policy != nil || e.Command != nil && (e.Command.Type == contracts.AddVehicle || e.Command.Type == contracts.ResumeShift) {
		return false
	}
	was, touched := s.committed.SCP(), s.SCP().Changes()
	if len(was.Visits()) == 0 && len(touched.Visits) > 0 {
		return false // Restore cannot remove a shift's first plan
	}
	back := dispatch.Changes{Books: was.Books(), Finished: was.Finished()}
	for _, v := range touched.Vehicles {
		back.Vehicles = append(back.Vehicles, dispatch.VehicleChange{Index: v.Index, State: *was.Vehicle(v.Index)})
	}
	for _, t := range touched.Tasks {
		back.Tasks = append(back.Tasks, dispatch.TaskChange{Task: t.Task, State: *was.Task(t.Task)})
	}
	for _, r := range touched.Records {
		back.Records = append(back.Records, dispatch.RecordChange{Task: r.Task, Record: was.Record(r.Task)})
	}
	for _, v := range touched.Visits {
		back.Visits = append(back.Visits, dispatch.VisitChange{Task: v.Task, Visit: was.Visits()[v.Task]})
	}
	for _, edge := range append(touched.Closed, touched.Reopened...) {
		if was.Closed(edge) {
			back.Closed = append(back.Closed, edge)
		} else {
			back.Reopened = append(back.Reopened, edge)
		}
	}
	s.SCP().Restore(&back)
	for _, in := range e.Instructions {
		s.exchanges[in.Vehicle] = s.committed.exchanges[in.Vehicle]
	}
	if e.Event != nil {
		s.exchanges[e.Event.Vehicle] = s.committed.exchanges[e.Event.Vehicle]
	}
	s.closedUntil = maps.Clone(s.committed.closedUntil)
	s.version, s.lastEntry, s.fleetChanged = s.committed.version, s.committed.lastEntry, s.committed.fleetChanged
	return true
}
