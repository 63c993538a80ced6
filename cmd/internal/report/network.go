// Package report prints the commands' results and progress, as text for people or JSON for programs.
package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/roads/legal"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

type networkSummary struct {
	Name        string   `json:"name"`
	Nodes       int      `json:"nodes"`
	Edges       int      `json:"edges"`
	OneWayEdges int      `json:"one_way_edges"`
	Tasks       int      `json:"tasks"`
	TotalDemand float64  `json:"total_demand"`
	Capacity    float64  `json:"capacity"`
	Vehicles    int      `json:"vehicles"`
	Depot       string   `json:"depot"`
	RefillSites int      `json:"refill_sites"`
	Fingerprint string   `json:"fingerprint"`
	Format      string   `json:"format"`
	CostUnit    string   `json:"cost_unit,omitempty"`
	ShiftLength float64  `json:"shift_length,omitempty"`
	FinalUnload bool     `json:"final_unload,omitempty"`
	Guessed     []string `json:"guessed"`
	Skipped     []string `json:"skipped"`
	// Warnings are the notes that need the user's action.
	Warnings []string `json:"warnings"`
	// Unreachable and NoWayBack are the ids of required streets.
	Unreachable []string   `json:"unreachable"`
	NoWayBack   []string   `json:"no_way_back"`
	Districts   []district `json:"districts,omitempty"`
	restrictions
}

// Network describes a network and how it was read.
func Network(w io.Writer, read *importer.Result, g *roads.Graph, asJSON bool) error {
	doc := g.Network()
	s := networkSummary{
		Name: doc.Name, Nodes: g.Nodes(), Edges: g.Edges(), Capacity: doc.Capacity, Depot: doc.Depot,
		Vehicles: len(wire.DefaultFleet(g, 0)), RefillSites: len(g.Sites()), Fingerprint: doc.Fingerprint(),
		Format: read.Format, CostUnit: doc.CostUnit, ShiftLength: doc.ShiftLength, FinalUnload: doc.FinalUnload,
		// Programs get an empty list rather than null.
		Guessed: append([]string{}, read.Guessed...), Skipped: append([]string{}, read.Skipped...), Warnings: append([]string{}, read.Warnings...),
		Unreachable: append([]string{}, read.Unreachable...), NoWayBack: append([]string{}, read.NoWayBack...),
	}
	s.restrictions, s.Districts = restrictionsOf(g), districtsOf(g)
	s.Tasks, s.TotalDemand = g.Work()
	for i := range doc.Edges {
		if doc.Edges[i].OneWay {
			s.OneWayEdges++
		}
	}
	if asJSON {
		return output.PrintJSON(w, s)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "name\t%s\nnodes\t%d\nedges\t%d (%d one-way)\n", output.Cell(s.Name), s.Nodes, s.Edges, s.OneWayEdges)
	fmt.Fprintf(table, "tasks\t%d\ntotal demand\t%.10g\ncapacity\t%.10g\nvehicles\t%d\n", s.Tasks, s.TotalDemand, s.Capacity, s.Vehicles)
	fmt.Fprintf(table, "depot\t%s\nrefill sites\t%d\nfingerprint\t%s\n", output.Cell(s.Depot), s.RefillSites, s.Fingerprint)
	fmt.Fprintf(table, "format\t%s\n", s.Format)
	if s.CostUnit != "" {
		fmt.Fprintf(table, "cost unit\t%s\n", output.Cell(s.CostUnit))
	}
	if s.ShiftLength > 0 {
		fmt.Fprintf(table, "shift length\t%.10g\n", s.ShiftLength)
	}
	if s.FinalUnload {
		fmt.Fprint(table, "final unload\tyes\n")
	}
	s.printCounts(table)
	printDistricts(table, s.Districts)
	if err := table.Flush(); err != nil {
		return err
	}
	for _, list := range noteLists(read, s.Blocked) {
		if _, err := fmt.Fprintf(w, "\n%s:\n- %s\n", list.Heading, strings.Join(list.Notes, "\n- ")); err != nil {
			return err
		}
	}
	return nil
}

type noteList struct {
	Heading string
	Notes   []string
}

// noteLists puts what needs the user's action before the routine notes, and has no empty list.
func noteLists(read *importer.Result, blocked []legal.Blocked) []noteList {
	routine := slices.DeleteFunc(slices.Clone(read.Notes), func(note string) bool { return slices.Contains(read.Warnings, note) })
	return slices.DeleteFunc([]noteList{
		{"Needs your attention", read.Warnings},
		{"Bans and limits rule out " + taskCount(len(blocked)), blockedLines(blocked)},
		{"Routine notes", routine},
	}, func(list noteList) bool { return len(list.Notes) == 0 })
}
