package check

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
)

// A change of direction under straightDegrees is going straight on, and one over uTurnDegrees is a U-turn.
const straightDegrees, uTurnDegrees = 35, 160

// pass is one direction of a street.
type pass struct {
	edge     *contracts.Edge
	from, to string
}

func passes(e *contracts.Edge) []pass {
	if e.OneWay || e.From == e.To {
		return []pass{{e, e.From, e.To}}
	}
	return []pass{{e, e.From, e.To}, {e, e.To, e.From}}
}

func (p pass) reverses(last pass) bool { return p.edge == last.edge && p.from != last.from }

// place is a junction, with as much of the way there as the rules care about.
type place struct {
	node string
	// last is the street that the vehicle came by. It is zero where the vehicle may leave in any direction.
	last pass
	// history spells the longest run of the last passes that begins a ban.
	history string
	// entered says that the vehicle has driven into an access-only area during this instruction.
	entered bool
}

// turnRules is a network's streets with their turn costs and bans. A run of passes is spelt as a string,
// with a word for each pass, so that bans are found by comparing strings.
type turnRules struct {
	network *contracts.Network
	sites   map[string]float64
	all     []pass
	out, in map[string][]pass
	at      map[string]*contracts.Point
	word    map[pass]string
	listed  map[[2]pass]float64
	bans    []string
	// remembers is false where the way that a vehicle came can never matter.
	remembers bool
}

func (k *checker) newTurnRules() *turnRules {
	n := k.Network
	r := &turnRules{
		network: n, sites: k.refillCost, out: map[string][]pass{}, in: map[string][]pass{}, at: map[string]*contracts.Point{},
		word: map[pass]string{}, listed: map[[2]pass]float64{}, remembers: n.TurnCosts != nil || len(n.Turns) > 0,
	}
	for _, node := range n.Nodes {
		r.at[node.ID] = node.At
	}
	for i := range n.Edges {
		r.remembers = r.remembers || n.Edges[i].ExceptForAccess != nil
		for _, p := range passes(&n.Edges[i]) {
			r.word[p] = "<" + strconv.Itoa(len(r.all)) + ">"
			r.all, r.out[p.from], r.in[p.to] = append(r.all, p), append(r.out[p.from], p), append(r.in[p.to], p)
		}
	}
	for i := range n.Turns {
		r.add(&n.Turns[i], k.edges)
	}
	return r
}

// add reads a valid turn. One that goes against a one-way street has no effect.
func (r *turnRules) add(t *contracts.Turn, edges map[string]*contracts.Edge) {
	junctions, _ := t.Junctions(func(id string) *contracts.Edge { return edges[id] })
	run, spelt := []pass{}, ""
	for i, id := range slices.Concat([]string{t.From}, t.Through, []string{t.To}) {
		ways := passes(edges[id])
		found := slices.IndexFunc(ways, func(p pass) bool { return i == 0 && p.to == junctions[0] || i > 0 && p.from == junctions[i-1] })
		if found < 0 {
			return
		}
		run, spelt = append(run, ways[found]), spelt+r.word[ways[found]]
	}
	if t.Banned {
		r.bans = append(r.bans, spelt)
	} else {
		r.listed[[2]pass(run)] = t.Cost
	}
}

// find is the pass along an edge from one junction to another, if it may be driven that way.
func (r *turnRules) find(edge, from, to string) (pass, bool) {
	for _, p := range r.out[from] {
		if p.edge.ID == edge && p.to == to {
			return p, true
		}
	}
	return pass{}, false
}

func (r *turnRules) banned(at place, p pass) bool {
	return at.history != "" && slices.ContainsFunc(r.bans, func(ban string) bool { return strings.HasSuffix(at.history+r.word[p], ban) })
}

// after is where driving a street leaves a vehicle, outside any access-only area.
func (r *turnRules) after(at place, p pass) place {
	if cost, isSite := r.sites[p.to]; !r.remembers || isSite && cost == 0 {
		return place{node: p.to}
	}
	history := at.history + r.word[p]
	if r.banned(at, p) {
		history = r.word[p]
	}
	for history != "" && !slices.ContainsFunc(r.bans, func(ban string) bool { return strings.HasPrefix(ban, history) }) {
		_, history, _ = strings.Cut(history, ">")
	}
	return place{node: p.to, last: p, history: history}
}

func (r *turnRules) turnCost(at place, p pass) float64 {
	costs := r.network.TurnCosts
	if cost, listed := r.listed[[2]pass{at.last, p}]; listed || at.last.edge == nil || costs == nil {
		return cost
	}
	if p.reverses(at.last) {
		return costs.UTurn
	}
	behind, knownBehind := r.bearing(at.last.edge, at.last.to != at.last.edge.To)
	ahead, knownAhead := r.bearing(p.edge, p.from == p.edge.From)
	leftwards := math.Remainder(ahead-behind+180, 360)
	switch {
	case !knownBehind || !knownAhead || math.Abs(leftwards) < straightDegrees:
		return 0
	case math.Abs(leftwards) > uTurnDegrees:
		return costs.UTurn
	case leftwards > 0 == (r.network.DrivesOn == contracts.Left):
		return costs.Nearside
	}
	return costs.Offside
}

// bearing is the direction in which a street leaves its first or its last junction, in degrees
// anticlockwise from east.
func (r *turnRules) bearing(e *contracts.Edge, fromFirst bool) (degrees float64, known bool) {
	if r.at[e.From] == nil || r.at[e.To] == nil {
		return 0, false
	}
	line := slices.Concat([]contracts.Point{*r.at[e.From]}, e.Shape, []contracts.Point{*r.at[e.To]})
	if !fromFirst {
		slices.Reverse(line)
	}
	i := slices.IndexFunc(line, func(p contracts.Point) bool { return p != line[0] })
	if i < 0 {
		return 0, false
	}
	east, north := line[i][0]-line[0][0], line[i][1]-line[0][1]
	if r.network.Coordinates == contracts.LonLat {
		east *= math.Cos(line[0][1] * math.Pi / 180)
	}
	return math.Atan2(north, east) * 180 / math.Pi, true
}
