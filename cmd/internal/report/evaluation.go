package report

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator"
)

// Evaluation is the result of evaluate, as --json prints it.
type Evaluation struct {
	Network           string                  `json:"network"`
	Policy            string                  `json:"policy"`
	Vehicles          int                     `json:"vehicles"`
	Collaboration     contracts.Collaboration `json:"collaboration"`
	Estimate          contracts.Estimate      `json:"estimate"`
	Samples           int                     `json:"samples"`
	Seed              uint64                  `json:"seed"`
	MeanCost          float64                 `json:"mean_cost"`
	CostSD            float64                 `json:"cost_sd"`
	MeanMakespan      float64                 `json:"mean_makespan"`
	MeanRouteFailures float64                 `json:"mean_route_failures"`
	MeanUnserved      float64                 `json:"mean_unserved"`
	// Overran is the share of shifts in which some vehicle drove on after its shift length.
	Overran      float64 `json:"overran"`
	MeanOvertime float64 `json:"mean_overtime"`
	OnTheWay     bool    `json:"on_the_way,omitempty"`
	// MeanServeCost measures the street served.
	MeanServeCost float64      `json:"mean_serve_cost"`
	Classes       []ClassMeans `json:"classes,omitempty"`
	// Forecast is a planner's, at the first decision of the first sample.
	Forecast    *contracts.Forecast `json:"forecast,omitempty"`
	FirstSample Work                `json:"first_sample"`
}

// ClassMeans says how soon a priority class was clear of all but its unserved tasks.
type ClassMeans struct {
	Priority     int     `json:"priority"`
	MeanClear    float64 `json:"mean_clear"`
	MeanUnserved float64 `json:"mean_unserved"`
}

// ClassesOf lists a summary's classes, in order.
func ClassesOf(s *simulator.Summary) (classes []ClassMeans) {
	for _, c := range s.Classes {
		if c.MeanTasks > 0 {
			classes = append(classes, ClassMeans{int(c.Priority), c.MeanClear, c.MeanUnserved})
		}
	}
	return classes
}

func (c ClassMeans) row() string {
	name, state := strings.ToLower(className(c.Priority)), fmt.Sprintf("%.2f", c.MeanClear)
	if c.MeanUnserved > 0 {
		state += fmt.Sprintf(" (but for %.4g unserved)", c.MeanUnserved)
	}
	if c.MeanUnserved > 0 && c.MeanClear == 0 {
		state = "never"
	}
	return fmt.Sprintf("mean time to clear %s\t%s\n", name, state)
}

// Print writes the evaluation as a table or as JSON.
func (e Evaluation) Print(w io.Writer, asJSON bool) error {
	if asJSON {
		return output.PrintJSON(w, e)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "network\t%s\nvehicles\t%d\n", output.Cell(e.Network), e.Vehicles)
	options := fmt.Sprintf("collaboration %s, estimate %s", e.Collaboration, e.Estimate)
	if e.OnTheWay {
		options += ", on the way"
	}
	fmt.Fprintf(table, "policy\t%s (%s)\n", output.Cell(e.Policy), options)
	fmt.Fprintf(table, "samples\t%d (seed %d)\nmean cost\t%.2f (sd %.2f)\n", e.Samples, e.Seed, e.MeanCost, e.CostSD)
	fmt.Fprintf(table, "mean makespan\t%.2f\nmean route failures\t%.2f\n", e.MeanMakespan, e.MeanRouteFailures)
	fmt.Fprintf(table, "mean street served\t%.2f (the cost of serving it)\n", e.MeanServeCost)
	for _, c := range e.Classes {
		if len(e.Classes) > 1 || c.Priority > 0 {
			fmt.Fprint(table, c.row())
		}
	}
	if e.MeanUnserved > 0 {
		fmt.Fprintf(table, "mean tasks unserved\t%.3g (the cost leaves them out)\n", e.MeanUnserved)
	}
	if e.Overran > 0 {
		fmt.Fprintf(table, "shifts that ran over\t%.1f%% (by %.2f on average)\n", 100*e.Overran, e.MeanOvertime/e.Overran)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	printForecast(w, e.Forecast)
	e.FirstSample.Print(w, "\nIn the first sample:\n")
	return nil
}
