package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/backup"
)

func init() { subcommands = append(subcommands, backupCommand) }

func backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Copy a running dispatcher's networks, policies and shifts to a file",
		Long: `Copy a running dispatcher's state file, with its networks, policies and shifts, to a new file.

To restore it, stop the dispatcher, move its data folder away, and copy the backup to
state.db in a new one. A dispatcher with --redis has no state file: back up Redis instead.`,
		Example: "  arcfleet backup monday.db",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("expected one file to write, got %d: use %s", len(args), cmd.UseLine())
			}
			return nil
		},
	}
	server, connection := addServerFlag(cmd), addConnectionFlags(cmd)
	addEnvVariables(cmd, "server")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		c, err := connection.Client(*server)
		if err != nil {
			return err
		}
		size, err := backup.Save(cmd.Context(), c, args[0])
		if err == nil {
			fmt.Fprintf(cmd.OutOrStdout(), "wrote and checked %s (%d bytes)\n", args[0], size)
		}
		return err
	}
	return cmd
}
