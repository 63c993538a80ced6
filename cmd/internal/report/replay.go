package report

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator/replay"
)

// Comparison lists the first instructions in which a live replay differs from its recording.
func Comparison(w io.Writer, c *replay.Comparison) {
	const shown = 10
	fmt.Fprintf(w, "Sent %d entries of shift %s as %s.\n", c.Entries, c.Recording, c.Shift)
	if len(c.Differences) == 0 {
		fmt.Fprintf(w, "All %d instructions are as recorded.\n", c.Instructions)
		return
	}
	fmt.Fprintf(w, "Differences: %d. Later ones may follow from the first, as the events stay those recorded.\n", len(c.Differences))
	for _, d := range c.Differences[:min(shown, len(c.Differences))] {
		fmt.Fprintf(w, "\nEntry %d, %s:\n", d.Entry, d.Cause)
		if d.Refused != "" {
			fmt.Fprintf(w, "  refused: %s\n", d.Refused)
		} else {
			fmt.Fprintf(w, "  %s was told:    %s\n  %[1]s is now told: %[3]s\n", d.Vehicle, describeInstruction(d.Recorded), describeInstruction(d.Replayed))
		}
	}
	if len(c.Differences) > shown {
		fmt.Fprintf(w, "\nand %d more, which --json lists.\n", len(c.Differences)-shown)
	}
}

func describeInstruction(in *contracts.Instruction) string {
	if in == nil {
		return "nothing"
	}
	text := string(in.Action)
	if in.Task != "" {
		text += fmt.Sprintf(" %.40q", in.Task)
	}
	if len(in.Path) > 0 {
		text += " by"
	}
	for _, step := range in.Path {
		if text += fmt.Sprintf(" %.40q", step.Edge); step.Serve && in.Action == contracts.Refill {
			text += " (serving)"
		}
	}
	if n := len(in.Path); n > 0 {
		text += fmt.Sprintf(" to %.40q", in.Path[n-1].To)
	}
	return text
}

// whatIfResult is what --json prints.
type whatIfResult struct {
	Policy string `json:"policy"`
	*replay.Answer
}

// WhatIf prints what a recorded day would have cost under another policy, and what was assumed.
func WhatIf(w io.Writer, policy string, a *replay.Answer, asJSON bool) error {
	if asJSON {
		return output.PrintJSON(w, whatIfResult{policy, a})
	}
	recorded := strings.Join(a.RecordedPolicies, ", then ")
	fmt.Fprintf(w, "On shift %s, %s would have cost %.2f", a.Shift, policy, a.Cost)
	if a.Control.Cost > 0 {
		fmt.Fprintf(w, ": %+.1f%% against %s", 100*(a.Cost/a.Control.Cost-1), recorded)
	}
	fmt.Fprintf(w, ".\nGiven what the journal does not tell, it may be from %.2f to %.2f.\n\n", a.Range.Low, a.Range.High)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\tpolicy\tcost\tmakespan\troute failures\ttasks unserved")
	row := func(name, policy string, o replay.Outcome) {
		fmt.Fprintf(table, "%s\t%.40s\t%.2f\t%.2f\t%d\t%d\n", name, policy, o.Cost, o.Makespan, o.RouteFailures, o.Unserved)
	}
	row("recorded", recorded, a.Recorded)
	row("control", recorded, a.Control)
	row("what if", policy, a.Outcome)
	if err := table.Flush(); err != nil {
		return err
	}
	fmt.Fprintln(w, "\nThe last two are played on the day as rebuilt from the journal.")
	if a.Unserved != a.Control.Unserved {
		fmt.Fprintln(w, "They leave different amounts of work undone, which costs nothing.")
	}
	fmt.Fprintln(w, "\nAssumed:")
	for _, assumption := range a.Assumptions {
		fmt.Fprint(w, "- ", assumption.Text)
		if len(assumption.IDs) > 0 {
			fmt.Fprintf(w, " (%s)", someIDs(assumption.IDs))
		}
		fmt.Fprintln(w)
	}
	return nil
}
