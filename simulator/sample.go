// Package simulator stands in for the real world: sampled demands and costs, and
// vehicles that know nothing but their instructions.
package simulator

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Sample is the truth of one shift, which the dispatcher never sees.
type Sample struct {
	// Demand is by task.
	Demand []float64
	// Travel is by edge, for both directions; +Inf is a closed street.
	Travel []float64
	// Seed decides what imperfect drivers do.
	Seed uint64
	// Obstacles are met whatever the drivers are like. Those of one task are met in order.
	Obstacles []Obstacle
}

// Obstacle makes one try at a task end in a skip.
type Obstacle struct {
	Task roads.Task
	// From is the time at which it appears.
	From float64
	// Passable says that the driver gets by, and reports from the street's far end.
	Passable bool
	// Lasting says that every later try meets it too.
	Lasting bool
}

// Draw is the sample with this index in the series that the seed names. Evaluate takes
// indices from 0, so a trainer keeps its samples unseen by taking them far above.
func Draw(g *roads.Graph, seed, index uint64) *Sample {
	// PCG's streams from near seeds start alike, so the seeds are scrambled first.
	normal := distuv.Normal{Src: rand.NewPCG(scramble(seed), scramble(index+scramble(seed)))}
	draw := func(mean, sd float64) float64 {
		normal.Mu, normal.Sigma = mean, sd
		return normal.Rand()
	}
	s := &Sample{Demand: make([]float64, len(g.Jobs())), Travel: make([]float64, g.Edges()), Seed: scramble(scramble(seed) ^ index)}
	for t, job := range g.Jobs() {
		s.Demand[t] = max(draw(job.Demand, job.DemandSD), 0)
	}
	for e := range s.Travel {
		if s.Travel[e] = draw(g.Network().Edges[e].Cost, g.CostSD(roads.Edge(e))); s.Travel[e] < 0 {
			s.Travel[e] = math.Inf(1)
		}
	}
	return s
}

// scramble is the SplitMix64 finaliser.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
