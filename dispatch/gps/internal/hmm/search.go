package hmm

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/arcfleet/arcfleet/dispatch/gps/internal/streets"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// searches lends out working memory, which is as large as the network and so is not kept for each vehicle.
var searches = sync.Pool{New: func() any { return new(search) }}

// search is one step of Viterbi's algorithm. Since a path's cost grows evenly with its length,
// one A* search from all the old states finds the cheapest way into each new one.
type search struct {
	*Matcher
	o       *observation
	spots   []streets.Spot
	targets []target
	visits  []visit
	queue   queue
	arrived []arrival
	slots   []routeSlot
	// marks, by arc, are valid if they carry this search's stamp.
	marks []mark
	stamp uint32
	// best is the lowest rank so far.
	best float64
}

// target is a place near the fix, with a direction of travel.
type target struct {
	arc         roads.Arc
	along, away float64
	at          r2.Vec
	// cost is that of the fix, seen from here.
	cost float64
	// next is another target on the same arc, and arrival the cheapest off the route. Both may be none.
	next, arrival int32
}

type mark struct {
	stamp  uint32
	target int32
	// cost is the least at which the arc's end has been reached.
	cost float64
}

// visit is a path from an old state, as far as its entry into an arc.
type visit struct {
	source, parent int32
	arc            roads.Arc
	// from and short are those of a Leg. A visit with no parent is the old state itself, from metres along its arc.
	from, short  float64
	cost, metres float64
	onRoute      bool
}

// arrival is a new state, whose legs are written out only if it survives.
type arrival struct {
	hypothesis
	visit int32
	// metres is the length of its path, and hasty the part of that which there was no time to drive.
	metres, hasty float64
}

const none = -1

func byRank(a, b hypothesis) int { return cmp.Compare(a.rank, b.rank) }

func (s *search) run(m *Matcher, o *observation, next []hypothesis) []hypothesis {
	s.Matcher, s.o, s.best = m, o, math.Inf(1)
	s.visits, s.queue, s.arrived, s.slots = s.visits[:0], s.queue[:0], s.arrived[:0], s.slots[:0]
	s.findTargets()
	if len(m.hypotheses) == 0 {
		s.begin()
		return s.survivors(next)
	}
	s.leaveMap()
	for i := range m.hypotheses {
		if h := &m.hypotheses[i]; h.arc == roads.None {
			s.rejoin(int32(i))
		} else {
			s.setOut(int32(i))
		}
	}
	s.explore()
	return s.survivors(next)
}

func (s *search) findTargets() {
	if s.stamp++; len(s.marks) < 2*s.streets.Graph.Edges() || s.stamp == 0 {
		s.marks, s.stamp = make([]mark, 2*s.streets.Graph.Edges()), 1
	}
	s.spots, s.targets = s.streets.Near(s.spots[:0], s.o.At, s.o.radius()), s.targets[:0]
	if limit := int(maxSpots * s.o.noise / minNoise); len(s.spots) > limit {
		slices.SortFunc(s.spots, func(a, b streets.Spot) int { return cmp.Compare(a.Away, b.Away) })
		s.spots = s.spots[:limit]
	}
	for _, spot := range s.spots {
		arc, miss := spot.Edge.Arc(false), s.o.miss(spot.Away)
		s.addTarget(target{arc: arc, along: spot.Along, away: spot.Away, at: spot.At, cost: miss + s.o.turned(spot.Direction)})
		if back := arc ^ 1; s.streets.Opposite(arc) == back {
			cost := miss + s.o.turned(r2.Scale(-1, spot.Direction))
			s.addTarget(target{arc: back, along: s.streets.Length(arc) - spot.Along, away: spot.Away, at: spot.At, cost: cost})
		}
	}
}

func (s *search) addTarget(t target) {
	mark := s.mark(t.arc)
	t.next, t.arrival, mark.target = mark.target, none, int32(len(s.targets))
	s.targets = append(s.targets, t)
}

func (s *search) mark(a roads.Arc) *mark {
	m := &s.marks[a]
	if m.stamp != s.stamp {
		*m = mark{s.stamp, none, math.Inf(1)}
	}
	return m
}

func (s *search) visit(v visit) int32 {
	s.visits = append(s.visits, v)
	return int32(len(s.visits) - 1)
}

// stay is the visit that leaves an old state where it is.
func (s *search) stay(source int32) int32 {
	h := &s.hypotheses[source]
	return s.visit(visit{source: source, parent: none, arc: h.arc, from: h.along, cost: h.cost, onRoute: h.onRoute})
}

// strayCost is what an old state has paid once it is off the route.
func (h *hypothesis) strayCost() float64 {
	if h.onRoute {
		return h.cost + leaveRouteCost
	}
	return h.cost
}

// setOut starts the paths from an old state: it ignores the fix, keeps to the route, drives on, or turns round.
func (s *search) setOut(source int32) {
	h, start := &s.hypotheses[source], s.stay(source)
	if h.outliers < maxOutliers && (source < 3 || h.onRoute) {
		ignored := *h
		ignored.cost += outlierCost * s.o.weight * float64(1+h.outliers)
		ignored.rank = ignored.cost + perMetre*streets.Distance(h.at, s.o.At)
		ignored.outliers++
		s.arrived, s.best = append(s.arrived, arrival{hypothesis: ignored, visit: start}), min(s.best, ignored.rank)
	}
	if h.onRoute {
		s.followRoute(start)
	} else {
		s.reachTargets(start)
	}
	s.driveToEnd(start, h.strayCost())

	if length := s.streets.Length(h.arc); h.along < length {
		back := s.streets.Opposite(h.arc)
		cost := h.strayCost() + uTurnCost + s.entryCost(h.arc, back)
		s.enter(visit{source: source, parent: start, arc: back, from: length - h.along, short: length - h.along, cost: cost})
	}
}

func (s *search) entryCost(from, to roads.Arc) float64 {
	if s.streets.WrongWay(to) && (from == roads.None || !s.streets.WrongWay(from)) {
		return wrongWayCost
	}
	return 0
}

func (s *search) rate(a roads.Arc) float64 {
	if s.streets.WrongWay(a) {
		return perMetre + wrongWayPerMetre
	}
	return perMetre
}

func (s *search) enter(v visit) {
	if v.cost < s.best+beam {
		i := s.visit(v)
		s.reachTargets(i)
		s.driveToEnd(i, v.cost)
	}
}

// reach is the most metres that an old state can have driven.
func (s *search) reach(source int32) float64 {
	return topSpeed*(s.o.Time-s.hypotheses[source].since) + 4*s.o.noise
}

func (s *search) driveToEnd(i int32, cost float64) {
	v := &s.visits[i]
	rest := s.streets.Length(v.arc) - v.from
	cost += rest * s.rate(v.arc)
	if mark := s.mark(v.arc); cost < mark.cost && v.metres+rest < s.reach(v.source) {
		mark.cost = cost
		if rank := cost + perMetre*streets.Distance(s.streets.Node(s.streets.Graph.To(v.arc)), s.o.At); rank < s.best+beam {
			s.queue.push(queued{rank, cost, i})
		}
	}
}

func (s *search) explore() {
	// maxVisits bounds the work after a long gap. Beyond it the path is broken instead.
	const maxVisits = 50_000
	for len(s.queue) > 0 && s.queue[0].rank < s.best+beam && len(s.visits) < maxVisits {
		q := s.queue.pop()
		v := s.visits[q.visit]
		if q.cost > s.marks[v.arc].cost {
			continue
		}
		metres, back := v.metres+s.streets.Length(v.arc)-v.from, s.streets.Opposite(v.arc)
		if v.parent == none && s.hypotheses[v.source].anyWay {
			back = roads.None
		}
		for _, arc := range s.streets.Out(s.streets.Graph.To(v.arc)) {
			cost := q.cost + s.entryCost(v.arc, arc)
			if arc == back {
				cost += uTurnCost
			}
			s.enter(visit{source: v.source, parent: q.visit, arc: arc, cost: cost, metres: metres})
		}
	}
}

// advance is the state in which a visit's path ends at a target, with the cost of the fix but not of the driving.
// A target behind the vehicle is put down to noise, and draws it back only a little.
func (s *search) advance(i int32, t *target) (a arrival, forward float64) {
	const drawBack = 0.3
	v := &s.visits[i]
	a = arrival{hypothesis{arc: t.arc, along: t.along, at: t.at, cost: v.cost + t.cost, onRoute: v.onRoute, since: s.o.Time}, i, v.metres, 0}
	if behind := v.from - t.along; behind > 0 {
		a.along = v.from - drawBack*behind
		a.cost += s.o.miss(behind) + backwardsPerMetre*max(behind-1.5*s.o.noise, 0)
	}
	a.anyWay = v.parent == none && s.hypotheses[v.source].anyWay
	a.metres += max(a.along-v.from, 0)
	return a, a.along - v.from
}

func (s *search) reachTargets(i int32) {
	arc := s.visits[i].arc
	for j := s.mark(arc).target; j != none; j = s.targets[j].next {
		t := &s.targets[j]
		if t.arrival != none && s.arrived[t.arrival].cost < s.visits[i].cost+t.cost-1 {
			continue
		}
		a, forward := s.advance(i, t)
		a.cost += perMetre*math.Abs(forward) + (s.rate(arc)-perMetre)*max(forward, 0)
		a.rank = a.cost + perMetre*(t.away+a.along-t.along)
		if a.metres < s.reach(s.visits[i].source) {
			s.offer(a, &t.arrival)
		}
	}
}

// offer keeps an arrival if it is the cheapest for its slot.
func (s *search) offer(a arrival, slot *int32) {
	switch {
	case a.rank > s.best+beam:
	case *slot == none:
		*slot, s.arrived = int32(len(s.arrived)), append(s.arrived, a)
	case a.rank < s.arrived[*slot].rank:
		s.arrived[*slot] = a
	}
	s.best = min(s.best, a.rank)
}

// survivors is the best arrivals, with their legs.
func (s *search) survivors(next []hypothesis) []hypothesis {
	s.queue = s.queue[:0]
	for i := range s.arrived {
		if rank := s.arrived[i].rank; rank < s.best+beam {
			s.queue.push(queued{rank: rank, visit: int32(i)})
		}
	}
	for len(s.queue) > 0 {
		a := &s.arrived[s.queue.pop().visit]
		if len(next) < maxHypotheses || a.arc == roads.None || a.onRoute && len(next) < 2*maxHypotheses {
			a.legs = s.legs(a)
			a.cost, a.rank = a.cost-s.best, a.rank-s.best
			next = append(next, a.hypothesis)
		}
	}
	s.Matcher, s.o = nil, nil
	return next
}

// legs is an arrival's unsettled path. Its times assume an even speed between the two fixes.
func (s *search) legs(a *arrival) []Leg {
	source, added := &s.hypotheses[s.visits[a.visit].source], 0
	for i := a.visit; s.visits[i].parent != none; i = s.visits[i].parent {
		added++
	}
	if added == 0 {
		return source.legs
	}
	legs := make([]Leg, len(source.legs)+added)
	copy(legs, source.legs)
	elapsed := s.o.Time - source.since
	// No other way is as short as a straight one, so that is no guess.
	guessed := elapsed > max(minGap, 2*s.interval) && a.metres > 1.1*streets.Distance(source.at, a.at)+2*s.o.noise
	for i, n := a.visit, len(legs)-1; n >= len(source.legs); i, n = s.visits[i].parent, n-1 {
		v := &s.visits[i]
		legs[n] = Leg{Arc: v.arc, Time: s.o.Time, From: v.from, Short: v.short, Guessed: guessed && i != a.visit}
		if v.onRoute && a.hasty > maxHasty && v.arc == s.streets.Opposite(s.visits[v.parent].arc) {
			// It turned round before the end of the street.
			legs[n].From, legs[n].Short = a.hasty/2, a.hasty/2
		}
		if a.metres > 0 {
			legs[n].Time = source.since + elapsed*v.metres/a.metres
		}
	}
	return legs
}
