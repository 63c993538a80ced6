package engine

import (
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/metrics"
)

// tally is what the metrics need to know of a shift before an entry, to count what the entry added.
type tally struct {
	books    contracts.Books
	finished bool
	// services is the length of the record of the event's task, and onBreak is said of its vehicle.
	services int
	onBreak  bool
}

func (s *shift) tallyBefore(e *contracts.Entry) tally {
	before := tally{books: s.books(), finished: s.SCP().Finished()}
	if e.Event == nil {
		return before
	}
	if t, found := s.SCP().Graph().FindTask(e.Event.Task); found {
		before.services = len(s.SCP().Record(t).Services)
	}
	if v, known := s.FindVehicle(e.Event.Vehicle); known {
		before.onBreak = s.SCP().Vehicle(v).Activity == dispatch.OnBreak
	}
	return before
}

// count adds a committed entry to the metrics.
func (s *shift) count(series *metrics.Series, before tally, e *contracts.Entry) {
	series.Book(&before.books, &e.Changes.Books)
	if e.Changes.Finished && !before.finished && !s.resumed {
		series.ShiftCost.Observe(s.totalCost())
	}
	for _, in := range e.Instructions {
		own := e.Event != nil && e.Event.Vehicle == in.Vehicle
		if (in.Action == contracts.TakeBreak || own && e.Event.Type == contracts.BreakStart && in.Action == contracts.StandBy) && (!own || !before.onBreak) {
			series.Breaks.Inc()
		}
	}
	if e.Event == nil {
		return
	}
	series.Events.Inc()
	for _, r := range e.Changes.Records {
		if n := len(r.Services); r.Task == e.Event.Task && n > before.services && r.Services[n-1].Estimated {
			series.Estimates.Inc()
		}
	}
}
