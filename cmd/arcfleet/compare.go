package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/compare"
	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/policies"
	"github.com/arcfleet/arcfleet/cmd/internal/rounds"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/training"
)

func init() { subcommands = append(subcommands, compareCommand) }

type compareFlags struct {
	network                   *networkFlags
	shift                     *shiftFlags
	hours                     *dayFlags
	lookahead                 *lookaheadFlags
	trial                     simulator.Trial
	routes, day, policy, page string
	json                      bool
}

func compareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "compare NETWORK --routes PATH",
		Short:   "Play today's rounds and a policy on the same days, and show the saving, if any",
		Example: "  arcfleet compare town.json --routes rounds.xlsx --day Tuesday\n  arcfleet compare town.json --routes traces/ --out tuesday.html",
		Args:    oneFile,
	}
	f := &compareFlags{network: addNetworkFlags(cmd), shift: addOptionFlags(cmd), hours: addDayFlags(cmd), lookahead: addLookaheadFlags(cmd)}
	flags := cmd.Flags()
	flags.StringVar(&f.routes, "routes", "", "`path` of a spreadsheet of rounds, a GPS trace, or a folder of either (required)")
	flags.StringVar(&f.day, "day", "", "the day to take from a spreadsheet that has several")
	flags.StringVar(&f.policy, "policy", "lookahead", "a built-in policy, a file or an expression")
	flags.StringVar(&f.page, "out", "comparison.html", "`file` to write the page to")
	flags.IntVar(&f.trial.Samples, "samples", 20, "number of days")
	flags.Uint64Var(&f.trial.Seed, "seed", 1, "seed of the days")
	flags.IntVar(&f.trial.Workers, "workers", 0, "days played at once; the result is the same (default: all cores)")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) }
	return cmd
}

func (f *compareFlags) run(cmd *cobra.Command, path string) error {
	request, err := f.request(cmd, path)
	if err != nil {
		return err
	}
	comparison, err := compare.Run(cmd.Context(), *request)
	if errors.Is(err, context.Canceled) {
		return errors.New("stopped before all the days were played")
	}
	if err != nil {
		return err
	}
	if err := output.WriteFile(f.page, comparison.WritePage); err != nil {
		return err
	}
	cmd.PrintErrf("wrote %s\n", f.page)
	if f.json {
		return output.PrintJSON(cmd.OutOrStdout(), comparison)
	}
	return comparison.Print(cmd.OutOrStdout())
}

func (f *compareFlags) request(cmd *cobra.Command, path string) (*compare.Request, error) {
	if f.routes == "" {
		return nil, errors.New("--routes is required: give a spreadsheet of today's rounds, or their GPS traces")
	}
	files, err := rounds.Files(f.routes)
	if err := cmp.Or(err, checkRange("samples", f.trial.Samples, 2, training.MaxCount), checkRange("workers", f.trial.Workers, 0, maxWorkers),
		output.Check("out", f.page, append(append(files, path, f.policy), f.network.files...)...)); err != nil {
		return nil, err
	}
	doc, err := policies.Resolve(f.policy)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(f.shift.override(&doc.Options), f.lookahead.override(doc.Lookahead)); err != nil {
		return nil, err
	}
	g, err := f.network.load(cmd, path)
	if err != nil {
		return nil, err
	}
	r := &compare.Request{Setup: simulator.Setup{Graph: g, Options: wire.Options(doc.Options)}, Policy: f.policy, Drivers: f.hours.drivers, Trial: f.trial}
	r.Progress = func(what string) { cmd.PrintErrf("playing %s on %d days\n", what, f.trial.Samples) }
	if r.NewPolicy, err = policy.Compile(doc, g); err != nil {
		return nil, err
	}
	if r.Setup.Drivers, r.Setup.Terms, err = f.hours.resolve(g); err != nil {
		return nil, err
	}
	today, err := rounds.Read(g, files, rounds.Options{Day: f.day, Work: r.Setup.Terms.Work})
	if err != nil {
		return nil, err
	}
	r.Rounds, r.Setup.Vehicles, r.Notes = today.Rounds, today.Fleet, today.Notes
	return r, nil
}
