package travel

import (
	"math/bits"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// row is the exact costs from one place to the nearest places at which a street begins. It is an open
// hash table, as Go's map takes several times the memory and the time.
type row struct {
	entries []entry
	shift   uint8
	// reach is the least that any other place can cost, or Far if no other can be reached.
	reach int32
	// whole, in a table of whole rows, stands in for all of the above. It is by column.
	whole []int32
}

type entry struct {
	to   roads.Place
	cost int32
}

const (
	entryBytes = 8
	absent     = -1
)

// rowLength is how many places a row holds, unless it is whole. It is fewer on a larger network.
func rowLength(g *roads.Graph) int {
	if g.Edges() <= 1<<12 {
		return 1 << 8
	}
	return 1 << 7
}

// slotsFor leaves at least half of a row's slots empty, so that a failed lookup ends soon.
func slotsFor(entries int) int { return 1 << bits.Len(uint(max(2*entries-1, 1))) }

func (r *row) slot(to roads.Place) int {
	for i := int(uint32(to) * 0x9e3779b1 >> r.shift); ; i = (i + 1) & (len(r.entries) - 1) {
		if at := r.entries[i].to; at == to || at == roads.None {
			return i
		}
	}
}

func (r *row) find(to roads.Place) int32 { return r.entries[r.slot(to)].cost }

func (t *Table) row(from roads.Place) *row {
	r := t.rows[from].Load()
	if r == nil {
		r = t.makeRow(from)
		t.rows[from].Store(r)
	}
	return r
}

func (t *Table) makeRow(from roads.Place) *row {
	if t.column != nil {
		return t.makeWholeRow(from)
	}
	if t.allOpen != nil {
		if r := t.allOpen.row(from); !slices.ContainsFunc(t.closedEdges, func(e roads.Edge) bool { return t.holds(r, e) }) {
			return r
		}
	}
	search := t.searchFrom(from)
	defer t.searches.Put(search)
	found, reach := make([]entry, 0, t.rowLength), int32(Far)
	for at := search.Next(); at != roads.None; at = search.Next() {
		if len(found) == t.rowLength {
			reach = t.Units(search.Dist(at))
			break
		}
		if len(t.places.Starts(at)) > 0 {
			found = append(found, entry{at, t.Units(search.Dist(at))})
		}
	}
	slots := slotsFor(len(found))
	r := &row{entries: slices.Repeat([]entry{{roads.None, absent}}, slots), shift: uint8(33 - bits.Len(uint(slots))), reach: reach}
	for _, e := range found {
		r.entries[r.slot(e.to)] = e
	}
	return r
}

// holds reports whether a row reaches as far as a street.
func (t *Table) holds(r *row, e roads.Edge) bool {
	for _, a := range [...]roads.Arc{e.Arc(false), e.Arc(true)} {
		if at := t.places.Begin(a); at != roads.None && r.find(at) != absent {
			return true
		}
	}
	return false
}
