package check

import (
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// size is a vehicle's weight, height, width and length.
type size [4]float64

func sizeOf(v *contracts.Vehicle) size { return size{v.Weight, v.Height, v.Width, v.Length} }

func (s size) exceeds(l contracts.Limits) bool {
	for i, limit := range (size{l.MaxWeight, l.MaxHeight, l.MaxWidth, l.MaxLength}) {
		if limit > 0 && s[i] > limit {
			return true
		}
	}
	return false
}

func (s *streets) fits(p pass) bool { return !s.size.exceeds(p.edge.Limits()) }

func (s *streets) accessOnly(p pass) bool {
	return s.fits(p) && p.edge.ExceptForAccess != nil && s.size.exceeds(*p.edge.ExceptForAccess)
}

// throughRoad reports whether the vehicle may drive any of some passes without having business there.
func (s *streets) throughRoad(list []pass) bool {
	return slices.ContainsFunc(list, func(p pass) bool { return s.fits(p) && !s.area[p] })
}

// mayStop is false for a vehicle that has come through an access-only area to its far edge.
func (s *streets) mayStop(at place) bool { return !at.entered || !s.throughRoad(s.in[at.node]) }

// accessArea is all the passes outside the main network, for a vehicle that some street admits only for
// access. The main network is the largest set of passes that it can drive round without such streets.
func (s *streets) accessArea() map[pass]bool {
	if !slices.ContainsFunc(s.all, s.accessOnly) {
		return nil
	}
	type move struct {
		from, to place
		pass     pass
	}
	var moves []move
	var places []place
	onward, backward := map[place][]place{}, map[place][]place{}
	for _, node := range s.network.Nodes {
		places = append(places, place{node: node.ID})
	}
	for i := 0; i < len(places); i++ {
		at := places[i]
		for _, p := range s.out[at.node] {
			if s.accessOnly(p) || s.legal(at, p, func(string) bool { return false }) != nil {
				continue
			}
			to := s.after(at, p)
			if backward[to] == nil && to.last.edge != nil {
				places = append(places, to)
			}
			moves, onward[at], backward[to] = append(moves, move{at, to, p}), append(onward[at], to), append(backward[to], at)
		}
	}
	var main []int
	done := map[place]bool{}
	for _, at := range places {
		if done[at] {
			continue
		}
		ahead, behind, inside := reachable(at, onward), reachable(at, backward), map[pass]bool{}
		for _, m := range moves {
			if behind[m.to] && ahead[m.from] {
				inside[m.pass], done[m.to] = true, true
			}
		}
		var part []int
		for i, p := range s.all {
			if inside[p] {
				part = append(part, i)
			}
		}
		if len(part) > len(main) || len(part) == len(main) && slices.Compare(part, main) < 0 {
			main = part
		}
	}
	area := map[pass]bool{}
	for i, p := range s.all {
		_, inMain := slices.BinarySearch(main, i)
		area[p] = !inMain
	}
	return area
}

func reachable(from place, next map[place][]place) map[place]bool {
	seen := map[place]bool{from: true}
	for queue := []place{from}; len(queue) > 0; queue = queue[1:] {
		for _, to := range next[queue[0]] {
			if !seen[to] {
				seen[to], queue = true, append(queue, to)
			}
		}
	}
	return seen
}
