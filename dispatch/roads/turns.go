package roads

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/arcfleet/arcfleet/contracts"
)

// turns is a network's turn costs and bans.
type turns struct {
	// listed is the turns with a cost of their own.
	listed map[[2]Arc]float64
	// byAngle is the costs of the others, and heading the direction in which each arc sets out.
	byAngle contracts.TurnCosts
	heading []r2.Vec
	bans    bans
	// ruled says, by junction, whether any turn there is banned or costs something.
	ruled []bool
}

// A change of direction under straightDegrees is going straight on, and one over uTurnDegrees is a U-turn.
const straightDegrees, uTurnDegrees = 35, 160

var (
	straightCosine = math.Cos(straightDegrees * math.Pi / 180)
	uTurnCosine    = math.Cos(uTurnDegrees * math.Pi / 180)
)

func (g *Graph) compileTurns() {
	t := &g.turns
	t.listed, t.ruled = map[[2]Arc]float64{}, make([]bool, g.Nodes())
	if c := g.doc.TurnCosts; c != nil && *c != (contracts.TurnCosts{}) {
		t.byAngle = contracts.TurnCosts{Nearside: g.quantise(c.Nearside), Offside: g.quantise(c.Offside), UTurn: g.quantise(c.UTurn)}
		t.heading, t.ruled = g.headings(), slices.Repeat([]bool{true}, g.Nodes())
	}
	var banned [][]Arc
	for i := range g.doc.Turns {
		turn := &g.doc.Turns[i]
		arcs := g.turnArcs(turn)
		for _, a := range arcs[1:] {
			t.ruled[g.From(a)] = true
		}
		if turn.Banned {
			banned = append(banned, arcs)
		} else {
			t.listed[[2]Arc(arcs)] = g.quantise(turn.Cost)
		}
	}
	t.bans = newBans(len(g.from), banned)
}

// turnArcs is the arcs of a validated turn, in the order driven.
func (g *Graph) turnArcs(turn *contracts.Turn) []Arc {
	junctions, _ := turn.Junctions(func(id string) *contracts.Edge { return &g.doc.Edges[g.edges[id]] })
	arcs := []Arc{g.ArcInto(g.edges[turn.From], g.nodes[junctions[0]])}
	for i, id := range append(slices.Clone(turn.Through), turn.To) {
		e := g.edges[id]
		arcs = append(arcs, e.Arc(g.From(e.Arc(false)) != g.nodes[junctions[i]]))
	}
	return arcs
}

// headings gives each arc the unit vector along its first stretch, or zero where the network has no geometry.
func (g *Graph) headings() []r2.Vec {
	headings := make([]r2.Vec, len(g.from))
	for e := range Edge(g.Edges()) {
		from, to := g.doc.Nodes[g.From(e.Arc(false))].At, g.doc.Nodes[g.To(e.Arc(false))].At
		if from == nil || to == nil {
			continue
		}
		line := slices.Concat([]contracts.Point{*from}, g.doc.Edges[e].Shape, []contracts.Point{*to})
		headings[e.Arc(false)] = g.firstHeading(line)
		slices.Reverse(line)
		headings[e.Arc(true)] = g.firstHeading(line)
	}
	return headings
}

func (g *Graph) firstHeading(line []contracts.Point) r2.Vec {
	for _, p := range line[1:] {
		step := r2.Vec{X: p[0] - line[0][0], Y: p[1] - line[0][1]}
		if g.doc.Coordinates == contracts.LonLat {
			step.X *= math.Cos(line[0][1] * math.Pi / 180)
		}
		if step != (r2.Vec{}) {
			return r2.Unit(step)
		}
	}
	return r2.Vec{}
}

// HasTurns reports whether any turn is banned or has a cost.
func (g *Graph) HasTurns() bool { return g.turns.heading != nil || len(g.doc.Turns) > 0 }

// TurnMemory is how many of a vehicle's last arcs can matter to its next turns.
func (g *Graph) TurnMemory() int { return max(g.turns.bans.longest-1, 1) }

// EndsInBan reports whether the last of some arcs, driven in order, completes a banned turn.
func (g *Graph) EndsInBan(arcs []Arc) bool {
	bans := &g.turns.bans
	h := history(arcs[0])
	for i, a := range arcs[1:] {
		if bans.banned(h) {
			h = history(arcs[i])
		}
		h = bans.after(h, a)
	}
	return bans.banned(h)
}

// TurnCost is the cost of going from one arc into the next. from is None for a vehicle that may leave in
// any direction. Turns at a free refill site cost nothing, as every vehicle that passes it stops there.
func (g *Graph) TurnCost(from, to Arc) float64 {
	t := &g.turns
	if from == None || !t.ruled[g.From(to)] || g.FreeSite(g.From(to)) {
		return 0
	}
	if cost, ok := t.listed[[2]Arc{from, to}]; ok || t.heading == nil {
		return cost
	}
	if to == from^1 {
		return t.byAngle.UTurn
	}
	before, after := r2.Scale(-1, t.heading[from^1]), t.heading[to]
	switch cosine, left := r2.Dot(before, after), r2.Cross(before, after) > 0; {
	case before == r2.Vec{}, after == r2.Vec{}, cosine > straightCosine:
		return 0
	case cosine < uTurnCosine:
		return t.byAngle.UTurn
	case left == (g.doc.DrivesOn == contracts.Left):
		return t.byAngle.Nearside
	}
	return t.byAngle.Offside
}

// allTurnCosts bounds what the turns of any one shortest path can cost.
func allTurnCosts(doc *contracts.Network) (total float64) {
	if c := doc.TurnCosts; c != nil {
		total = float64(len(doc.Edges)) * max(c.Nearside, c.Offside, c.UTurn)
	}
	for i := range doc.Turns {
		total += doc.Turns[i].Cost
	}
	return total
}
