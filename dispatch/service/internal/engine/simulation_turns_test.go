package engine_test

import (
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
)

const (
	shortCut = "cut"
	// turnCost is that of every turn that is allowed, away from the depot.
	turnCost = 0.25
)

// restrict bans U-turns, prices the other turns, and adds a short cut that every second vehicle is too heavy for.
func (w *world) restrict(n *contracts.Network, r *contracts.ShiftRequest) {
	n.Edges = append(n.Edges, contracts.Edge{ID: shortCut, From: "1", To: "3", Cost: 1, MaxWeight: 7.5})
	for _, from := range n.Edges {
		for _, via := range []string{from.From, from.To} {
			for _, to := range n.Edges {
				if to.ID == from.ID {
					n.Turns = append(n.Turns, contracts.Turn{From: from.ID, Via: via, To: to.ID, Banned: true})
				} else if to.From == via || to.To == via {
					n.Turns = append(n.Turns, contracts.Turn{From: from.ID, Via: via, To: to.ID, Cost: turnCost})
				}
			}
		}
	}
	for i := 0; i < len(w.fleet); i += 2 {
		w.fleet[i].heavy, r.Vehicles[i].Weight = true, 26
	}
}

// turn pays for the turn into a step, and fails the run if the lorry may not take it.
func (l *lorry) turn(w *world, step contracts.Step) {
	if l.arrivedBy == step.Edge || l.heavy && step.Edge == shortCut {
		w.refused = fmt.Errorf("%s came to %s by %q, and may not go on by %s", l.id, l.node, l.arrivedBy, step.Edge)
	}
	if l.arrivedBy != "" {
		l.cost += turnCost
		w.cost += turnCost
	}
	if l.arrivedBy = step.Edge; step.Refill {
		l.arrivedBy = ""
	}
}
