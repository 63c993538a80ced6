package rounds

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// noWay stands in for an infinite distance, so that costs can still be added and compared.
const noWay = 1e12

// distances gives the legal drives of vehicles of one size. It searches only as far as it is asked, and remembers,
// as the rounds of a county are too many for a full table.
type distances struct {
	places *roads.Places
	search *roads.Search
	// column numbers, from 1, the places at which a task may begin.
	column  []int32
	columns int32
	// known is by place and then by column. An entry is the distance plus 1, or 0 where there has been no search.
	known  [][]*[pageSize]float32
	fields map[roads.Node]*roads.Field
	open   roads.Closures
}

const pageSize = 64

func newDistances(g *roads.Graph, places *roads.Places, tasks []roads.Task) *distances {
	d := &distances{
		places: places, open: make(roads.Closures, g.Edges()), column: make([]int32, places.Len()),
		known: make([][]*[pageSize]float32, places.Len()), fields: map[roads.Node]*roads.Field{},
	}
	d.search = places.NewSearch(d.open)
	for _, t := range tasks {
		for _, a := range g.Jobs()[t].Directions() {
			if begin := places.Begin(a); begin != roads.None && d.column[begin] == 0 {
				d.columns++
				d.column[begin] = d.columns
			}
		}
	}
	return d
}

// toArc is the drive from a place to the start of a task's arc.
func (d *distances) toArc(from roads.Place, a roads.Arc) float64 {
	to := d.places.Begin(a)
	if to == roads.None {
		return noWay
	}
	entry := d.entry(from, to)
	if *entry == 0 {
		d.search.Clear()
		d.search.Seed(from, 0)
		// Going further than was asked saves most of the later searches.
		far := math.Inf(1)
		for p := d.search.Next(); p != roads.None && d.search.Dist(p) <= far; p = d.search.Next() {
			if d.column[p] > 0 {
				*d.entry(from, p) = float32(d.search.Dist(p) + 1)
			}
			if p == to {
				far = 1.5 * d.search.Dist(p)
			}
		}
		if *entry == 0 {
			*entry = noWay
		}
	}
	return float64(*entry) - 1
}

func (d *distances) entry(from, to roads.Place) *float32 {
	if d.known[from] == nil {
		d.known[from] = make([]*[pageSize]float32, d.columns/pageSize+1)
	}
	page := &d.known[from][d.column[to]/pageSize]
	if *page == nil {
		*page = new([pageSize]float32)
	}
	return &(*page)[d.column[to]%pageSize]
}

// toJunction is the drive from a place to a junction, by any street.
func (d *distances) toJunction(from roads.Place, to roads.Node) float64 {
	if d.fields[to] == nil {
		d.fields[to] = d.places.NewField(d.open, []roads.Site{{Node: to}})
	}
	return min(d.fields[to].Dist(from), noWay)
}
