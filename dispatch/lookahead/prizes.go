package lookahead

import (
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// prizes say what it costs to leave a task out of the plan, where time is short. Tasks are in tiers: by
// priority class, and within a class those that were carried over first.
type prizes struct {
	// cut is the first tier of which much has to be left. The plan serves as much street of it as it can,
	// and all of the tiers before. With enough time, cut is past the last tier.
	cut int
	// meanServe is the mean serve cost of the tasks.
	meanServe float64
	// servingWorth is how many units of driving a unit of serving is worth, in the tier that is cut.
	servingWorth float64
}

const (
	tiers = 2 * dispatch.Classes
	// A tier is cut if more than cutShare of its serve cost is in no trip.
	cutShare = 0.03
	// These bound servingWorth.
	leastWorth, mostWorth = 0.75, 4
	// Each tier is worth tierRatio times the next, up to maxTierSteps tiers from the cut.
	tierRatio    = 8
	maxTierSteps = 3
)

func (f *facts) tier() int {
	if f.carriedOver {
		return 2 * int(f.rank)
	}
	return 2*int(f.rank) + 1
}

// setPrizes works out the prizes from what the plan now leaves.
func (p *plan) setPrizes() {
	if !p.limited {
		return
	}
	var all, left [tiers]float64
	p.prizes = prizes{cut: 2 * p.ranks, servingWorth: mostWorth}
	for _, t := range p.tasks {
		serve := p.specs[t].ServeCost / p.unit
		p.meanServe += serve / float64(len(p.tasks))
		if all[p.facts[t].tier()] += serve; p.positions[t].trip == unplaced {
			left[p.facts[t].tier()] += serve
		}
	}
	for tier := p.cut - 1; tier >= 0; tier-- {
		if left[tier] > cutShare*all[tier] {
			p.cut, p.finishWeight = tier, 0 // every vehicle works to the end of its shift
		}
	}
	// While a lower tier has tasks, those of the cut one must not be left for being out of the way.
	if p.cut < tiers && all[p.cut] > 0 && !slices.ContainsFunc(all[p.cut+1:], func(serve float64) bool { return serve > 0 }) {
		p.servingWorth = min(max(p.worthWithChoice(), leastWorth), mostWorth)
	}
}

// worthWithChoice is servingWorth where there is much more work than time. A street that takes far more driving
// than those in the plan is then better left, as its time would serve more elsewhere. The nearer the work
// comes to fitting, the less choice there is, and the further a street is worth driving to.
func (p *plan) worthWithChoice() float64 {
	var planned, duration, time float64
	for _, t := range p.trips {
		planned += t.serve
	}
	for _, r := range p.routes {
		duration, time = duration+r.duration, time+max(r.limit, 0)
	}
	if planned <= 0 {
		return mostWorth
	}
	pace := duration / planned
	fits := time / (pace * p.meanServe * float64(len(p.tasks)))
	return max(2*(pace-1), mostWorth*fits*fits*fits)
}

// prize is the cost of leaving a task.
func (p *plan) prize(t roads.Task) float64 {
	if !p.limited {
		return prohibitive * far
	}
	worth := p.servingWorth * (p.specs[t].ServeCost/p.unit + p.meanServe/16)
	switch steps := p.cut - p.facts[t].tier(); {
	case steps > 0:
		// It must be worth a trip of its own.
		return (worth + p.leastDetour(t) + 1) * math.Pow(tierRatio, float64(min(steps, maxTierSteps)))
	case steps < 0:
		return worth / 2
	}
	return worth
}
