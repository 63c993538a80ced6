package wire

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Terms translates a shift's hours and work. nil is a shift without a clock, on the whole network.
func Terms(g *roads.Graph, t *contracts.ShiftTerms) (dispatch.Terms, error) {
	if t == nil {
		return dispatch.Terms{}, nil
	}
	if err := t.Validate(); err != nil {
		return dispatch.Terms{}, err
	}
	out := dispatch.Terms{Clock: t.StartsAt != nil, Confidence: t.Confidence}
	seconds, isTime := g.Network().SecondsPerCost()
	if out.Clock && !isTime {
		return out, contracts.Invalid("starts_at", fmt.Sprintf(
			`needs costs that are times, and the network's are in %.40s. Import its streets with --drive-speed, or if its costs are times give it a cost_unit of "s", "min" or "h"`,
			cmp.Or(g.Network().CostUnit, "no stated unit")))
	}
	if t.EndsAt != nil {
		out.EndsAt = t.EndsAt.Sub(*t.StartsAt).Seconds() / seconds
	}
	if len(t.Districts)+len(t.Tasks) == 0 && t.CarryOverFrom == "" {
		return out, nil
	}
	var err error
	out.Work, err = work(g, t)
	return out, err
}

// work lists the chosen tasks. One that is both chosen and carried over has the larger of the two demands.
func work(g *roads.Graph, t *contracts.ShiftTerms) ([]dispatch.Work, error) {
	chosen, err := inDistricts(g, t.Districts)
	if err != nil {
		return nil, err
	}
	for i, id := range t.Tasks {
		task, ok := g.FindTask(id)
		if !ok {
			return nil, contracts.Invalid(fmt.Sprintf("tasks[%d]", i), fmt.Sprintf("%.80q is not a task of the network", id))
		}
		chosen = append(chosen, task)
	}
	byTask := map[roads.Task]dispatch.Work{}
	for _, task := range chosen {
		spec := &g.Jobs()[task]
		byTask[task] = dispatch.Work{Task: task, Priority: uint8(spec.Priority), Demand: spec.Demand, DemandSD: spec.DemandSD}
	}
	for _, carried := range t.CarriedOver {
		task, ok := g.FindTask(carried.Task)
		if !ok {
			return nil, contracts.Invalid("carry_over_from", fmt.Sprintf("%q left %.80q, which is not a task of this network", t.CarryOverFrom, carried.Task))
		}
		w, alsoChosen := byTask[task]
		if !alsoChosen || carried.Demand > w.Demand {
			w = dispatch.Work{Task: task, Priority: uint8(carried.Priority), Demand: carried.Demand, DemandSD: carried.DemandSD}
		}
		w.CarriedOver = true
		byTask[task] = w
	}
	list := make([]dispatch.Work, 0, len(byTask))
	for _, task := range slices.Sorted(maps.Keys(byTask)) {
		list = append(list, byTask[task])
	}
	return list, nil
}

func inDistricts(g *roads.Graph, districts []string) ([]roads.Task, error) {
	byDistrict := map[string][]roads.Task{}
	for t, spec := range g.Jobs() {
		if district := g.Network().Edges[spec.Arcs[0].Edge()].District; spec.Required && district != "" {
			byDistrict[district] = append(byDistrict[district], roads.Task(t))
		}
	}
	var tasks []roads.Task
	for i, district := range districts {
		if byDistrict[district] == nil {
			known := "It has none: import it with --districts, or with a district field"
			if len(byDistrict) > 0 {
				known = fmt.Sprintf("It has %.300s", strings.Join(slices.Sorted(maps.Keys(byDistrict)), ", "))
			}
			return nil, contracts.Invalid(fmt.Sprintf("districts[%d]", i), fmt.Sprintf("%.80q is not a district with work in the network. %s", district, known))
		}
		tasks = append(tasks, byDistrict[district]...)
	}
	return tasks, nil
}

// Undone lists a shift's unfinished tasks, for another shift to carry over.
func Undone(s *dispatch.Shift) []contracts.CarriedTask {
	var list []contracts.CarriedTask
	for t := range roads.Task(len(s.Graph().Jobs())) {
		if task := s.Task(t); task.Unfinished() {
			list = append(list, contracts.CarriedTask{
				Task: s.Graph().TaskID(t), Priority: int(task.Priority), Demand: task.Remaining, DemandSD: min(task.DemandSD, task.Remaining),
			})
		}
	}
	return list
}
