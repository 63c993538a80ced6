package report

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/contracts"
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
	FirstSample  Work    `json:"first_sample"`
}

// Print writes the evaluation as a table or as JSON.
func (e Evaluation) Print(w io.Writer, asJSON bool) error {
	if asJSON {
		return output.PrintJSON(w, e)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "network\t%s\nvehicles\t%d\n", output.Cell(e.Network), e.Vehicles)
	fmt.Fprintf(table, "policy\t%s (collaboration %s, estimate %s)\n", output.Cell(e.Policy), e.Collaboration, e.Estimate)
	fmt.Fprintf(table, "samples\t%d (seed %d)\nmean cost\t%.2f (sd %.2f)\n", e.Samples, e.Seed, e.MeanCost, e.CostSD)
	fmt.Fprintf(table, "mean makespan\t%.2f\nmean route failures\t%.2f\n", e.MeanMakespan, e.MeanRouteFailures)
	if e.MeanUnserved > 0 {
		fmt.Fprintf(table, "mean tasks unserved\t%.3g (the cost leaves them out)\n", e.MeanUnserved)
	}
	if e.Overran > 0 {
		fmt.Fprintf(table, "shifts that ran over\t%.1f%% (by %.2f on average)\n", 100*e.Overran, e.MeanOvertime/e.Overran)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	e.FirstSample.Print(w, "\nIn the first sample:\n")
	return nil
}
