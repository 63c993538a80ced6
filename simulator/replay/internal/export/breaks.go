package export

import (
	"io"
	"strconv"

	"github.com/arcfleet/arcfleet/simulator/replay/internal/trace"
	"github.com/arcfleet/arcfleet/simulator/replay/spreadsheet"
)

// Breaks writes a CSV row for each break.
func Breaks(w io.Writer, day *trace.Day) error {
	rows := [][]string{{"shift", "vehicle", "node", "planned", "started", "ended", "length", "started_at", "ended_at", "started_local", "ended_local", "vehicle_name"}}
	text := spreadsheet.Text
	for _, v := range day.Vehicles {
		for _, leg := range v.Legs {
			b := leg.Break
			if b == nil {
				continue
			}
			var ended, length string
			if !b.EndedAt.IsZero() {
				ended, length = amount(b.End), amount(b.End-b.Start)
			}
			rows = append(rows, []string{
				text(day.Shift), text(v.ID), text(day.Graph.NodeID(leg.Node)), strconv.FormatBool(b.Planned), amount(b.Start), ended, length,
				utc(b.StartedAt), utc(b.EndedAt), local(day, b.StartedAt), local(day, b.EndedAt), text(v.Name),
			})
		}
	}
	return writeCSV(w, rows)
}
