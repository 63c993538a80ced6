package dispatch

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// A vehicle with a horizon does not stop at junctions for orders. Its path always reaches that far beyond the
// street that it is on, and it holds every task on that path. The path is lengthened by asking the policy
// what the vehicle should do at its end, with the load and the time that it is expected to have there.

// maxLegsAtOnce bounds one lengthening, in case a run of streets costs nothing.
const maxLegsAtOnce = 256

// progressByStep is progress for a vehicle with a horizon, whose events number the steps.
func (v *vehicle) progressByStep(e *Event) (steps int, onRoute bool) {
	if n := e.Step - v.Steps; n > 0 && n <= len(v.Path) && v.s.g.To(v.Path[n-1].Arc) == e.Node {
		return n, true
	}
	return 0, e.Node == v.Node && (!e.HasArrival || e.ArrivedBy == v.lastArc())
}

// MayDrive reports whether a vehicle's route could include an arc.
func (s *Shift) MayDrive(v VehicleIndex, arc roads.Arc) bool {
	return !s.closed[arc.Edge()] && s.fleet.vehicles[v].paths.places.Fits(arc.Edge()) &&
		slices.ContainsFunc(s.g.Out(s.g.From(arc)), func(link roads.Link) bool { return link.Arc == arc })
}

// routesFromStreet answers a vehicle that says which street it has entered, with a new route that begins with
// that street. It reports false if the event needs the ordinary answer.
func (s *Shift) routesFromStreet(v *vehicle, e *Event) bool {
	if !e.HasEntered || e.Late || e.Type == Breakdown || e.Type == BreakStart || !s.MayDrive(v.index, e.Entered) {
		return false
	}
	if e.Type == RouteFailure {
		s.books.RouteFailures++
	}
	s.fleet.stop(v)
	if v.Holds != roads.None {
		v.putBack()
	}
	// A driver who finds another way to the next street to serve serves it all the same.
	next := slices.IndexFunc(v.Path, func(step Step) bool { return step.Serve })
	serve := next >= 0 && v.Path[next].Arc == e.Entered
	v.steps = append(v.steps[:0], Step{Arc: e.Entered, Serve: serve, Refill: s.g.FreeSite(s.g.To(e.Entered))})
	// The turn has been made, whether or not it was legal.
	v.Path, v.Arrived, v.place, v.BrokeDown = v.steps, nil, v.Node, false
	return true
}

// keepsToRoute answers a report from a vehicle with a horizon that is on its path, and has more of it to
// drive. It reports false if the event needs the ordinary answer.
func (s *Shift) keepsToRoute(v *vehicle, e *Event) bool {
	if !v.onRoute || !v.isDriving() || len(v.Path) == 0 || e.Type == RouteFailure || e.Type == Breakdown || e.Type == BreakStart {
		return false
	}
	next := slices.IndexFunc(v.Path, func(step Step) bool { return step.Serve || step.Refill })
	outOfRoom := v.Remaining <= 0 && next >= 0 && v.Path[next].Serve && s.tasks.states[s.g.TaskOf(v.Path[next].Arc)].Remaining > 0 && e.RemainingCapacity != Unknown
	if v.Activity == Stopping || outOfRoom || e.Type == TaskSkipped || e.Type == Refilled {
		s.fleet.stop(v)
	} else {
		s.answer.tell(v, Continue)
	}
	return true
}

// giveUpAhead returns the tasks on a vehicle's route ahead to the pool, except those that are to be kept. keep may be nil.
func (v *vehicle) giveUpAhead(keep func(roads.Task) bool) {
	s, kept := v.s, []roads.Task(nil)
	for _, t := range v.Ahead {
		switch task := &s.tasks.states[t]; {
		case task.Status != Assigned || task.Holder != v.index:
		case keep != nil && keep(t):
			kept = append(kept, t)
		case task.Pin:
			s.tasks.move(t, Pinned, v.index)
		default:
			s.tasks.move(t, Waiting, Nobody)
		}
	}
	if len(kept) != len(v.Ahead) {
		v.Ahead = kept
		s.journal.vehicle(v)
	}
}

// keepRoutesAhead runs in every answer. It mends and lengthens the routes of the vehicles that the answer
// concerns, and reports whether that may have made work for others.
func (s *Shift) keepRoutesAhead() bool {
	for i := 0; i < len(s.answer); i++ {
		if v := &s.fleet.vehicles[s.answer[i].Vehicle]; v.Horizon > 0 && v.isDriving() {
			v.keepRouteAhead()
		}
	}
	return s.offers.due
}

func (v *vehicle) keepRouteAhead() {
	s, changed := v.s, v.s.answer[v.answerIndex].Action != Continue
	if v.Activity == Stopping {
		// It cannot be stopped in time, so it keeps the street that it is on, and gets a new route from there.
		if v.Path = v.Path[:min(len(v.Path), 1)]; len(v.Path) == 0 || s.closed[v.Path[0].Arc.Edge()] {
			if s.assign(v); !v.isDriving() {
				return
			}
		} else if v.Remaining <= 0 {
			v.Path[0].Serve = false
		}
	}
	v.giveUpAhead(func(t roads.Task) bool {
		return slices.ContainsFunc(v.Path, func(step Step) bool { return step.Serve && s.g.TaskOf(step.Arc) == t })
	})
	if len(v.Path) == 0 {
		return // it is to refill where it stands
	}
	if changed {
		v.holdPath(0, v.Remaining)
	}
	for range maxLegsAtOnce {
		if !v.lengthen() {
			break
		}
		changed = true
	}
	activity, action := Refilling, Refill
	if len(v.Ahead) > 0 {
		activity, action = Serving, Serve
	}
	if s.fleet.setActivity(v, activity); !changed {
		action = Continue
	}
	s.answer.tell(v, action)
}

// holdPath makes the vehicle hold the tasks that its path serves from a step on, where it has so much room.
// A task that was marked only in passing is unmarked if another vehicle has it, or it is not expected to fit.
func (v *vehicle) holdPath(from int, room float64) {
	s := v.s
	for i := from; i < len(v.Path); i++ {
		if step := &v.Path[i]; step.Serve {
			t := s.g.TaskOf(step.Arc)
			task := &s.tasks.states[t]
			if task.Status == Waiting && task.Remaining <= room && !v.avoids(t) {
				s.tasks.move(t, Assigned, v.index)
			}
			again := slices.ContainsFunc(v.Path[:i], func(earlier Step) bool { return earlier.Serve && s.g.TaskOf(earlier.Arc) == t })
			if step.Serve = task.Status == Assigned && task.Holder == v.index && !again; step.Serve {
				if room -= task.Remaining; !slices.Contains(v.Ahead, t) {
					v.Ahead = append(slices.Clip(v.Ahead), t) // Changes hands out the old slice
				}
			}
		}
		if v.Path[i].Refill {
			room = v.Capacity
		}
	}
	v.Holds = roads.None
}

// atPathEnd is the state that the vehicle is expected to have at the end of its path, and how long it takes
// to get there from the end of the first step.
func (v *vehicle) atPathEnd() (end VehicleState, beyondFirst float64) {
	s, last := v.s, v.lastArc()
	end = v.VehicleState
	end.Path, end.Ahead, end.Arrived = nil, nil, slices.Clone(v.Arrived)
	for i, step := range v.Path {
		cost := s.g.Cost(step.Arc.Edge())
		if t := s.g.TaskOf(step.Arc); step.Serve {
			cost, end.Remaining = s.tasks.specs[t].ServeCost, max(end.Remaining-s.tasks.states[t].Remaining, 0)
		}
		cost += s.g.TurnCost(last, step.Arc)
		end.Node, end.Arrived, last = s.g.To(step.Arc), append(end.Arrived, step.Arc), step.Arc
		// Only driving counts towards the horizon, as a stop at a site may be much shorter than expected.
		if end.Time += cost; i > 0 {
			beyondFirst += min(cost, max(s.g.Cost(step.Arc.Edge()), s.tasks.specs[s.g.TaskOf(step.Arc)].ServeCost))
		}
		if step.Refill {
			end.Time, end.Remaining, end.Arrived, last = end.Time+s.g.RefillCost(end.Node), v.Capacity, nil, roads.None
		}
	}
	end.Arrived = end.Arrived[max(len(end.Arrived)-s.g.TurnMemory(), 0):]
	if v.paths.places.Plain() {
		end.Arrived = nil
	}
	return end, beyondFirst
}

// lengthen adds the vehicle's next instruction to a path that is too short. It reports false if the path is
// long enough, or if the vehicle is to rest at its end, which it is told only when it gets there.
func (v *vehicle) lengthen() bool {
	s := v.s
	end, beyondFirst := v.atPathEnd()
	if beyondFirst >= v.Horizon {
		return false
	}
	stops := 0.0
	for _, step := range v.Path {
		if step.Refill {
			stops += s.g.RefillCost(s.g.To(step.Arc))
		}
	}
	actual, place, path := v.VehicleState, v.place, slices.Clone(v.Path)
	v.VehicleState, v.place = end, v.paths.places.At(end.Node, end.Arrived)
	if v.othersFinishWithin(stops) {
		// A task that it held through its stop would keep it out long after the others. It only sets out for home,
		// and is asked again once it has left the site.
		s.sendHome(v)
		v.Path = v.Path[:v.stepsWithin(v.Horizon-beyondFirst)]
	} else {
		s.assign(v)
	}
	leg, drives, byRule := v.Path, v.isDriving(), v.ByRule
	s.fleet.setActivity(v, actual.Activity)
	v.VehicleState, v.place, v.ByRule = actual, place, byRule
	if drives && len(leg) == 0 {
		path[len(path)-1].Refill = true
	}
	v.steps = slices.Concat(path, leg)
	v.Path = v.steps
	v.holdPath(len(path), end.Remaining)
	return drives
}

// othersFinishWithin reports whether the vehicles at work have the room for all that waits, and can be expected
// to do it in so much time. A planner judges that for itself.
func (v *vehicle) othersFinishWithin(time float64) bool {
	s := v.s
	if time <= v.Horizon || s.plans || v.pins > 0 || !v.full() {
		return false
	}
	// A vehicle drives about as long between tasks as on them.
	const withDriving = 2
	var room, work float64
	for i := range s.fleet.vehicles {
		if other := &s.fleet.vehicles[i]; other != v && other.Activity == Serving && !slices.ContainsFunc(other.Path, func(step Step) bool { return step.Refill }) {
			room, work = room+other.Remaining, work+min(time, other.timeLeft())/withDriving
		}
	}
	for t := range s.tasks.states {
		if task := &s.tasks.states[t]; task.Status == Waiting || task.Status == Assigned {
			room, work = room-task.Remaining, work-s.tasks.specs[t].ServeCost
		}
	}
	return room > 0 && work > 0
}

// stepsWithin is the fewest steps of the path that cost as much as given, or all of them.
func (v *vehicle) stepsWithin(cost float64) (steps int) {
	for ; steps < len(v.Path) && cost > 0; steps++ {
		cost -= v.s.g.Cost(v.Path[steps].Arc.Edge())
	}
	return steps
}
