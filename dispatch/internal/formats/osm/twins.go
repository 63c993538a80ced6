package osm

import (
	"slices"
)

// dropTwins forgets each two-way way that is an earlier one in reverse. osmnx saves a street once for each
// direction, and it would be served twice. Ways must be in order of id.
func (e *extract) dropTwins(ways []way) []way {
	type course struct {
		first, second, last int64
		nodes               int
	}
	unpaired := map[course]way{}
	return slices.DeleteFunc(ways, func(w way) bool {
		if w.direction != both {
			return false
		}
		n := len(w.refs)
		back := course{w.refs[n-1], w.refs[n-2], w.refs[0], n}
		if twin, found := unpaired[back]; found && twin.class == w.class && isReverse(twin.refs, w.refs) {
			delete(unpaired, back)
			e.report.add(twinWay, w.id, "")
			return true
		}
		unpaired[course{w.refs[0], w.refs[1], w.refs[n-1], n}] = w
		return false
	})
}

func isReverse(a, b []int64) bool {
	for i, id := range a {
		if id != b[len(b)-1-i] {
			return false
		}
	}
	return true
}
