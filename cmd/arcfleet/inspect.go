package main

import (
	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/report"
)

func init() { subcommands = append(subcommands, inspectCommand) }

func inspectCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "inspect FILE", Short: "Check a network file and say what is in it", Args: oneFile}
	network := addNetworkFlags(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		read, g, err := network.read(args[0])
		if err != nil {
			return err
		}
		return report.Network(cmd.OutOrStdout(), read, g, *asJSON)
	}
	return cmd
}
