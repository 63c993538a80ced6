package main

import (
	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/report"
)

func init() { subcommands = append(subcommands, importCommand) }

func importCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import FILE --out FILE",
		Short: "Convert a network file to a network document",
		Args:  oneFile,
	}
	network := addNetworkFlags(cmd)
	out := cmd.Flags().String("out", "", "file to write the network to (required)")
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := output.Check("out", *out, append(args, network.files...)...); err != nil {
			return err
		}
		read, g, err := network.read(args[0])
		if err != nil {
			return err
		}
		if err := output.WriteNetwork(*out, g.Network()); err != nil {
			return err
		}
		return report.Network(cmd.OutOrStdout(), read, g, *asJSON)
	}
	return cmd
}
