package main

import (
	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/connect"
)

func addConnectionFlags(cmd *cobra.Command) *connect.Options {
	f := &connect.Options{}
	cmd.Flags().StringVar(&f.Token, "token", "", "token from arcfleet token; other users can see a flag, so prefer the variable")
	cmd.Flags().StringVar(&f.CA, "ca", "", "PEM `file` of the authorities to trust, in place of the system's")
	addEnvVariables(cmd, "token", "ca")
	return f
}

// addNATSCredsFlag is for a command that connects to NATS itself.
func addNATSCredsFlag(cmd *cobra.Command, f *connect.Options) {
	cmd.Flags().StringVar(&f.NATSCreds, "nats-creds", "", "credentials `file` for a NATS server that asks for one")
	addEnvVariables(cmd, "nats-creds")
}
