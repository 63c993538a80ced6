package wire

import (
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
)

// TaskReport is all that is known of one task, or nil if the shift has no such task.
func (s *Shift) TaskReport(id string) *contracts.TaskReport {
	t, found := s.g.FindTask(id)
	if !found || s.scp.Task(t).Status == dispatch.NoTask {
		return nil
	}
	state := s.encodeChanges(dispatch.Changes{Tasks: []dispatch.TaskChange{{Task: t, State: *s.scp.Task(t)}}}, 0).Tasks[0]
	record := s.encodeRecord(dispatch.RecordChange{Task: t, Record: s.scp.Record(t)})
	report := &contracts.TaskReport{State: state, Services: record.Services, Skips: record.Skips}
	for _, u := range s.Unserved() {
		if u.Task == state.ID {
			report.Unserved = &u
		}
	}
	return report
}
