package dispatch

// Stoppable is a Policy whose decisions can take long, and can be cut short.
type Stoppable interface {
	Policy
	// StopOn has the policy give up its search once stop is closed; nil means never. Its answers are
	// then still valid, but differ from those of a replica that was not stopped. So a caller that finds
	// stop closed after a decision must discard the shift.
	StopOn(stop <-chan struct{})
}

// StopOn calls the method of that name if the policy is Stoppable, and reports whether it is.
func StopOn(p Policy, stop <-chan struct{}) bool {
	s, ok := p.(Stoppable)
	if ok {
		s.StopOn(stop)
	}
	return ok
}
