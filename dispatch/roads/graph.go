// Package roads is the street graph: a mixed multigraph on dense indices, its
// turns, limits and closures, and the shortest legal paths.
package roads

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/arcfleet/arcfleet/contracts"
)

// Node is a junction's position in the network document.
type Node int32

// Edge is a street's position in the network document.
type Edge int32

// Arc is an edge driven one way: twice the edge, plus 1 against its direction.
// Paths are lists of arcs, not of nodes, which tells parallel streets apart.
type Arc int32

// None stands for no node, edge, arc or task.
const None = -1

// Edge is the street that the arc runs along.
func (a Arc) Edge() Edge { return Edge(a >> 1) }

// Reversed reports whether the arc runs from the edge's To to its From.
func (a Arc) Reversed() bool { return a&1 == 1 }

// Arc is the edge driven in one direction.
func (e Edge) Arc(reversed bool) Arc {
	if reversed {
		return Arc(2*e + 1)
	}
	return Arc(2 * e)
}

// Link is an arc seen from one of its ends.
type Link struct {
	Arc Arc
	// Node is the other end.
	Node Node
	Cost float64
}

// Site is a refill site.
type Site struct {
	Node Node
	Cost float64
}

// Graph is a compiled network. It never changes, so shifts and goroutines share it.
type Graph struct {
	doc      *contracts.Network
	nodes    map[string]Node
	edges    map[string]Edge
	depot    Node
	from     []Node    // by arc
	cost     []float64 // by edge, quantised
	rank     []int32   // by arc
	out, in  adjacency
	sites    []Site
	siteCost []float64 // by node; +Inf where there is no site
	tasks    []Job
	taskOf   []Task // by arc
	quantum  float64
	table    func() *Table
	matrix   func() *Matrix
	turns    turns
	// junctions ignores turns and limits, and anySize obeys turns alone.
	junctions *Places
	anySize   func() *Places
	mu        sync.Mutex
	bySize    map[string]*Places // by permits
}

type adjacency struct {
	first []int32
	links []Link
}

func (a *adjacency) of(n Node) []Link { return a.links[a.first[n]:a.first[n+1]] }

// New validates and compiles a network. The caller must not change it afterwards.
func New(doc *contracts.Network) (*Graph, error) {
	if err := doc.Validate(); err != nil {
		return nil, err
	}
	g := &Graph{
		doc:   doc,
		nodes: make(map[string]Node, len(doc.Nodes)),
		edges: make(map[string]Edge, len(doc.Edges)),
	}
	for i, n := range doc.Nodes {
		g.nodes[n.ID] = Node(i)
	}
	g.depot = g.nodes[doc.Depot]
	g.quantum = quantum(doc)
	var arcs []Arc
	for i := range doc.Edges {
		e := &doc.Edges[i]
		g.edges[e.ID] = Edge(i)
		g.from = append(g.from, g.nodes[e.From], g.nodes[e.To])
		g.cost = append(g.cost, max(g.quantise(e.Cost), g.quantum))
		arcs = append(arcs, Edge(i).Arc(false))
		if twoWay(e) {
			arcs = append(arcs, Edge(i).Arc(true))
		}
	}
	g.link(arcs)
	g.placeSites()
	g.listTasks()
	g.compileTurns()
	if err := g.preparePlaces(); err != nil {
		return nil, err
	}
	g.table = sync.OnceValue(g.buildTable)
	g.matrix = sync.OnceValue(func() *Matrix { return NewMatrix(g, make(Closures, g.Edges())) })
	return g, nil
}

func (g *Graph) preparePlaces() error {
	g.junctions, g.bySize = junctionPlaces(g), map[string]*Places{}
	g.anySize = sync.OnceValue(func() *Places {
		if g.HasTurns() {
			return newPlaces(g, nil)
		}
		return g.junctions
	})
	// Every history has an arrival, a departure and perhaps a merge place, and two more in an access-only area.
	perHistory := 0
	if slices.ContainsFunc(g.doc.Edges, func(e contracts.Edge) bool { return e.ExceptForAccess != nil }) {
		perHistory = 5
	} else if g.HasTurns() {
		perHistory = 3
	}
	if g.Nodes()+perHistory*g.turns.bans.histories() > 1<<nodeBits {
		return contracts.Invalid("edges", fmt.Sprintf("%d streets are too many for a network with turn rules: import a smaller area", g.Edges()))
	}
	return nil
}

func twoWay(e *contracts.Edge) bool { return !e.OneWay && e.From != e.To }

// quantum is a power of two so small that rounding costs to it is harmless, and so
// large that every path's cost is an exact sum. Distances then do not depend on the
// order of additions, so every replica finds the same ties, however it got there.
// No street costs less than one quantum, so no cycle is free.
func quantum(doc *contracts.Network) float64 {
	total := 1e-9
	for i := range doc.Edges {
		total += doc.Edges[i].Cost
	}
	for _, s := range doc.RefillSites {
		total += s.Cost
	}
	if len(doc.Turns) > 0 || doc.TurnCosts != nil {
		// A legal path may drive a street several times, to get round bans.
		total = 4 * (total + allTurnCosts(doc))
	}
	_, exp := math.Frexp(total)
	return math.Ldexp(1, exp-totalBits)
}

func (g *Graph) quantise(cost float64) float64 { return math.Round(cost/g.quantum) * g.quantum }

func (g *Graph) link(arcs []Arc) {
	slices.SortFunc(arcs, func(a, b Arc) int {
		return cmp.Or(cmp.Compare(g.From(a), g.From(b)), cmp.Compare(g.To(a), g.To(b)), cmp.Compare(a, b))
	})
	g.rank = make([]int32, len(g.from))
	for i, a := range arcs {
		g.rank[a] = int32(i)
	}
	g.out = g.group(arcs, g.From, g.To)
	slices.SortStableFunc(arcs, func(a, b Arc) int { return cmp.Compare(g.To(a), g.To(b)) })
	g.in = g.group(arcs, g.To, g.From)
}

// group indexes arcs that are sorted by their near end.
func (g *Graph) group(arcs []Arc, near, far func(Arc) Node) adjacency {
	adj := adjacency{first: make([]int32, g.Nodes()+1), links: make([]Link, len(arcs))}
	for i, a := range arcs {
		adj.links[i] = Link{Arc: a, Node: far(a), Cost: g.Cost(a.Edge())}
		adj.first[near(a)+1]++
	}
	for n := range g.Nodes() {
		adj.first[n+1] += adj.first[n]
	}
	return adj
}

func (g *Graph) placeSites() {
	for _, s := range g.doc.RefillSites {
		g.sites = append(g.sites, Site{Node: g.nodes[s.Node], Cost: g.quantise(s.Cost)})
	}
	if len(g.sites) == 0 {
		g.sites = []Site{{Node: g.depot}}
	}
	g.siteCost = slices.Repeat([]float64{math.Inf(1)}, g.Nodes())
	for _, s := range g.sites {
		g.siteCost[s.Node] = s.Cost
	}
}

// Network is the document that the graph was compiled from.
func (g *Graph) Network() *contracts.Network { return g.doc }

// Nodes is the number of junctions.
func (g *Graph) Nodes() int { return len(g.doc.Nodes) }

// Edges is the number of streets.
func (g *Graph) Edges() int { return len(g.cost) }

// Depot is where vehicles start and end unless they say otherwise.
func (g *Graph) Depot() Node { return g.depot }

// From is the junction that an arc leaves.
func (g *Graph) From(a Arc) Node { return g.from[a] }

// To is the junction that an arc reaches.
func (g *Graph) To(a Arc) Node { return g.from[a^1] }

// ArcInto is the arc along a street that reaches a junction, or None if the street does not end there.
func (g *Graph) ArcInto(e Edge, n Node) Arc {
	for _, a := range [...]Arc{e.Arc(false), e.Arc(true)} {
		if g.To(a) == n {
			return a
		}
	}
	return None
}

// Cost is the mean cost of driving a street.
func (g *Graph) Cost(e Edge) float64 { return g.cost[e] }

// Rank orders arcs by (from, to), for breaking ties.
func (g *Graph) Rank(a Arc) int32 { return g.rank[a] }

// Ranked is the arc with a rank.
func (g *Graph) Ranked(rank int32) Arc { return g.out.links[rank].Arc }

// Out is the arcs that leave a junction, by rank.
func (g *Graph) Out(n Node) []Link { return g.out.of(n) }

// In is the arcs that end at a junction.
func (g *Graph) In(n Node) []Link { return g.in.of(n) }

// Sites is the refill sites.
func (g *Graph) Sites() []Site { return g.sites }

// RefillCost is what refilling at a junction costs: +Inf where there is no site.
func (g *Graph) RefillCost(n Node) float64 { return g.siteCost[n] }

// FreeSite reports whether passing the junction refills a vehicle.
func (g *Graph) FreeSite(n Node) bool { return g.siteCost[n] == 0 }

// NodeID is a junction's id.
func (g *Graph) NodeID(n Node) string { return g.doc.Nodes[n].ID }

// EdgeID is a street's id.
func (g *Graph) EdgeID(e Edge) string { return g.doc.Edges[e].ID }

// FindNode looks a junction up by id.
func (g *Graph) FindNode(id string) (Node, bool) {
	n, ok := g.nodes[id]
	return n, ok
}

// FindEdge looks a street up by id.
func (g *Graph) FindEdge(id string) (Edge, bool) {
	e, ok := g.edges[id]
	return e, ok
}
