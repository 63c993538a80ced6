package dispatch

// ending decides when a shift is over, and tells the vehicles.
type ending struct {
	s        *Shift
	finished bool
}

// noMoreWork reports whether no vehicle will be given another task: none is left, or no
// vehicle will report again although all have been offered what waits.
func (e *ending) noMoreWork() bool {
	return e.s.Unfinished() == 0 || e.s.fleet.driving()+e.s.fleet.count[Expected] == 0
}

// check runs last in every answer. Once there is no more work, it finishes the vehicles that
// are at rest, and the shift with the last of them.
func (e *ending) check() {
	fleet := &e.s.fleet
	if !e.noMoreWork() || fleet.driving() > 0 && fleet.count[StandingBy]+fleet.count[Expected] == 0 {
		return
	}
	for i := range fleet.vehicles {
		if v := &fleet.vehicles[i]; v.Activity == StandingBy || v.Activity == Expected && v.Node == v.End {
			fleet.rest(v, Finished, Finish)
		}
	}
	e.finished = fleet.driving()+fleet.count[Expected] == 0
	for i := 0; e.finished && fleet.count[Released] > 0 && i < len(fleet.vehicles); i++ {
		if v := &fleet.vehicles[i]; v.Activity == Released {
			e.s.answer.tell(v, Finish)
		}
	}
}
