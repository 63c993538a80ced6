package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
)

// addEnvVariables lets ARCFLEET_NATS_LISTEN stand for --nats-listen, and so on. A flag that
// is given wins.
func addEnvVariables(cmd *cobra.Command, flags ...string) {
	variable := func(flag string) string { return "ARCFLEET_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_")) }
	for _, flag := range flags {
		cmd.Flags().Lookup(flag).Usage += " [$" + variable(flag) + "]"
	}
	earlier := cmd.PreRunE
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		for _, flag := range flags {
			if value := os.Getenv(variable(flag)); value != "" && !cmd.Flags().Changed(flag) {
				if err := cmd.Flags().Set(flag, value); err != nil {
					return fmt.Errorf("%s: %w", variable(flag), err)
				}
			}
		}
		if earlier != nil {
			return earlier(cmd, args)
		}
		return nil
	}
}
