package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/connect"
	"github.com/arcfleet/arcfleet/cmd/internal/incidents"
	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/policies"
	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/training"
)

func init() { subcommands = append(subcommands, evaluateCommand) }

type evaluateFlags struct {
	network                *networkFlags
	shift                  *shiftFlags
	day                    *dayFlags
	lookahead              *lookaheadFlags
	connection             *connect.Options
	incidents              *string
	trial                  simulator.Trial
	policy, server, routes string
	json                   bool
}

func evaluateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "evaluate NETWORK --policy POLICY",
		Short:   "Play a policy on many sampled shifts and print its mean cost and makespan",
		Example: "  arcfleet evaluate town.json --policy lookahead --samples 20\n  arcfleet evaluate town.json --policy ps5\n  arcfleet evaluate town.json --policy 'CFH - CTD / 2' --collaboration none",
		Args:    oneFile,
	}
	f := &evaluateFlags{network: addNetworkFlags(cmd), shift: addShiftFlags(cmd), lookahead: addLookaheadFlags(cmd), incidents: addIncidentsFlag(cmd)}
	f.day = addDayFlags(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.policy, "policy", "", strings.Join(policy.Builtins(), ", ")+", a file, an expression, or a published NAME or NAME@VERSION (required)")
	flags.StringVar(&f.server, "server", "", "URL of the dispatcher at which a published name is looked up")
	addEnvVariables(cmd, "server")
	f.connection = addConnectionFlags(cmd)
	flags.IntVar(&f.trial.Samples, "samples", 500, "number of shifts")
	flags.Uint64Var(&f.trial.Seed, "seed", 1, "seed of the samples")
	flags.IntVar(&f.trial.Workers, "workers", 0, "shifts played at once; the result is the same (default: all cores)")
	flags.StringVar(&f.routes, "routes", "", "file to write the first sample's routes to")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) }
	return cmd
}

func (f *evaluateFlags) run(cmd *cobra.Command, path string) error {
	if err := cmp.Or(checkRange("samples", f.trial.Samples, 1, training.MaxCount), checkRange("workers", f.trial.Workers, 0, maxWorkers)); err != nil {
		return err
	}
	if f.routes != "" {
		if err := output.Check("routes", f.routes, path, f.policy, *f.incidents); err != nil {
			return err
		}
	}
	doc, err := f.findPolicy(cmd.Context())
	if err != nil {
		return err
	}
	if err := cmp.Or(f.shift.override(&doc.Options), f.lookahead.override(doc.Lookahead)); err != nil {
		return err
	}
	g, err := f.network.load(cmd, path)
	if err != nil {
		return err
	}
	newPolicy, err := policy.Compile(doc, g)
	if err != nil {
		return err
	}
	setup := f.shift.setup(g, doc.Options)
	if setup.Drivers, setup.Terms, err = f.day.resolve(g); err != nil {
		return err
	}
	if setup.Incidents, err = incidents.Read(*f.incidents, setup); err != nil {
		return err
	}
	summary, err := simulator.Evaluate(cmd.Context(), setup, newPolicy, f.trial)
	if errors.Is(err, context.Canceled) {
		return errors.New("stopped before all the samples were played")
	}
	if err != nil {
		return err
	}
	first, forecast, err := f.playFirst(setup, newPolicy())
	if err != nil {
		return err
	}
	return report.Evaluation{
		Network: g.Network().Name, Policy: f.policy, Vehicles: len(setup.Vehicles), Samples: f.trial.Samples, Seed: f.trial.Seed,
		Collaboration: cmp.Or(doc.Options.Collaboration, contracts.CollaborateBoth),
		Estimate:      cmp.Or(doc.Options.Estimate, contracts.EstimateTruncated),
		MeanCost:      summary.MeanCost, CostSD: summary.CostSD, MeanMakespan: summary.MeanMakespan,
		MeanRouteFailures: summary.MeanRouteFailures, MeanUnserved: summary.MeanUnserved, FirstSample: first,
		Overran: summary.Overran, MeanOvertime: summary.MeanOvertime, OnTheWay: doc.Options.OnTheWay,
		MeanServeCost: summary.MeanServeCost, Classes: report.ClassesOf(&summary), Forecast: forecast,
	}.Print(cmd.OutOrStdout(), f.json)
}

// playFirst plays the first sample again, for its routes, its first forecast, and what became of its work.
func (f *evaluateFlags) playFirst(s simulator.Setup, p dispatch.Policy) (report.Work, *contracts.Forecast, error) {
	shift, fleet := wire.Open(s.ShiftConfig(p)), simulator.NewFleet(s.FleetConfig(f.routes != ""))
	watched := &report.FirstForecast{Shift: shift.SCP()}
	_, err := fleet.Play(watched, simulator.Draw(s.Graph, f.trial.Seed, 0))
	if err == nil && f.routes != "" {
		err = output.WriteJSON(f.routes, fleet.Solution())
	}
	return report.Work{Classes: wire.Classes(shift.SCP()), Unserved: shift.Unserved()}, watched.Forecast, err
}

func (f *evaluateFlags) findPolicy(ctx context.Context) (*contracts.Policy, error) {
	if f.policy == "" {
		return nil, fmt.Errorf("--policy is required: give one of %s, a file, an expression or a published name", strings.Join(policy.Builtins(), ", "))
	}
	doc, err := policies.Resolve(f.policy)
	if !errors.Is(err, policies.ErrUnknown) {
		return doc, err
	}
	if f.server == "" {
		return nil, fmt.Errorf("%w; if it is a published name, give --server", err)
	}
	return policies.Fetch(ctx, f.connection, f.server, f.policy)
}
