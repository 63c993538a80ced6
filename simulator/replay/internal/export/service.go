package export

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
	"github.com/arcfleet/arcfleet/simulator/replay/spreadsheet"
)

// Service writes a CSV row for each task.
func Service(w io.Writer, day *trace.Day) error {
	rows := [][]string{{
		"shift", "task", "street", "from", "to", "added", "status", "reason", "expected_demand", "served",
		"passes", "route_failures", "vehicles", "ended", "ended_at",
		"ended_local", "district", "carried_over", "estimated", "weighbridge", "corrections", "skips", "skipped_by", "skip_reasons",
		"vehicle_names",
	}}
	g, text := day.Graph, spreadsheet.Text
	for _, s := range day.Services {
		edge := &g.Network().Edges[g.Jobs()[s.Task].Arcs[0].Edge()]
		var vehicles, names, skippers, reasons []string
		for _, p := range s.Passes {
			if !p.Withdrawn {
				v := &day.Vehicles[p.Vehicle]
				vehicles, names = appendNew(vehicles, v.ID), appendNew(names, v.Name)
			}
		}
		for _, skip := range s.Skips {
			skippers, reasons = appendNew(skippers, day.Vehicles[skip.Vehicle].ID), appendNew(reasons, skip.Reason)
		}
		var served, ended string
		if s.Estimated || !s.Unweighed {
			served = amount(s.Served)
		}
		if !s.EndedAt.IsZero() {
			ended = amount(s.Ended)
		}
		rows = append(rows, []string{
			text(day.Shift), text(g.TaskID(s.Task)), text(edge.Name), text(edge.From), text(edge.To), strconv.FormatBool(s.Added),
			status(s), string(s.Reason), amount(s.Expected), served,
			strconv.Itoa(len(s.Passes)), strconv.Itoa(s.Failures), text(strings.Join(vehicles, " ")), ended, utc(s.EndedAt),
			local(day, s.EndedAt), text(edge.District), strconv.FormatBool(s.CarriedOver), strconv.FormatBool(s.Estimated), strconv.FormatBool(s.InWeighedLoads),
			strconv.Itoa(s.Corrections), strconv.Itoa(len(s.Skips)), text(strings.Join(skippers, " ")), text(strings.Join(reasons, "; ")),
			text(strings.Join(names, "; ")),
		})
	}
	return writeCSV(w, rows)
}

func appendNew(list []string, item string) []string {
	if item == "" || slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

func status(s *trace.Service) string {
	switch {
	case s.Status == contracts.TaskDone || s.Status == contracts.TaskCancelled:
		return string(s.Status)
	case s.Served > 0 || slices.ContainsFunc(s.Passes, func(p trace.Pass) bool { return !p.Withdrawn }):
		return "part_served"
	}
	return "not_served"
}
