package engine

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// topCandidates is how many candidates are shown in the explanation of a rule's decision.
const topCandidates = 5

// Why explains why an entry gave a vehicle its task. Journals do not store candidates' scores, which would
// take more space than everything else, so it repeats the decision on a copy of the shift. task chooses among
// those that the entry added to a route ahead, and may be empty for the first.
func (e *Engine) Why(ctx context.Context, id string, version uint64, vehicle, task string) (*contracts.Why, error) {
	h, err := e.header(ctx, id)
	if err != nil {
		return nil, err
	}
	found, err := e.Journal.Entries(ctx, id, version-1, 1)
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil, missing("entry", strconv.FormatUint(version, 10), "is beyond the journal's end")
	}
	given := tasksGiven(found[0], vehicle)
	if len(given) == 0 {
		return nil, missing("vehicle", vehicle, "was given no task in that entry")
	}
	if task = cmp.Or(task, given[0]); !slices.Contains(given, task) {
		return nil, missing("task", task, "was not given to the vehicle in that entry")
	}
	s, err := e.shiftBefore(ctx, h, version)
	if err != nil {
		return nil, err
	}
	why := &contracts.Why{Vehicle: vehicle, Task: task}
	return why, s.explain(found[0], why)
}

// tasksGiven lists the tasks that an entry gave a vehicle. With a route ahead, those are the ones added to it:
// the instruction names the next to be served, which the vehicle may have held for a while.
func tasksGiven(entry *contracts.Entry, vehicle string) []string {
	for _, v := range entry.Changes.Vehicles {
		if v.ID == vehicle && v.Horizon > 0 {
			return slices.DeleteFunc(slices.Clone(v.Ahead), func(task string) bool {
				return !slices.ContainsFunc(entry.Changes.Tasks, func(t contracts.TaskState) bool { return t.ID == task })
			})
		}
	}
	for _, in := range entry.Instructions {
		if in.Vehicle == vehicle && in.Action == contracts.Serve {
			return []string{in.Task}
		}
	}
	return nil
}

// shiftBefore rebuilds a copy of the shift as it was just before the given entry.
func (e *Engine) shiftBefore(ctx context.Context, h *store.Header, version uint64) (*shift, error) {
	g, err := e.graph(ctx, h.Fingerprint)
	if err != nil {
		return nil, err
	}
	s, err := newShift(h, g, &e.Catalogue.policies)
	if err != nil {
		return nil, err
	}
	return s, e.replayTo(ctx, s, version-1)
}

// explain fills in the reason for the entry's decision. It may apply the entry to the shift.
func (s *shift) explain(entry *contracts.Entry, why *contracts.Why) error {
	scp, doc := s.SCP(), s.policy.Document
	if v, known := s.FindVehicle(why.Vehicle); known {
		if arc := scp.Vehicle(v).Holds; arc != roads.None && scp.Graph().TaskID(scp.Graph().TaskOf(arc)) == why.Task &&
			!returnsToPool(entry, why.Vehicle, doc.Options) {
			why.Reason = contracts.Resuming
			return nil
		}
	}
	if slices.ContainsFunc(entry.Changes.Tasks, func(t contracts.TaskState) bool { return t.ID == why.Task && t.Pinned }) {
		why.Reason = contracts.ByPin
		return nil
	}
	if doc.Lookahead != nil {
		// The plan is read from the journal, so the planner need not run.
		err := s.applyEntry(entry)
		if v, known := s.FindVehicle(why.Vehicle); known && scp.Vehicle(v).ByRule {
			why.Reason, why.Rule = contracts.ByRule, doc.Rule
			return err
		}
		why.Reason, why.Trip = contracts.ByPlan, append(s.heldFrom(why.Vehicle, why.Task), plannedFor(s.Snapshot(), why.Vehicle)...)
		return err
	}
	r, err := rule.Parse(doc.Rule)
	if err != nil {
		return err
	}
	w := &scoreRecorder{Evaluator: rule.NewEvaluator(r), vehicle: why.Vehicle, task: why.Task}
	scp.SetPolicy(w, wire.Options(doc.Options))
	s.activePolicy = &compiled{}
	again := *entry
	if err := s.decide(&again, nil); err != nil || !slices.Contains(tasksGiven(&again, why.Vehicle), why.Task) {
		return conflict("entry", strconv.FormatUint(entry.Version, 10), "was decided by another release, which chose otherwise than this one does")
	}
	why.Reason, why.Rule, why.Candidates = contracts.ByRule, doc.Rule, w.best
	return nil
}

// returnsToPool reports whether the entry takes a vehicle's task from it before it is directed.
func returnsToPool(entry *contracts.Entry, vehicle string, o contracts.Options) bool {
	return entry.Event != nil && entry.Event.Vehicle == vehicle && entry.Event.Type == contracts.RouteFailure && wire.Options(o).FailureCollaboration
}

// heldFrom lists the tasks that a vehicle holds, in order, beginning with one of them.
func (s *shift) heldFrom(vehicle, first string) (trip []contracts.Pass) {
	index, _ := s.FindVehicle(vehicle)
	g, v := s.SCP().Graph(), s.SCP().Vehicle(index)
	if v.Horizon == 0 {
		return []contracts.Pass{{Task: first, Reversed: v.Holds != roads.None && v.Holds.Reversed()}}
	}
	for _, step := range v.Path {
		if task := g.TaskID(g.TaskOf(step.Arc)); step.Serve && (len(trip) > 0 || task == first) {
			trip = append(trip, contracts.Pass{Task: task, Reversed: step.Arc.Reversed()})
		}
	}
	return trip
}

// plannedFor lists the tasks that are planned to follow those that a vehicle holds.
func plannedFor(state contracts.Changes, vehicle string) (trip []contracts.Pass) {
	visits, next := map[string]contracts.Visit{}, ""
	for _, visit := range state.Plan {
		if visits[visit.Task] = visit; visit.First && visit.Vehicle == vehicle {
			next = visit.Task
		}
	}
	for visit, more := visits[next]; more; visit, more = visits[visit.Next] {
		delete(visits, visit.Task)
		trip = append(trip, contracts.Pass{Task: visit.Task, Reversed: visit.Reversed})
	}
	return trip
}

// scoreRecorder is a policy that decides as its rule does, and records the scores of one vehicle's best
// candidates. Of several decisions, it keeps the one that chose task.
type scoreRecorder struct {
	*rule.Evaluator
	vehicle, task string
	best          []contracts.Candidate
}

func (w *scoreRecorder) Choose(d *dispatch.Decision) roads.Arc {
	priority := w.Priorities(d)
	chosen := d.Lowest(priority)
	if d.Shift().Vehicle(d.Vehicle()).ID != w.vehicle {
		return chosen
	}
	if g := d.Shift().Graph(); len(w.best) > 0 && w.best[0].Task == w.task && (chosen == roads.None || g.TaskID(g.TaskOf(chosen)) != w.task) {
		return chosen
	}
	var rows []int
	for row := range d.Len() {
		if d.Eligible(row) {
			rows = append(rows, row)
		}
	}
	place := func(row int) int {
		switch {
		case d.Arc(row) == chosen:
			return 0
		case math.IsNaN(priority[row]):
			return 2
		}
		return 1
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Or(place(a)-place(b), cmp.Compare(priority[a], priority[b])) })
	w.best = nil
	for _, row := range rows[:min(len(rows), topCandidates)] {
		w.best = append(w.best, candidate(d, row, priority[row]))
	}
	return chosen
}

func candidate(d *dispatch.Decision, row int, priority float64) contracts.Candidate {
	finite := func(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
	g, arc := d.Shift().Graph(), d.Arc(row)
	c := contracts.Candidate{Task: g.TaskID(g.TaskOf(arc)), Reversed: arc.Reversed(), Terminals: map[string]float64{}}
	if finite(priority) {
		c.Priority = &priority
	}
	for t := range dispatch.Terminals {
		var value float64
		if t.PerCandidate() {
			value = d.Column(t)[row]
		} else {
			value = d.Scalar(t)
		}
		if finite(value) {
			c.Terminals[t.String()] = value
		}
	}
	return c
}
