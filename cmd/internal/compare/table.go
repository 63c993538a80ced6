package compare

import (
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
)

// table is the figures as the page and the terminal show them.
type table struct {
	Headings []string
	Rows     []row
}

type row struct {
	Measure string
	Cells   []cell
}

type cell struct {
	Mean, Range, Change string
	// Tone is "better" or "worse" where the change is beyond chance.
	Tone string
}

func plain(x float64, unit string) string {
	return strings.TrimSpace(humanize.FormatFloat("#,###.#", x) + " " + unit)
}

func (c *Comparison) table() table {
	t := table{Headings: []string{"Today's rounds", "The policy"}}
	sides := []*Side{&c.Rounds, &c.Dispatched}
	if c.Fewer != nil {
		t.Headings, sides = append(t.Headings, "One vehicle fewer"), append(sides, c.Fewer)
	}
	t.Headings, sides = append(t.Headings, "One vehicle more"), append(sides, &c.More)
	add := func(measure string, write func(float64) string, figure func(*Side) *Figure) {
		if figure(&c.Rounds) == nil {
			return
		}
		r := row{Measure: measure}
		for _, side := range sides {
			r.Cells = append(r.Cells, cellOf(figure(side), write))
		}
		t.Rows = append(t.Rows, r)
	}
	count := func(x float64) string { return strings.TrimSuffix(plain(x, ""), ".0") }
	total := "Hours, all vehicles"
	if c.Unit != hours {
		total = "Cost, all vehicles"
	}
	add(total, c.amount, func(s *Side) *Figure { return &s.Time })
	add("Distance", func(x float64) string { return plain(x, "km") }, func(s *Side) *Figure { return s.Kilometres })
	add("Last vehicle back after", c.amount, func(s *Side) *Figure { return &s.Finish })
	add("First priority clear after", c.amount, func(s *Side) *Figure { return s.FirstClear })
	add("Overtime, all vehicles", c.amount, func(s *Side) *Figure { return &s.Overtime })
	add("Street pieces missed", count, func(s *Side) *Figure { return &s.Missed })
	add("Loads tipped or taken on", count, func(s *Side) *Figure { return &s.Tips })
	add("Vehicles that go out", count, func(s *Side) *Figure { return &s.Used })
	return t
}

func cellOf(f *Figure, write func(float64) string) cell {
	c := cell{Mean: write(f.Mean)}
	if low, high := write(f.Low), write(f.High); low != high {
		c.Range = low + " to " + high
	}
	if f.Change == nil || write(math.Abs(f.Change.Mean)+f.Change.Margin) == write(0) {
		return c
	}
	sign := "+"
	if f.Change.Mean < 0 {
		sign = "−"
	}
	c.Change = sign + write(math.Abs(f.Change.Mean)) + " ± " + write(f.Change.Margin)
	if f.Change.lower() {
		c.Tone = "better"
	} else if f.Change.higher() {
		c.Tone = "worse"
	}
	return c
}

// Print writes the verdict and the means.
func (c *Comparison) Print(w io.Writer) error {
	var text strings.Builder
	t, columns := c.table(), tabwriter.NewWriter(&text, 0, 0, 3, ' ', 0)
	lines := []string{"\t" + strings.Join(t.Headings, "\t")}
	for _, r := range t.Rows {
		line := r.Measure
		for _, figure := range r.Cells {
			line += "\t" + figure.Mean
		}
		lines = append(lines, line)
	}
	if _, err := io.WriteString(columns, strings.Join(lines, "\n")+"\n"); err != nil {
		return err
	}
	if err := columns.Flush(); err != nil {
		return err
	}
	for _, note := range c.Notes {
		text.WriteString("\nnote: " + note)
	}
	_, err := fmt.Fprintf(w, "%s\n%s\n\n%s\n", c.Headline, strings.Join(c.Findings, "\n"), text.String())
	return err
}
