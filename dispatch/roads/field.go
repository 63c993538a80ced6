package roads

import (
	"math"
	"slices"
)

// Field is the distance from every junction to the best of some goals, each goal
// having a cost of its own. A closure repairs only the junctions that it affects.
// What its methods say of junctions holds for places, but a goal is a whole junction.
type Field struct {
	p       *Places
	closed  Closures
	goals   []Site
	dist    []float64
	queue   queue
	toCheck []Node
	lost    []Node
	nearby  []Place
}

// NewField makes a field over the junctions, which ignores turns and limits.
func NewField(g *Graph, closed Closures, goals []Site) *Field {
	return g.junctions.NewField(closed, goals)
}

// NewField makes a field. Whoever changes closed must then call Repair.
func (p *Places) NewField(closed Closures, goals []Site) *Field {
	f := &Field{p: p, closed: closed, dist: make([]float64, p.count), queue: newQueue(p.g)}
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
	f.lowerGoals()
	f.propagate()
}

func (f *Field) lowerGoals() {
	for _, goal := range f.goals {
		f.nearby = f.p.appendAt(f.nearby[:0], goal.Node)
		for _, at := range f.nearby {
			if f.p.mayStop(at) {
				f.lower(at, goal.Cost)
			}
		}
	}
}

// Dist is the cost from a junction to its best goal, the goal's own cost included,
// or +Inf.
func (f *Field) Dist(n Node) float64 { return f.dist[n] }

// Next is the first arc of the way from a junction to its best goal: None at the
// goal, or if there is no way.
func (f *Field) Next(n Node) Arc {
	arc, _ := f.Step(n)
	return arc
}

// Step is Next, with the place that the arc leads to.
func (f *Field) Step(at Place) (Arc, Place) {
	if f.p.Plain() {
		return f.stepByJunctions(at)
	}
	for {
		link := f.firstLink(at)
		if link == nil {
			return None, at
		}
		at = link.Node
		if arc := f.p.street(link.Arc); arc != None {
			return arc, at
		}
	}
}

// stepByJunctions is a quicker Step, for where every link is a street.
func (f *Field) stepByJunctions(n Node) (Arc, Node) {
	dist := f.dist[n]
	if dist > math.MaxFloat64 || slices.Contains(f.goals, Site{n, dist}) {
		return None, n
	}
	for _, link := range f.p.out.of(n) {
		if link.Cost+f.dist[link.Node] == dist && !f.closed[link.Arc.Edge()] {
			return link.Arc, link.Node
		}
	}
	return None, n
}

func (f *Field) firstLink(at Place) *Link {
	if math.IsInf(f.dist[at], 1) || f.isGoal(at) {
		return nil
	}
	links := f.p.out.of(at)
	for i, link := range links {
		if link.Cost+f.dist[link.Node] == f.dist[at] && !f.p.blocked(link.Arc, f.closed) {
			return &links[i]
		}
	}
	return nil
}

func (f *Field) isGoal(at Place) bool {
	return f.p.mayStop(at) && slices.Contains(f.goals, Site{f.p.junction[at], f.dist[at]})
}

// Repair brings the field up to date after one street has closed or reopened, and
// returns how many junctions it had to recompute.
func (f *Field) Repair(e Edge) int {
	p := f.p
	f.nearby = p.appendAt(p.appendAt(f.nearby[:0], p.g.From(e.Arc(false))), p.g.To(e.Arc(false)))
	// Reopening can lengthen a way too, as it ends the right to turn round before the closure.
	f.invalidate(f.nearby)
	for _, list := range [...][]Place{f.lost, f.nearby} {
		for _, n := range list {
			for _, link := range p.out.of(n) {
				if !p.blocked(link.Arc, f.closed) {
					f.lower(n, link.Cost+f.dist[link.Node])
				}
			}
		}
	}
	f.lowerGoals()
	return max(len(f.lost), f.propagate())
}

// invalidate drops the distance of every junction that has no way left at that cost.
func (f *Field) invalidate(suspects []Place) {
	f.toCheck, f.lost = append(f.toCheck[:0], suspects...), f.lost[:0]
	for len(f.toCheck) > 0 {
		n := f.toCheck[len(f.toCheck)-1]
		f.toCheck = f.toCheck[:len(f.toCheck)-1]
		if math.IsInf(f.dist[n], 1) || f.isGoal(n) || f.firstLink(n) != nil {
			continue
		}
		for _, link := range f.p.in.of(n) {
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
		for _, link := range f.p.in.of(n) {
			if !f.p.blocked(link.Arc, f.closed) {
				f.lower(link.Node, dist+link.Cost)
			}
		}
	}
	return settled
}
