// Package travel gives a planner the cost between any two places in a few nanoseconds, without holding
// every pair.
//
// A good plan almost only joins streets that are near each other, so those costs are exact: each place has
// a row of its nearest street beginnings, found when first asked for. Any other cost is estimated from the
// exact costs to and from a few landmarks. Every answer depends on the network and its closures alone, so
// replicas agree.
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

	// matrix, if set, holds every cost, and the rest is unused.
	matrix *roads.Matrix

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

// FromMatrix is a table that reads a matrix.
func FromMatrix(m *roads.Matrix) *Table { return &Table{Unit: m.Unit, matrix: m} }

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
	t.placeLandmarks()
	return t
}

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
func (t *Table) Dist(from, to roads.Place) int32 {
	if t.matrix != nil {
		return int32(t.matrix.Dist(from, to))
	}
	r := t.row(from)
	if d := r.find(to); d != absent {
		return d
	}
	if r.reach == Far {
		return Far
	}
	return max(t.landmarks.estimate(from, to), r.reach)
}

// Memory estimates the bytes that a table from New comes to hold.
func Memory(g *roads.Graph, places *roads.Places) int64 {
	rows := int64(min(places.Len(), 2*g.Edges()))
	return rows*int64(slotsFor(rowLength(g)))*entryBytes + int64(places.Len())*(8*maxLandmarks+48)
}
