package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
)

// Work says when each priority class of a shift was cleared, and which tasks were left unserved.
type Work struct {
	Classes  []contracts.Class    `json:"classes,omitempty"`
	Unserved []contracts.Unserved `json:"unserved,omitempty"`
}

// WorkOf takes the work from the dispatcher's view of a shift.
func WorkOf(s contracts.Shift) Work { return Work{Classes: s.Classes, Unserved: s.Unserved} }

// Print writes the heading and a line per class and per reason, or nothing for a shift
// without priorities that did all its work.
func (d Work) Print(w io.Writer, heading string) {
	if lines := append(d.classLines(), d.unservedLines()...); len(lines) > 0 {
		fmt.Fprintf(w, "%s%s\n", heading, strings.Join(lines, "\n"))
	}
}

func (d Work) classLines() (lines []string) {
	if len(d.Classes) == 1 && d.Classes[0].Priority == 0 {
		return nil
	}
	for _, c := range d.Classes {
		name, state := className(c.Priority), fmt.Sprintf("not cleared, %d left", c.Remaining)
		if c.Cleared != nil {
			state = fmt.Sprintf("cleared at %.2f", *c.Cleared)
		}
		lines = append(lines, fmt.Sprintf("%s: %s, %s.", name, taskCount(c.Tasks), state))
	}
	return lines
}

func className(priority int) string {
	if priority == 0 {
		return "No priority"
	}
	return fmt.Sprint("Priority ", priority)
}

func (d Work) unservedLines() (lines []string) {
	tasks := map[contracts.Reason][]string{}
	for _, u := range d.Unserved {
		tasks[u.Reason] = append(tasks[u.Reason], u.Task)
	}
	for _, reason := range slices.Sorted(maps.Keys(tasks)) {
		ids := tasks[reason]
		lines = append(lines, fmt.Sprintf("Unserved, %s: %s (%s).", strings.ReplaceAll(string(reason), "_", " "), taskCount(len(ids)), someIDs(ids)))
	}
	return lines
}

// someIDs quotes the first few, and counts the rest.
func someIDs(ids []string) string {
	const shown = 5
	var quoted []string
	for _, id := range ids[:min(len(ids), shown)] {
		quoted = append(quoted, fmt.Sprintf("%.40q", id))
	}
	list := strings.Join(quoted, ", ")
	if len(ids) > shown {
		list += fmt.Sprintf(" and %d more", len(ids)-shown)
	}
	return list
}

func taskCount(n int) string {
	if n == 1 {
		return "1 task"
	}
	return fmt.Sprint(n, " tasks")
}
