package roads

import (
	"math"
	"slices"
)

// Field is the distance from every junction to the best of some goals, each goal
// having a cost of its own. A closure repairs only the junctions that it affects.
type Field struct {
	g       *Graph
	closed  Closures
	goals   []Site
	dist    []float64
	queue   queue
	toCheck []Node
	lost    []Node
}

// NewField makes a field. Whoever changes closed must then call Repair.
func NewField(g *Graph, closed Closures, goals []Site) *Field {
	f := &Field{g: g, closed: closed, dist: make([]float64, g.Nodes()), queue: newQueue(g)}
	f.solve(goals)
	return f
}

// Aim changes the goals, at no cost if they are the same.
func (f *Field) Aim(goals []Site) {
	if !slices.Equal(goals, f.goals) {
		f.solve(goals)
	}
}

func (f *Field) solve(goals []Site) {
	f.goals = append(f.goals[:0], goals...)
	for n := range f.dist {
		f.dist[n] = math.Inf(1)
	}
	for _, goal := range goals {
		f.lower(goal.Node, goal.Cost)
	}
	f.propagate()
}

// Dist is the cost from a junction to its best goal, the goal's own cost included,
// or +Inf.
func (f *Field) Dist(n Node) float64 { return f.dist[n] }

// Next is the first arc of the way from a junction to its best goal: None at the
// goal, or if there is no way.
func (f *Field) Next(n Node) Arc {
	if math.IsInf(f.dist[n], 1) || f.isGoal(n) {
		return None
	}
	for _, link := range f.g.Out(n) {
		if link.Cost+f.dist[link.Node] == f.dist[n] && !f.closed[link.Arc.Edge()] {
			return link.Arc
		}
	}
	return None
}

func (f *Field) isGoal(n Node) bool { return slices.Contains(f.goals, Site{n, f.dist[n]}) }

// Repair brings the field up to date after one street has closed or reopened, and
// returns how many junctions it had to recompute.
func (f *Field) Repair(e Edge) int {
	ends := [2]Node{f.g.From(e.Arc(false)), f.g.To(e.Arc(false))}
	f.lost = f.lost[:0]
	if f.closed[e] {
		f.invalidate(ends)
	}
	for _, n := range append(f.lost, ends[:]...) {
		for _, link := range f.g.Out(n) {
			if !f.closed[link.Arc.Edge()] {
				f.lower(n, link.Cost+f.dist[link.Node])
			}
		}
	}
	for _, goal := range f.goals {
		f.lower(goal.Node, goal.Cost)
	}
	return max(len(f.lost), f.propagate())
}

// invalidate drops the distance of every junction that has no way left at that cost.
func (f *Field) invalidate(ends [2]Node) {
	f.toCheck = append(f.toCheck[:0], ends[:]...)
	for len(f.toCheck) > 0 {
		n := f.toCheck[len(f.toCheck)-1]
		f.toCheck = f.toCheck[:len(f.toCheck)-1]
		if math.IsInf(f.dist[n], 1) || f.isGoal(n) || f.Next(n) != None {
			continue
		}
		for _, link := range f.g.in.of(n) {
			if f.dist[link.Node] == link.Cost+f.dist[n] {
				f.toCheck = append(f.toCheck, link.Node)
			}
		}
		f.dist[n] = math.Inf(1)
		f.lost = append(f.lost, n)
	}
}

func (f *Field) lower(n Node, dist float64) {
	if dist < f.dist[n] {
		f.dist[n] = dist
		f.queue.push(n, dist)
	}
}

func (f *Field) propagate() (settled int) {
	for !f.queue.empty() {
		n, dist := f.queue.pop()
		if dist > f.dist[n] {
			continue
		}
		settled++
		for _, link := range f.g.in.of(n) {
			if !f.closed[link.Arc.Edge()] {
				f.lower(link.Node, dist+link.Cost)
			}
		}
	}
	return settled
}
