package report

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/live"
)

// Simulated is what --json prints: the fleet's own figures, and the dispatcher's view.
type Simulated struct {
	Cost          float64          `json:"cost"`
	ServeCost     float64          `json:"serve_cost"`
	Makespan      float64          `json:"makespan"`
	RouteFailures int              `json:"route_failures"`
	Events        int              `json:"events"`
	Lapses        simulator.Lapses `json:"lapses,omitzero"`
	Shift         contracts.Shift  `json:"shift"`
	// Forecast is a planner's, at the first decision.
	Forecast *contracts.Forecast `json:"forecast,omitempty"`
}

// Shift prints a simulated fleet's totals beside the dispatcher's.
func Shift(w io.Writer, r live.Result, asJSON bool) error {
	o, shift := r.Outcome, r.Shift
	if asJSON {
		return output.PrintJSON(w, Simulated{o.Cost, o.ServeCost, o.Makespan, o.RouteFailures, o.Events, o.Lapses, shift, r.Forecast})
	}
	fmt.Fprintf(w, "%s\n\n", DescribeShift(r))
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	fmt.Fprintln(table, "\tfleet\tdispatcher's books")
	fmt.Fprintf(table, "total cost\t%.2f\t%.2f\n", o.Cost, shift.TotalCost)
	fmt.Fprintf(table, "route failures\t%d\t%d\n", o.RouteFailures, shift.RouteFailures)
	fmt.Fprintf(table, "makespan\t%.2f\t%.2f\n", o.Makespan, shift.Books.Time)
	if err := table.Flush(); err != nil {
		return err
	}
	printForecast(w, r.Forecast)
	WorkOf(shift).Print(w, "\n")
	return nil
}

// DescribeShift sums a simulated shift up in a sentence, and in another what imperfect drivers did.
func DescribeShift(r live.Result) string {
	text := fmt.Sprintf("Shift %s is %s: %d vehicles did %d of %d tasks, and sent %d events over NATS.",
		r.Shift.ID, r.Shift.Status, len(r.Solution.Routes), r.Shift.Tasks-r.Shift.TasksRemaining, r.Shift.Tasks, r.Outcome.Events)
	if l := r.Outcome.Lapses; l != (simulator.Lapses{}) {
		text += fmt.Sprintf("\nDrivers' skips: %d, unplanned breaks: %d, wrong turnings: %d, early tips: %d. Reports late: %d, repeated: %d.",
			l.Skips, l.Breaks, l.WrongTurns, l.EarlyTips, l.LateReports, l.RepeatedReports)
	}
	return text
}

// Throughput prints the rate and latency of a load run.
func Throughput(w io.Writer, t live.Throughput, asJSON bool) error {
	if asJSON {
		return output.PrintJSON(w, t)
	}
	_, err := fmt.Fprintf(w, "%d shifts finished, and %d are left unfinished.\n"+
		"%d events in %.1f s: %.0f events a second.\nFrom event to instruction: p50 %.2f ms, p99 %.2f ms.\n",
		t.Finished, t.Unfinished, t.Events, t.Seconds, t.PerSecond, t.P50*1e3, t.P99*1e3)
	return err
}
