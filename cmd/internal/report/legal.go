package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/roads/legal"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// restrictions is a network's turn rules and limits, and the work that they rule out.
type restrictions struct {
	BannedTurns int `json:"banned_turns"`
	// CostedTurns have a cost of their own, and TurnCosts are those of the rest.
	CostedTurns     int                  `json:"costed_turns"`
	TurnCosts       *contracts.TurnCosts `json:"turn_costs,omitempty"`
	DrivesOn        contracts.Side       `json:"drives_on,omitempty"`
	LimitedEdges    int                  `json:"limited_edges"`
	AccessOnlyEdges int                  `json:"access_only_edges"`
	SizedVehicles   int                  `json:"sized_vehicles"`
	Blocked         []legal.Blocked      `json:"blocked"`
}

func restrictionsOf(g *roads.Graph) restrictions {
	doc := g.Network()
	r := restrictions{TurnCosts: doc.TurnCosts, DrivesOn: doc.DrivesOn, Blocked: append([]legal.Blocked{}, legal.BlockedWork(g)...)}
	for i := range doc.Turns {
		if doc.Turns[i].Banned {
			r.BannedTurns++
		} else {
			r.CostedTurns++
		}
	}
	for i := range doc.Edges {
		if doc.Edges[i].Limits() != (contracts.Limits{}) {
			r.LimitedEdges++
		}
		if doc.Edges[i].ExceptForAccess != nil {
			r.AccessOnlyEdges++
		}
	}
	for _, v := range wire.DefaultFleet(g, 0) {
		if v.Size != (roads.Size{}) {
			r.SizedVehicles++
		}
	}
	return r
}

// printCounts writes rows of a table, and none for a network without rules.
func (r *restrictions) printCounts(table io.Writer) {
	if r.BannedTurns+r.CostedTurns > 0 {
		fmt.Fprintf(table, "turns\t%d banned, %d with a cost of their own\n", r.BannedTurns, r.CostedTurns)
	}
	if c := r.TurnCosts; c != nil {
		fmt.Fprintf(table, "turn costs\tnearside %.10g, offside %.10g, U-turn %.10g, driving on the %s\n", c.Nearside, c.Offside, c.UTurn, cmp.Or(r.DrivesOn, contracts.Right))
	}
	if r.LimitedEdges+r.AccessOnlyEdges > 0 {
		fmt.Fprintf(table, "size limits\t%d edges, and %d except for access\n", r.LimitedEdges, r.AccessOnlyEdges)
		if r.SizedVehicles == 0 {
			fmt.Fprint(table, "vehicle sizes\tnone, so the limits stop no vehicle (--fleet)\n")
		}
	}
}

// blockedLines has a line for each street name and cause.
func blockedLines(blocked []legal.Blocked) []string {
	const mostLines = 40
	type group struct{ name, detail string }
	tasks := map[group][]string{}
	for _, b := range blocked {
		tasks[group{b.Name, b.Detail}] = append(tasks[group{b.Name, b.Detail}], b.Task)
	}
	var lines []string
	for g, ids := range tasks {
		lines = append(lines, fmt.Sprintf("%s: %s (%s)", output.Cell(cmp.Or(g.name, "Unnamed")), g.detail, someIDs(ids)))
	}
	if slices.Sort(lines); len(lines) > mostLines {
		lines = append(lines[:mostLines], fmt.Sprintf("and %d more, which --json lists", len(lines)-mostLines))
	}
	return lines
}

// TurnChange says what banning or allowing a turn did.
func TurnChange(w io.Writer, fingerprint string, notes []string, asJSON bool) error {
	if asJSON {
		return output.PrintJSON(w, struct {
			Fingerprint string   `json:"fingerprint"`
			Notes       []string `json:"notes"`
		}{fingerprint, notes})
	}
	_, err := fmt.Fprintln(w, strings.Join(notes, "\n"))
	return err
}
