package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/demo"
	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/dispatch/lookahead"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func init() { subcommands = append(subcommands, demoCommand) }

type demoFlags struct {
	network   *networkFlags
	lookahead *lookaheadFlags
	day       *dayFlags
	config    demo.Config
	writeTown string
}

func demoCommand() *cobra.Command {
	d := &demoFlags{}
	cmd := &cobra.Command{
		Use:   "demo [NETWORK]",
		Short: "Train a policy, publish it and dispatch a simulated fleet, in one process",
		Long: "Run the whole loop on an invented town, or on a network file. It needs no other server,\n" +
			"listens on free loopback ports, and leaves nothing behind. After the first shift it opens the\n" +
			"console in a browser, and plays more shifts there until Ctrl-C. Their lorries send only GPS\n" +
			"fixes, if the network has longitudes, latitudes and times, and a link shows one driver's page.\n" +
			"The drivers skip, rest and stray, unless --drivers is given.",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			err := d.run(cmd, args)
			if err != nil && cmd.Context().Err() != nil {
				return errors.New("interrupted")
			}
			return err
		},
	}
	d.network, d.lookahead, d.day = addNetworkFlags(cmd), addLookaheadFlags(cmd), addDayFlags(cmd)
	addMapFlags(cmd, &d.config.Background)
	cmd.Flags().BoolVar(&d.config.Once, "once", false, "exit when the first shift ends")
	cmd.Flags().BoolVar(&d.config.NoBrowser, "no-browser", false, "only print the console's address")
	cmd.Flags().Float64Var(&d.config.Speed, "speed", 0, "units of cost driven per second in the console's shifts (default: one that is easy to follow)")
	cmd.Flags().Uint64Var(&d.config.Seed, "seed", 1, "seed of the town, the training and the shift")
	cmd.Flags().StringVar(&d.writeTown, "write-town", "", "also write the network to this file")
	return cmd
}

func (d *demoFlags) run(cmd *cobra.Command, args []string) error {
	if err := checkSpeed(d.config.Speed); err != nil {
		return err
	}
	settings := lookahead.Defaults()
	if err := d.lookahead.override(&settings); err != nil {
		return err
	}
	g, err := d.graph(cmd, args)
	if err != nil {
		return err
	}
	if d.config.Drivers, d.config.Terms, err = d.day.resolve(g); err != nil {
		return err
	}
	if d.config.LaterDrivers = d.config.Drivers; !cmd.Flags().Changed("drivers") {
		d.config.LaterDrivers = simulator.TypicalDrivers()
	}
	d.config.Graph, d.config.Lookahead, d.config.Version = g, settings, buildVersion()
	d.config.Out, d.config.Log = cmd.OutOrStdout(), cmd.ErrOrStderr()
	return demo.Run(cmd.Context(), d.config)
}

func (d *demoFlags) graph(cmd *cobra.Command, args []string) (g *roads.Graph, err error) {
	if d.writeTown != "" {
		if err := output.Check("write-town", d.writeTown, args...); err != nil {
			return nil, err
		}
	}
	if len(args) > 0 {
		g, err = d.network.load(cmd, args[0])
	} else {
		g, err = roads.New(town.Generate(d.config.Seed, town.DefaultSize))
	}
	if err != nil || d.writeTown == "" {
		return g, err
	}
	return g, output.WriteJSON(d.writeTown, g.Network())
}
