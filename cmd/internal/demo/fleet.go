package demo

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"time"

	"github.com/pkg/browser"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/gpsfleet"
	"github.com/arcfleet/arcfleet/simulator/live"
)

// simulatedFleet plays the demo's shifts. It uses the public client, as publish and simulate do.
type simulatedFleet struct {
	server string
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
	return &simulatedFleet{server: server, client: c, link: link, setup: setup, seed: seed}, err
}

func (f *simulatedFleet) config(day uint64, speed float64) live.Config {
	shift := demoName
	if day > 0 {
		shift = fmt.Sprintf("%s-%d", demoName, day+1)
	}
	return live.Config{Client: f.client, Link: f.link, Shift: shift, Speed: speed}
}

func (f *simulatedFleet) play(ctx context.Context, day uint64, speed float64) (live.Result, error) {
	return live.Play(ctx, f.config(day, speed), f.setup, demoName, simulator.Draw(f.setup.Graph, f.seed, day))
}

// checkGPS says why the fleet cannot run on GPS, as on a network with no coordinates.
func (f *simulatedFleet) checkGPS() error {
	setup := f.setup
	setup.Terms.Clock = true
	_, err := gpsfleet.New(setup, gpsfleet.UsualReceiver())
	return err
}

// playByGPS plays a shift whose lorries send only positions. It prints a link to the first driver's page.
func (f *simulatedFleet) playByGPS(ctx context.Context, day uint64, speed float64, log io.Writer) (summary string, err error) {
	// At this many times real speed, a driver's instruction still stays long enough to be read.
	const timesReal = 4
	seconds, _ := f.setup.Graph.Network().SecondsPerCost()
	config := f.config(day, cmp.Or(speed, timesReal/seconds))
	opened, err := live.OpenGPS(ctx, config, f.setup, gpsfleet.UsualReceiver(), demoName)
	if err != nil {
		return "", err
	}
	if len(f.setup.Vehicles) > 0 {
		link, err := f.client.DriverLink(ctx, config.Shift, f.setup.Vehicles[0].ID, true)
		if err != nil {
			return "", err
		}
		fmt.Fprintf(log, "The lorries of shift %s send only GPS fixes. Watch one driver's page:\n  driver   %s%s\n", config.Shift, f.server, link.Path)
	}
	outcome, shift, err := opened.Play(ctx, simulator.Draw(f.setup.Graph, f.seed, day))
	return fmt.Sprintf("Shift %s is %s: %d tasks served and %d left, from %d fixes.", shift.ID, shift.Status, outcome.Served, shift.TasksRemaining, outcome.Fixes), err
}

// playUntilStopped plays one shift after another, with a pause so that the user can look at the last.
func playUntilStopped(ctx context.Context, log io.Writer, play func(day uint64) (summary string, err error)) {
	const pause = 15 * time.Second
	for day := uint64(1); ctx.Err() == nil; day++ {
		// An operator's command in the console can make the simulated fleet give up a shift.
		// That is reported, and the demo goes on.
		if summary, err := play(day); err == nil {
			fmt.Fprintln(log, summary)
		} else if ctx.Err() == nil {
			fmt.Fprintln(log, "The simulated fleet gave up a shift:", err)
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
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
