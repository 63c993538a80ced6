package trace

import (
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
)

// noteBreaks goes by the vehicles' states, as an ordered break has no break_start and any report ends one.
func (w *walker) noteBreaks(e *contracts.Entry) {
	for i := range e.Changes.Vehicles {
		index, _ := w.shift.FindVehicle(e.Changes.Vehicles[i].ID)
		state, d, legs := w.End.Vehicle(index), &w.drivers[index], w.Vehicles[index].Legs
		reported := e.Event != nil && e.Event.Vehicle == state.ID && !e.Late
		if rest := d.resting; rest != nil && (state.Activity != dispatch.OnBreak || reported && e.Event.Type != contracts.BreakStart) {
			if rest.End = state.Time; !reported {
				rest.End = max(state.Time, e.Changes.Books.Time)
			}
			rest.EndedAt, d.resting = w.When(rest.End, e.At), nil
			rest.Planned = rest.Planned || state.BreakStatus == dispatch.BreakTaken && !w.Vehicles[index].hadBreak
		}
		if d.resting == nil && state.Activity == dispatch.OnBreak && len(legs) > 0 {
			d.resting = &Break{Start: state.Time, StartedAt: w.When(state.Time, e.At), Planned: state.BreakStatus == dispatch.BreakOrdered}
			legs[len(legs)-1].Break = d.resting
		}
		w.Vehicles[index].hadBreak = state.BreakStatus == dispatch.BreakTaken
	}
}
