package dispatch

// offers decides who is offered work, and when. A driving vehicle asks for work at its next
// report. One that stands by sends no reports, so it must be asked again after every change
// that may have made work for it. The methods below are those changes.
type offers struct {
	s *Shift
	// due says that the vehicles that stand by are to be asked before the answer is complete.
	due bool
}

// taskFreed notes that a task was added, returned to the pool, or pinned.
func (o *offers) taskFreed() { o.due = true }

// streetReopened notes that tasks which were cut off may be in reach again.
func (o *offers) streetReopened() { o.due = true }

// timePassed notes that the shift's time or hours have changed without a report.
func (o *offers) timePassed() { o.due = true }

// vehicleLeft notes that a vehicle went out of service. Under a planner its trip is now free.
func (o *offers) vehicleLeft() { o.due = o.due || o.s.plans }

// taskWithdrawn notes that a task may no longer be there to take: it was cancelled, corrected or cut off. Under a
// planner, vehicles may be waiting in the street until it is begun.
func (o *offers) taskWithdrawn() { o.due = o.due || o.s.plans }

// planHasWork notes that a planner, deciding for v, has trips for other vehicles. A vehicle that
// stays at rest calls out no other, or two could ask each other for ever.
func (o *offers) planHasWork(v *vehicle, gotTask bool) {
	o.due = o.due || gotTask || v.Activity != StandingBy
}

// make completes an answer by offering work to the vehicles that stand by.
func (o *offers) make() {
	s := o.s
	// A planner may have had vehicles wait in the street, for work that has now all gone to others.
	o.due = o.due || len(s.plan) > 0 && s.tasks.waiting() == 0
	o.askAll()
	// On the clock, a vehicle that has yet to sign on may never come.
	if s.tasks.waiting() == 0 || s.fleet.driving() > 0 || s.fleet.count[Expected] > 0 && !s.terms.Clock || !s.givesWork() {
		return
	}
	// Work waits and nobody will report again. The policy is asked about every vehicle once more,
	// and is overruled if it would leave them all at rest.
	o.due = true
	o.askAll()
	for i := 0; i < len(s.fleet.vehicles) && s.fleet.driving() == 0; i++ {
		if v := &s.fleet.vehicles[i]; v.Activity == StandingBy {
			v.mustWork = true
			o.ask(v)
			v.mustWork = false
		}
	}
}

// askAll repeats while one vehicle's decision makes work for another.
func (o *offers) askAll() {
	fleet := &o.s.fleet
	for o.due {
		o.due = false
		for i := 0; i < len(fleet.vehicles) && fleet.count[StandingBy] > 0; i++ {
			if v := &fleet.vehicles[i]; v.Activity == StandingBy {
				o.ask(v)
			}
		}
	}
}

// ask offers work to a vehicle that stands by. If there is none, the vehicle hears nothing.
func (o *offers) ask(v *vehicle) {
	s := o.s
	if s.tasks.waiting() == 0 && v.pins == 0 && v.Node == v.End && v.full() {
		return
	}
	since, rested, told := v.Time, v.BreakStatus, len(s.answer)
	v.Time = max(v.Time, s.books.Time)
	v.countWait(since)
	s.assign(v)
	if v.Activity == StandingBy {
		v.Time, v.BreakStatus, s.answer = since, rested, s.answer[:told]
	}
}
