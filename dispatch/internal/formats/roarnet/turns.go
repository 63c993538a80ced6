package roarnet

import (
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
)

// maxParallel bounds the streets from one node to another, as their U-turns grow with the square.
const maxParallel = 16

// banUTurns bans turning round at every node that U does not list. The format's routes are lists of nodes,
// and it writes a two-way street as two arcs, so a U-turn is any way straight back to the node before.
func (r reader) banUTurns(f *file) error {
	allowed := map[string]bool{}
	for i, node := range f.UTurns {
		if err := r.node(node.Label); err != nil {
			return fmt.Errorf("the label of U[%d]: %w", i, err)
		}
		allowed[string(node.Label)] = true
	}
	type hop struct{ from, to string }
	var hops []hop
	streets, waysOut := map[hop][]string{}, map[string]int{}
	add := func(h hop, id string) {
		if streets[h] == nil {
			hops = append(hops, h)
		}
		streets[h] = append(streets[h], id)
		waysOut[h.from]++
	}
	n := r.Network
	for i := range n.Edges {
		e := &n.Edges[i]
		if add(hop{e.From, e.To}, e.ID); !e.OneWay && e.From != e.To {
			add(hop{e.To, e.From}, e.ID)
		}
	}
	for _, h := range hops {
		back := streets[hop{h.to, h.from}]
		if deadEnd := waysOut[h.to] == len(back); deadEnd || allowed[h.to] || h.from == h.to {
			continue
		}
		if len(back) > maxParallel {
			return fmt.Errorf("more than %d streets lead from %.80q to %.80q, too many to ban their U-turns", maxParallel, h.to, h.from)
		}
		for _, from := range streets[h] {
			for _, to := range back {
				n.Turns = append(n.Turns, contracts.Turn{From: from, Via: h.to, To: to, Banned: true})
			}
		}
	}
	r.Guessed = append(r.Guessed, fmt.Sprintf(
		"vehicles turn round only at dead ends, at depots and at the %d nodes that U lists: %d U-turns are banned", len(allowed), len(n.Turns)))
	return nil
}
