package dispatch

import "github.com/arcfleet/arcfleet/dispatch/roads"

// Closed reports whether a street is known to be closed.
func (s *Shift) Closed(e roads.Edge) bool { return s.closed[e] }

// closeStreet closes a street and stops the vehicles that were to drive it.
func (s *Shift) closeStreet(e roads.Edge) {
	s.setClosed(e, true)
	s.fleet.stopBefore(e)
}

func (s *Shift) setClosed(e roads.Edge, closed bool) {
	if s.closed[e] == closed {
		return
	}
	s.closed[e] = closed
	if closed {
		s.routing.closures++
	} else {
		s.routing.closures--
	}
	for _, class := range s.routing.classes {
		class.repair(e)
	}
	s.journal.edge(e)
}
