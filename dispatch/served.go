package dispatch

import "slices"

// served is what a pass took from its task, and whether that is an estimate. room is the capacity that the
// vehicle should have had as the pass began, and refills says that the capacity was restored at its end.
func (s *Shift) served(e *Event, room float64, refills bool) (amount float64, estimated bool) {
	task := &s.tasks.states[e.Task]
	switch {
	case e.Served != Unknown:
		return e.Served, false
	case e.RemainingCapacity != Unknown && !refills && !e.Late:
		return max(room-e.RemainingCapacity, 0), false
	case !task.Unfinished():
		// Another vehicle's report finished it first, and nobody knows what this one took.
		return 0, e.finishes() || e.Type == RouteFailure || e.Type == PartialServe
	case e.finishes():
		return task.Remaining, true
	case e.RemainingDemand != Unknown:
		return max(task.Remaining-e.RemainingDemand, 0), true
	case e.Type != RouteFailure && e.Type != PartialServe:
		return 0, false // it only names the task that it was on
	}
	// The vehicle filled up somewhere along the street.
	if room < task.Remaining {
		return room, true
	}
	return task.Remaining / 2, true
}

// bookAfterEnd records a street that was served although the shift, which has no clock, finished without
// waiting for the report. Nothing else changes any more.
func (s *Shift) bookAfterEnd(v *vehicle, e *Event) {
	if !e.serves() || v.Activity == Finished && !e.Late {
		return
	}
	byVehicle := func(service Service) bool { return service.Vehicle == v.index }
	if s.tasks.states[e.Task].Unfinished() || !slices.ContainsFunc(s.records[e.Task].Services, byVehicle) {
		amount, estimated := s.served(e, v.Remaining, true)
		s.recordService(e, Service{Vehicle: v.index, Load: v.Loads, Amount: amount, Estimated: estimated})
	}
}
