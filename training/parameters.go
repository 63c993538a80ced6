package training

import (
	"cmp"
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Paper is the parameters with which GPHH-C was published.
func Paper() contracts.TrainingParameters {
	return contracts.TrainingParameters{
		Population: 1024, Generations: 51, Samples: 5, Tournament: 7, Elites: 10,
		Crossover: 0.8, Mutation: 0.15,
		MinInitialDepth: 2, MaxInitialDepth: 6, MutationDepth: 4, MaxDepth: 8,
		TestSamples: 500,
	}
}

// largeNetworkTasks is the number of tasks above which a network counts as large. One shift on it has
// enough decisions to evaluate a rule, and five would take too long.
const largeNetworkTasks = 1000

// Default is the parameters that suit a network's size. They depart from the paper's to
// find a cheaper and shorter rule sooner.
func Default(g *roads.Graph) contracts.TrainingParameters {
	p := scaledToNetwork(g)
	if tasks, _ := g.Work(); tasks > largeNetworkTasks {
		p.ValidationSamples, p.Finalists, p.Simplifications = 12, 5, 4
		return p
	}
	p.RaceAfter, p.Samples = 1, 8
	p.ValidationSamples, p.Finalists, p.Simplifications = 400, 64, 200
	return p
}

// scaledToNetwork returns the paper's parameters, reduced if the network is large.
func scaledToNetwork(g *roads.Graph) contracts.TrainingParameters {
	p := Paper()
	if tasks, _ := g.Work(); tasks > largeNetworkTasks {
		p.Population, p.Samples, p.Tournament, p.Elites, p.MaxInitialDepth, p.TestSamples = 64, 1, 4, 2, 4, 20
		p.FromStock, p.StartAfield = true, true
	}
	return p
}

// Brief is the parameters of a run of some seconds, for demos. It may not beat the best
// stock rule.
func Brief(g *roads.Graph) contracts.TrainingParameters {
	p := scaledToNetwork(g)
	p.FromStock, p.Elites = true, 2
	switch tasks, _ := g.Work(); {
	case tasks > largeNetworkTasks:
		p.Population, p.Generations, p.TestSamples = min(max(120_000/tasks, 12), 60), 4, 2
	case tasks > largeNetworkTasks/4 || g.Table() == nil:
		p.Population, p.Generations, p.Samples, p.TestSamples, p.Local = 80, 6, 2, 10, true
	default:
		p.Population, p.Generations, p.Samples, p.TestSamples = 200, 12, 4, 50
	}
	return p
}

const (
	// MaxCount bounds the population, the generations and the numbers of samples.
	MaxCount = 1_000_000
	// depthLimit is the greatest depth at which a full tree stays within rule.MaxNodes.
	depthLimit = 12
)

func checkParameters(p contracts.TrainingParameters) error {
	return cmp.Or(
		between("population", p.Population, 1, MaxCount),
		between("generations", p.Generations, 1, MaxCount),
		between("samples", p.Samples, 1, MaxCount),
		between("tournament", p.Tournament, 1, MaxCount),
		between("elites", p.Elites, 0, MaxCount),
		between("crossover", p.Crossover, 0, 1),
		between("mutation", p.Mutation, 0, 1),
		between("crossover + mutation", p.Crossover+p.Mutation, 0, 1),
		between("max_depth", p.MaxDepth, 1, depthLimit),
		between("max_initial_depth", p.MaxInitialDepth, 1, p.MaxDepth),
		between("min_initial_depth", p.MinInitialDepth, 1, p.MaxInitialDepth),
		between("mutation_depth", p.MutationDepth, 1, p.MaxDepth),
		between("race_after", p.RaceAfter, 0, MaxCount),
		between("finalists", p.Finalists, 0, MaxCount),
		between("simplifications", p.Simplifications, 0, MaxCount),
		between("validation_samples", p.ValidationSamples, min(max(p.Finalists, p.Simplifications), 1), MaxCount),
		between("test_samples", p.TestSamples, 1, MaxCount),
	)
}

func between[T int | float64](field string, value, low, high T) error {
	if value >= low && value <= high {
		return nil
	}
	return contracts.Invalid(field, fmt.Sprintf("%v is not between %v and %v", value, low, high))
}
