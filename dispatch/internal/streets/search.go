// Package streets finds whole streets by name. A network knows only edges, from junction to junction, and a
// map may have dozens of them for one street.
package streets

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// shortForms spells out the abbreviations of English addresses. "St" is Saint too, which does no harm, as
// names and queries are changed alike.
var shortForms = map[string]string{
	"st": "street", "rd": "road", "ave": "avenue", "av": "avenue", "ln": "lane", "dr": "drive", "ct": "court", "pl": "place",
	"sq": "square", "blvd": "boulevard", "ter": "terrace", "cres": "crescent", "hwy": "highway", "pkwy": "parkway",
}

// words splits a name, and drops its case, accents and punctuation.
func words(name string) []string {
	plain := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) || r == '\'' || r == '’' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(name))
	return strings.FieldsFunc(plain, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsPunct(r) })
}

// key is the same for all the ways of writing one name.
func key(name string) string {
	list := words(name)
	for i, word := range list {
		list[i] = cmp.Or(shortForms[word], word)
	}
	return strings.Join(list, " ")
}

// index is a network's edges by the key of their name.
type index struct {
	g     *roads.Graph
	keys  []string
	edges map[string][]roads.Edge
}

func newIndex(g *roads.Graph) *index {
	x, known := &index{g: g, keys: make([]string, g.Edges()), edges: map[string][]roads.Edge{}}, map[string]string{"": ""}
	for e := range roads.Edge(g.Edges()) {
		name := x.name(e)
		if _, seen := known[name]; !seen {
			known[name] = key(name)
		}
		if x.keys[e] = known[name]; x.keys[e] != "" {
			x.edges[x.keys[e]] = append(x.edges[x.keys[e]], e)
		}
	}
	return x
}

func (x *index) name(e roads.Edge) string { return x.g.Network().Edges[e].Name }

// matching lists the keys that contain every word of a query: its own first, then those that begin with it.
func (x *index) matching(query string) []string {
	parts, whole := words(query), key(query)
	found := slices.DeleteFunc(slices.Sorted(maps.Keys(x.edges)), func(k string) bool {
		return slices.ContainsFunc(parts, func(part string) bool {
			return !strings.Contains(k, part) && !strings.Contains(k, cmp.Or(shortForms[part], part))
		})
	})
	rank := func(k string) int {
		switch {
		case k == whole:
			return 0
		case strings.HasPrefix(k, whole):
			return 1
		}
		return 2
	}
	slices.SortStableFunc(found, func(a, b string) int { return rank(a) - rank(b) })
	return found
}

// Search lists up to limit streets whose names contain every word of a query.
func Search(g *roads.Graph, query string, limit int) []contracts.Street {
	x, found := newIndex(g), []contracts.Street{}
	for _, k := range x.matching(query) {
		for _, s := range x.group(x.edges[k]) {
			if len(found) == limit {
				return found
			}
			found = append(found, x.describe(s))
		}
	}
	return found
}

// Describe returns the street that a stretch is part of, with the stretch's edges in place of its own.
func Describe(g *roads.Graph, stretch *contracts.Stretch) (contracts.Street, error) {
	edges, err := Edges(g, stretch)
	if err != nil {
		return contracts.Street{}, err
	}
	x := newIndex(g)
	s, err := x.find("", g.EdgeID(edges[0]))
	if err != nil {
		return contracts.Street{}, err
	}
	s.edges = edges
	return x.describe(s), nil
}

// Edges lists the edges of a stretch. Its error is a *contracts.FieldError.
func Edges(g *roads.Graph, stretch *contracts.Stretch) ([]roads.Edge, error) {
	if err := stretch.Validate(); err != nil {
		return nil, err
	}
	if len(stretch.Edges) > 0 {
		return byID(g, stretch.Edges)
	}
	x := newIndex(g)
	s, err := x.find(stretch.Name, stretch.Near)
	if err != nil {
		return nil, err
	}
	if stretch.From == "" {
		return s.edges, nil
	}
	return x.stretch(s, stretch.From, stretch.To)
}

// IDs lists the ids of some edges.
func IDs(g *roads.Graph, edges []roads.Edge) []string {
	ids := make([]string, len(edges))
	for i, e := range edges {
		ids[i] = g.EdgeID(e)
	}
	return ids
}

// Tasks lists the tasks that some edges can have: one each, or one for each side.
func Tasks(g *roads.Graph, edges []roads.Edge) (tasks []roads.Task) {
	for _, e := range edges {
		tasks = append(tasks, g.TaskOf(e.Arc(false)), g.TaskOf(e.Arc(true)))
	}
	return slices.Compact(slices.DeleteFunc(tasks, func(t roads.Task) bool { return t == roads.None }))
}

func byID(g *roads.Graph, ids []string) (edges []roads.Edge, err error) {
	seen := map[roads.Edge]bool{}
	for _, id := range ids {
		e, found := g.FindEdge(id)
		if !found {
			return nil, contracts.Invalid("street.edges", fmt.Sprintf("%.80q is not an edge of the network", id))
		}
		if !seen[e] {
			seen[e], edges = true, append(edges, e)
		}
	}
	return edges, nil
}

// find returns the one street that has a name, or an edge, or both.
func (x *index) find(name, near string) (*street, error) {
	if near == "" {
		return x.named(name)
	}
	e, found := x.g.FindEdge(near)
	switch {
	case !found:
		return nil, contracts.Invalid("street.near", fmt.Sprintf("%.80q is not an edge of the network", near))
	case name != "" && key(name) != x.keys[e]:
		return nil, contracts.Invalid("street.near", fmt.Sprintf("%.80q is not an edge of %.80q", near, name))
	case x.keys[e] == "":
		return x.group([]roads.Edge{e})[0], nil
	}
	all := x.group(x.edges[x.keys[e]])
	return all[slices.IndexFunc(all, func(s *street) bool { return slices.Contains(s.edges, e) })], nil
}

func (x *index) named(name string) (*street, error) {
	const hints = 5
	all := x.group(x.edges[key(name)])
	if len(all) == 1 {
		return all[0], nil
	}
	var choices []string
	for _, s := range all[:min(len(all), hints)] {
		choice := x.g.EdgeID(s.edges[0])
		if crossing := x.describe(s).CrossStreets; len(crossing) > 0 {
			choice += " (off " + crossing[0] + ")"
		}
		choices = append(choices, choice)
	}
	if len(all) > 1 {
		return nil, contracts.Invalid("street.near", fmt.Sprintf(
			"is required, as %d streets are called %.80q: give an edge of the one you mean, such as %s", len(all), name, strings.Join(choices, " or ")))
	}
	cause, similar := fmt.Sprintf("%.80q is not a street of the network", name), x.matching(name)
	for _, k := range similar[:min(len(similar), hints)] {
		choices = append(choices, x.name(x.edges[k][0]))
	}
	if len(choices) > 0 {
		cause += ". It has " + strings.Join(choices, ", ")
	}
	return nil, contracts.Invalid("street.name", cause)
}

func (x *index) describe(s *street) contracts.Street {
	out := contracts.Street{Name: x.name(s.edges[0]), Edges: IDs(x.g, s.edges)}
	for _, c := range x.crossings(s) {
		out.CrossStreets = append(out.CrossStreets, c.name)
	}
	for _, e := range s.edges {
		if edge := &x.g.Network().Edges[e]; edge.Required && edge.District != "" && !slices.Contains(out.Districts, edge.District) {
			out.Districts = append(out.Districts, edge.District)
		}
	}
	return out
}
