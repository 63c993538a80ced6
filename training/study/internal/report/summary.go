// Package report turns a study's runs into tables and pictures.
package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Study is the runs to report on.
type Study struct {
	Samples, Generations, Population int
	// Methods is in order of display. The first that has a run is the reference.
	Methods   []string
	Instances []*Instance
	// Play gives the routes of one of a seed's test samples.
	Play func(g *roads.Graph, doc contracts.Policy, seed, sample uint64) (*contracts.Solution, error)
}

// Instance is a network and its runs by method, in order of seed.
type Instance struct {
	Name            string
	Graph           *roads.Graph
	Tasks, Vehicles int
	Runs            map[string][]Run

	published *publishedRow
}

// Run is a method's test result under one seed.
type Run struct {
	Seed                            uint64
	Cost, CostSD, Makespan, Seconds float64
	Curve                           []float64
	Policy                          *contracts.Policy
}

// Summary is the figures of a report. A figure that does not exist is nil.
type Summary struct {
	Samples     int `json:"samples"`
	Generations int `json:"generations,omitempty"`
	Population  int `json:"population,omitempty"`
	Runs        int `json:"runs"`
	// Reference is the method that the others are compared with.
	Reference string    `json:"reference"`
	Sets      []Average `json:"sets"`
	Instances []Cell    `json:"instances"`
}

// Figures is what is said of a method on one instance, or on several.
type Figures struct {
	Set       string   `json:"set"`
	Method    string   `json:"method"`
	Runs      int      `json:"runs"`
	Cost      float64  `json:"mean_cost"`
	Makespan  float64  `json:"mean_makespan"`
	Published *float64 `json:"published_cost,omitempty"`
	// BestPublished takes, on each instance, the lowest of the paper's four methods.
	BestPublished *float64 `json:"best_published_cost,omitempty"`
}

// Cell is a method on an instance.
type Cell struct {
	Instance string `json:"instance"`
	Tasks    int    `json:"tasks"`
	Vehicles int    `json:"vehicles"`
	Figures
	// SD is between runs, as the published one is.
	SD          *float64 `json:"sd,omitempty"`
	PublishedSD *float64 `json:"published_sd,omitempty"`
	Verdict     Verdict  `json:"against_reference,omitempty"`
}

// Average is a method on those instances of a set that it was run on.
type Average struct {
	Figures
	Instances int `json:"instances"`
	BelowBest int `json:"below_best_published"`
	// Shared counts the instances that the reference was run on too. Gap is over those, in percent.
	Shared int      `json:"shared_with_reference"`
	Gap    *float64 `json:"percent_above_reference,omitempty"`
	Wins   int      `json:"wins"`
	Draws  int      `json:"draws"`
	Losses int      `json:"losses"`
	TooFew int      `json:"too_few_runs"`
}

// otherSet holds the instances that the paper does not have.
const otherSet = "other"

type set struct {
	name      string
	instances []*Instance
}

// arrange groups the instances in the paper's order, and drops the methods that have no run.
func (s *Study) arrange(p paper) (sets []set) {
	for _, in := range s.Instances {
		in.published = p.find(in.Name, in.Vehicles)
	}
	other := &publishedRow{set: otherSet, position: math.MaxInt}
	slices.SortStableFunc(s.Instances, func(a, b *Instance) int {
		return cmp.Compare(cmp.Or(a.published, other).position, cmp.Or(b.published, other).position)
	})
	for _, in := range s.Instances {
		if name := cmp.Or(in.published, other).set; len(sets) == 0 || sets[len(sets)-1].name != name {
			sets = append(sets, set{name: name})
		}
		last := &sets[len(sets)-1]
		last.instances = append(last.instances, in)
	}
	s.Methods = slices.DeleteFunc(slices.Clone(s.Methods), func(m string) bool { return len(instancesWith(s.Instances, m)) == 0 })
	return sets
}

// instancesWith is the instances on which all these methods have a run.
func instancesWith(instances []*Instance, methods ...string) []*Instance {
	return slices.DeleteFunc(slices.Clone(instances), func(in *Instance) bool {
		return slices.ContainsFunc(methods, func(m string) bool { return len(in.Runs[m]) == 0 })
	})
}

func each[T any](items []T, value func(T) float64) []float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return values
}

func meanOf[T any](items []T, value func(T) float64) float64 {
	return stat.Mean(each(items, value), nil)
}

func (in *Instance) costs(method string) []float64 {
	return each(in.Runs[method], func(r Run) float64 { return r.Cost })
}

func meanCost(instances []*Instance, method string) float64 {
	return meanOf(instances, func(in *Instance) float64 { return stat.Mean(in.costs(method), nil) })
}

// percentAbove is how far x is above a base, in percent.
func percentAbove(x float64, base *float64) *float64 {
	if base == nil || *base == 0 {
		return nil
	}
	return new(100 * (x / *base - 1))
}

func summarise(s Study, sets []set, p paper) Summary {
	sum := Summary{Samples: s.Samples, Generations: s.Generations, Population: s.Population, Reference: s.Methods[0]}
	for _, set := range sets {
		cells := map[string][]Cell{}
		for _, in := range set.instances {
			for _, method := range s.Methods {
				if len(in.Runs[method]) > 0 {
					c := in.cell(set.name, method, sum.Reference)
					cells[method], sum.Instances, sum.Runs = append(cells[method], c), append(sum.Instances, c), sum.Runs+c.Runs
				}
			}
		}
		for _, method := range s.Methods {
			if len(cells[method]) == 0 {
				continue
			}
			a := average(cells[method])
			if mean, ok := p.setMeans[setMethod{set.name, method}]; ok && a.Instances == p.setSize[set.name] {
				a.Published = &mean
			}
			if shared := instancesWith(set.instances, method, sum.Reference); method != sum.Reference && len(shared) > 0 {
				a.Shared, a.Gap = len(shared), percentAbove(meanCost(shared, method), new(meanCost(shared, sum.Reference)))
			}
			sum.Sets = append(sum.Sets, a)
		}
	}
	return sum
}

func (in *Instance) cell(set, method, reference string) Cell {
	costs := in.costs(method)
	c := Cell{Instance: in.Name, Tasks: in.Tasks, Vehicles: in.Vehicles, Figures: Figures{
		Set: set, Method: method, Runs: len(costs), Cost: stat.Mean(costs, nil),
		Makespan: meanOf(in.Runs[method], func(r Run) float64 { return r.Makespan }),
	}}
	if len(costs) > 1 {
		c.SD = new(stat.StdDev(costs, nil))
	}
	if in.published != nil {
		c.BestPublished = &in.published.best
		if f, ok := in.published.methods[method]; ok {
			c.Published, c.PublishedSD = &f.mean, &f.sd
		}
	}
	if method != reference && len(in.Runs[reference]) > 0 {
		c.Verdict = compare(costs, in.costs(reference))
	}
	return c
}

// average takes cells of one set and method, so all have a published figure or none has.
func average(cells []Cell) Average {
	a := Average{Instances: len(cells), Figures: Figures{
		Set: cells[0].Set, Method: cells[0].Method,
		Cost:     meanOf(cells, func(c Cell) float64 { return c.Cost }),
		Makespan: meanOf(cells, func(c Cell) float64 { return c.Makespan }),
	}}
	if cells[0].Published != nil {
		a.Published = new(meanOf(cells, func(c Cell) float64 { return *c.Published }))
	}
	if cells[0].BestPublished != nil {
		a.BestPublished = new(meanOf(cells, func(c Cell) float64 { return *c.BestPublished }))
	}
	verdicts := map[Verdict]int{}
	for _, c := range cells {
		a.Runs += c.Runs
		verdicts[c.Verdict]++
		if c.BelowBest() {
			a.BelowBest++
		}
	}
	a.Wins, a.Draws, a.Losses, a.TooFew = verdicts[win], verdicts[draw], verdicts[lose], verdicts[tooFew]
	return a
}

// BelowBest reports whether the cost is lower than every published one.
func (c Cell) BelowBest() bool { return c.BestPublished != nil && c.Cost < *c.BestPublished }
