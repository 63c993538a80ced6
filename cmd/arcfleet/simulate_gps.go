package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/policies"
	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/gpsfleet"
	"github.com/arcfleet/arcfleet/simulator/live"
)

type gpsFlags struct {
	on, offline bool
	receiver    gpsfleet.Receiver
	days        int
}

func addGPSFlags(cmd *cobra.Command) *gpsFlags {
	f, flags, usual := &gpsFlags{}, cmd.Flags(), gpsfleet.UsualReceiver()
	flags.BoolVar(&f.on, "gps", false, "the lorries send only noisy positions, over HTTP, and never wait for orders; implies --clock")
	flags.Float64Var(&f.receiver.Noise, "gps-noise", usual.Noise, "the fixes' error, as a standard deviation in `metres`")
	flags.DurationVar(&f.receiver.Interval, "gps-interval", usual.Interval, "the time between fixes")
	flags.Float64Var(&f.receiver.Gaps, "gps-gaps", 0, "how often in an hour a lorry has no fix for 20 to 90 s")
	flags.BoolVar(&f.receiver.Equipment, "gps-equipment", false, "the fixes also say whether the lorry is working, and its load")
	flags.BoolVar(&f.offline, "offline", false, "with --gps, need no dispatcher, and compare the cost with that of perfect reports")
	flags.IntVar(&f.days, "samples", 1, "with --offline, the number of shifts")
	return f
}

func (f *gpsFlags) check(cmd *cobra.Command) error {
	flags := cmd.Flags()
	for _, name := range []string{"gps-noise", "gps-interval", "gps-gaps", "gps-equipment", "offline"} {
		if flags.Changed(name) && !f.on {
			return fmt.Errorf("--%s needs --gps", name)
		}
	}
	switch {
	case flags.Changed("samples") && !f.offline:
		return errors.New("--samples needs --gps and --offline")
	case f.on && (underLoad(cmd) || flags.Changed("routes")):
		return errors.New("--gps cannot go with --routes, --shifts, --duration or --rate")
	}
	if err := f.receiver.Check(); err != nil {
		return fmt.Errorf("--gps-%w", err)
	}
	return checkRange("samples", f.days, 1, 10_000)
}

func (s *simulation) playGPS(cmd *cobra.Command, setup simulator.Setup, policy string) error {
	ctx := cmd.Context()
	opened, err := live.OpenGPS(ctx, s.config, setup, s.gps.receiver, policy)
	if err != nil {
		return err
	}
	cmd.PrintErrf("Playing shift %s by GPS with policy %s.\n", s.config.Shift, policy)
	outcome, shift, err := opened.Play(ctx, simulator.Draw(setup.Graph, s.seed, 0))
	if ctx.Err() != nil && err != nil {
		return fmt.Errorf("interrupted: shift %s is left unfinished", s.config.Shift)
	} else if err != nil {
		return err
	}
	summary := report.GPSShifts{Shift: &shift}
	summary.Add(outcome, shift.TasksRemaining)
	return summary.Print(cmd.OutOrStdout(), s.asJSON)
}

func (s *simulation) playGPSOffline(cmd *cobra.Command, setup simulator.Setup) error {
	doc, err := policies.Resolve(s.policy)
	if err != nil {
		return err
	}
	if _, err := s.override(doc); err != nil {
		return err
	}
	setup.Options = wire.Options(doc.Options)
	newPolicy, err := policy.Compile(doc, setup.Graph)
	if err != nil {
		return err
	}
	fleet, err := gpsfleet.New(setup, s.gps.receiver)
	if err != nil {
		return fmt.Errorf("--gps: %w", err)
	}
	var summary report.GPSShifts
	for day := range uint64(s.gps.days) {
		config, start := setup.ShiftConfig(newPolicy()), time.Now()
		dispatch.StopOn(config.Policy, cmd.Context().Done())
		shift := dispatch.New(config)
		outcome, err := fleet.Play(cmd.Context(), fleet.NewLocal(shift, start), start, simulator.Draw(setup.Graph, s.seed, day))
		if err != nil {
			return err
		}
		summary.Add(outcome, shift.Unfinished())
	}
	perfect, err := simulator.Evaluate(cmd.Context(), setup, newPolicy, simulator.Trial{Samples: s.gps.days, Seed: s.seed})
	if err != nil {
		return err
	}
	summary.ByJunctions = &report.JunctionReports{Cost: perfect.MeanCost, Unserved: perfect.MeanUnserved}
	return summary.Print(cmd.OutOrStdout(), s.asJSON)
}
