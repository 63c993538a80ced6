package legal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// shown is how many items a message lists.
const shown = 12

// Change returns a copy of a network with a turn banned or allowed, and sentences that say what changed
// and what follows from it. A change that is already made is no error. Errors are *contracts.FieldError.
func Change(g *roads.Graph, c contracts.TurnChange) (*roads.Graph, []string, error) {
	if c.Action != contracts.BanTurn && c.Action != contracts.AllowTurn {
		return nil, nil, contracts.Invalid("action", fmt.Sprintf("%.40q is neither %q nor %q", c.Action, contracts.BanTurn, contracts.AllowTurn))
	}
	ways, err := findWays(g, c)
	if err != nil {
		return nil, nil, err
	}
	doc := *g.Network()
	doc.Turns = slices.Clone(doc.Turns)
	apply := ban
	if c.Action == contracts.AllowTurn {
		apply = allow
	}
	var notes []string
	for _, w := range ways {
		notes = append(notes, apply(&doc, g, w)...)
	}
	changed, err := roads.New(&doc)
	if err != nil {
		return nil, nil, err
	}
	before, after := BlockedWork(g), BlockedWork(changed)
	notes = append(notes, noteDifference("Tasks that no vehicle can do any longer", after, before)...)
	return changed, append(notes, noteDifference("Tasks that can be done again", before, after)...), nil
}

func ban(doc *contracts.Network, g *roads.Graph, w way) []string {
	listed, banned := false, false
	for i := range doc.Turns {
		if t := &doc.Turns[i]; w.is(g, t) {
			// The turn keeps its cost, for when it is allowed again.
			listed, banned, t.Banned = true, banned || t.Banned, true
		}
	}
	if !listed {
		doc.Turns = append(doc.Turns, w.ban(g))
	}
	notes := []string{"Banned " + w.describe(g) + "."}
	if banned {
		notes[0] = "Already banned: " + w.describe(g) + "."
	}
	for _, a := range w[1:] {
		if g.FreeSite(g.From(a)) {
			notes = append(notes, fmt.Sprintf("The ban has no effect while junction %.80q is a refill site with no cost, which vehicles leave in any direction.", g.NodeID(g.From(a))))
		}
	}
	if len(w) == 2 && w[1] == w[0]^1 && len(g.Out(g.To(w[0]))) == 1 {
		notes = append(notes, "The ban has no effect, as a vehicle may always turn round at a dead end.")
	}
	return notes
}

func allow(doc *contracts.Network, g *roads.Graph, w way) []string {
	var kept []contracts.Turn
	note := "Not banned, so left as it is: "
	for _, t := range doc.Turns {
		if t.Banned && w.is(g, &t) {
			if t.Banned, note = false, "Allowed "; t.Cost == 0 || len(t.Through) > 0 {
				continue
			}
		}
		kept = append(kept, t)
	}
	doc.Turns = kept
	return []string{note + w.describe(g) + "."}
}

// noteDifference names the tasks that are in one list and not in another.
func noteDifference(lead string, in, notIn []Blocked) []string {
	known := map[string]bool{}
	for _, b := range notIn {
		known[b.Task] = true
	}
	var tasks []string
	for _, b := range in {
		if !known[b.Task] {
			tasks = append(tasks, label(b.Task, b.Name))
		}
	}
	if len(tasks) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s (%d): %s.", lead, len(tasks), some(tasks, ", "))}
}

func label(id, name string) string {
	if name == "" {
		return fmt.Sprintf("%.80q", id)
	}
	return fmt.Sprintf("%.80q (%.80s)", id, name)
}

func some(items []string, separator string) string {
	if len(items) > shown {
		items = append(items[:shown:shown], fmt.Sprintf("and %d more", len(items)-shown))
	}
	return strings.Join(items, separator)
}
