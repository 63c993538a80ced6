package report

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/arcfleet/arcfleet/simulator/replay/spreadsheet"
)

// JSON is the summary for programs.
func (s Summary) JSON() ([]byte, error) { return json.Marshal(s) }

// Print writes the set averages for a terminal.
func (s Summary) Print(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range s.Averages() {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	fmt.Fprintf(table, "\n%s\n", strings.Join(s.Notes(), "\n"))
	return table.Flush()
}

// Averages is the table of set averages, heading first.
func (s Summary) Averages() [][]string {
	rows := [][]string{{"set", "method", "instances", "runs", "cost", "makespan", "published", "vs published", "below best", "vs " + s.Reference, "win-draw-lose"}}
	for _, a := range s.Sets {
		belowBest, gap, record := "-", "-", "-"
		if a.BestPublished != nil {
			belowBest = fmt.Sprintf("%d of %d", a.BelowBest, a.Instances)
		}
		if a.Gap != nil {
			gap = fmt.Sprintf("%+.2f%% on %d", *a.Gap, a.Shared)
		}
		if a.Wins+a.Draws+a.Losses > 0 {
			record = fmt.Sprintf("%d-%d-%d", a.Wins, a.Draws, a.Losses)
			if a.TooFew > 0 {
				record += fmt.Sprintf(", %d untested", a.TooFew)
			}
		} else if a.TooFew > 0 {
			record = string(tooFew)
		}
		rows = append(rows, []string{
			a.Set, a.Method, strconv.Itoa(a.Instances), strconv.Itoa(a.Runs), fmt.Sprintf("%.2f", a.Cost), fmt.Sprintf("%.2f", a.Makespan),
			optional("%.2f", a.Published, "-"), optional("%+.2f%%", percentAbove(a.Cost, a.Published), "-"), belowBest, gap, record,
		})
	}
	return rows
}

// Notes says how to read the averages.
func (s Summary) Notes() []string {
	notes := []string{
		fmt.Sprintf("Each run is tested on %d unseen samples. A row's published average is over that row's instances.", s.Samples),
		fmt.Sprintf("Rows may cover different instances: \"vs %s\" uses only those that both methods have.", s.Reference),
		"\"below best\" counts the instances with a cost under the lowest published one, by any margin.",
	}
	for _, a := range s.Sets {
		if a.TooFew > 0 {
			notes = append(notes, "Some instances have too few runs for a rank-sum test at 0.05: four of each method are enough.")
			break
		}
	}
	if s.Generations > 0 || s.Population > 0 {
		notes = append(notes, "The generations or the population were set by hand, so these runs may not match the paper's method.")
	}
	return notes
}

func optional(format string, x *float64, absent string) string {
	if x == nil {
		return absent
	}
	return fmt.Sprintf(format, *x)
}

func decimal(x float64) string { return strconv.FormatFloat(x, 'f', 4, 64) }

func writeRuns(w io.Writer, s Study) error {
	rows := [][]string{{"instance", "method", "seed", "tasks", "vehicles", "samples", "mean_cost", "cost_sd", "mean_makespan", "seconds", "rule"}}
	for _, in := range s.Instances {
		for _, method := range s.Methods {
			for _, r := range in.Runs[method] {
				rule := ""
				if r.Policy != nil {
					rule = r.Policy.Rule
				}
				rows = append(rows, []string{
					spreadsheet.Text(in.Name), spreadsheet.Text(method), strconv.FormatUint(r.Seed, 10), strconv.Itoa(in.Tasks), strconv.Itoa(in.Vehicles), strconv.Itoa(s.Samples),
					decimal(r.Cost), decimal(r.CostSD), decimal(r.Makespan), decimal(r.Seconds), spreadsheet.Text(rule),
				})
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func writeCells(w io.Writer, s Summary) error {
	rows := [][]string{{
		"instance", "set", "method", "tasks", "vehicles", "runs", "mean_cost", "sd", "mean_makespan",
		"published_cost", "published_sd", "best_published_cost", "reference", "against_reference",
	}}
	for _, c := range s.Instances {
		rows = append(rows, []string{
			spreadsheet.Text(c.Instance), c.Set, spreadsheet.Text(c.Method), strconv.Itoa(c.Tasks), strconv.Itoa(c.Vehicles), strconv.Itoa(c.Runs),
			decimal(c.Cost), optional("%.4f", c.SD, ""), decimal(c.Makespan),
			optional("%.2f", c.Published, ""), optional("%.2f", c.PublishedSD, ""), optional("%.2f", c.BestPublished, ""),
			spreadsheet.Text(s.Reference), string(c.Verdict),
		})
	}
	return csv.NewWriter(w).WriteAll(rows)
}
