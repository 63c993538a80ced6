package dispatch

import (
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Hindsight is what a vehicle's other reports show about the loads that a late one speaks of.
// Without it, a late report is taken to be of the load that the vehicle now carries.
type Hindsight struct {
	// Load is the number of the load that the vehicle was carrying, and LoadWeight its weight if a later report gave that.
	Load       int
	LoadWeight float64
	// Tipped says that the report was made as that load was tipped. Its Weighed is otherwise of the load before.
	Tipped bool
	// TipWasMissed says that the books still have the vehicle carrying that load, with ServedSince added to it.
	TipWasMissed bool
	ServedSince  []roads.Task
	// LoadIsMeasured says that the vehicle's latest report gave its remaining capacity.
	LoadIsMeasured bool
}

// loadOf is the number of the load that an event's service went into.
func (v *vehicle) loadOf(e *Event) int {
	if e.Hindsight != nil {
		return e.Hindsight.Load
	}
	return v.Loads
}

// correctLoads takes an event's weight, and brings earlier loads up to date with a late event.
func (s *Shift) correctLoads(v *vehicle, e *Event) {
	h := e.Hindsight
	if h == nil {
		s.weigh(v, v.Loads-1, e.Weighed)
		return
	}
	if h.TipWasMissed {
		s.splitLoad(v, h)
	}
	s.weigh(v, h.Load, h.LoadWeight) // the load may have gained a street since it was weighed
	if h.Tipped {
		s.weigh(v, h.Load, e.Weighed)
	} else {
		s.weigh(v, h.Load-1, e.Weighed)
	}
}

// splitLoad books a tip that went unnoticed. What was served since becomes the vehicle's present load.
func (s *Shift) splitLoad(v *vehicle, h *Hindsight) {
	carried := 0.0
	for _, t := range h.ServedSince {
		r := s.records[t]
		for i, service := range slices.Backward(r.Services) {
			if service.Vehicle == v.index && service.Load == v.Loads {
				r.Services = slices.Clone(r.Services)
				r.Services[i].Load++
				carried += service.Amount
				s.setRecord(t, r)
				break
			}
		}
	}
	v.Loads++
	s.books.Refills++
	if !h.LoadIsMeasured {
		v.Remaining = max(v.Capacity-carried, 0)
	}
	s.journal.vehicle(v)
}
