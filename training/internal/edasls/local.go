package edasls

import (
	"context"
	"slices"
)

// improve applies local search to o until no move helps, and returns its cost. In each round, every
// kind of move finds its first improvement, and the best of those is applied.
//
// Each move function leaves its improved order in s.trial and returns that order's cost. If it finds
// none, it returns the cost that it was given.
func (s *search) improve(ctx context.Context, o order, cost float64) float64 {
	for ctx.Err() == nil {
		lowest := cost
		consider := func(offer float64) {
			if offer < lowest {
				lowest = offer
				copy(s.best, s.trial)
			}
		}
		consider(s.insert(o, cost, 1))
		consider(s.insert(o, cost, 2))
		consider(s.swap(o, cost))
		consider(s.twoOpt(o, cost))
		if lowest == cost {
			break
		}
		copy(o, s.best)
		cost = lowest
	}
	return cost
}

// reverse reverses the order and the directions of a segment's visits.
func (s *search) reverse(segment []visit) {
	slices.Reverse(segment)
	for i, v := range segment {
		segment[i] = s.back(v)
	}
}

// insert tries moving a segment of tasks elsewhere, in either direction.
func (s *search) insert(o order, cost float64, length int) float64 {
	h := &s.follows
	for start, end := 1, 1+length; end < len(o); start, end = start+1, end+1 {
		first, last := o[start], o[end-1]
		ends := [2][2]visit{{first, last}, {s.back(last), s.back(first)}}
		loss := h.support(o[start-1], first, last, o[end]) - h.pair(o[start-1], o[end])
		for to := 1; to < len(o); to++ {
			if start <= to && to <= end {
				continue
			}
			for way, e := range ends {
				if h.support(o[to-1], e[0], e[1], o[to]) <= loss+h.pair(o[to-1], o[to]) {
					continue
				}
				if moved := s.move(o, start, end, to); way == 1 {
					s.reverse(moved)
				}
				if offer := s.fitness(s.trial); better(offer, cost) {
					return offer
				}
			}
		}
	}
	return cost
}

// move sets s.trial to o with o[start:end] moved before o[to], and returns the moved segment.
func (s *search) move(o order, start, end, to int) []visit {
	length := end - start
	copy(s.trial, o)
	if to < start {
		copy(s.trial[to+length:], o[to:start])
	} else {
		copy(s.trial[start:], o[end:to])
		to -= length
	}
	copy(s.trial[to:], o[start:end])
	return s.trial[to : to+length]
}

// swap exchanges two tasks, each either way round.
func (s *search) swap(o order, cost float64) float64 {
	t, h := s.trial, &s.follows
	copy(t, o)
	// Two neighbours share a pair, which counts once.
	support := func(i, j int) int32 {
		sum := h.support(t[i-1], t[i], t[j], t[j+1]) + h.pair(t[i], t[i+1])
		if j > i+1 {
			sum += h.pair(t[j-1], t[j])
		}
		return sum
	}
	for i := 1; i < len(o)-1; i++ {
		for j := i + 1; j < len(o)-1; j++ {
			before := support(i, j)
			for _, t[i] = range [2]visit{o[j], s.back(o[j])} {
				for _, t[j] = range [2]visit{o[i], s.back(o[i])} {
					if support(i, j) <= before {
						continue
					}
					if offer := s.fitness(t); better(offer, cost) {
						return offer
					}
				}
			}
			t[i], t[j] = o[i], o[j]
		}
	}
	return cost
}

// twoOpt tries reversing a segment.
func (s *search) twoOpt(o order, cost float64) float64 {
	h := &s.follows
	for i := 1; i < len(o)-1; i++ {
		for j := i; j < len(o)-1; j++ {
			if h.support(o[i-1], s.back(o[j]), s.back(o[i]), o[j+1]) <= h.support(o[i-1], o[i], o[j], o[j+1]) {
				continue
			}
			copy(s.trial, o)
			s.reverse(s.trial[i : j+1])
			if offer := s.fitness(s.trial); better(offer, cost) {
				return offer
			}
		}
	}
	return cost
}
