// Package travel gives a planner the cost between any two places in a few nanoseconds, without holding
// every pair.
//
// A good plan almost only joins streets that are near each other, so those costs are exact: each place has
// a row of its nearest street beginnings, found when first asked for. In a town a row holds them all. In a
// county any other cost is estimated from the exact costs to and from a few landmarks. Every answer depends
// on the network and its closures alone, so replicas agree.
package travel

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Far is the cost between places that have no way between them. Real costs are cut off below it.
const Far = 1 << 28

// Table is the costs of travel for one class of vehicle, under one set of closures, in whole units.
// Goroutines may share it.
type Table struct {
	// Unit is the cost of one unit.
	Unit float64

	// square, if set, holds the cost between every two of the side places, and there are no rows.
	square []int32
	side   int
	// column, if set, numbers the places at which a street begins, and every row holds them all.
	column  []int32
	columns int

	g      *roads.Graph
	places *roads.Places
	closed roads.Closures
	// allOpen is the table without closures, whose rows are reused where no closure is near.
	allOpen     *Table
	closedEdges []roads.Edge
	rows        []atomic.Pointer[row] // by place
	rowLength   int
	searches    sync.Pool
	landmarks   landmarks
}

// New makes the table of a class with every street open. All such tables of a graph have the same unit.
func New(g *roads.Graph, places *roads.Places) *Table {
	return newTable(g, places, make(roads.Closures, g.Edges()), unit(g))
}

// Without is a table from New with some streets closed. The caller must not change closed afterwards.
func (t *Table) Without(closed roads.Closures) *Table {
	c := newTable(t.g, t.places, closed, t.Unit)
	c.allOpen = t
	for e := range closed {
		if closed[e] {
			c.closedEdges = append(c.closedEdges, roads.Edge(e))
		}
	}
	return c
}

func newTable(g *roads.Graph, places *roads.Places, closed roads.Closures, unit float64) *Table {
	t := &Table{Unit: unit, g: g, places: places, closed: closed, rows: make([]atomic.Pointer[row], places.Len()), rowLength: rowLength(g)}
	t.searches.New = func() any { return places.NewSearch(closed) }
	switch {
	case places.Len() <= maxSquareSide:
		t.fillSquare()
	case hasWholeRows(places):
		t.column, t.columns = numberBeginnings(places)
	default:
		t.placeLandmarks()
	}
	return t
}

// Exact reports whether no cost is an estimate.
func (t *Table) Exact() bool { return t.square != nil || t.column != nil }

// unit is about a sixty-fourth of a typical street, so that no single dear street coarsens it. It is a power
// of two, so whole costs stay whole unless streets cost hundreds.
func unit(g *roads.Graph) float64 {
	costs := make([]float64, 0, g.Edges()+1)
	for e := range roads.Edge(g.Edges()) {
		if g.Network().Edges[e].Cost > 0 {
			costs = append(costs, g.Cost(e))
		}
	}
	if len(costs) == 0 {
		return 1
	}
	slices.Sort(costs)
	_, exp := math.Frexp(costs[len(costs)/2])
	return math.Ldexp(1, exp-7)
}

// Units is a cost in whole units, or Far for +Inf.
func (t *Table) Units(cost float64) int32 {
	if math.IsInf(cost, 1) {
		return Far
	}
	return int32(min(cost/t.Unit+0.5, Far-1))
}

// Dist is the cost from a place to the Begin of an arc.
func (t *Table) Dist(from, to roads.Place) int32 { return t.Within(from, to, Far) }

// Within is Dist, but where that is sure to be at least a bound it may return any cost that is.
func (t *Table) Within(from, to roads.Place, bound float64) int32 {
	if t.square != nil {
		return t.square[int(from)*t.side+int(to)]
	}
	return t.fromRow(from, to, bound)
}

func (t *Table) fromRow(from, to roads.Place, bound float64) int32 {
	r := t.row(from)
	if t.column != nil {
		return r.whole[t.column[to]]
	}
	if d := r.find(to); d != absent {
		return d
	}
	if r.reach == Far || float64(r.reach) >= bound {
		return r.reach
	}
	return max(t.landmarks.estimate(from, to, 2*r.reach), r.reach)
}

// Once is Dist for a caller that will ask little else of the place, so that its row is not worth making.
// Most such pairs are a few streets apart, and a short search finds the same cost.
func (t *Table) Once(from, to roads.Place) int32 {
	if t.square != nil || t.rows[from].Load() != nil {
		return t.Dist(from, to)
	}
	search := t.searchFrom(from)
	defer t.searches.Put(search)
	for range t.rowLength / 2 {
		switch search.Next() {
		case roads.None:
			return Far
		case to:
			return t.Units(search.Dist(to))
		}
	}
	return t.Dist(from, to)
}

// searchFrom lends a search, which the caller puts back in t.searches.
func (t *Table) searchFrom(from roads.Place) *roads.Search {
	search, _ := t.searches.Get().(*roads.Search)
	search.Clear()
	search.Seed(from, 0)
	return search
}

// Memory estimates the bytes that a table from New comes to hold.
func Memory(g *roads.Graph, places *roads.Places) int64 {
	n, rows := int64(places.Len()), int64(min(places.Len(), 2*g.Edges()))
	switch {
	case n <= maxSquareSide:
		return 4 * n * n
	case hasWholeRows(places):
		_, columns := numberBeginnings(places)
		return rows*4*int64(columns) + 100*n
	}
	return rows*int64(slotsFor(rowLength(g)))*entryBytes + n*(8*maxLandmarks+100)
}
