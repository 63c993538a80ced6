package complete

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Report is what the user should know about a completed network.
type Report struct {
	// Unreachable and NoWayBack are the ids of required streets that no vehicle can get to,
	// or get home from.
	Unreachable, NoWayBack []string
	// Notes is those, and the draft's guesses and skips, as sentences.
	Notes []string
	// Warnings is the first of Notes: those that the user should act on.
	Warnings []string
}

// report finds the work that no vehicle can do, and gathers the notes.
func (c *completer) report() *Report {
	n, index := c.Network, c.graph.Index
	starts, ends := []int{index[n.Depot]}, []int{index[n.Depot]}
	if len(n.Vehicles) > 0 {
		starts, ends = nil, nil
	}
	for _, v := range n.Vehicles {
		starts, ends = append(starts, index[cmp.Or(v.Start, n.Depot)]), append(ends, index[cmp.Or(v.End, v.Start, n.Depot)])
	}
	out, back := c.graph.From(starts...), c.graph.To(ends...)
	r := &Report{}
	for i := range n.Edges {
		// The ends of a two-way street reach each other, so checking one direction is enough.
		switch e := &n.Edges[i]; {
		case !e.Required:
		case out[index[e.From]] < 0:
			r.Unreachable = append(r.Unreachable, e.ID)
		case back[index[e.To]] < 0:
			r.NoWayBack = append(r.NoWayBack, e.ID)
		}
	}
	var sites []string
	for _, site := range n.RefillSites {
		if i := index[site.Node]; out[i] < 0 || back[i] < 0 {
			sites = append(sites, site.Node)
		}
	}
	r.Warnings = appendList(r.Warnings, "required streets that no vehicle can reach", r.Unreachable)
	r.Warnings = appendList(r.Warnings, "required streets with no way back", r.NoWayBack)
	r.Warnings = appendList(r.Warnings, "refill sites with no way there and back", sites)
	var routine []string
	sortOut := func(prefix string, notes []string) {
		for _, note := range notes {
			if slices.Contains(c.Warnings, note) {
				r.Warnings = append(r.Warnings, prefix+note)
			} else {
				routine = append(routine, prefix+note)
			}
		}
	}
	sortOut("", c.Guessed)
	sortOut("skipped: ", c.Skipped)
	r.Notes = slices.Concat(r.Warnings, routine)
	return r
}

// appendList adds a note with a count and examples, if there are any.
func appendList(notes []string, what string, ids []string) []string {
	const examples = 3
	if len(ids) > examples {
		return append(notes, fmt.Sprintf("%s: %d (%s, ...)", what, len(ids), strings.Join(ids[:examples], ", ")))
	} else if len(ids) > 0 {
		return append(notes, fmt.Sprintf("%s: %d (%s)", what, len(ids), strings.Join(ids, ", ")))
	}
	return notes
}
