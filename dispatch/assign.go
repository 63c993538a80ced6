package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// assign gives a vehicle at a junction its next instruction: the task that it holds,
// else one pinned to it, else the policy's choice, else the way to refill or home.
func (s *Shift) assign(v *vehicle) {
	if v.Holds != roads.None {
		if v.Remaining <= 0 {
			s.sendBack(v)
			return
		}
		if v.feasible(v.Holds) {
			v.serve(v.Holds)
			return
		}
		v.putBack()
	}
	arc := roads.Arc(roads.None)
	if v.pins > 0 {
		if arc = v.nearestPinned(); arc == roads.None && !v.worthRefilling() {
			v.unpinAll()
		}
	}
	if v.pins == 0 {
		arc = s.choose(v)
	}
	if arc == roads.None {
		s.sendBack(v)
		return
	}
	s.tasks.move(s.g.TaskOf(arc), Assigned, v.index)
	v.serve(arc)
}

// sendBack sends a vehicle that can take no task to refill, or else home, or else
// has it stand by.
func (s *Shift) sendBack(v *vehicle) {
	if !v.full() && v.worthRefilling() {
		v.drive(v.base.site, true)
		return
	}
	s.release(v)
	v.unpinAll()
	switch {
	case !v.full() && s.g.Network().FinalUnload && !math.IsInf(v.base.back.Dist(v.place), 1):
		v.drive(v.base.back, true)
	case v.base.home.Next(v.place) != roads.None:
		v.drive(v.base.home, false)
	default:
		s.fleet.rest(v, StandingBy, StandBy)
	}
}
