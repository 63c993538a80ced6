// Package demo runs the whole system in one process: training, a dispatcher and a simulated fleet.
package demo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"text/tabwriter"
	"time"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/console"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/replay"
	"github.com/arcfleet/arcfleet/training"
)

// demoName names both the demo's policy and its first shift.
const demoName = "demo"

// Config says what the demo runs on, and how.
type Config struct {
	Graph     *roads.Graph
	Lookahead contracts.Lookahead
	Seed      uint64
	// Drivers play the first shift and the comparison, and LaterDrivers the console's shifts.
	Drivers, LaterDrivers simulator.Drivers
	Terms                 dispatch.Terms
	// Speed is units of cost driven per second in the console's shifts. 0 picks one that is easy to follow.
	Speed float64
	// Background is the map behind the streets in the web pages.
	Background console.Background
	// Once ends the demo after the first shift.
	Once      bool
	NoBrowser bool
	Version   string
	// Out gets the results, and Log the progress.
	Out, Log io.Writer
}

// Run trains a rule, starts a temporary dispatcher, plays one shift and compares policies on it.
// Unless c.Once is set, it then plays more shifts until ctx ends, by GPS if the network allows.
func Run(ctx context.Context, c Config) (err error) {
	out := c.Out
	// A bad background is refused before the training, not after it.
	if _, err := console.HandlerWith(c.Background); err != nil {
		return err
	}
	doc, err := train(ctx, c)
	if err != nil {
		return err
	}
	// The training record describes the rule without the planner, so it is dropped.
	doc.Lookahead, doc.Training = &c.Lookahead, nil
	data, err := os.MkdirTemp("", "arcfleet-demo-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(data)) }()
	system, err := service.Start(ctx, service.Config{
		Export: replay.Export,
		Listen: "127.0.0.1:0", NATSListen: "127.0.0.1:0", DataDir: data, Scratch: true, Retention: time.Hour, Version: c.Version,
		Background: c.Background,
		Logger:     slog.New(slog.NewTextHandler(c.Log, &slog.HandlerOptions{Level: slog.LevelWarn})),
	})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, system.Close()) }()
	fmt.Fprintln(c.Log, "Publishing a look-ahead policy seeded by that rule, and dispatching a shift with it.")
	fleet, err := newFleet(ctx, system.URL(), c.setup(doc.Options), doc, c.Seed)
	if err != nil {
		return err
	}
	defer fleet.link.Close()
	result, err := fleet.play(ctx, 0, 0)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "Trained rule: %s\n%s\nThe fleet's cost was %.2f, and the dispatcher booked %.2f.\n",
		doc.Rule, report.DescribeShift(result), result.Outcome.Cost, result.Shift.TotalCost)
	report.WorkOf(result.Shift).Print(out, "")
	fmt.Fprintln(out)
	if err := compare(ctx, c, doc, result.Outcome); err != nil || c.Once {
		return err
	}
	fmt.Fprintf(c.Log, "\nPlaying more shifts; Ctrl-C ends the demo.\n  console  %[1]s/\n  shift    %[1]s/v1/shifts/%[2]s\n  metrics  %[1]s/metrics\n  NATS     %[3]s\n",
		system.URL(), demoName, system.NATSURL())
	if !c.NoBrowser && output.IsTerminal(c.Log) {
		go openBrowser(system.URL())
	}
	fleet.setup.Drivers = c.LaterDrivers
	play := func(day uint64) (string, error) {
		result, err := fleet.play(ctx, day, cmp.Or(c.Speed, watchableSpeed(result)))
		return report.DescribeShift(result), err
	}
	if err := fleet.checkGPS(); err == nil {
		play = func(day uint64) (string, error) { return fleet.playByGPS(ctx, day, c.Speed, c.Log) }
	} else {
		fmt.Fprintf(c.Log, "The vehicles report junctions, and have no driver's page: %v.\n", err)
	}
	playUntilStopped(ctx, c.Log, play)
	return nil
}

func train(ctx context.Context, c Config) (*contracts.Policy, error) {
	g := c.Graph
	parameters := training.Brief(g)
	fmt.Fprintf(c.Log, "Training briefly on %d streets: %d generations of %d rules.\n", g.Edges(), parameters.Generations, parameters.Population)
	doc, err := training.Train(ctx, training.Config{Graph: g, Parameters: parameters, Seed: c.Seed})
	if err != nil {
		return nil, err
	}
	return doc, ctx.Err()
}

func (c Config) setup(o contracts.Options) simulator.Setup {
	return simulator.Setup{Graph: c.Graph, Vehicles: wire.DefaultFleet(c.Graph, 0), Options: wire.Options(o), Drivers: c.Drivers, Terms: c.Terms}
}

// sampleCount is how many shifts the policies are compared on. A large network gets fewer, as each takes longer.
func sampleCount(g *roads.Graph) int {
	const tasksInAll, fewest, most = 6_000, 2, 100
	tasks, _ := g.Work()
	return min(max(tasksInAll/max(tasks, 1), fewest), most)
}

// compare prints what other policies would have cost, on the shift that was played and on many more.
func compare(ctx context.Context, c Config, planner *contracts.Policy, played simulator.Outcome) error {
	g, trained := c.Graph, *planner
	trained.Lookahead = nil
	ps5, _ := policy.Builtin("ps5")
	alone := func(doc contracts.Policy) *contracts.Policy {
		doc.Options.Collaboration = contracts.CollaborateNone
		return &doc
	}
	table := tabwriter.NewWriter(c.Out, 0, 0, 3, ' ', 0)
	fmt.Fprintf(table, "policy\tthis shift\tmakespan\tmean of %d shifts\tmean makespan\tmean cost against look-ahead\n", sampleCount(g))
	var base float64
	for _, row := range []struct {
		name string
		doc  *contracts.Policy
	}{
		{"look-ahead", planner}, {"trained rule", &trained}, {"trained rule, no collaboration", alone(trained)},
		{"PS5", ps5}, {"PS5, no collaboration", alone(*ps5)},
	} {
		newPolicy, err := policy.Compile(row.doc, g)
		if err != nil {
			return err
		}
		setup := c.setup(row.doc.Options)
		all, err := simulator.Evaluate(ctx, setup, newPolicy, simulator.Trial{Samples: sampleCount(g), Seed: c.Seed})
		if err != nil {
			return err
		}
		same, gap := played, "-"
		if row.doc == planner {
			base = all.MeanCost
		} else if same, err = simulator.NewRunner(setup, false).Play(newPolicy(), simulator.Draw(g, c.Seed, 0)); err != nil {
			return err
		} else if base > 0 {
			gap = fmt.Sprintf("%+.1f%%", 100*(all.MeanCost/base-1))
		}
		fmt.Fprintf(table, "%s\t%.2f\t%.2f\t%.2f\t%.2f\t%s\n", row.name, same.Cost, same.Makespan, all.MeanCost, all.MeanMakespan, gap)
	}
	return table.Flush()
}
