package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/gps/trace"
)

func init() { subcommands = append(subcommands, matchCommand) }

func matchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "match NETWORK TRACE",
		Short: "List the streets that a recorded GPS trace drove",
		Long: "Run the dispatcher's map matcher over a file.\n" +
			"TRACE is GPX, or a table with the columns time, lon and lat. A time is a date, or seconds.",
		Example: "  arcfleet match town.json monday.gpx\n  arcfleet match town.json fleet.csv --vehicle 'Truck 12' --json",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("expected two files, got %d: use %s", len(args), cmd.UseLine())
			}
			return nil
		},
	}
	network := addNetworkFlags(cmd)
	vehicle := cmd.Flags().String("vehicle", "", "the vehicle or GPX track to match, in a file that has several")
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		file, err := trace.ReadFile(args[1])
		if err != nil {
			return err
		}
		for _, note := range file.Notes {
			cmd.PrintErrf("%s: %s\n", args[1], note)
		}
		fixes, err := file.Fixes(*vehicle)
		if err != nil {
			return fmt.Errorf("--vehicle: %w", err)
		}
		g, err := network.load(cmd, args[0])
		if err != nil {
			return err
		}
		m, err := gps.NewMap(g)
		if err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		match := m.Match(fixes)
		if match.Used == match.OffMap {
			return fmt.Errorf("%s: none of its %d fixes is on a street of %s: the first has longitude %v and latitude %v", args[1], len(fixes), args[0], fixes[0].Lon, fixes[0].Lat)
		}
		return report.Match(cmd.OutOrStdout(), g, len(fixes), match, *asJSON)
	}
	return cmd
}
