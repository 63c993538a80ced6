package travel

import "github.com/arcfleet/arcfleet/dispatch/roads"

const (
	// A network of up to maxSquareSide places has all its costs worked out at once, in 1 MiB.
	maxSquareSide = 512
	// Rows are whole if making them all visits at most maxWholeRowsWork places, which takes under a second.
	maxWholeRowsWork = 9 << 20
)

func (t *Table) fillSquare() {
	t.side = t.places.Len()
	t.square = make([]int32, 0, t.side*t.side)
	for from := range roads.Place(t.side) {
		search := t.searchFrom(from)
		for to := range roads.Place(t.side) {
			t.square = append(t.square, t.Units(search.Reach(to)))
		}
		t.searches.Put(search)
	}
}

func hasWholeRows(places *roads.Places) bool {
	_, columns := numberBeginnings(places)
	return columns*places.Len() <= maxWholeRowsWork
}

// numberBeginnings numbers, from 1, the places at which a street begins. All others share column 0, which is Far.
func numberBeginnings(places *roads.Places) (column []int32, columns int) {
	column, columns = make([]int32, places.Len()), 1
	for at := range roads.Place(places.Len()) {
		if len(places.Starts(at)) > 0 {
			column[at] = int32(columns)
			columns++
		}
	}
	return column, columns
}

func (t *Table) makeWholeRow(from roads.Place) *row {
	search := t.searchFrom(from)
	defer t.searches.Put(search)
	r := &row{whole: make([]int32, t.columns)}
	r.whole[0] = Far
	for to, column := range t.column {
		if column > 0 {
			r.whole[column] = t.Units(search.Reach(roads.Place(to)))
		}
	}
	return r
}
