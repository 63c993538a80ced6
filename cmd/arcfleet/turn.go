package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads/legal"
)

func init() { subcommands = append(subcommands, turnCommand) }

func turnCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "turn ban|allow [FILE] --from STREET --to STREET",
		Short: "Ban or allow a turn in a network",
		Long: "Ban a turn, or lift a ban, in a network file or in a network that a dispatcher has stored.\n" +
			"Shifts opened afterwards obey the change; a running shift keeps the network that it opened with.",
		Example: "  arcfleet turn ban town.json --from \"High Street\" --to \"Mill Lane\" --out town.json\n" +
			"  arcfleet turn allow --network town --from w7-2 --to w9-1",
		ValidArgs: []string{string(contracts.BanTurn), string(contracts.AllowTurn)},
	}
	var change contracts.TurnChange
	flags := cmd.Flags()
	flags.StringVar(&change.From, "from", "", "id or name of the `street` that the turn leaves (required)")
	flags.StringVar(&change.To, "to", "", "id or name of the `street` that it enters (required)")
	flags.StringVar(&change.Via, "via", "", "id of the `junction`, where the streets meet more than once")
	flags.StringArrayVar(&change.Through, "through", nil, "a `street` between the two, for a ban over several junctions; may be repeated")
	flags.BoolVar(&change.All, "all", false, "change every turn that matches")
	out := flags.String("out", "", "file to write the network to, which may be FILE")
	stored := flags.String("network", "", "`id` of a network on the dispatcher, in place of FILE")
	asJSON := flags.Bool("json", false, "print JSON")
	server, connection := addServerFlag(cmd), addConnectionFlags(cmd)
	addEnvVariables(cmd, "server")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 || len(args) > 2 || !slices.Contains(cmd.ValidArgs, args[0]) {
			return fmt.Errorf("expected ban or allow, and at most one file: use %s", cmd.UseLine())
		}
		change.Action = contracts.TurnAction(args[0])
		switch onFile := len(args) == 2; {
		case onFile == (*stored != ""), !onFile && *out != "":
			return errors.New("give either a file and --out, or --network for a network on the dispatcher")
		case onFile:
			return changeTurnInFile(cmd, args[1], *out, change, *asJSON)
		}
		c, err := connection.Client(*server)
		if err != nil {
			return err
		}
		changed, err := c.ChangeTurn(cmd.Context(), *stored, change)
		if err != nil {
			return err
		}
		return report.TurnChange(cmd.OutOrStdout(), changed.Fingerprint, changed.Notes, *asJSON)
	}
	return cmd
}

func changeTurnInFile(cmd *cobra.Command, path, out string, change contracts.TurnChange, asJSON bool) error {
	read, g, err := new(networkFlags).read(path)
	if err != nil {
		return err
	}
	if read.Format != "network" {
		return fmt.Errorf("%s is not a network document: make one with arcfleet import %[1]s --out FILE", path)
	}
	if err := output.Check("out", out); err != nil {
		return err
	}
	changed, notes, err := legal.Change(g, change)
	if err != nil {
		return err
	}
	if err := output.WriteNetwork(out, changed.Network()); err != nil {
		return err
	}
	return report.TurnChange(cmd.OutOrStdout(), changed.Network().Fingerprint(), notes, asJSON)
}
