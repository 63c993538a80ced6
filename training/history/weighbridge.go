package history

import (
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// maxFactor is how far the loads may be from the stated demands before the cause is likelier to be a unit.
const maxFactor = 100

// Weighbridge is what the totals of whole loads showed.
type Weighbridge struct {
	Streets, Shifts int
	// Factor multiplied the stated demand of each of those streets.
	Factor float64
}

// scaleByWeighbridge scales the streets that have no observation of their own by one factor: what their loads
// weighed over what is stated. A load's total cannot tell its streets apart, so nothing finer is fitted.
// As in estimate, the stated figures count as one more shift.
func scaleByWeighbridge(edges []contracts.Edge, shifts []shift, seen [][]observation) (Weighbridge, error) {
	var w Weighbridge
	var weighed, stated float64
	scaled := make([]bool, len(edges))
	for _, s := range shifts {
		before := stated
		for e := range edges {
			if len(seen[e]) > 0 {
				continue
			}
			for _, share := range s.shares[roads.Edge(e)] {
				weighed, stated, scaled[e] = weighed+share.amount, stated+edges[e].Demand, true
			}
		}
		if stated > before {
			w.Shifts++
		}
	}
	if stated == 0 {
		return w, nil
	}
	if weighed > maxFactor*stated || stated > maxFactor*weighed {
		return w, fmt.Errorf("the weighbridge gave %.6g for streets whose demand is %.6g: check that both are in the same unit", weighed, stated)
	}
	w.Factor = (1 + float64(w.Shifts)*weighed/stated) / float64(1+w.Shifts)
	for e := range edges {
		if edge := &edges[e]; scaled[e] {
			was := statedDemand(edge)
			edge.Demand, edge.DemandSD = round(w.Factor*was.Mean), new(round(w.Factor*was.SD))
			w.Streets++
		}
	}
	return w, nil
}
