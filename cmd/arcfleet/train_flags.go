package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/policies"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/lookahead"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/training"
)

// configure checks the flags and reads the files.
func (f *trainFlags) configure(cmd *cobra.Command, paths []string) (training.Config, error) {
	c := f.config
	if c.Time < 0 {
		return c, fmt.Errorf("--time: %v is negative", c.Time)
	}
	if f.plan {
		c.Lookahead = new(lookahead.Defaults())
	} else if name := f.lookahead.given(); name != "" {
		return c, fmt.Errorf("--%s needs --lookahead", name)
	}
	paths, err := f.history.Gather(paths)
	if err != nil {
		return c, err
	}
	inputs := slices.Concat(paths, f.network.files, f.history.Files)
	err = cmp.Or(
		checkGiven(cmd, "generations", f.generations),
		checkGiven(cmd, "population", f.population),
		checkRange("workers", c.Workers, 0, maxWorkers),
		checkRange("nearest", c.Options.Nearest, 0, training.MaxCount),
		f.warmStart(cmd, &c),
		f.shift.override(&c.Options),
		f.lookahead.override(c.Lookahead),
		output.Check("out", f.out, inputs...),
		output.CheckCheckpoint(c.Checkpoint, f.out, inputs),
		f.history.CheckOut(inputs, f.out, c.Checkpoint),
	)
	if err != nil {
		return c, err
	}
	summary := cmd.OutOrStdout()
	if f.json {
		summary = cmd.ErrOrStderr() // standard output is for the policy alone
	}
	var cases []training.Case
	var largest *roads.Graph
	most := -1
	for _, path := range paths {
		g, err := f.network.load(cmd, path)
		if err == nil {
			g, err = f.history.Fit(cmd.Context(), summary, cmd.ErrOrStderr(), path, g)
		}
		if err != nil {
			return c, err
		}
		if tasks, _ := g.Work(); tasks > most {
			largest, most = g, tasks
		}
		for _, size := range f.fleets.sizes {
			cases = append(cases, training.Case{Graph: g, Vehicles: size})
		}
	}
	c.Graph, c.Vehicles, c.Also = cases[0].Graph, cases[0].Vehicles, cases[1:]
	c.Parameters = f.parameters(largest)
	return c, nil
}

// warmStart takes the rule and the options of --from.
func (f *trainFlags) warmStart(cmd *cobra.Command, c *training.Config) error {
	if !cmd.Flags().Changed("from") {
		return nil
	}
	doc, err := policies.Resolve(f.from)
	if err == nil {
		c.From, err = rule.Parse(doc.Rule)
	}
	if err != nil {
		return fmt.Errorf("--from: %w", err)
	}
	c.Options = doc.Options
	if cmd.Flags().Changed("nearest") {
		c.Options.Nearest = f.config.Options.Nearest
	}
	if cmd.Flags().Changed("direct-only") {
		c.Options.DirectOnly = f.config.Options.DirectOnly
	}
	return nil
}

func checkGiven(cmd *cobra.Command, flag string, value int) error {
	if !cmd.Flags().Changed(flag) {
		return nil
	}
	return checkRange(flag, value, 1, training.MaxCount)
}

func (f *trainFlags) parameters(g *roads.Graph) contracts.TrainingParameters {
	p := training.Default(g)
	if f.paper {
		p = training.Paper()
	}
	if f.config.Time > 0 {
		p.Generations = training.MaxCount
	}
	p.Generations, p.Population = cmp.Or(f.generations, p.Generations), cmp.Or(f.population, p.Population)
	return p
}

// fleetSizes is --vehicles as a list. Until it is given, it holds 0: the network's usual fleet.
type fleetSizes struct {
	shift *shiftFlags
	sizes []int
}

func allowFleetSizes(shift *shiftFlags) *fleetSizes {
	f := &fleetSizes{shift: shift, sizes: []int{0}}
	flag := shift.cmd.Flags().Lookup("vehicles")
	flag.Value, flag.DefValue = f, ""
	flag.Usage = "sizes of the fleet, such as 4,6,8 (default: the network's own, else just enough for one trip each)"
	return f
}

func (*fleetSizes) String() string { return "" }

func (*fleetSizes) Type() string { return "ints" }

func (f *fleetSizes) Set(list string) error {
	f.sizes = slices.DeleteFunc(f.sizes, func(size int) bool { return size == 0 })
	for text := range strings.SplitSeq(list, ",") {
		size, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || size < 1 || size > maxVehicles {
			return fmt.Errorf("%.20q is not a whole number between 1 and %d", text, maxVehicles)
		}
		if !slices.Contains(f.sizes, size) {
			f.sizes = append(f.sizes, size)
		}
	}
	f.shift.vehicles = f.sizes[0]
	return nil
}
