package replay

import (
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// clockLead keeps the new shift's clock behind a replay in real time, so that the recorded offer_work
// commands come before the dispatcher sends its own.
const clockLead = time.Minute

// setTerms gives a request the recorded hours and work, and returns the commands that complete the work.
// The hours move to now, as a shift whose ends_at has passed would end at once.
func (r *Recording) setTerms(request *contracts.ShiftRequest) []contracts.Command {
	t := r.header.Opening.Terms
	if t == nil {
		return nil
	}
	request.Confidence = t.Confidence
	if t.StartsAt != nil {
		request.StartsAt = new(time.Now().Add(clockLead).Truncate(time.Second).In(t.StartsAt.Location()))
	}
	if t.EndsAt != nil {
		request.EndsAt = new(request.StartsAt.Add(t.EndsAt.Sub(*t.StartsAt)))
	}
	if t.CarryOverFrom == "" {
		request.Districts, request.Tasks = t.Districts, t.Tasks
		return nil
	}
	return r.setCarriedWork(request)
}

// setCarriedWork lists the tasks, as the shift that they were carried over from may be gone. A list gives
// each the network's demand, so those that had another are added by commands, with the default spread.
func (r *Recording) setCarriedWork(request *contracts.ShiftRequest) (commands []contracts.Command) {
	g, work := r.Graph(), r.day.Terms.Work
	for _, w := range work {
		if spec := &g.Jobs()[w.Task]; w.Demand == spec.Demand && w.DemandSD == spec.DemandSD && int(w.Priority) == spec.Priority {
			request.Tasks = append(request.Tasks, g.TaskID(w.Task))
		} else {
			commands = append(commands, contracts.Command{
				Type: contracts.AddTask, Task: g.TaskID(w.Task), Demand: new(w.Demand), Priority: new(int(w.Priority)),
			})
		}
	}
	// An empty list would mean the whole network, so some other task stands in until the commands are through.
	for t := roads.Task(0); request.Tasks == nil && int(t) < len(g.Jobs()); t++ {
		if !slices.ContainsFunc(work, func(w dispatch.Work) bool { return w.Task == t }) {
			request.Tasks = []string{g.TaskID(t)}
			commands = append(commands, contracts.Command{Type: contracts.CancelTask, Task: g.TaskID(t)})
		}
	}
	return commands
}

// undated is an entry whose event or command goes by its shift time alone. The journal has that beside
// any date, and it holds on the new shift's clock too.
func undated(e contracts.Entry) *contracts.Entry {
	if e.Event != nil {
		e.Event = new(*e.Event)
		e.Event.At = nil
	} else if e.Command != nil {
		e.Command = new(*e.Command)
		e.Command.At = nil
	}
	return &e
}
