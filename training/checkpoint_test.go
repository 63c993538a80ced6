package training

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func TestResumingGivesTheUninterruptedResult(t *testing.T) {
	c := improved(t)
	var want, got []Progress
	c.Progress = func(p Progress) { want = append(want, p) }
	complete := train(t.Context(), t, c)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c.Checkpoint = filepath.Join(t.TempDir(), "run.json")
	c.Progress = func(p Progress) {
		if got = append(got, p); p.Generation == 2 {
			cancel()
		}
	}
	if done := train(ctx, t, c).Training.GenerationsDone; done != 2 {
		t.Fatalf("stopped after %d generations", done)
	}
	// The second time, only validation and what follows it are left to do.
	for range 2 {
		if diff := cmp.Diff(complete, train(t.Context(), t, c)) + cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	}
}

// stored is the run of testdata/checkpoint-1.json, on a copy with these replacements.
// Every later release must open that file as it is.
func stored(t *testing.T, oldNew ...string) Config {
	t.Helper()
	data, err := os.ReadFile("testdata/checkpoint-1.json")
	if err != nil {
		t.Fatal(err)
	}
	c := Config{Graph: village(t), Seed: 5, Checkpoint: filepath.Join(t.TempDir(), "run.json"), Parameters: contracts.TrainingParameters{
		Population: 8, Generations: 3, Samples: 2, Tournament: 3, Elites: 1, Crossover: 0.8, Mutation: 0.15,
		MinInitialDepth: 2, MaxInitialDepth: 4, MutationDepth: 3, MaxDepth: 6,
		RaceAfter: 1, ValidationSamples: 2, Finalists: 4, Simplifications: 2, TestSamples: 1,
	}}
	c.Options.DirectOnly = true
	if err := os.WriteFile(c.Checkpoint, []byte(strings.NewReplacer(oldNew...).Replace(string(data))), 0o600); err != nil {
		t.Fatal(err)
	}
	return c
}

func TestACheckpointOfTheFirstFormatOpensWhole(t *testing.T) {
	c := stored(t)
	if r := prepare(t, c); r.done != 2 || len(r.ranked) != 8 || len(r.finalists) != 1 {
		t.Errorf("opened after %d generations, with %q and %q", r.done, texts(r.ranked), texts(r.finalists))
	}
	var generations []int
	c.Progress = func(p Progress) { generations = append(generations, p.Generation) }
	train(t.Context(), t, c)
	if diff := cmp.Diff([]int{3}, generations); diff != "" {
		t.Error(diff)
	}
}

func TestAnotherRunsCheckpointIsRefusedByNameAndKept(t *testing.T) {
	with := func(change func(*Config)) Config {
		c := stored(t)
		change(&c)
		return c
	}
	for want, c := range map[string]Config{
		"seed is 5 there and 6 here":       with(func(c *Config) { c.Seed = 6 }),
		"population is 8 there and 9 here": with(func(c *Config) { c.Parameters.Population = 9 }),
		"nearest is 0 there":               with(func(c *Config) { c.Options.Nearest = 4 }),
		"vehicles is":                      with(func(c *Config) { c.Vehicles = 17 }),
		"from is none there":               with(func(c *Config) { c.From = parse(t, "CFH") }),
		"another network":                  with(func(c *Config) { c.Graph = small(t, town.Generate(2, 12)).Graph }),
		"number of networks":               with(func(c *Config) { c.Also = []Case{{Graph: c.Graph}} }),
		"has done 2 generations":           with(func(c *Config) { c.Parameters.Generations = 1 }),
		`"arcfleet.checkpoint/2"`:          stored(t, "checkpoint/1", "checkpoint/2"),
		"not a checkpoint":                 stored(t, "]", ""),
		"random:":                          stored(t, `"random"`, `"other"`),
		"finalists[0]":                     stored(t, `"finalists": [`, `"finalists": ["CFH +",`),
	} {
		before, _ := os.ReadFile(c.Checkpoint)
		if _, err := Train(t.Context(), c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
		if after, _ := os.ReadFile(c.Checkpoint); string(after) != string(before) {
			t.Errorf("%s: the file was changed", want)
		}
	}
}
