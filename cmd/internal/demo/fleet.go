package demo

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/pkg/browser"

	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/live"
)

// simulatedFleet plays the demo's shifts. It uses the public client, as publish and simulate do.
type simulatedFleet struct {
	client *client.Client
	link   *client.Link
	setup  simulator.Setup
	seed   uint64
}

func newFleet(ctx context.Context, server string, setup simulator.Setup, doc *contracts.Policy, seed uint64) (*simulatedFleet, error) {
	c, err := client.New(server)
	if err != nil {
		return nil, err
	}
	if _, err := c.PutPolicy(ctx, demoName, *doc); err != nil {
		return nil, err
	}
	link, err := c.Connect(ctx)
	return &simulatedFleet{client: c, link: link, setup: setup, seed: seed}, err
}

func (f *simulatedFleet) play(ctx context.Context, day uint64, speed float64) (live.Result, error) {
	shift := demoName
	if day > 0 {
		shift = fmt.Sprintf("%s-%d", demoName, day+1)
	}
	return live.Play(ctx, live.Config{Client: f.client, Link: f.link, Shift: shift, Speed: speed}, f.setup, demoName, simulator.Draw(f.setup.Graph, f.seed, day))
}

// playUntilStopped plays one shift after another, with a pause so that the user can look at the last.
func (f *simulatedFleet) playUntilStopped(ctx context.Context, log io.Writer, speed float64) error {
	const pause = 15 * time.Second
	for day := uint64(1); ctx.Err() == nil; day++ {
		// An operator's command in the console can make the simulated fleet give up a shift.
		// That is reported, and the demo goes on.
		if result, err := f.play(ctx, day, speed); err == nil {
			fmt.Fprintln(log, report.DescribeShift(result))
		} else if ctx.Err() == nil {
			fmt.Fprintln(log, "The simulated fleet gave up a shift:", err)
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
	return nil
}

// watchableSpeed is a speed at which a shift like this one can be followed by eye.
func watchableSpeed(like live.Result) float64 {
	const shortestSeconds, mostEventsASecond = 90, 20
	return like.Outcome.Makespan / max(shortestSeconds, float64(like.Shift.Entries)/mostEventsASecond)
}

// openBrowser ignores a failure, because the address has already been printed.
func openBrowser(url string) {
	browser.Stdout, browser.Stderr = io.Discard, io.Discard
	_ = browser.OpenURL(url)
}
