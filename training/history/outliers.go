package history

import (
	"cmp"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Outlier is an amount that the fit left out, as it is too large to be believed.
type Outlier struct {
	Edge  roads.Edge
	Shift string
	// Limit is the most that would have been used. Both figures are for the whole street.
	Amount, Limit float64
}

// An amount is an outlier if it is several times what is usual for its street. The factor follows how widely
// the whole network scatters, within these limits.
const (
	minOutlierFactor, maxOutlierFactor = 3, 10
	outlierDeviations                  = 6
)

// dropOutliers removes the outliers from each street's observations, and returns them. It uses medians, which
// the outliers themselves cannot move. Small amounts all stay: none is below 0, so none can pull a mean far.
func dropOutliers(edges []contracts.Edge, seen [][]observation) (outliers []Outlier) {
	var amounts, logRatios []float64
	for e, list := range seen {
		for _, o := range list {
			if o.amount > 0 {
				amounts = append(amounts, o.amount)
			}
			if o.amount > 0 && edges[e].Demand > 0 {
				logRatios = append(logRatios, math.Log(o.amount/edges[e].Demand))
			}
		}
	}
	centre := median(logRatios)
	for i, x := range logRatios {
		logRatios[i] = math.Abs(x - centre)
	}
	const madToSD = 1.4826
	factor := min(max(math.Exp(outlierDeviations*madToSD*median(logRatios)), minOutlierFactor), maxOutlierFactor)
	level, typical := math.Exp(centre), median(amounts)

	for e, list := range seen {
		stated := statedDemand(&edges[e])
		seen[e] = nil
		for i, o := range list {
			// The street's other amounts count too, so one that is always far above its stated mean is believed.
			var others []float64
			for _, other := range slices.Concat(list[:i], list[i+1:]) {
				others = append(others, other.amount)
			}
			usual := max(cmp.Or(level*stated.Mean, typical), median(others))
			if limit := max(factor*usual, usual+outlierDeviations*level*stated.SD); o.amount > limit {
				outliers = append(outliers, Outlier{Edge: roads.Edge(e), Shift: o.shift, Amount: o.amount, Limit: limit})
			} else {
				seen[e] = append(seen[e], o)
			}
		}
	}
	return outliers
}

func statedDemand(edge *contracts.Edge) Normal {
	return Normal{edge.Demand, *cmp.Or(edge.DemandSD, new(contracts.DefaultSpread*edge.Demand))}
}

// median sorts the values, and returns the lower of the middle two, or 0 if there are none.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[(len(values)-1)/2]
}
