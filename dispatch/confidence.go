package dispatch

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// timeMargin is the share by which a drive may take longer than expected, at a confidence. The streets of
// one drive are taken to be slow together, as they are in bad weather or traffic, which errs on the safe side.
func timeMargin(g *roads.Graph, confidence float64) float64 {
	if confidence == 0 {
		return 0
	}
	cost, sd := 0.0, 0.0
	for e := range roads.Edge(g.Edges()) {
		cost, sd = cost+g.Cost(e), sd+g.CostSD(e)
	}
	if cost == 0 {
		return 0
	}
	// Rounding hides the last bits, in which processors may differ.
	return math.Round(distuv.UnitNormal.Quantile(confidence)*sd/cost*1e6) / 1e6
}

// paceMemory is the share of a shift over which a vehicle's delay is averaged.
const paceMemory = 1.0 / 8

// notePace updates the vehicle's delay with the time that one leg took. A single long wait, such as a
// break that nobody reported, is capped, as it says little about the legs to come.
func (v *vehicle) notePace(took, expected float64) {
	memory := paceMemory * v.ShiftLength
	took = min(max(took, 0), 2*expected+memory/12)
	v.Delay = ((1+v.Delay)*memory+took)/(memory+expected) - 1
}

// timeLeft is how much expected cost the vehicle may still spend, and be home in time at the shift's confidence.
func (v *vehicle) timeLeft() float64 {
	if v.ShiftLength == 0 {
		return math.Inf(1)
	}
	return v.TimeLeft() / ((1 + max(v.Delay, 0)) * (1 + v.s.timeMargin))
}

// TimeMargin is the share by which a vehicle's last drive may take longer than expected, at the shift's confidence.
func (s *Shift) TimeMargin() float64 { return s.timeMargin }
