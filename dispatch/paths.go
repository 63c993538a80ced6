package dispatch

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/internal/refill"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// routing holds a shift's paths, one set for each class of vehicle. Vehicles that fit the same
// streets are one class, unless bans make different ways into traps for them.
type routing struct {
	g        *roads.Graph
	closed   roads.Closures
	closures int
	// The first class is that of a vehicle which fits everywhere, and plain says that it meets no turn rules.
	classes []*paths
	plain   bool
	byKind  map[vehicleKind]*paths
}

// vehicleKind is all that a vehicle's class depends on.
type vehicleKind struct {
	size roads.Size
	end  roads.Node
}

// forVehicle is the paths of the class that a vehicle belongs to.
func (r *routing) forVehicle(v *Vehicle) *paths {
	if v.Size == (roads.Size{}) && r.plain {
		return r.classes[0]
	}
	return r.forKind(vehicleKind{v.Size, v.End})
}

func (r *routing) forKind(kind vehicleKind) *paths {
	if w := r.byKind[kind]; w != nil {
		return w
	}
	places := r.g.Places(kind.size).EndingAt(kind.end)
	i := slices.IndexFunc(r.classes, func(w *paths) bool { return w.places == places })
	if i < 0 {
		i, r.classes = len(r.classes), append(r.classes, newPaths(r, places))
	}
	r.byKind[kind] = r.classes[i]
	return r.classes[i]
}

func (r *routing) init(g *roads.Graph, closed roads.Closures) {
	*r = routing{g: g, closed: closed, byKind: map[vehicleKind]*paths{}}
	r.plain = r.forKind(vehicleKind{end: g.Depot()}).places.Plain()
}

// paths finds shortest legal paths for one class of vehicle: from the graph's table while that holds,
// and otherwise by searching. Both give the same.
type paths struct {
	*routing
	places *roads.Places
	table  *roads.Table
	bases  []*base
	goals  []roads.Site
	// outward is the search from the deciding vehicle. It is kept between calls, so that the path
	// to the chosen candidate needs no second search. scratch is for every other search.
	outward, scratch *roads.Search
	// outward is one of these two. A search from a refill site is the dearest, and the next trip
	// needs the same one, so it is cached apart from the last search from anywhere else.
	fromSite, fromStreet cachedSearch
	origin               roads.Place
}

type cachedSearch struct {
	search *roads.Search
	origin roads.Place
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

func newPaths(r *routing, places *roads.Places) *paths {
	w := &paths{
		routing: r, places: places, origin: roads.None, scratch: places.NewSearch(r.closed),
		fromSite: cachedSearch{places.NewSearch(r.closed), roads.None}, fromStreet: cachedSearch{places.NewSearch(r.closed), roads.None},
	}
	if places.Plain() {
		w.table = r.g.Table()
	}
	return w
}

func (w *paths) useTable() bool { return w.table != nil && w.closures == 0 }

func (w *paths) base(end roads.Node) *base {
	for _, b := range w.bases {
		if b.end == end {
			return b
		}
	}
	b := &base{end: end, home: w.places.NewField(w.closed, []roads.Site{{Node: end}})}
	b.site, b.back = w.places.NewField(w.closed, w.sites(b, false)), b.home
	if w.g.Network().FinalUnload {
		b.back = w.places.NewField(w.closed, w.sites(b, true))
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

func (w *paths) restart(from roads.Place) *roads.Search {
	k := &w.fromSite
	if math.IsInf(w.g.RefillCost(w.places.Junction(from)), 1) {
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

func (w *paths) distance(from, to roads.Place) float64 {
	if w.useTable() {
		return w.table.Dist(from)[to]
	}
	if w.origin != from {
		w.restart(from)
	}
	return w.outward.Reach(to)
}

// distanceToJunction is the cost of the shortest way to a junction, by whichever street.
func (w *paths) distanceToJunction(from roads.Place, to roads.Node) float64 {
	if w.places.Plain() {
		return w.distance(from, to)
	}
	search := w.restart(from)
	for at := search.Next(); at != roads.None; at = search.Next() {
		if w.places.Junction(at) == to {
			return search.Dist(at)
		}
	}
	return math.Inf(1)
}

// approach is the cost of the shortest way to begin serving an arc, or +Inf, and the place where
// serving it then leaves the vehicle.
func (w *paths) approach(from roads.Place, arc roads.Arc) (cost float64, end roads.Place) {
	begin := w.places.Begin(arc)
	if begin == roads.None {
		return math.Inf(1), w.places.End(arc)
	}
	if cost = w.distance(from, begin); w.useTable() {
		return cost, w.places.End(arc)
	}
	return cost, w.outward.End(arc)
}

// appendWay adds the shortest way between two places, which must exist.
func (w *paths) appendWay(steps []Step, from, to roads.Place) []Step {
	start := len(steps)
	if w.useTable() {
		via := w.table.Via(from)
		for ; to != from; to = w.g.From(via[to]) {
			steps = append(steps, Step{Arc: via[to], Refill: w.g.FreeSite(to)})
		}
	} else {
		w.distance(from, to)
		for arc, at := w.outward.Back(to); arc != roads.None; arc, at = w.outward.Back(at) {
			steps = append(steps, Step{Arc: arc, Refill: w.g.FreeSite(w.g.To(arc))})
		}
	}
	slices.Reverse(steps[start:])
	return steps
}

// toRefill is the paper's "cost to the depot". Where no site can be reached it is the
// cost of the way home, so that a terminal is always finite.
func (b *base) toRefill(n roads.Place) float64 {
	if d := b.site.Dist(n); !math.IsInf(d, 1) {
		return d
	}
	if d := b.home.Dist(n); !math.IsInf(d, 1) {
		return d
	}
	return 0
}
