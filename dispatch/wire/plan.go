package wire

import (
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

func (s *Shift) encodeVisit(t roads.Task, v dispatch.Visit) contracts.Visit {
	if v == dispatch.Unplanned {
		return contracts.Visit{Task: s.g.TaskID(t), Dropped: true}
	}
	out := contracts.Visit{Task: s.g.TaskID(t), Reversed: v.Arc.Reversed(), First: v.First}
	if v.Next != roads.None {
		out.Next = s.g.TaskID(v.Next)
	}
	if v.Vehicle != dispatch.Nobody {
		out.Vehicle = s.scp.Vehicle(v.Vehicle).ID
	}
	if v.Later > 0 {
		out.Later, out.Owner = int(v.Later), s.scp.Vehicle(v.Owner).ID
	}
	return out
}

func (r *resolver) visit(v *contracts.Visit) dispatch.VisitChange {
	change := dispatch.VisitChange{Task: r.task(v.Task), Visit: dispatch.Unplanned}
	if !v.Dropped {
		change.Visit = dispatch.Visit{Arc: r.arc(v.Task, v.Reversed), Next: r.task(v.Next), First: v.First, Vehicle: r.vehicle(v.Vehicle)}
	}
	if v.Later > 0 {
		change.Visit.Later, change.Visit.Owner = int32(v.Later), r.vehicle(v.Owner)
	}
	return change
}

// Forecast is the plan of a shift and its expected end; nil if its policy keeps none.
func Forecast(s *dispatch.Shift) *contracts.Forecast {
	f, ok := s.Forecast()
	if !ok {
		return nil
	}
	out := &contracts.Forecast{FinalCost: f.Cost, Finish: f.Finish, Trips: make([]contracts.Trip, len(f.Trips)), MoreVehicles: f.MoreVehicles, MoreTime: f.MoreTime}
	for _, t := range f.Left {
		out.Left = append(out.Left, s.Graph().TaskID(t))
	}
	for _, c := range f.Clear {
		out.Clear = append(out.Clear, contracts.ClassClear{Priority: int(c.Priority), Time: c.Time})
	}
	for i, trip := range f.Trips {
		if trip.Vehicle != dispatch.Nobody {
			out.Trips[i].Vehicle = s.Vehicle(trip.Vehicle).ID
		}
		if trip.Later > 0 {
			out.Trips[i].Later, out.Trips[i].Owner = int(trip.Later), s.Vehicle(trip.Owner).ID
		}
		for _, arc := range trip.Arcs {
			out.Trips[i].Tasks = append(out.Trips[i].Tasks, contracts.Pass{Task: s.Graph().TaskID(s.Graph().TaskOf(arc)), Reversed: arc.Reversed()})
		}
	}
	return out
}
