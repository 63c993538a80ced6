package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/report"
)

func init() { subcommands = append(subcommands, inspectCommand) }

func inspectCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "inspect FILE", Short: "Check a network file and say what is in it", Args: oneFile}
	network := addNetworkFlags(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	page := cmd.Flags().String("map", "", "HTML file to draw the network and its faults in")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		drawn := cmd.Flags().Changed("map")
		if drawn {
			if err := output.Check("map", *page, append(args, network.files...)...); err != nil {
				return err
			}
		}
		read, g, err := network.read(args[0])
		if err != nil {
			return err
		}
		if drawn {
			if err := report.WriteNetworkMap(*page, read, g); err != nil {
				return fmt.Errorf("--map: %w", err)
			}
		}
		return report.Network(cmd.OutOrStdout(), read, g, *asJSON)
	}
	return cmd
}
