package dispatch

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/internal/refill"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// paths finds shortest paths for one shift: from the graph's table while that holds,
// and by searching on a large network or while a street is closed. Both give the same.
type paths struct {
	g        *roads.Graph
	closed   roads.Closures
	closures int
	table    *roads.Table
	bases    []*base
	goals    []roads.Site
	// outward is the search from the deciding vehicle. It is kept between calls, so that the path
	// to the chosen candidate needs no second search. scratch is for every other search.
	outward, scratch *roads.Search
	// outward is one of these two. A search from a refill site is the dearest, and the next trip
	// needs the same one, so it is cached apart from the last search from anywhere else.
	fromSite, fromStreet cachedSearch
	origin               roads.Node
}

type cachedSearch struct {
	search *roads.Search
	origin roads.Node
}

// base is the distances that matter to the vehicles that end at one junction.
type base struct {
	end  roads.Node
	home *roads.Field
	// site leads to the best refill site from which there is a way home.
	site *roads.Field
	// back is how a loaded vehicle gets home: home itself, or with a final unload by
	// way of the site that is best for that.
	back *roads.Field
}

func newPaths(g *roads.Graph, closed roads.Closures) paths {
	return paths{
		g: g, closed: closed, table: g.Table(), origin: roads.None,
		fromSite: cachedSearch{roads.NewSearch(g, closed), roads.None}, fromStreet: cachedSearch{roads.NewSearch(g, closed), roads.None},
		scratch: roads.NewSearch(g, closed),
	}
}

func (w *paths) useTable() bool { return w.table != nil && w.closures == 0 }

func (w *paths) base(end roads.Node) *base {
	for _, b := range w.bases {
		if b.end == end {
			return b
		}
	}
	b := &base{end: end, home: roads.NewField(w.g, w.closed, []roads.Site{{Node: end}})}
	b.site, b.back = roads.NewField(w.g, w.closed, w.sites(b, false)), b.home
	if w.g.Network().FinalUnload {
		b.back = roads.NewField(w.g, w.closed, w.sites(b, true))
	}
	w.bases = append(w.bases, b)
	return b
}

// sites lists the refill sites that a base's vehicles may use.
func (w *paths) sites(b *base, thenHome bool) []roads.Site {
	w.goals = refill.Usable(w.goals[:0], w.g.Sites(), b.home.Dist, thenHome)
	return w.goals
}

// repair brings every distance up to date after a street has closed or reopened.
func (w *paths) repair(e roads.Edge) {
	w.origin, w.fromSite.origin, w.fromStreet.origin = roads.None, roads.None, roads.None
	for _, b := range w.bases {
		b.home.Repair(e)
		b.site.Repair(e)
		b.site.Aim(w.sites(b, false))
		if b.back != b.home {
			b.back.Repair(e)
			b.back.Aim(w.sites(b, true))
		}
	}
}

func (w *paths) restart(from roads.Node) *roads.Search {
	k := &w.fromSite
	if math.IsInf(w.g.RefillCost(from), 1) {
		k = &w.fromStreet
	}
	if k.origin != from {
		k.origin = from
		k.search.Clear()
		k.search.Seed(from, 0)
	}
	w.origin, w.outward = from, k.search
	w.outward.Rewind()
	return w.outward
}

func (w *paths) distance(from, to roads.Node) float64 {
	if w.useTable() {
		return w.table.Dist(from)[to]
	}
	if w.origin != from {
		w.restart(from)
	}
	return w.outward.Reach(to)
}

// appendWay adds the shortest way between two junctions, which must exist.
func (w *paths) appendWay(steps []Step, from, to roads.Node) []Step {
	start := len(steps)
	if w.useTable() {
		via := w.table.Via(from)
		for ; to != from; to = w.g.From(via[to]) {
			steps = append(steps, Step{Arc: via[to], Refill: w.g.FreeSite(to)})
		}
	} else {
		w.distance(from, to)
		for ; to != from; to = w.g.From(w.outward.Via(to)) {
			steps = append(steps, Step{Arc: w.outward.Via(to), Refill: w.g.FreeSite(to)})
		}
	}
	slices.Reverse(steps[start:])
	return steps
}

// toRefill is the paper's "cost to the depot". Where no site can be reached it is the
// cost of the way home, so that a terminal is always finite.
func (b *base) toRefill(n roads.Node) float64 {
	if d := b.site.Dist(n); !math.IsInf(d, 1) {
		return d
	}
	if d := b.home.Dist(n); !math.IsInf(d, 1) {
		return d
	}
	return 0
}
