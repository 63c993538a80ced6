package lookahead

import (
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// history holds earlier contents of a trip, so that changes can be undone: last is from before the
// current step, and best is from the best plan seen.
type history struct {
	last, best       contents
	touched, unsaved bool
	// visit is the number of the last neighbour scan that saw the trip.
	visit uint64
}

// changes is what the search has done since the current step began, and since the best plan.
type changes struct {
	// touched lists the trips that this step has changed, and unsaved those that differ from the best plan.
	touched, unsaved []*trip
	touchedRoutes    []*route
	// wereLeft lists the tasks that were in no trip and that this step has tried, and nowLeft all that it failed to place.
	wereLeft, nowLeft []roads.Task
}

// touch saves a trip for undo. Call it before changing the trip.
func (s *search) touch(t *trip) {
	if !t.touched {
		t.touched, s.touched = true, append(s.touched, t)
		t.last.copyFrom(&t.contents)
	}
	if r := t.route; !r.touched {
		r.touched, r.costBefore, s.touchedRoutes = true, r.cost, append(s.touchedRoutes, r)
	}
}

// change returns how much the current step has added to the plan's cost.
func (s *search) change() (delta float64) {
	for _, t := range s.touched {
		delta += t.cost - t.last.cost
	}
	for _, r := range s.touchedRoutes {
		delta += r.cost - r.costBefore
	}
	for _, t := range s.nowLeft {
		delta += s.prize(t)
	}
	for _, t := range s.wereLeft {
		delta -= s.prize(t)
	}
	return delta
}

func (s *search) undo() {
	for _, t := range s.wereLeft {
		s.positions[t].trip = unplaced
	}
	for _, t := range s.touched {
		t.touched = false
		t.contents, t.last = t.last, t.contents
		s.index(t, 0)
	}
	for _, r := range s.touchedRoutes {
		s.priceRoute(r)
	}
	s.endStep()
}

func (s *search) accept() {
	for _, t := range s.touched {
		if t.touched = false; !t.unsaved {
			t.unsaved, s.unsaved = true, append(s.unsaved, t)
			t.best, t.last = t.last, t.best
		}
	}
	s.endStep()
}

func (s *search) endStep() {
	for _, r := range s.touchedRoutes {
		r.touched = false
	}
	s.touched, s.touchedRoutes, s.wereLeft, s.nowLeft = s.touched[:0], s.touchedRoutes[:0], s.wereLeft[:0], s.nowLeft[:0]
}

// save marks the current plan as the best seen.
func (s *search) save() {
	for _, t := range s.unsaved {
		t.unsaved = false
	}
	s.unsaved = s.unsaved[:0]
}

// keep accepts the current step, and marks the plan as the best seen.
func (s *search) keep() {
	s.accept()
	s.save()
}

func (s *search) returnToBest() {
	for _, t := range s.unsaved {
		for _, arc := range t.arcs {
			s.positions[s.g.TaskOf(arc)].trip = unplaced
		}
	}
	for _, t := range s.unsaved {
		t.contents, t.best = t.best, t.contents
		s.index(t, 0)
	}
	for _, t := range s.unsaved {
		s.priceRoute(t.route)
	}
	s.save()
}
