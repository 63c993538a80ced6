package faults

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sys/unix"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

// The disk is full for one event alone, so no probe meets it.
func TestAnEventStreamThatAFullDiskClosedIsAnOutage(t *testing.T) {
	if testing.Short() {
		t.Skip("restarts a NATS server")
	}
	t.Parallel()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	group := natsbed.Processes(t, 1)
	d, err := service.Start(t.Context(), service.Config{NATSURL: group.URL, DataDir: t.TempDir(), Scratch: true})
	check(err)
	defer d.Close()
	api, err := client.New(d.URL())
	check(err)
	conn, err := nats.Connect(group.URL)
	check(err)
	defer conn.Close()
	for _, node := range group.Nodes {
		var normal unix.Rlimit
		check(unix.Prlimit(node.PID(), unix.RLIMIT_FSIZE, nil, &normal))
		check(unix.Prlimit(node.PID(), unix.RLIMIT_FSIZE, &unix.Rlimit{Max: normal.Max}, nil))
		testbed.Await(t, "the write to fail", func() error {
			ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
			defer cancel()
			_, err := conn.RequestWithContext(ctx, contracts.Events.Subject("mon", "v1"), []byte("{}"))
			if strings.Contains(node.Output(), "critical write error") {
				return nil
			}
			return fmt.Errorf("the server has logged no failure, and the event met: %w", err)
		})
		check(unix.Prlimit(node.PID(), unix.RLIMIT_FSIZE, &normal, nil))
		if err := api.Ready(t.Context()); err == nil || !strings.Contains(err.Error(), "restart NATS") {
			t.Errorf("/readyz gave %v", err)
		}
		node.Restart()
	}
	testbed.Await(t, "/readyz", func() error { return api.Ready(t.Context()) })
}
