package legal

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// maxWays bounds the turns that one change may match, as each street given by name multiplies them.
const maxWays = 1000

// streets is the edges that an id or a name stands for.
type streets map[roads.Edge]bool

// findWays is the turns that a change is about.
func findWays(g *roads.Graph, c contracts.TurnChange) ([]way, error) {
	route, err := findRoute(g, c)
	if err != nil {
		return nil, err
	}
	via, known := g.FindNode(c.Via)
	if c.Via != "" && !known {
		return nil, contracts.Invalid("via", fmt.Sprintf("%.80q is not a junction of the network", c.Via))
	}
	var ways []way
	if c.Action == contracts.AllowTurn {
		ways = bannedWays(g, route)
	}
	elsewhere := func(w way) bool {
		return c.Via != "" && !slices.ContainsFunc(w[1:], func(a roads.Arc) bool { return g.From(a) == via })
	}
	if ways = slices.DeleteFunc(ways, elsewhere); len(ways) == 0 {
		all, err := drivableWays(g, route)
		if err != nil {
			return nil, err
		}
		if len(all) == 0 {
			return nil, noWay(g, c, route)
		}
		if ways = slices.DeleteFunc(slices.Clone(all), elsewhere); len(ways) == 0 {
			return nil, contracts.Invalid("via", fmt.Sprintf("no such turn is at %.80q. There are these:%s", c.Via, list(g, all)))
		}
		if c.Action == contracts.AllowTurn {
			return ways, nil // none is banned, so there is nothing to choose
		}
	}
	if len(ways) > 1 && !c.All {
		return nil, contracts.Invalid("from", fmt.Sprintf("%d turns match: give the ids of one as from, via and to, or ask for all:%s", len(ways), list(g, ways)))
	}
	return ways, nil
}

func list(g *roads.Graph, ways []way) string {
	lines := make([]string, len(ways))
	for i, w := range ways {
		lines[i] = w.describe(g)
	}
	return "\n  " + some(lines, "\n  ")
}

// findRoute looks up a change's streets, in the order driven.
func findRoute(g *roads.Graph, c contracts.TurnChange) ([]streets, error) {
	if len(c.Through) > contracts.MaxThrough {
		return nil, contracts.Invalid("through", fmt.Sprintf("%d streets is more than the limit of %d", len(c.Through), contracts.MaxThrough))
	}
	fields := slices.Concat([]string{"from"}, slices.Repeat([]string{"through"}, len(c.Through)), []string{"to"})
	var route []streets
	for i, given := range slices.Concat([]string{c.From}, c.Through, []string{c.To}) {
		found, err := findStreets(g, fields[i], given)
		if err != nil {
			return nil, err
		}
		route = append(route, found)
	}
	return route, nil
}

func fold(name string) string {
	return strings.ToLower(norm.NFC.String(strings.Join(strings.Fields(name), " ")))
}

func findStreets(g *roads.Graph, field, given string) (streets, error) {
	if e, ok := g.FindEdge(given); ok {
		return streets{e: true}, nil
	}
	want := fold(given)
	if want == "" {
		return nil, contracts.Invalid(field, "is required: give a street's id or name")
	}
	found := streets{}
	var alike []string
	for i := range g.Network().Edges {
		name := g.Network().Edges[i].Name
		if folded := fold(name); folded == want {
			found[roads.Edge(i)] = true
		} else if strings.Contains(folded, want) {
			alike = append(alike, fmt.Sprintf("%.80q", name))
		}
	}
	if len(found) > 0 {
		return found, nil
	}
	cause := fmt.Sprintf("%.80q is neither the id nor the name of a street", given)
	if slices.Sort(alike); len(alike) > 0 {
		cause += "; these names contain it: " + some(slices.Compact(alike), ", ")
	}
	return nil, contracts.Invalid(field, cause)
}

// bannedWays is the network's bans along a route. A route of two streets matches whatever lies between them.
func bannedWays(g *roads.Graph, route []streets) (ways []way) {
	for i := range g.Network().Turns {
		t := &g.Network().Turns[i]
		if from, _ := g.FindEdge(t.From); !t.Banned || !route[0][from] {
			continue
		}
		w := wayOf(g, t)
		matches := len(route) == 2 && route[1][w.last().Edge()] || slices.EqualFunc(w, route, func(a roads.Arc, s streets) bool { return s[a.Edge()] })
		if matches && !slices.ContainsFunc(ways, func(other way) bool { return slices.Equal(w, other) }) {
			ways = append(ways, w)
		}
	}
	// Ids leave no way to ask for a direct turn alone, so it comes before longer ways between the same two streets.
	direct := slices.DeleteFunc(slices.Clone(ways), func(w way) bool { return len(w) > 2 })
	if len(route[0]) == 1 && len(route[len(route)-1]) == 1 && len(direct) > 0 {
		return direct
	}
	return ways
}

// drivableWays is every way along a route that keeps to one-way streets.
func drivableWays(g *roads.Graph, route []streets) (ways []way, err error) {
	for n := range roads.Node(g.Nodes()) {
		for _, link := range g.Out(n) {
			if route[0][link.Arc.Edge()] {
				ways = append(ways, way{link.Arc})
			}
		}
	}
	for _, next := range route[1:] {
		var longer []way
		for _, w := range ways {
			for _, link := range g.Out(g.To(w.last())) {
				if next[link.Arc.Edge()] {
					longer = append(longer, append(slices.Clip(w), link.Arc))
				}
			}
			if len(longer) > maxWays {
				return nil, contracts.Invalid("from", fmt.Sprintf("more than %d turns match: give the streets by id", maxWays))
			}
		}
		ways = longer
	}
	return ways, nil
}

// noWay says what the first street does lead into.
func noWay(g *roads.Graph, c contracts.TurnChange, route []streets) error {
	var next []string
	for n := range roads.Node(g.Nodes()) {
		for _, in := range g.Out(n) {
			if !route[0][in.Arc.Edge()] {
				continue
			}
			for _, out := range g.Out(in.Node) {
				if e := &g.Network().Edges[out.Arc.Edge()]; !route[0][out.Arc.Edge()] {
					next = append(next, fmt.Sprintf("%.80q", cmp.Or(e.Name, e.ID)))
				}
			}
		}
	}
	slices.Sort(next)
	return contracts.Invalid("to", fmt.Sprintf("no vehicle can drive that way from %.80q to %.80q: the streets do not meet, or one is one-way. The first leads into %s",
		c.From, c.To, cmp.Or(some(slices.Compact(next), ", "), "no other street")))
}
