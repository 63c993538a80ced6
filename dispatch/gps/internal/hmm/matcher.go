// Package hmm is an online map matcher: a hidden Markov model whose states are places on streets,
// decoded by Viterbi's algorithm with a beam. It settles a street as soon as every likely path has it.
package hmm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/arcfleet/arcfleet/dispatch/gps/internal/streets"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Fix is a position in the map's metres.
type Fix struct {
	// Time is in seconds.
	Time float64
	At   r2.Vec
	// Accuracy is 0 if unknown, and so is the unit vector Heading.
	Accuracy float64
	Heading  r2.Vec
	// Standing says that the receiver measured no speed.
	Standing bool
}

// Leg is a vehicle's entry into a street, or its leaving the map.
type Leg struct {
	// Arc is roads.None off the map.
	Arc  roads.Arc
	Time float64
	// From is the metres of Arc that it missed, and Short those of the leg before. Both are 0 at a junction.
	From, Short float64
	// Guessed says that it was entered in a gap between fixes, or that the fixes favour another way.
	Guessed bool
}

// hypothesis is the cheapest path to one state.
type hypothesis struct {
	arc   roads.Arc
	along float64
	at    r2.Vec
	// cost is that of the path. rank adds that of reaching the fix, so that a path gains nothing by lagging.
	cost, rank float64
	// legs is the part of the path that is not settled. Hypotheses share it, so it is never written to.
	legs []Leg
	// onRoute says that legs is a start of the matcher's route.
	onRoute bool
	// anyWay lets it turn round for nothing, as it is not known how it came.
	anyWay   bool
	outliers int
	// since is the time of the last fix that it did not ignore.
	since float64
}

// Matcher follows one vehicle. It is not safe for concurrent use.
type Matcher struct {
	streets *streets.Map
	// hypotheses are in order of rank.
	hypotheses, spare []hypothesis
	// route is the arcs that are expected after the last settled leg.
	route []roads.Arc
	// last is the last fix that was used, and latest the time of the last that was given.
	last   Fix
	latest float64
	// variance is a running mean of the squared distance from fixes to their streets.
	variance float64
	samples  int
	// interval is a running mean of the seconds between fixes, and speed one of the vehicle's, in m/s.
	interval, speed float64
	cluster         cluster
}

// New makes a matcher for a vehicle that may be anywhere.
func New(m *streets.Map) *Matcher {
	return &Matcher{streets: m, latest: math.Inf(-1), variance: 1.5 * minNoise * minNoise}
}

// StartAt forgets the path so far, and puts the vehicle at a junction that it may leave in any direction.
func (m *Matcher) StartAt(n roads.Node, time float64) {
	at := m.streets.Node(n)
	h := hypothesis{arc: roads.None, at: at, since: time}
	if out := m.streets.Out(n); len(out) > 0 {
		h.arc, h.along, h.anyWay, h.onRoute = m.streets.Opposite(out[0]), m.streets.Length(out[0]), true, true
	}
	m.hypotheses = append(m.hypotheses[:0], h)
	m.route, m.last, m.latest = nil, Fix{Time: time, At: at}, math.Nextafter(time, math.Inf(-1))
}

// Expect gives the arcs that the vehicle has been told to drive after the last settled leg.
// With midway, the vehicle may join the first of them anywhere.
func (m *Matcher) Expect(route []roads.Arc, midway bool) {
	same := 0
	for same < min(len(route), len(m.route)) && route[same] == m.route[same] {
		same++
	}
	m.route = append(m.route[:0], route...)
	for i := range m.hypotheses {
		h := &m.hypotheses[i]
		on := h.arc != roads.None && len(h.legs) <= len(route)
		for j := 0; on && j < len(h.legs); j++ {
			on = h.legs[j].Arc == route[j] && (h.legs[j].From == 0 || midway && j == 0)
		}
		// A path that has paid to leave this very route, so as to drive it faster than anyone could, stays off it.
		if paid := len(h.legs) <= same && same > 0 && (i > 0 || len(h.legs) > 0) && !midway; on != h.onRoute && (!on || !paid) {
			change := leaveRouteCost
			if on {
				change = -change
			}
			h.onRoute, h.cost, h.rank = on, h.cost+change, h.rank+change
		}
	}
	slices.SortStableFunc(m.hypotheses, byRank)
}

// Add takes the next fix, and appends the legs that it settles. It ignores a fix that is no later than the last.
func (m *Matcher) Add(settled []Leg, fix Fix) []Leg {
	if fix.Time <= m.latest {
		return settled
	}
	if len(m.hypotheses) > 0 {
		m.interval += (min(fix.Time-m.latest, maxInterval) - m.interval) / 6
	}
	m.latest = fix.Time
	o := observation{Fix: fix, noise: min(max(m.Noise(), fix.Accuracy/1.5), maxNoise), weight: 1}
	stands := m.cluster.add(&fix, o.noise)
	if stands {
		o.At = m.cluster.centre
	}
	if len(m.hypotheses) > 0 {
		o.elapsed = fix.Time - m.last.Time
		// A receiver that stands still repeats its error, which would add up to false evidence.
		if streets.Distance(o.At, m.last.At) < minNoise && streets.Distance(o.At, m.hypotheses[0].at) < 5*o.noise {
			for i := range m.hypotheses {
				if h := &m.hypotheses[i]; h.outliers == 0 {
					h.since = fix.Time
				}
			}
			return m.settle(settled)
		}
		o.weight = min(max(o.elapsed, 1)/independentAfter, 1)
	}
	s := searches.Get().(*search)
	m.hypotheses, m.spare = s.run(m, &o, m.spare[:0]), m.hypotheses
	searches.Put(s)
	if o.elapsed > 0 && m.hypotheses[0].outliers == 0 {
		m.speed += (min(streets.Distance(o.At, m.last.At)/o.elapsed, topSpeed) - m.speed) / 3
	}
	m.last = o.Fix
	if !stands {
		m.learnNoise(fix.At)
	}
	return m.settle(settled)
}

// Noise is the standard deviation of the fixes' error, in metres, as far as they have shown it.
func (m *Matcher) Noise() float64 { return max(math.Sqrt(m.variance), minNoise) }

func (m *Matcher) learnNoise(at r2.Vec) {
	const memory, prior = 40, 10
	// A fix that is much further off shows a yard or another road, not noise.
	best := &m.hypotheses[0]
	if miss := streets.Distance(at, best.at); best.arc != roads.None && best.outliers == 0 && miss < 3.5*m.Noise() {
		m.samples = min(m.samples+1, memory)
		m.variance = min(m.variance+(miss*miss-m.variance)/float64(m.samples+prior), maxNoise*maxNoise)
	}
}

// settle appends the legs on which the likely hypotheses agree, or that have waited too long.
func (m *Matcher) settle(settled []Leg) []Leg {
	for len(m.hypotheses[0].legs) > 0 {
		best := &m.hypotheses[0]
		doubted := slices.ContainsFunc(m.hypotheses[1:], func(h hypothesis) bool {
			// No later fix can favour a path that has met the best one.
			met := len(h.legs) > 0 && h.arc == best.arc && h.onRoute != best.onRoute && math.Abs(h.along-best.along) < 2*minNoise
			return h.rank < best.rank+margin && !h.startsWith(best.legs[0]) && !met
		})
		if doubted && (len(best.legs) == 1 || m.latest-best.legs[1].Time < maxLag) {
			break
		}
		settled = m.settleFirst(settled)
	}
	return settled
}

func (h *hypothesis) startsWith(l Leg) bool { return len(h.legs) > 0 && h.legs[0].Arc == l.Arc }

func (m *Matcher) settleFirst(settled []Leg) []Leg {
	leg := m.hypotheses[0].legs[0]
	if best := &m.hypotheses[0]; best.onRoute {
		// The route may decide which way it went, but a street counts as driven only if the fixes do not speak against it.
		leg.Guessed = leg.Guessed || slices.ContainsFunc(m.hypotheses, func(h hypothesis) bool {
			return !h.onRoute && len(h.legs) > 0 && h.rank-leaveRouteCost < best.rank-against && !slices.ContainsFunc(h.legs, func(l Leg) bool { return l.Arc == leg.Arc })
		})
	}
	m.hypotheses = slices.DeleteFunc(m.hypotheses, func(h hypothesis) bool { return !h.startsWith(leg) })
	expected := len(m.route) > 0 && m.route[0] == leg.Arc
	if expected {
		m.route = slices.Delete(m.route, 0, 1)
	} else {
		m.route = m.route[:0]
	}
	for i := range m.hypotheses {
		m.hypotheses[i].legs = m.hypotheses[i].legs[1:]
	}
	return append(settled, leg)
}

// Flush settles the rest of the best path.
func (m *Matcher) Flush(settled []Leg) []Leg {
	for len(m.hypotheses) > 0 && len(m.hypotheses[0].legs) > 0 {
		settled = m.settleFirst(settled)
	}
	return settled
}

// Estimate is the best hypothesis.
type Estimate struct {
	// Arc is roads.None off the map.
	Arc   roads.Arc
	Along float64
	At    r2.Vec
	// Legs lead there from the last settled one.
	Legs []Leg
	// MayHaveStrayed says that the fixes alone favour a way off the route. Strayed says that the vehicle has probably
	// left it, and SurelyStrayed that no likely path keeps to it.
	MayHaveStrayed, Strayed, SurelyStrayed bool
}

// Estimate says where the vehicle most likely is.
func (m *Matcher) Estimate() Estimate {
	if len(m.hypotheses) == 0 {
		return Estimate{Arc: roads.None}
	}
	best := &m.hypotheses[0]
	behind := math.Inf(1)
	if i := slices.IndexFunc(m.hypotheses, func(h hypothesis) bool { return h.onRoute }); i >= 0 {
		behind = m.hypotheses[i].rank - best.rank
	}
	favoured := func(h hypothesis) bool { return !h.onRoute && h.rank-leaveRouteCost < best.rank-against }
	return Estimate{
		Arc: best.arc, Along: best.along, At: best.at, Legs: best.legs,
		MayHaveStrayed: slices.ContainsFunc(m.hypotheses, favoured), Strayed: behind > strayMargin, SurelyStrayed: behind > margin,
	}
}
