package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func init() { subcommands = append(subcommands, townCommand) }

func townCommand() *cobra.Command {
	var (
		out             string
		seed            uint64
		size, districts int
	)
	cmd := &cobra.Command{
		Use:     "town --out FILE",
		Short:   "Write the street network of an invented town",
		Example: "  arcfleet town --out town.json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := cmp.Or(checkRange("size", size, 12, 100_000), checkRange("districts", districts, 0, town.MaxDistricts)); err != nil {
				return err
			}
			network := town.Generate(seed, size)
			town.AddDistricts(network, districts)
			if out == "" {
				return output.PrintJSON(cmd.OutOrStdout(), network)
			}
			if err := output.WriteNetwork(out, network); err != nil {
				return err
			}
			cmd.PrintErrf("Wrote %s: %d junctions, %d streets.\n", out, len(network.Nodes), len(network.Edges))
			return nil
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "file to write (default: standard output)")
	cmd.Flags().Uint64Var(&seed, "seed", 1, "the same seed and size give the same town")
	cmd.Flags().IntVar(&size, "size", town.DefaultSize, "about how many junctions")
	cmd.Flags().IntVar(&districts, "districts", 0, "divide the work into this many districts, named Mon, Tue and so on")
	return cmd
}
