package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/connect"
	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/policies"
	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator/replay"
)

func init() { subcommands = append(subcommands, replayCommand) }

type replayFlags struct {
	connection *connect.Options
	options    *shiftFlags
	lookahead  *lookaheadFlags
	server     *string
	target     replay.Target
	policy     string
	json       bool
}

func replayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay FILE",
		Short: "Send a recorded shift to a running system, or ask what another policy would have cost",
		Long: "Send a journal from arcfleet export to a running system as a new shift, and report each instruction\n" +
			"that differs. The exit status is 1 if any does.\n" +
			"With --policy, play the recorded day offline under that policy instead.",
		Example: "  arcfleet replay mon.jsonl --speed 200\n  arcfleet replay mon.jsonl --policy lookahead",
		Args:    oneFile,
	}
	f := &replayFlags{server: addServerFlag(cmd), connection: addConnectionFlags(cmd), options: addOptionFlags(cmd), lookahead: addLookaheadFlags(cmd)}
	addEnvVariables(cmd, "server")
	flags := cmd.Flags()
	flags.StringVar(&f.target.Shift, "shift", "", "id of the new shift (default: made from the time)")
	flags.Float64Var(&f.target.Speed, "speed", 0, "units of shift time per second, so 1 is real time where costs are seconds; 0 is as fast as answers come")
	flags.StringVar(&f.policy, "policy", "", "the policy to try on the day: built in, a file, an expression or a published name")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		offline := flags.Changed("policy")
		for _, name := range []string{"shift", "speed"} {
			if offline && flags.Changed(name) {
				return fmt.Errorf("--%s is for a live replay, and --policy plays offline", name)
			}
		}
		for _, name := range []string{"collaboration", "estimate", "effort", "finish-weight"} {
			if !offline && flags.Changed(name) {
				return fmt.Errorf("--%s needs --policy", name)
			}
		}
		if offline {
			return f.whatIf(cmd, args[0])
		}
		return f.send(cmd, args[0])
	}
	return cmd
}

func (f *replayFlags) send(cmd *cobra.Command, path string) error {
	f.target.Shift = cmp.Or(f.target.Shift, newShiftID("replay"))
	if err := cmp.Or(checkSpeed(f.target.Speed), contracts.CheckID("--shift", f.target.Shift)); err != nil {
		return err
	}
	r, err := replay.ReadFile(path)
	if err != nil {
		return err
	}
	if f.target.Client, err = f.connection.Client(*f.server); err != nil {
		return err
	}
	cmd.PrintErrf("Replaying shift %s as %s.\n", r.Shift(), f.target.Shift)
	result, err := r.Send(cmd.Context(), f.target)
	if err != nil && cmd.Context().Err() != nil {
		return fmt.Errorf("interrupted: shift %s is left unfinished", f.target.Shift)
	} else if err != nil {
		return err
	}
	if f.json {
		err = output.PrintJSON(cmd.OutOrStdout(), result)
	} else {
		report.Comparison(cmd.OutOrStdout(), result)
	}
	if err == nil && len(result.Differences) > 0 {
		err = fmt.Errorf("the replay differs from the recording, first at entry %d", result.Differences[0].Entry)
	}
	return err
}

func (f *replayFlags) whatIf(cmd *cobra.Command, path string) error {
	r, err := replay.ReadFile(path)
	if err != nil {
		return err
	}
	doc, err := policies.Resolve(f.policy)
	if errors.Is(err, policies.ErrUnknown) {
		unknown := err
		if doc, err = policies.Fetch(cmd.Context(), f.connection, *f.server, f.policy); err != nil {
			return fmt.Errorf("%w; %w", unknown, err)
		}
	}
	if err != nil {
		return err
	}
	if err := cmp.Or(f.options.override(&doc.Options), f.lookahead.override(doc.Lookahead)); err != nil {
		return err
	}
	answer, err := r.WhatIf(cmd.Context(), doc)
	switch {
	case errors.Is(err, context.Canceled):
		return errors.New("stopped before the day was played")
	case err != nil:
		return err
	}
	return report.WhatIf(cmd.OutOrStdout(), f.policy, answer, f.json)
}
