package dispatch

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// assign gives a vehicle at a junction its next instruction: the task that it holds,
// else one pinned to it, else the policy's choice, else the way to refill or home.
func (s *Shift) assign(v *vehicle) {
	if len(v.Ahead) > 0 {
		v.giveUpAhead(nil)
	}
	if !s.givesWork() {
		s.sendBack(v)
		return
	}
	if v.Holds != roads.None {
		if v.Remaining <= 0 {
			s.sendBack(v)
			return
		}
		if v.feasible(v.Holds) {
			s.send(v, v.Holds)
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
	s.decision.advice = advice{}
	switch {
	case v.pins > 0:
	case s.books.Skips > 0:
		arc = s.chooseWithSkips(v)
	default:
		arc = s.choose(v)
	}
	v.ByRule = arc != roads.None && s.decision.byRule
	switch {
	case arc != roads.None:
		s.send(v, arc)
	case s.decision.wait:
		s.fleet.rest(v, StandingBy, StandBy)
	case s.decision.sendHome:
		s.sendHome(v)
	default:
		s.sendBack(v)
	}
}

// send gives a vehicle a task, unless its break must come first.
func (s *Shift) send(v *vehicle, arc roads.Arc) {
	t := s.g.TaskOf(arc)
	if v.Break.Length > 0 {
		approach, _ := v.paths.approach(v.place, arc)
		drive := approach + s.tasks.specs[t].ServeCost
		if v.breakFirst(drive) {
			s.pause(v, TakeBreak)
			return
		}
		if v.mayMissBreak(drive) && s.stopForBreak(v, append(v.paths.appendWay(nil, v.place, v.paths.places.Begin(arc)), Step{Arc: arc, Serve: true})) {
			return
		}
	}
	if v.Holds != arc {
		s.tasks.move(t, Assigned, v.index)
	}
	v.serve(arc)
}

// sendBack sends a vehicle that can take no task to refill, or else home, or else
// has it stand by.
func (s *Shift) sendBack(v *vehicle) {
	if !v.full() && v.worthRefilling() {
		drive := v.base.site.Dist(v.place)
		mayMiss := v.Break.Length > 0 && v.mayMissBreak(drive)
		if mayMiss && v.breakFirst(drive) {
			s.pause(v, TakeBreak)
		} else if v.drive(v.base.site, true); mayMiss {
			s.stopForBreak(v, v.Path)
		}
		return
	}
	s.sendHome(v)
}

// sendHome ends a vehicle's work, unless it is called out again.
func (s *Shift) sendHome(v *vehicle) {
	s.release(v)
	v.unpinAll()
	switch {
	case !v.full() && s.g.Network().FinalUnload && !math.IsInf(v.base.back.Dist(v.place), 1):
		v.drive(v.base.back, true)
	case !v.full() && s.books.Ending && !math.IsInf(v.base.site.Dist(v.place), 1):
		v.drive(v.base.site, true)
	case v.base.home.Next(v.place) != roads.None:
		v.drive(v.base.home, false)
	default:
		s.fleet.rest(v, StandingBy, StandBy)
	}
}
