package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/training/history"
)

// Policy prints a trained policy, and its test results beside the baselines.
func Policy(w io.Writer, doc *contracts.Policy, asJSON bool) error {
	if asJSON {
		return output.PrintJSON(w, doc)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "rule: %s\n", doc.Rule)
	if l := doc.Lookahead; l != nil {
		fmt.Fprintf(table, "look-ahead: effort %d, risk %.3g, sure risk %.3g, finish weight %g, %d trips stored as the first plan\n",
			l.Effort, l.Risk, l.SureRisk, l.FinishWeight, len(l.FirstPlan))
	}
	for _, on := range doc.Training.Networks {
		if on.Test == nil {
			continue
		}
		if len(doc.Training.Networks) > 1 {
			fmt.Fprintf(table, "\n%s, fleet of %d", cmp.Or(on.Name, on.Fingerprint), on.Vehicles)
		}
		fmt.Fprintf(table, "\non %d unseen samples\tmean cost\tsd\tmean makespan\ttasks unserved\n", doc.Training.Parameters.TestSamples)
		for _, row := range append([]contracts.Baseline{{Policy: "trained", Score: on.Test.Score}}, on.Test.Baselines...) {
			fmt.Fprintf(table, "%s\t%.2f\t%.2f\t%.2f\t%.3g\n", row.Policy, row.MeanCost, row.CostSD, row.MeanMakespan, row.MeanUnserved)
		}
	}
	return table.Flush()
}

// Fit sums up a fit of demands to history, and lists the streets that changed most.
func Fit(w io.Writer, path string, stated *roads.Graph, fit *history.Fit) error {
	const shown = 5
	_, before := stated.Work()
	_, after := fit.Graph.Work()
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "fitted\t%s\nshifts\t%d\n", path, fit.Shifts)
	fmt.Fprintf(table, "observations\t%d, of which %d part served\n", fit.Observations, fit.Censored)
	fmt.Fprintf(table, "streets\t%d fitted, %d unobserved and left as stated\n", len(fit.Streets), fit.Unobserved)
	if b := fit.Weighbridge; b.Streets > 0 {
		fmt.Fprintf(table, "weighbridge\t%d more streets scaled by %.3f, from the loads of %d shifts\n", b.Streets, b.Factor, b.Shifts)
	}
	fmt.Fprintf(table, "total demand\t%.2f, stated as %.2f\n", after, before)
	fmt.Fprintf(table, "fingerprint\t%s\n", fit.Graph.Network().Fingerprint())
	if len(fit.Streets) > 0 {
		fmt.Fprintln(table, "\nlargest changes\tobservations\tstated mean\tsd\tfitted mean\tsd")
	}
	change := func(s history.Street) float64 { return math.Abs(s.Fitted.Mean - s.Stated.Mean) }
	streets := slices.SortedStableFunc(slices.Values(fit.Streets), func(a, b history.Street) int { return cmp.Compare(change(b), change(a)) })
	for _, s := range streets[:min(shown, len(streets))] {
		edge := &stated.Network().Edges[s.Edge]
		fmt.Fprintf(table, "%.40q\t%d\t%.5g\t%.5g\t%.5g\t%.5g\n",
			strings.TrimSpace(edge.ID+" "+edge.Name), s.Observations, s.Stated.Mean, s.Stated.SD, s.Fitted.Mean, s.Fitted.SD)
	}
	fmt.Fprintln(table)
	return table.Flush()
}
