package town

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// MaxDistricts is the most that AddDistricts makes: one for each day of the week.
const MaxDistricts = 7

// AddDistricts divides a generated town's work into sectors of about equal demand, named Mon, Tue and so on.
func AddDistricts(n *contracts.Network, count int) {
	if count = min(count, MaxDistricts); count <= 0 {
		return
	}
	at := map[string]contracts.Point{}
	var centre contracts.Point
	for _, node := range n.Nodes {
		at[node.ID] = *node.At
		centre = contracts.Point{centre[0] + node.At[0]/float64(len(n.Nodes)), centre[1] + node.At[1]/float64(len(n.Nodes))}
	}
	bearing := func(e *contracts.Edge) float64 {
		return math.Atan2(at[e.From][1]+at[e.To][1]-2*centre[1], at[e.From][0]+at[e.To][0]-2*centre[0])
	}
	var streets []*contracts.Edge
	var total, passed float64
	for i := range n.Edges {
		if e := &n.Edges[i]; e.Required {
			streets, total = append(streets, e), total+e.Demand
		}
	}
	slices.SortStableFunc(streets, func(a, b *contracts.Edge) int { return cmp.Compare(bearing(a), bearing(b)) })
	days := [MaxDistricts]string{"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"}
	for _, e := range streets {
		e.District = days[int(float64(count)*(passed+e.Demand/2)/total)]
		passed += e.Demand
	}
}
