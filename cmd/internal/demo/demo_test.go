package demo_test

import (
	"bufio"
	"context"
	"io"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/cmd/internal/demo"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/lookahead"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestTheLaterShiftsRunOnGPSAndPrintADriversLink(t *testing.T) {
	ctx, stop := context.WithTimeout(t.Context(), 2*time.Minute)
	defer stop()
	printed, log := io.Pipe()
	config := demo.Config{Graph: must(roads.New(town.Generate(3, 12))), Lookahead: lookahead.Defaults(), Seed: 1, Speed: 1e6, Out: io.Discard, Log: log}
	go func() { log.CloseWithError(demo.Run(ctx, config)) }()
	var link *url.URL
	finished := false
	lines := bufio.NewScanner(printed)
	for lines.Scan() {
		if address, found := strings.CutPrefix(lines.Text(), "  driver   "); found {
			link = must(url.Parse(address))
		}
		if link == nil || !strings.HasPrefix(lines.Text(), "Shift demo-2 is finished") {
			continue
		}
		ids := must(url.ParseQuery(link.Fragment))
		route := must(must(client.New("http://"+link.Host)).Route(ctx, ids.Get("shift"), ids.Get("vehicle")))
		if link.Path != "/driver" || ids.Get("watch") != "true" || route.Entry == 0 || !strings.Contains(lines.Text(), " and 0 left") {
			t.Errorf("the link %s leads to %+v, after %q", link, route, lines.Text())
		}
		finished = true
		stop()
	}
	if lines.Err() != nil || !finished {
		t.Errorf("no shift by GPS was finished: %v", lines.Err())
	}
}
