package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

func init() { subcommands = append(subcommands, tokenCommand) }

var errNoKeys = errors.New("--keys is required: name the file that serve --keys reads")

func addKeysFlag(cmd *cobra.Command) *string {
	keys := cmd.Flags().String("keys", "", "`file` of the keys that all dispatchers share (required)")
	addEnvVariables(cmd, "keys")
	return keys
}

func tokenCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "token viewer|vehicle|tracker|operator [NAME]",
		Short: "Make a token for a viewer, a vehicle, GPS trackers or an operator",
		Long:  "Print a token that every dispatcher with these keys accepts. NAME is a vehicle's id, or else a label.",
		Example: "  arcfleet token key --keys arcfleet.keys\n  arcfleet token operator --keys arcfleet.keys\n" +
			"  arcfleet token vehicle v1 --shift mon --expires 12h --keys arcfleet.keys",
		Args:      cobra.RangeArgs(1, 2),
		ValidArgs: []string{string(contracts.RoleViewer), string(contracts.RoleVehicle), string(contracts.RoleTracker), string(contracts.RoleOperator)},
	}
	keys := addKeysFlag(cmd)
	shift := cmd.Flags().String("shift", "", "the only shift for which a vehicle's token holds (default: any)")
	life := cmd.Flags().Duration("expires", 30*24*time.Hour, "how long the token lasts")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *keys == "" {
			return errNoKeys
		}
		if *life < time.Second {
			return fmt.Errorf("--expires: %v is less than a second", *life)
		}
		who := contracts.Session{Role: contracts.Role(args[0]), Shift: *shift, Expires: new(time.Now().Add(*life))}
		if len(args) > 1 {
			who.Name = args[1]
		}
		token, err := service.NewToken(*keys, who)
		if err == nil {
			_, err = fmt.Fprintln(cmd.OutOrStdout(), token)
		}
		return err
	}
	cmd.AddCommand(keyCommand())
	return cmd
}

func keyCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "key", Short: "Add a key to the keys file, making the file if need be", Args: cobra.NoArgs}
	keys := addKeysFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *keys == "" {
			return errNoKeys
		}
		if err := service.AddKey(*keys); err != nil {
			return err
		}
		cmd.PrintErrf("Added a key to %s. It signs new tokens, which a dispatcher accepts once it starts with this file.\n", *keys)
		return nil
	}
	return cmd
}
