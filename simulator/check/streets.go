package check

import (
	"errors"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// slack is how far two expected costs or demands must differ before one counts as less.
const slack = 1e-6

var never = math.Inf(1)

var (
	errTooLarge    = errors.New("the vehicle is too large for the street")
	errBanned      = errors.New("the turn is banned")
	errUTurn       = errors.New("turning round is banned, and there is another way on")
	errCutsThrough = errors.New("cuts through an access-only area")
)

// streets is the map for vehicles of one size, as the dispatcher has been told of it, with shortest
// paths of its own.
type streets struct {
	*turnRules
	size   size
	area   map[pass]bool
	closed map[string]bool
	// from holds the searches made: by origin, the cost of every place at every junction.
	from map[place]map[string]map[place]float64
}

func (k *checker) streetsFor(of size) *streets {
	if k.bySize[of] == nil {
		s := &streets{turnRules: k.turns, size: of, closed: k.closed, from: map[place]map[string]map[place]float64{}}
		s.area, k.bySize[of] = s.accessArea(), s
	}
	return k.bySize[of]
}

func serveCost(e *contracts.Edge) float64 {
	if e.ServeCost != nil {
		return *e.ServeCost
	}
	return e.Cost
}

func (k *checker) setClosed(edge string, closed bool) {
	k.closed[edge] = closed
	for _, s := range k.bySize {
		clear(s.from)
	}
}

// legal says why the vehicle's size or a ban keeps it from a street, if one does.
func (s *streets) legal(at place, p pass, closed func(edge string) bool) error {
	switch {
	case !s.fits(p):
		return errTooLarge
	case !s.banned(at, p):
		return nil
	case !p.reverses(at.last):
		return errBanned
	case slices.ContainsFunc(s.out[at.node], func(on pass) bool { return s.fits(on) && !s.banned(at, on) && !closed(on.edge.ID) }):
		return errUTurn
	}
	return nil
}

// enter says why an instruction may not lead into a street, if it may not.
func (s *streets) enter(at place, p pass) error {
	if err := s.legal(at, p, func(edge string) bool { return s.closed[edge] }); err != nil {
		return err
	}
	if at.entered && !s.area[p] {
		return errCutsThrough
	}
	return nil
}

// deadhead is where driving a street without serving it leaves the vehicle. Its error is that of enter, or
// says that the vehicle has cut through to a free refill site.
func (s *streets) deadhead(at place, p pass) (place, error) {
	to := s.after(at, p)
	fromOutside := at.last.edge == nil && s.area != nil && s.throughRoad(s.out[at.node]) || at.last.edge != nil && !s.area[at.last]
	to.entered = s.area[p] && (at.entered || fromOutside)
	if err := s.enter(at, p); err != nil || to.last.edge != nil {
		return to, err
	}
	if !s.mayStop(to) {
		return to, errCutsThrough
	}
	return place{node: to.node}, nil
}

// search relaxes streets until nothing improves.
func (s *streets) search(from place) map[string]map[place]float64 {
	if best := s.from[from]; best != nil {
		return best
	}
	best := map[string]map[place]float64{from.node: {from: 0}}
	for queue := []place{from}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		for _, p := range s.out[at.node] {
			to, err := s.deadhead(at, p)
			if err != nil || s.closed[p.edge.ID] {
				continue
			}
			if best[to.node] == nil {
				best[to.node] = map[place]float64{}
			}
			cost := best[at.node][at] + s.turnCost(at, p) + p.edge.Cost
			if old, seen := best[to.node][to]; !seen || cost < old {
				best[to.node][to], queue = cost, append(queue, to)
			}
		}
	}
	s.from[from] = best
	return best
}

// dist is the cost of the shortest legal way to a junction.
func (s *streets) dist(from place, to string) float64 {
	least := never
	for at, cost := range s.search(from)[to] {
		if s.mayStop(at) {
			least = min(least, cost)
		}
	}
	return least
}

// approaches is the least cost of getting into a street, by the place where serving it then leaves the
// vehicle. There are several such places only where a ban over several junctions passes through it.
func (s *streets) approaches(from place, p pass) map[place]float64 {
	ends := map[place]float64{}
	for at, cost := range s.search(from)[p.from] {
		end, cost := s.after(at, p), cost+s.turnCost(at, p)
		if old, seen := ends[end]; !s.closed[p.edge.ID] && s.enter(at, p) == nil && (!seen || cost < old) {
			ends[end] = cost
		}
	}
	return ends
}

// bestSites is the equally cheap sites that have a way home, and the cost of driving
// there and refilling, with or without that way.
func (s *streets) bestSites(from place, home string, thenHome bool) (sites []string, least float64) {
	cost := func(site string) float64 {
		onward := s.dist(place{node: site}, home)
		if !thenHome && onward < never {
			onward = 0
		}
		return s.dist(from, site) + s.sites[site] + onward
	}
	least = never
	for site := range s.sites {
		if c := cost(site); c < never {
			sites, least = append(sites, site), min(least, c)
		}
	}
	return slices.DeleteFunc(sites, func(site string) bool { return cost(site) > least+slack }), least
}

// back is the cost of getting home loaded.
func (s *streets) back(from place, home string) float64 {
	if s.network.FinalUnload {
		_, cost := s.bestSites(from, home, true)
		return cost
	}
	return s.dist(from, home)
}

// round is the least and the greatest expected cost of reaching a street, serving it and getting home,
// over its approaches. The dispatcher weighs only one of them, so it is held to what is true of all.
func (s *streets) round(from place, p pass, home string) (least, most float64) {
	least = never
	for end, approach := range s.approaches(from, p) {
		cost := approach + serveCost(p.edge) + s.back(end, home)
		least, most = min(least, cost), max(most, cost)
	}
	return least, max(least, most)
}
