// Package rounds reads a depot's present rounds, from a spreadsheet or from GPS traces, and drives them as fixed routes.
//
// A file never says everything about a round. Where a spreadsheet is silent, the choice that favours the round is made,
// so that a saving against it is not an artefact of how it was read. A trace is followed as closely as it can be.
package rounds

import "github.com/arcfleet/arcfleet/dispatch/roads"

// Round is the work of one vehicle, in order.
type Round struct {
	Stops []Stop
}

// Stop is one task of a round, and the direction in which it is served.
type Stop struct {
	Arc roads.Arc
	// TipFirst says that the crew tips before it, full or not.
	TipFirst bool
}

// Tasks is the work of all the rounds.
func Tasks(g *roads.Graph, rounds []Round) []roads.Task {
	var tasks []roads.Task
	for _, round := range rounds {
		for _, stop := range round.Stops {
			tasks = append(tasks, g.TaskOf(stop.Arc))
		}
	}
	return tasks
}

// list is a round as a file gives it.
type list struct {
	name    string
	streets []street
	// end is how far a trace had come at its end. A spreadsheet has none.
	end *progress
}

// street is one row of a list: tasks that are served together, in an order that the file does not give.
type street struct {
	tasks []roads.Task
	// places divides the tasks, where streets that lie apart have the row's name.
	places   [][]roads.Task
	tipFirst bool
	// pass is nil for a spreadsheet's row.
	pass *pass
}
