package check

import (
	"cmp"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// visit is one pass that served a share of a task.
type visit struct{ at, fraction float64 }

// history is what drivers and operators did to one task in a day.
type history struct {
	visits []visit
	// changes is its add_task and correct_service commands, in order.
	changes []*contracts.Command
	// sent is the vehicles that were sent to it after the last of those.
	sent map[string]bool
	// overlapped says that a report came after a change, of a pass that may have begun before it.
	// The dispatcher cannot tell which work such a report is of.
	overlapped bool
	// afterEnd says that it was last changed once the shift had finished, so no vehicle could be given it.
	afterEnd bool
}

func (k *dayChecker) historyOf(task string) *history {
	if k.histories[task] == nil {
		k.histories[task] = &history{}
	}
	return k.histories[task]
}

// changeWork notes an add_task or a correct_service.
func (k *dayChecker) changeWork(c *contracts.Command) {
	h := k.historyOf(c.Task)
	h.changes, h.sent, h.afterEnd = append(h.changes, c), map[string]bool{}, k.finished
	if c.Type == contracts.AddTask {
		k.skips[c.Task] = nil
	}
	k.cancelled[c.Task] = false
}

// noteOverlaps follows who is sent to a changed task, and who reports it.
func (k *dayChecker) noteOverlaps(entry *contracts.Entry) {
	if e := entry.Event; e != nil && e.Task != "" {
		h := k.historyOf(e.Task)
		h.overlapped = h.overlapped || len(h.changes) > 0 && (entry.Late || !h.sent[e.Vehicle])
	}
	for _, in := range entry.Instructions {
		for _, step := range in.Path {
			if h := k.histories[cmp.Or(step.Task, step.Edge)]; step.Serve && h != nil && h.sent != nil {
				h.sent[in.Vehicle] = true
			}
		}
	}
}

// demandAt is what a task really held at a time, before any of it was served.
func (k *dayChecker) demandAt(task string, at float64) float64 {
	for _, added := range slices.Backward(k.Added) {
		if added.Task == task && added.At <= at {
			return added.Demand
		}
	}
	return k.Demand[task]
}

// truth is the share of a task's latest work that was served, and the amount that its record should show.
// An operator who corrects a record is taken to be right.
func (k *dayChecker) truth(task string) (fraction, amount float64) {
	h := k.historyOf(task)
	visits := slices.SortedFunc(slices.Values(h.visits), func(a, b visit) int { return cmp.Compare(a.at, b.at) })
	serveUntil := func(end float64) {
		for ; len(visits) > 0 && visits[0].at < end; visits = visits[1:] {
			fraction += visits[0].fraction
			amount += visits[0].fraction * k.demandAt(task, visits[0].at)
		}
	}
	for _, c := range h.changes {
		serveUntil(*c.Time)
		switch {
		case c.Type == contracts.AddTask:
			fraction, amount = 0, 0
		case c.Done == nil || *c.Done:
			fraction, amount = 1, *cmp.Or(c.Served, &amount)
		case near(fraction, 1):
			fraction = 0
			fallthrough
		default:
			amount = *cmp.Or(c.Served, new(0.0))
		}
	}
	serveUntil(never)
	return fraction, amount
}
