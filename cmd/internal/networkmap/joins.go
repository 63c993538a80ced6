package networkmap

import (
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// joins is how streets meet, whatever their direction.
type joins struct {
	// neighbours has an entry for each street at a junction.
	neighbours map[string][]string
	// part names each junction's connected part, by the first junction in it.
	part map[string]string
}

func newJoins(n *contracts.Network) *joins {
	j := &joins{neighbours: map[string][]string{}, part: map[string]string{}}
	for i := range n.Edges {
		from, to := n.Edges[i].From, n.Edges[i].To
		j.neighbours[from] = append(j.neighbours[from], to)
		j.neighbours[to] = append(j.neighbours[to], from)
	}
	for _, first := range n.Nodes {
		for queue := []string{first.ID}; len(queue) > 0; queue = queue[1:] {
			if _, seen := j.part[queue[0]]; !seen {
				j.part[queue[0]] = first.ID
				queue = append(queue, j.neighbours[queue[0]]...)
			}
		}
	}
	return j
}

// mightJoin reports whether a junction that lies beside a street was perhaps meant to meet it. That is
// so if nothing connects the two, or if the junction is a dead end whose own street does not already meet it.
func (j *joins) mightJoin(junction string, e *contracts.Edge) bool {
	if j.part[junction] != j.part[e.From] {
		return len(j.neighbours[junction]) > 0
	}
	own := j.neighbours[junction]
	return len(own) == 1 && !slices.Contains(own, e.From) && !slices.Contains(own, e.To)
}
