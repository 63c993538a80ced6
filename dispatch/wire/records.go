package wire

import (
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
)

func (s *Shift) encodeRecord(c dispatch.RecordChange) contracts.TaskRecord {
	out := contracts.TaskRecord{Task: s.g.TaskID(c.Task)}
	for _, in := range c.Record.Services {
		service := contracts.Service{Load: in.Load, Amount: in.Amount, Estimated: in.Estimated}
		if in.Vehicle != dispatch.Nobody {
			service.Vehicle = s.scp.Vehicle(in.Vehicle).ID
		}
		out.Services = append(out.Services, service)
	}
	for _, in := range c.Record.Skips {
		out.Skips = append(out.Skips, contracts.Skip{Vehicle: s.scp.Vehicle(in.Vehicle).ID, Time: in.Time, Reason: in.Reason})
	}
	return out
}

func (r *resolver) record(c *contracts.TaskRecord) dispatch.RecordChange {
	out := dispatch.RecordChange{Task: r.task(c.Task)}
	for _, in := range c.Services {
		out.Record.Services = append(out.Record.Services, dispatch.Service{Vehicle: r.vehicle(in.Vehicle), Load: in.Load, Amount: in.Amount, Estimated: in.Estimated})
	}
	for _, in := range c.Skips {
		out.Record.Skips = append(out.Record.Skips, dispatch.Skip{Vehicle: r.vehicle(in.Vehicle), Time: in.Time, Reason: in.Reason})
	}
	return out
}

// driversReasons is the different reasons given for skipping a task.
func driversReasons(r dispatch.TaskRecord) string {
	var given []string
	for _, skip := range r.Skips {
		if skip.Reason != "" && !slices.Contains(given, skip.Reason) {
			given = append(given, skip.Reason)
		}
	}
	return strings.Join(given, "; ")
}
