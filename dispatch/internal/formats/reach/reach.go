// Package reach says which junctions of a network lead to which, before it has a depot.
package reach

import (
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// Graph is a network's streets as lists of neighbours. Junctions are their positions in Nodes.
type Graph struct {
	Index   map[string]int
	out, in [][]int
}

// New needs a network with at least one node.
func New(n *contracts.Network) *Graph {
	g := &Graph{Index: make(map[string]int, len(n.Nodes)), out: make([][]int, len(n.Nodes)), in: make([][]int, len(n.Nodes))}
	for i, node := range n.Nodes {
		g.Index[node.ID] = i
	}
	link := func(u, v int) { g.out[u], g.in[v] = append(g.out[u], v), append(g.in[v], u) }
	for i := range n.Edges {
		u, v := g.Index[n.Edges[i].From], g.Index[n.Edges[i].To]
		link(u, v)
		if !n.Edges[i].OneWay {
			link(v, u)
		}
	}
	return g
}

// From is the number of streets from the nearest of some junctions to each, or -1 for no way.
func (g *Graph) From(starts ...int) []int { return hops(g.out, starts) }

// To is From against the traffic.
func (g *Graph) To(ends ...int) []int { return hops(g.in, ends) }

func hops(next [][]int, seeds []int) []int {
	count := slices.Repeat([]int{-1}, len(next))
	flood(next, count, seeds)
	return count
}

// flood counts hops to the junctions that have no count yet, and returns those.
func flood(next [][]int, count, seeds []int) []int {
	queue := slices.Clone(seeds)
	for _, seed := range seeds {
		count[seed] = 0
	}
	for i := 0; i < len(queue); i++ {
		for _, v := range next[queue[i]] {
			if count[v] < 0 {
				count[v] = count[queue[i]] + 1
				queue = append(queue, v)
			}
		}
	}
	return queue
}

// Core is the largest strongly connected part, in order. It is Kosaraju's algorithm, without
// recursion, as a long road would make that as deep as the network is large.
func (g *Graph) Core() []int {
	var finished, stack, core []int
	tried, seen := make([]int, len(g.out)), make([]bool, len(g.out))
	for root := range g.out {
		if !seen[root] {
			seen[root], stack = true, append(stack, root)
		}
		for len(stack) > 0 {
			u := stack[len(stack)-1]
			if tried[u] == len(g.out[u]) {
				finished, stack = append(finished, u), stack[:len(stack)-1]
				continue
			}
			if v := g.out[u][tried[u]]; !seen[v] {
				seen[v], stack = true, append(stack, v)
			}
			tried[u]++
		}
	}
	count := slices.Repeat([]int{-1}, len(g.in))
	for _, root := range slices.Backward(finished) {
		if count[root] < 0 {
			if part := flood(g.in, count, []int{root}); len(part) >= len(core) {
				core = part
			}
		}
	}
	slices.Sort(core)
	return core
}

// Centre is the junction of a strongly connected part that is fewest streets from the
// farthest of a few outlying ones.
func (g *Graph) Centre(part []int) int {
	const outliers = 4
	farthest := g.From(part[0])
	byDistance := func(u, v int) int { return farthest[u] - farthest[v] }
	for round := range outliers {
		for u, count := range g.From(slices.MaxFunc(part, byDistance)) {
			if round == 0 || count > farthest[u] {
				farthest[u] = count
			}
		}
	}
	return slices.MinFunc(part, byDistance)
}
