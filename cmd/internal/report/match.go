package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"text/tabwriter"
	"time"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

type matched struct {
	Edges      []string      `json:"edges"`
	Metres     float64       `json:"metres"`
	Fixes      int           `json:"fixes"`
	Unusable   int           `json:"unusable_fixes"`
	OffMap     int           `json:"off_map_fixes"`
	MeanOffset float64       `json:"mean_offset"`
	Passes     []matchedPass `json:"passes"`
}

type matchedPass struct {
	Edge     string    `json:"edge"`
	From     string    `json:"from"`
	To       string    `json:"to"`
	Name     string    `json:"name,omitempty"`
	Entered  time.Time `json:"entered"`
	Left     time.Time `json:"left"`
	Metres   float64   `json:"metres"`
	WrongWay bool      `json:"wrong_way,omitempty"`
	Guessed  bool      `json:"guessed,omitempty"`
}

// Match prints the streets that a trace of so many fixes drove.
func Match(w io.Writer, g *roads.Graph, fixes int, m gps.Match, asJSON bool) error {
	tenths := func(x float64) float64 { return math.Round(10*x) / 10 }
	out := matched{Edges: []string{}, Passes: []matchedPass{}, Fixes: fixes, Unusable: fixes - m.Used, OffMap: m.OffMap, MeanOffset: tenths(m.MeanOffset)}
	for _, p := range m.Passes {
		edge := &g.Network().Edges[p.Arc.Edge()]
		out.Edges, out.Metres = append(out.Edges, edge.ID), tenths(out.Metres+p.To-p.From)
		out.Passes = append(out.Passes, matchedPass{
			edge.ID, g.NodeID(g.From(p.Arc)), g.NodeID(g.To(p.Arc)), edge.Name, p.Entered, p.Left, tenths(p.To - p.From), p.WrongWay, p.Guessed,
		})
	}
	if asJSON {
		return output.PrintJSON(w, out)
	}
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	fmt.Fprintln(table, "entered\tmetres\tstreet")
	for passes := out.Passes; len(passes) > 0; {
		first, metres := passes[0], 0.0
		for ; len(passes) > 0 && passes[0].label() == first.label(); passes = passes[1:] {
			metres += passes[0].Metres
		}
		fmt.Fprintf(table, "%s\t%.0f\t%s\n", first.Entered.Format(time.TimeOnly), metres, first.label())
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "\n%.1f km on %d streets. Of %d fixes, %d were unusable and %d off the map; the others lay %.1f m from their streets on average.\n",
		out.Metres/1000, len(out.Edges), fixes, out.Unusable, out.OffMap, out.MeanOffset)
	return err
}

func (p *matchedPass) label() string {
	label := cmp.Or(p.Name, p.Edge)
	if p.WrongWay {
		label += " (against the one-way)"
	}
	if p.Guessed {
		label += " (guessed, in a gap)"
	}
	return label
}
