package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/connect"
	"github.com/arcfleet/arcfleet/cmd/internal/input"
	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/training"
	"github.com/arcfleet/arcfleet/training/study"
)

func init() { subcommands = append(subcommands, studyCommand) }

type studyFlags struct {
	connection       *connect.Options
	network          *networkFlags
	config           study.Config
	reportOnly, json bool
}

func studyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "study FILE-OR-FOLDER... --out DIR",
		Short: "Compare methods on many networks, beside the published figures",
		Long: "Run each method on each network several times, and write runs.csv, summary.csv and report.html.\n" +
			"Finished runs are kept, so the same command resumes. Ctrl-C reports on what is done.\n\n" +
			"Methods: " + strings.Join(study.Methods(), ", "),
		Example: "  arcfleet study carplib/gdb*.dat --out gdb --methods gphhc,gphh --runs 5",
	}
	f := &studyFlags{network: addNetworkFlags(cmd), connection: addConnectionFlags(cmd)}
	flags, c := cmd.Flags(), &f.config
	flags.StringVar(&c.Folder, "out", "", "folder for the runs and the report (required)")
	flags.StringSliceVar(&c.Methods, "methods", nil, "methods to run, separated by commas (default: all those of the paper)")
	flags.IntVar(&c.Runs, "runs", 30, "runs of each method on each network")
	flags.Uint64Var(&c.Seed, "seed", 1, "seed of the first run; each later run adds 1")
	flags.IntVar(&c.Samples, "samples", 500, "unseen shifts that each run is tested on")
	flags.IntVar(&c.Workers, "workers", 0, "runs at once on this machine, without --nats (default: all cores)")
	flags.IntVar(&c.Generations, "generations", 0, "number of generations (default: each method's own)")
	flags.IntVar(&c.Population, "population", 0, "size of each generation (default: each method's own)")
	flags.StringVar(&c.NATS, "nats", "", "`URL` of a NATS server: leave the runs to arcfleet worker processes")
	flags.BoolVar(&f.reportOnly, "report-only", false, "do no runs, and report on those that are stored")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	cmd.RunE = f.run
	return cmd
}

func (f *studyFlags) run(cmd *cobra.Command, args []string) error {
	c := f.config
	if len(args) == 0 {
		return fmt.Errorf("expected at least one file or folder: use %s", cmd.UseLine())
	}
	if c.Folder == "" {
		return errors.New("--out is required: name the folder for the runs and the report")
	}
	err := cmp.Or(
		checkRange("runs", c.Runs, 1, training.MaxCount), checkRange("samples", c.Samples, 1, training.MaxCount),
		checkRange("workers", c.Workers, 0, maxWorkers),
		checkGiven(cmd, "generations", c.Generations), checkGiven(cmd, "population", c.Population),
	)
	if err != nil {
		return err
	}
	if c.NATS, err = f.connection.QueueURL(c.NATS); err != nil {
		return err
	}
	paths, err := input.Networks(args, c.Folder)
	if err != nil {
		return err
	}
	for _, path := range paths {
		g, err := f.network.load(cmd, path)
		if err != nil {
			return err
		}
		// Files are known by their names; those inside them are often copies or misspelt.
		g.Network().Name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		c.Instances = append(c.Instances, g)
	}
	for i, name := range c.Methods {
		c.Methods[i] = strings.ToLower(strings.TrimSpace(name))
	}

	var failed error
	if !f.reportOnly {
		c.Progress = func(p study.Progress) { report.StudyProgress(cmd.ErrOrStderr(), p, c.NATS != "") }
		switch err := study.Run(cmd.Context(), c); {
		case errors.Is(err, context.Canceled):
			cmd.PrintErrln("stopped: the same command resumes")
		case errors.Is(err, study.ErrFailed):
			failed = err
		case err != nil:
			return err
		}
	}
	summary, err := study.Report(c)
	if err != nil {
		return errors.Join(failed, err)
	}
	cmd.PrintErrf("wrote %s, with runs.csv and summary.csv beside it\n", filepath.Join(c.Folder, "report.html"))
	if f.json {
		return errors.Join(failed, output.PrintJSON(cmd.OutOrStdout(), summary))
	}
	return errors.Join(failed, summary.Print(cmd.OutOrStdout()))
}
