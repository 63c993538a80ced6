package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/advice"
	"github.com/arcfleet/arcfleet/cmd/internal/connect"
	"github.com/arcfleet/arcfleet/cmd/internal/fitting"
	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/training"
)

func init() { subcommands = append(subcommands, trainCommand) }

type trainFlags struct {
	network                 *networkFlags
	shift                   *shiftFlags
	lookahead               *lookaheadFlags
	connection              *connect.Options
	history                 *fitting.History
	config                  training.Config
	fleets                  *fleetSizes
	out, publish, name      string
	from                    string
	paper, plan, json       bool
	generations, population int
}

func trainCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "train NETWORK... --out FILE",
		Short: "Evolve a routing policy for a network",
		Long: "Evolve a routing policy for one or more networks and fleet sizes, and test it beside PS1-PS5 on unseen shifts.\n" +
			"With --lookahead, go on to tune the look-ahead planner and its first plan.\n" +
			"With --history, first fit each street's demand to recorded shifts, and train on that.\n" +
			"Ctrl-C writes the best rule so far, if a generation is done, and does not publish it.",
		Example: "  arcfleet train town.json --out winter.json --publish http://127.0.0.1:8080",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fmt.Errorf("expected a network file: use %s", cmd.UseLine())
			}
			return nil
		},
	}
	f := &trainFlags{network: addNetworkFlags(cmd), shift: addShiftFlags(cmd), lookahead: addLookaheadFlags(cmd)}
	f.fleets, f.connection = allowFleetSizes(f.shift), addConnectionFlags(cmd)
	f.history = addHistoryFlags(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "file to write the policy to (required)")
	flags.BoolVar(&f.paper, "paper", false, "keep to GPHH-C exactly as published")
	flags.BoolVar(&f.plan, "lookahead", false, "make a look-ahead policy: an evolved rule, tuned settings and a first plan")
	flags.IntVar(&f.generations, "generations", 0, "number of generations (default 51, or no limit with --time)")
	flags.IntVar(&f.population, "population", 0, "rules in each generation (default 1024, or 64 above 1,000 tasks)")
	flags.DurationVar(&f.config.Time, "time", 0, "finish in about this long, such as 5m; the test may add a tenth, or 2s")
	flags.StringVar(&f.config.Checkpoint, "checkpoint", "", "`file` to save each generation in, and to resume from if it exists")
	flags.StringVar(&f.from, "from", "", "`policy` to start from: built in, a file or an expression")
	flags.IntVar(&f.config.Options.Nearest, "nearest", 0, "limit a decision to about this many nearest candidates (default: 24 on a large network, else no limit)")
	flags.BoolVar(&f.config.Options.DirectOnly, "direct-only", false, "leave out candidates whose way leads through a free refill site")
	flags.Uint64Var(&f.config.Seed, "seed", 1, "seed of the search and the samples")
	flags.IntVar(&f.config.Workers, "workers", 0, "rules judged at once; the result is the same (default: all cores)")
	flags.StringVar(&f.publish, "publish", "", "`URL` of a dispatcher to publish the policy to")
	flags.StringVar(&f.name, "name", "", "name to publish under (default: that of --out, without its extension)")
	flags.BoolVar(&f.json, "json", false, "print the policy document")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return f.run(cmd, args) }
	return cmd
}

func (f *trainFlags) run(cmd *cobra.Command, paths []string) error {
	ctx := cmd.Context()
	c, err := f.configure(cmd, paths)
	if err != nil {
		return err
	}
	server, err := f.reachServer(ctx)
	if err != nil {
		return err
	}
	if err := f.history.Write(cmd.ErrOrStderr(), c.Graph); err != nil {
		return err
	}

	meter := report.NewTrainingProgress(cmd.ErrOrStderr(), c.Parameters, len(c.Also) > 0)
	c.Progress = meter.Show
	start := time.Now()
	doc, err := training.Train(ctx, c)
	meter.Close()
	if ctx.Err() != nil && (errors.Is(err, ctx.Err()) || err == nil && doc.Training.GenerationsDone == 0) {
		return fmt.Errorf("stopped before the first generation was done, so %s was not written", f.out)
	}
	if err != nil {
		return err
	}
	if err := output.WriteJSON(f.out, doc); err != nil {
		// The run may have taken hours, so the document must go somewhere.
		return errors.Join(fmt.Errorf("%w; the policy is on standard output instead", err), output.PrintJSON(cmd.OutOrStdout(), doc))
	}
	if ctx.Err() != nil {
		cmd.PrintErrf("stopped after %d of %d generations: the best rule so far is in %s\n", doc.Training.GenerationsDone, c.Parameters.Generations, f.out)
	} else {
		cmd.PrintErrf("wrote %s\n", f.out)
		if networks := doc.Training.Networks; networks[len(networks)-1].Test == nil {
			cmd.PrintErrln("--time left too little for the test: arcfleet evaluate runs one")
		}
	}
	if err := report.Policy(cmd.OutOrStdout(), doc, f.json); err != nil {
		return err
	}
	if err := f.publishTo(cmd, server, doc); err != nil {
		return err
	}
	if ctx.Err() == nil && !f.paper {
		advice.Planner(ctx, cmd.ErrOrStderr(), c, doc, start)
	}
	return nil
}

// publishTo does nothing if server is nil.
func (f *trainFlags) publishTo(cmd *cobra.Command, server *client.Client, doc *contracts.Policy) error {
	ctx := cmd.Context()
	if server == nil {
		return nil
	}
	if ctx.Err() != nil {
		return fmt.Errorf("not published, as the run was stopped: use arcfleet publish %s", f.out)
	}
	published, err := server.PutPolicy(ctx, f.name, *doc)
	if err != nil {
		return fmt.Errorf("%s is written but not published (arcfleet publish tries again): %w", f.out, err)
	}
	cmd.PrintErrf("published %s@%d\n", published.Name, published.Version)
	return nil
}

// reachServer chooses the name to publish under, and checks before the run that publishing
// can work. It returns nil without --publish.
func (f *trainFlags) reachServer(ctx context.Context) (*client.Client, error) {
	if f.publish == "" {
		if f.name != "" {
			return nil, errors.New("--name needs --publish")
		}
		return nil, nil
	}
	f.name = cmp.Or(f.name, strings.TrimSuffix(filepath.Base(f.out), filepath.Ext(f.out)))
	if err := contracts.CheckID("--name", f.name); err != nil {
		return nil, err
	}
	if _, builtin := policy.Builtin(f.name); builtin {
		return nil, fmt.Errorf("--name: %s is a built-in policy: choose another name", f.name)
	}
	server, err := f.connection.Publisher(ctx, f.publish)
	if err != nil {
		return nil, fmt.Errorf("--publish: %w", err)
	}
	return server, nil
}

func addHistoryFlags(cmd *cobra.Command) *fitting.History {
	f := &fitting.History{}
	cmd.Flags().StringArrayVar(&f.Paths, "history", nil, "journal `file` from arcfleet export, or a folder of them, to fit the streets' demands to; may be repeated")
	cmd.Flags().StringVar(&f.Out, "fitted", "", "`file` to write the fitted network to, for the dispatcher; needs --history")
	return f
}
