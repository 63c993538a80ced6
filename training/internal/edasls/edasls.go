// Package edasls is the baseline that stands for fixed routes: the estimation of
// distribution algorithm with stochastic local search of Wang, Tang, Lozano and Yao (2016).
//
// The population is orders of all tasks, begun by path scanning and nearest neighbour. An
// order is split optimally into trips on expected demand, and its fitness is their mean cost
// on five samples. A child copies a random parent and redraws one side of a random cut, by
// roulette over a histogram of which task follows which in the better half of the population.
// One child in ten gets local search (insertion, double insertion, swap, 2-opt), which
// evaluates only the moves that the histogram favours. A child replaces its parent if it is
// better and no duplicate. A generation is at least 1,024 evaluations on fresh samples.
//
// A vehicle keeps to its trip. It refills first when the next task is not expected to fit,
// and after a route failure it refills and returns to the task. Costs are the simulator's:
// vehicles take the ways expected to be shortest and pay the sampled costs, passing the depot
// refills, and serving the share f of a task costs f x serve cost + (1 - f) x travel cost.
// Only closures differ: a closed street is still served, and driving it costs the way round.
package edasls

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arcfleet/arcfleet/simulator"
)

const (
	defaultGenerations       = 200
	defaultPopulation        = 120
	evaluationsPerGeneration = 1024
	samplesPerGeneration     = 5
	localSearchRate          = 0.1
	biasRatio                = 0.005
	// firstSample keeps the training samples far from those of any test.
	firstSample uint64 = 1 << 48
)

// Config is a search's settings. Generations and Population are 0 for the paper's.
type Config struct {
	Generations, Population int
	Seed                    uint64
}

type member struct {
	order order
	cost  float64
}

type search struct {
	*splitter
	random *rand.Rand
	shifts [samplesPerGeneration]*shift
	// population is sorted by cost. follows counts the consecutive visits in its better half.
	population  []member
	follows     histogram
	evaluations int
	// The rest is scratch memory.
	child, trial, best order
	remaining          []visit
}

// Search returns the best plan of each generation; the last is the result. The same
// Config gives the same plans.
func (p *Problem) Search(ctx context.Context, c Config) ([]Plan, error) {
	s := newSearch(p, c.Seed)
	var plans []Plan
	for generation := range cmp.Or(c.Generations, defaultGenerations) {
		for i, shift := range s.shifts {
			shift.load(simulator.Draw(p.graph, c.Seed, firstSample+uint64(generation*samplesPerGeneration+i)))
		}
		for len(s.population) < cmp.Or(c.Population, defaultPopulation) && ctx.Err() == nil {
			s.populate()
		}
		s.evaluations = 0
		s.rank()
		for len(p.tasks) > 0 && ctx.Err() == nil {
			if s.breed(ctx); s.evaluations >= evaluationsPerGeneration {
				break
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		plans = append(plans, Plan{slices.Clone(s.split(slices.Clone(s.population[0].order)))})
	}
	return plans, nil
}

func newSearch(p *Problem, seed uint64) *search {
	n := len(p.tasks) + 2
	s := &search{
		splitter: newSplitter(p), random: rand.New(rand.NewPCG(seed, firstSample)), follows: newHistogram(p),
		child: make(order, n), trial: make(order, n), best: make(order, n), remaining: make([]visit, 0, len(p.visits)),
	}
	for i := range s.shifts {
		s.shifts[i] = newShift(p)
	}
	return s
}

// fitness is an order's mean cost on this generation's samples.
func (s *search) fitness(o order) (total float64) {
	s.evaluations++
	trips := s.split(o)
	for _, shift := range s.shifts {
		for _, trip := range trips {
			cost, _ := shift.drive(trip)
			total += cost
		}
	}
	return total / samplesPerGeneration
}

// better reports whether cost is lower by more than a floating-point rounding error.
func better(cost, than float64) bool { return cost < than*(1-1e-12) }

func (s *search) half() int { return (len(s.population) + 1) / 2 }

func (s *search) contains(o order) bool {
	return slices.ContainsFunc(s.population, func(m member) bool { return slices.Equal(m.order, o) })
}

// rank evaluates the population on the current samples, sorts it, and rebuilds the histogram.
func (s *search) rank() {
	for i := range s.population {
		s.population[i].cost = s.fitness(s.population[i].order)
	}
	slices.SortStableFunc(s.population, func(a, b member) int { return cmp.Compare(a.cost, b.cost) })
	clear(s.follows.counts)
	for _, m := range s.population[:s.half()] {
		s.follows.count(m.order, 1)
	}
}

func (s *search) breed(ctx context.Context) {
	parent := s.random.IntN(len(s.population))
	copy(s.child, s.population[parent].order)
	s.resample(s.child)
	cost := s.fitness(s.child)
	if s.random.Float64() < localSearchRate {
		cost = s.improve(ctx, s.child, cost)
	}
	if better(cost, s.population[parent].cost) && !s.contains(s.child) {
		s.replace(parent, s.child, cost)
	}
}

// replace puts a cheaper order in a member's place, and moves it up to its rank.
func (s *search) replace(i int, o order, cost float64) {
	last := s.half() - 1
	if i <= last || cost < s.population[last].cost {
		s.follows.count(s.population[min(i, last)].order, -1)
		s.follows.count(o, 1)
	}
	copy(s.population[i].order, o)
	s.population[i].cost = cost
	for ; i > 0 && cost < s.population[i-1].cost; i-- {
		s.population[i], s.population[i-1] = s.population[i-1], s.population[i]
	}
}

// resample cuts an order at random and rebuilds one side. Each task is drawn with a probability that
// grows with how often it follows the previous task in the histogram.
func (s *search) resample(o order) {
	n := len(s.tasks)
	start, end := 1, n+1
	if cut := 2 + s.random.IntN(max(n-1, 1)); s.random.IntN(2) == 0 {
		end = cut
	} else {
		start = cut
	}
	bias := biasRatio * float64(s.half()) / float64(max(n-1, 1))
	remaining := s.directions(s.remaining[:0], o[start:end])
	for i := start; i < end; i++ {
		row, total := s.follows.after(o[i-1]), int32(0)
		for _, v := range remaining {
			total += row[v]
		}
		spin := s.random.Float64() * (float64(total) + bias*float64(len(remaining)))
		for _, o[i] = range remaining {
			if spin -= float64(row[o[i]]) + bias; spin < 0 {
				break
			}
		}
		remaining = s.removeTask(remaining, o[i])
	}
}
