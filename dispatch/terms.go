package dispatch

import "github.com/arcfleet/arcfleet/dispatch/roads"

// Terms are a shift's hours and work. The zero value has no clock, and takes every task of the network.
type Terms struct {
	// Clock says that times are those of a real day. Such a shift waits for closed streets to reopen and
	// for absent vehicles to report.
	Clock bool
	// EndsAt, if above 0, is the time at which the work stops.
	EndsAt float64
	// Confidence, if above 0, is how sure a vehicle must be of getting home within its shift length.
	Confidence float64
	// Work, if not nil, lists the shift's tasks.
	Work []Work
}

// Work is one task of a shift that takes part of a network.
type Work struct {
	Task             roads.Task
	Priority         uint8
	Demand, DemandSD float64
	CarriedOver      bool
}

// Terms is the hours and work that the shift opened with, for reading only.
func (s *Shift) Terms() *Terms { return &s.terms }

func (terms *Terms) openingTasks(g *roads.Graph) []TaskState {
	states := make([]TaskState, len(g.Jobs()))
	for t, spec := range g.Jobs() {
		states[t].Holder = Nobody
		if spec.Required && terms.Work == nil {
			states[t] = newTask(uint8(spec.Priority), spec.Demand, spec.DemandSD)
		}
	}
	for _, w := range terms.Work {
		states[w.Task] = newTask(w.Priority, w.Demand, w.DemandSD)
		states[w.Task].CarriedOver = w.CarriedOver
	}
	return states
}

func newTask(priority uint8, demand, sd float64) TaskState {
	return TaskState{Status: Waiting, Holder: Nobody, Priority: priority, Demand: demand, DemandSD: sd, Remaining: demand}
}
