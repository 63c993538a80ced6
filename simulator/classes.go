package simulator

import (
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// ClassSummary is the means for one priority class. It is zero for a class that had no tasks.
type ClassSummary struct {
	Priority                uint8
	MeanTasks, MeanUnserved float64
	// MeanClear is when the last of its tasks that were done ended.
	MeanClear float64
}

// classesOf sums up the classes of one shift that have tasks.
func classesOf(s *dispatch.Shift) (classes []ClassSummary) {
	var all [dispatch.Classes]ClassSummary
	for t := range roads.Task(len(s.Graph().Jobs())) {
		task := s.Task(t)
		if task.Status == dispatch.NoTask {
			continue
		}
		c := &all[task.Class()]
		c.Priority, c.MeanTasks, c.MeanClear = task.Priority, c.MeanTasks+1, max(c.MeanClear, task.Ended)
		if task.Unfinished() {
			c.MeanUnserved++
		}
	}
	for _, c := range all {
		if c.MeanTasks > 0 {
			classes = append(classes, c)
		}
	}
	return classes
}

// meanClasses averages the shifts' classes. A class that an incident adds need not be in every shift.
func meanClasses(shifts [][]ClassSummary) (mean [dispatch.Classes]ClassSummary) {
	var shiftsWith [dispatch.Classes]float64
	for _, classes := range shifts {
		for _, c := range classes {
			i := (&dispatch.TaskState{Priority: c.Priority}).Class()
			m := mean[i]
			mean[i] = ClassSummary{c.Priority, m.MeanTasks + c.MeanTasks, m.MeanUnserved + c.MeanUnserved, m.MeanClear + c.MeanClear}
			shiftsWith[i]++
		}
	}
	for i, m := range mean {
		n := max(shiftsWith[i], 1)
		mean[i] = ClassSummary{m.Priority, m.MeanTasks / n, m.MeanUnserved / n, m.MeanClear / n}
	}
	return mean
}
