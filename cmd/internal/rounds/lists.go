package rounds

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// tipWords are what a row says in place of a street where the crew tips or reloads.
var tipWords = []string{"tip", "unload", "dump", "refill", "reload", "landfill", "transferstation"}

// lister turns the rows of spreadsheets into lists of streets.
type lister struct {
	g      *roads.Graph
	named  func(name, from, to string) ([][]roads.Edge, error)
	inWork func(roads.Task) bool
}

// list gives one list for each round, and notes on the rows that were left out.
func (l *lister) list(entries []entry) (lists []list, notes []string, err error) {
	var faults, widened []string
	idle, lastTips, tipFirst := 0, 0, false
	for i, e := range entries {
		if i == 0 || key(e.round) != key(entries[i-1].round) {
			lists, tipFirst = append(lists, list{name: e.round}), false
		}
		places, err := l.find(e)
		if err != nil && e.from+e.to != "" {
			// A crew's "to the end" or "to no. 40" is no cross street. The rows around it will tell which part is meant.
			if whole, fault := l.find(entry{street: e.street}); fault == nil {
				widened = append(widened, fmt.Sprintf("line %d: %v", e.line, err))
				places, err = whole, nil
			}
		}
		switch {
		case err != nil && slices.Contains(tipWords, key(e.street)):
			tipFirst = true
		case err != nil:
			faults = append(faults, fmt.Sprintf("line %d: %v", e.line, err))
		case len(places) == 0:
			idle++
		default:
			last := &lists[len(lists)-1]
			last.streets, tipFirst = append(last.streets, street{tasks: slices.Concat(places...), places: places, tipFirst: tipFirst}), false
		}
		if tipFirst && (i+1 == len(entries) || key(e.round) != key(entries[i+1].round)) {
			lastTips++
		}
	}
	named := firstFew(faults)
	if 2*len(faults) > len(entries) {
		return nil, nil, fmt.Errorf("%d of its %d rows are not on this map: %s", len(faults), len(entries), named)
	}
	if len(faults) > 0 {
		notes = append(notes, fmt.Sprintf("Rows that are not on the map are left out of both sides (%d): %s.", len(faults), named))
	}
	if len(widened) > 0 {
		notes = append(notes, fmt.Sprintf("Rows whose stretch was not found are taken as the whole street (%d): %s.", len(widened), firstFew(widened)))
	}
	if idle > 0 {
		notes = append(notes, fmt.Sprintf("Rows whose street has no work in the network are left out of both sides (%d).", idle))
	}
	if lastTips > 0 && !l.g.Network().FinalUnload {
		notes = append(notes, fmt.Sprintf("A tip at the end of a round is left out of both sides (%d). Give --final-unload to count it.", lastTips))
	}
	return lists, notes, nil
}

// find gives the tasks that a row names, apart for each street that has its name.
func (l *lister) find(e entry) (places [][]roads.Task, err error) {
	var streets [][]roads.Edge
	if edge, ok := l.g.FindEdge(e.street); ok {
		streets = [][]roads.Edge{{edge}}
	} else if task, ok := l.g.FindTask(e.street); ok && l.inWork(task) {
		return [][]roads.Task{{task}}, nil
	} else if streets, err = l.named(e.street, e.from, e.to); err != nil {
		if fault, ok := errors.AsType[*contracts.FieldError](err); ok {
			err = errors.New(fault.Cause)
		}
		return nil, err
	}
	for _, edges := range streets {
		var tasks []roads.Task
		for _, edge := range edges {
			tasks = append(tasks, l.g.TaskOf(edge.Arc(false)), l.g.TaskOf(edge.Arc(true)))
		}
		tasks = slices.DeleteFunc(slices.Compact(tasks), func(t roads.Task) bool { return !l.inWork(t) })
		if len(tasks) > 0 {
			places = append(places, tasks)
		}
	}
	return places, nil
}

func firstFew(faults []string) string {
	const shown = 5
	if len(faults) > shown {
		return strings.Join(faults[:shown], "; ") + "; and others"
	}
	return strings.Join(faults, "; ")
}
