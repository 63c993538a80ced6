package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
)

// maxVehicles is the dispatcher's limit, so that any fleet which is trained for can be served.
const maxVehicles = contracts.MaxVehicles

// shiftFlags are the fleet's size and the switches that override a policy's own options.
type shiftFlags struct {
	vehicles                int
	collaboration, estimate string
	onTheWay                bool
	cmd                     *cobra.Command
}

func addShiftFlags(cmd *cobra.Command) *shiftFlags {
	f := addOptionFlags(cmd)
	cmd.Flags().IntVar(&f.vehicles, "vehicles", 0, "size of the fleet (default: the network's own, else just enough for one trip each)")
	return f
}

// addOptionFlags is for a command whose fleet is given.
func addOptionFlags(cmd *cobra.Command) *shiftFlags {
	f := &shiftFlags{cmd: cmd}
	cmd.Flags().StringVar(&f.collaboration, "collaboration", "", "both, failure, refill or none (default: the policy's, else both)")
	cmd.Flags().StringVar(&f.estimate, "estimate", "", "of a part-served task's demand: truncated or actual (default: the policy's, else truncated)")
	cmd.Flags().BoolVar(&f.onTheWay, "on-the-way", false, "also serve lower-priority streets that a vehicle drives along anyway (default: the policy's)")
	return f
}

// override checks the flags, and writes those that were given over the options.
func (f *shiftFlags) override(o *contracts.Options) error {
	if f.cmd.Flags().Changed("vehicles") {
		if err := checkRange("vehicles", f.vehicles, 1, maxVehicles); err != nil {
			return err
		}
	}
	given := contracts.Options{Collaboration: contracts.Collaboration(f.collaboration), Estimate: contracts.Estimate(f.estimate)}
	if err := given.Validate(); err != nil {
		return fmt.Errorf("--%w", err)
	}
	o.Collaboration, o.Estimate = cmp.Or(given.Collaboration, o.Collaboration), cmp.Or(given.Estimate, o.Estimate)
	if f.cmd.Flags().Changed("on-the-way") {
		o.OnTheWay = f.onTheWay
	}
	return nil
}

// setup is the shift that the flags ask for, given options that went through override.
func (f *shiftFlags) setup(g *roads.Graph, o contracts.Options) simulator.Setup {
	if err := wire.CheckDefaultFleet(g); err != nil && f.vehicles == 0 {
		f.cmd.PrintErrf("warning: the fleet is cut to %d: %v\n", maxVehicles, err)
	}
	return simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, f.vehicles), Options: wire.Options(o)}
}

// checkRange refuses a flag's value outside low to high.
func checkRange(flag string, value, low, high int) error {
	if value < low || value > high {
		return fmt.Errorf("--%s: %d is not between %d and %d", flag, value, low, high)
	}
	return nil
}

func addIncidentsFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("incidents", "", "JSON `file` of timed commands, unannounced closures and breakdowns")
}
