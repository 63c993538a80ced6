package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/policy"
)

func init() { subcommands = append(subcommands, publishCommand) }

func addServerFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("server", "http://127.0.0.1:8080", "`URL` of the dispatcher")
}

func publishCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "publish FILE",
		Short: "Make a policy available to running dispatchers",
		Long: "Publish a policy document as the next version of a name. Shifts opened afterwards get it;\n" +
			"a running shift keeps its version until it is switched.",
		Example: "  arcfleet publish winter.json",
		Args:    oneFile,
	}
	server, connection := addServerFlag(cmd), addConnectionFlags(cmd)
	addEnvVariables(cmd, "server")
	given := cmd.Flags().String("name", "", "name to publish under (default: the file's name, less its extension)")
	asJSON := cmd.Flags().Bool("json", false, "print the stored version as JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		data, err := os.ReadFile(args[0])
		if err != nil {
			return fmt.Errorf("cannot read the policy: %w", err)
		}
		doc, err := policy.Parse(data)
		if err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		name := cmp.Or(*given, strings.TrimSuffix(filepath.Base(args[0]), filepath.Ext(args[0])))
		if err := contracts.CheckID("--name", name); err != nil {
			return err
		}
		c, err := connection.Client(*server)
		if err != nil {
			return err
		}
		stored, err := c.PutPolicy(cmd.Context(), name, *doc)
		if err != nil {
			return err
		}
		if *asJSON {
			return output.PrintJSON(cmd.OutOrStdout(), stored)
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "Published %s@%d\n", stored.Name, stored.Version)
		return err
	}
	return cmd
}
