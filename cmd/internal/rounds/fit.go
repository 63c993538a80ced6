package rounds

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// A trace shows where a crew drove, but not always on which of several passes it served a street. Choosing the passes
// that make the round shortest would rid it of detours that the crew really made. So the search chooses those that
// make the round most like the trace: between two stops, the shortest way should be as long as the way that was driven.

// progress is how far a trace has come, in the network's unit of cost.
type progress struct {
	// cost is that of the streets and turns that it was matched to, and time is what it really took.
	cost, time float64
}

// pass is one drive along a street with work.
type pass struct {
	arc      roads.Arc
	from, to progress
	// tip is the call at a site before it, if its row has one.
	tip progress
	// quickerBy is how much quicker it was than the slowest pass along that street.
	quickerBy float64
}

// passesByRow gives a pass for every row of a traced tour. Those of its start, tips and end have no length.
func passesByRow(l list) []pass {
	rows := make([]pass, rowOf(len(l.streets))+1)
	for i, s := range l.streets {
		rows[rowOf(i)-1], rows[rowOf(i)] = pass{from: s.pass.tip, to: s.pass.tip}, *s.pass
	}
	rows[len(rows)-2], rows[len(rows)-1] = pass{from: *l.end, to: *l.end}, pass{from: *l.end, to: *l.end}
	return rows
}

// misfit is how far the shortest drive between two calls is from what the trace drove. A matcher may put in a
// detour that was never driven, so the trace is believed only as far as there was time for it.
func (t *tour) misfit(from, to call, shortest float64) float64 {
	a, b := &t.passes[from.row], &t.passes[to.row]
	driven := min(b.from.cost-a.to.cost, b.from.time-a.to.time)
	return math.Abs(driven-shortest) + b.quickerBy
}
