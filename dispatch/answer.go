package dispatch

// answer is the instructions that one event or command has caused so far.
type answer []Instruction

// tell gives a vehicle its one instruction of this answer, replacing any earlier one.
func (a *answer) tell(v *vehicle, action Action) {
	in := Instruction{Vehicle: v.index, Action: action}
	if action == Serve || action == Refill {
		in.Path = v.Path
	}
	if v.answerIndex < len(*a) && (*a)[v.answerIndex].Vehicle == v.index {
		(*a)[v.answerIndex] = in
		return
	}
	v.answerIndex = len(*a)
	*a = append(*a, in)
}

// begin starts the answer to one event or command.
func (s *Shift) begin() {
	s.answer = s.answer[:0]
	s.journal.clear()
}

// complete ends the answer to one event or command, and returns it.
func (s *Shift) complete() []Instruction {
	// While work is left, a vehicle drives and nothing has been freed, there is nothing to offer or to end.
	if !s.offers.due && !s.fleet.anyHorizon && !s.books.Ending && !s.ending.finished && s.fleet.count[Serving] > 0 && s.tasks.open() > 0 {
		return s.answer
	}
	// Routes ahead are mended first, so that the tasks which they give up are offered in the same answer.
	if s.fleet.anyHorizon {
		s.keepRoutesAhead()
	}
	s.offers.make()
	if s.fleet.anyHorizon && s.keepRoutesAhead() {
		s.offers.make()
		s.keepRoutesAhead()
	}
	s.ending.check()
	return s.answer
}
