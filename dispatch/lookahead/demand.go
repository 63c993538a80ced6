package lookahead

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/arcfleet/arcfleet/dispatch"
)

// demand is the estimate of a task's remaining demand.
type demand struct{ mean, variance float64 }

// remaining is the mean and variance of a task's demand, less what has been served. For a
// part-served task they are those of the truncated normal.
func remaining(t *dispatch.TaskState, demandKnown bool) demand {
	d := demand{t.Remaining, t.DemandSD * t.DemandSD}
	if t.Served > 0 {
		if d.variance = max(d.variance-t.Remaining*(t.Remaining+t.Served-t.Demand), 0); demandKnown {
			d.variance = 0
		}
	}
	return d
}

// The normal tail is tabulated out to tailEnd standard deviations either way.
const (
	tailEnd   = 3.0
	tailSteps = 32
)

var tail = func() (table [2*tailEnd*tailSteps + 2]float64) {
	floor := distuv.UnitNormal.Survival(tailEnd)
	for i := range table {
		// Rounding hides the last bits, in which processors' Erfc may differ.
		p := (distuv.UnitNormal.Survival(float64(i)/tailSteps-tailEnd) - floor) / (1 - 2*floor)
		table[i] = math.Round(max(p, 0)*1e9) / 1e9
	}
	return table
}()

// overflowChance returns the chance that a normally distributed load exceeds the capacity, given the
// mean spare capacity and its variance.
func overflowChance(spare, variance float64) float64 {
	if spare*spare >= tailEnd*tailEnd*variance {
		if spare < 0 {
			return 1
		}
		return 0
	}
	x := (spare/math.Sqrt(variance) + tailEnd) * tailSteps
	i := int(x)
	return tail[i] + (tail[i+1]-tail[i])*(x-float64(i))
}
