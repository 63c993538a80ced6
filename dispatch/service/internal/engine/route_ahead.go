package engine

import (
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/directions"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// routeAhead is all that a vehicle's driver is shown. t is nil if its fixes are not at hand. The result's lists
// are shared between answers, and must not be changed.
func (s *shift) routeAhead(i dispatch.VehicleIndex, t *track) *contracts.RouteAhead {
	v := s.SCP().Vehicle(i)
	var route contracts.RouteAhead
	if t == nil {
		route = directions.Route(s.SCP().Graph(), v)
	} else {
		// Most fixes change nothing, and whatever changes a path gives its vehicle an instruction.
		if told := s.exchanges[v.ID].InstructionSeq; t.described == nil || t.describedAt != told || t.described.Activity != wire.Activity(v) {
			t.described, t.describedAt = new(directions.Route(s.SCP().Graph(), v)), told
			t.described.Activity = wire.Activity(v)
		}
		route = *t.described
		if p, seen := t.follower.Position(); seen {
			route.Position = &p
		}
		route.Ignored = reason(t.ignored)
	}
	route.Vehicle, route.Name, route.Activity, route.BrokeDown = v.ID, v.Name, wire.Activity(v), v.BrokeDown
	route.Load, route.Capacity, route.Entry = max(v.Capacity-v.Remaining, 0), v.Capacity, s.version
	if s.SCP().Finished() {
		route.Status = contracts.RouteFinished // also for a vehicle that never signed on
	} else if s.onClock() && v.InService() && v.BreakLeft() > 0 {
		route.Break = &contracts.DueBreak{Seconds: s.duration(v.Break.Length).Seconds(), Earliest: s.date(v.Break.Earliest), Latest: s.date(v.Break.Latest)}
		if v.BreakStatus == dispatch.BreakOrdered {
			route.Break.Until = new(s.date(v.Time + v.Break.Length))
		}
	}
	return &route
}

// date is the inverse of timeOf.
func (s *shift) date(t float64) time.Time { return s.header.Request.StartsAt.Add(s.duration(t)) }

func reason(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
