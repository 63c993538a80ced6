package study

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/training/study/internal/report"
)

// Summary is a study's averages by set and method.
type Summary struct{ summary report.Summary }

// Print writes the averages as a table for people.
func (s Summary) Print(w io.Writer) error { return s.summary.Print(w) }

// MarshalJSON gives the averages, and each instance's figures, to programs.
func (s Summary) MarshalJSON() ([]byte, error) { return s.summary.JSON() }

// Report writes runs.csv, summary.csv and report.html into the folder. It covers every
// stored run, of any method and seed, that has one of the study's instances and its
// samples, generations and population.
func Report(c Config) (Summary, error) {
	instances, err := c.instances()
	if err != nil {
		return Summary{}, err
	}
	f := folder(c.Folder)
	files, err := os.ReadDir(f.runs())
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return Summary{}, err
	}
	s := report.Study{Samples: c.Samples, Generations: c.Generations, Population: c.Population, Methods: Methods(), Play: play}
	for _, j := range instances {
		results, err := f.matching(j.key, files)
		if err != nil {
			return Summary{}, err
		}
		if len(results) == 0 {
			continue
		}
		in := &report.Instance{Name: j.Instance, Graph: j.graph, Tasks: results[0].Tasks, Vehicles: results[0].Vehicles, Runs: map[string][]report.Run{}}
		for _, r := range results {
			if !slices.Contains(s.Methods, r.Method) {
				s.Methods = append(s.Methods, r.Method) // stored by another release
			}
			in.Runs[r.Method] = append(in.Runs[r.Method], report.Run{
				Seed: r.Seed, Cost: r.MeanCost, CostSD: r.CostSD, Makespan: r.MeanMakespan, Seconds: r.Seconds, Curve: r.Curve, Policy: r.Policy,
			})
		}
		s.Instances = append(s.Instances, in)
	}
	if len(s.Instances) == 0 {
		return Summary{}, fmt.Errorf("%s has no finished run of these instances with %d samples, generations %s and population %s",
			c.Folder, c.Samples, setting(c.Generations), setting(c.Population))
	}
	summary, err := report.Write(c.Folder, s)
	return Summary{summary}, err
}

func setting(n int) string {
	if n == 0 {
		return "unset"
	}
	return fmt.Sprint(n)
}

// play is the routes of one test sample.
func play(g *roads.Graph, doc contracts.Policy, seed, sample uint64) (*contracts.Solution, error) {
	setup, newPolicy, err := prepare(g, &doc)
	if err != nil {
		return nil, err
	}
	r := simulator.NewRunner(setup, true)
	if _, err := r.Play(newPolicy(), simulator.Draw(g, seed, sample)); err != nil {
		return nil, err
	}
	return r.Fleet().Solution(), nil
}
