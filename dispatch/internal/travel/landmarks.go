package travel

import (
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Each landmark costs two searches of the whole network.
const maxLandmarks = 32

// landmarks estimates long journeys from the exact costs to and from a few junctions.
type landmarks struct {
	junctions []roads.Node
	// costs is by place, so that an estimate reads two short stretches of memory.
	costs []landmarkCosts
	// between is the cost from one landmark to another.
	between [][]int32
	// ahead is, by place, the landmark that is soonest reached from it, and behind the one from which it is soonest reached.
	ahead, behind []uint8
}

// landmarkCosts are one place's costs to and from each landmark.
type landmarkCosts struct{ to, from [maxLandmarks]int32 }

// estimate takes the journey between the two places' landmarks, and corrects each end by how much nearer
// the place is than its landmark. That is exact wherever the three shortest paths share a stretch, as on
// most long journeys. On a short one it would go round by a landmark, so it is kept within an eighth, plus
// some slack, of the lower bound that the triangle inequality gives. It had better be too high than too low,
// as a search seeks out whatever looks cheap.
func (l *landmarks) estimate(from, to roads.Place, slack int32) int32 {
	if len(l.junctions) == 0 {
		return Far
	}
	a, b, start, end := l.ahead[from], l.behind[to], &l.costs[from], &l.costs[to]
	out, in := start.to[b], end.from[a]
	if out == Far || in == Far {
		return Far
	}
	cost := min(out+in-l.between[a][b], Far-1)
	if cost > 4*(start.to[a]+end.from[b]) {
		return cost
	}
	var least int32
	for i := range l.junctions {
		least = max(least, start.to[i]-end.to[i], end.from[i]-start.from[i])
	}
	return min(max(cost, least), least+least/8+slack, Far-1)
}

func (t *Table) placeLandmarks() {
	l := &t.landmarks
	l.junctions = t.chooseLandmarks()
	n := len(l.junctions)
	to, from := make([][]int32, n), make([][]int32, n)
	l.between, l.costs = make([][]int32, n), make([]landmarkCosts, t.places.Len())
	var group sync.WaitGroup
	workers := min(runtime.GOMAXPROCS(0), n)
	for worker := range workers {
		group.Go(func() {
			search, field := t.places.NewSearch(t.closed), t.places.NewField(t.closed, nil)
			for i := worker; i < n; i += workers {
				search.Clear()
				search.Seed(l.junctions[i], 0)
				field.Aim([]roads.Site{{Node: l.junctions[i]}})
				to[i], from[i] = make([]int32, t.places.Len()), make([]int32, t.places.Len())
				for at := range roads.Place(t.places.Len()) {
					to[i][at], from[i][at] = t.Units(field.Dist(at)), t.Units(search.Reach(at))
				}
			}
		})
	}
	group.Wait()
	for a, junction := range l.junctions {
		for b := range n {
			l.between[a] = append(l.between[a], to[b][junction])
		}
	}
	for at := range l.costs {
		for i := range n {
			l.costs[at].to[i], l.costs[at].from[i] = to[i][at], from[i][at]
		}
	}
	l.ahead, l.behind = nearest(to, t.places.Len()), nearest(from, t.places.Len())
}

func nearest(costs [][]int32, places int) []uint8 {
	best := make([]uint8, places)
	for i := range costs {
		for at, cost := range costs[i] {
			if cost < costs[best[at]][at] {
				best[at] = uint8(i)
			}
		}
	}
	return best
}

// chooseLandmarks takes some refill sites, and an even sample of the junctions on a round trip from a site.
// A sample follows the density of the streets, as the reach of a row does.
func (t *Table) chooseLandmarks() []roads.Node {
	sites := t.g.Sites()
	out, back := t.places.NewSearch(t.closed), t.places.NewField(t.closed, sites)
	var chosen []roads.Node
	for i, site := range sites {
		if out.Seed(site.Node, 0); i < maxLandmarks/4 {
			chosen = append(chosen, site.Node)
		}
	}
	var usable []roads.Node
	for at := out.Next(); at != roads.None; at = out.Next() {
		if len(t.places.Starts(at)) > 0 && !math.IsInf(back.Dist(at), 1) {
			usable = append(usable, t.places.Junction(at))
		}
	}
	slices.Sort(usable)
	usable = slices.Compact(usable)
	wanted := min(maxLandmarks-len(chosen), len(usable))
	for i := range wanted {
		chosen = append(chosen, usable[(2*i+1)*len(usable)/(2*wanted)])
	}
	return chosen
}
