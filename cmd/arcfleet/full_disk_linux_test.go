package main

import (
	"context"
	"errors"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sys/unix"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
)

// A limit of 0 on the size of the dispatcher's files fails every write, as a full disk does.
func TestWorkResumesUnaidedAfterAFullDisk(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for a restart of the embedded NATS server")
	}
	t.Parallel()
	w, ctx := newWorkspace(t), t.Context()
	path, err := exec.LookPath("arcfleet")
	w.check(err)
	p := testbed.Start(t, testbed.Program{Path: path, Ready: "MQTT  ", Args: append(strings.Fields(serveOnFreePorts), "--mqtt-listen", "127.0.0.1:0", "--data", w.dir)})
	c, _ := w.openTown(printedURL.FindString(p.Output()))
	conn, err := nats.Connect(regexp.MustCompile(`nats://\S+`).FindString(p.Output()), nats.MaxReconnects(-1), nats.ReconnectWait(20*time.Millisecond))
	w.check(err)
	defer conn.Close()
	signOn := func() error {
		ctx, cancel := context.WithTimeout(ctx, 300*time.Millisecond)
		defer cancel()
		receipt, err := conn.RequestWithContext(ctx, contracts.Events.Subject("mon", "v1"), []byte(`{"type":"vehicle_idle","vehicle":"v1","seq":1,"node":"a"}`))
		if err == nil && strings.Contains(string(receipt.Data), "error") {
			return errors.New(string(receipt.Data))
		}
		return err
	}

	var normal unix.Rlimit
	w.check(unix.Prlimit(p.PID(), unix.RLIMIT_FSIZE, nil, &normal))
	w.check(unix.Prlimit(p.PID(), unix.RLIMIT_FSIZE, &unix.Rlimit{Max: normal.Max}, nil))
	if signOn() == nil {
		t.Fatal("an event was stored on a full disk")
	}
	testbed.Await(t, "/readyz to name both faults", func() error {
		if err := c.Ready(ctx); err == nil || !strings.Contains(err.Error(), "state.db") || !strings.Contains(err.Error(), "NATS cannot store") {
			return errors.Join(errors.New("not yet"), err)
		}
		return nil
	})

	w.check(unix.Prlimit(p.PID(), unix.RLIMIT_FSIZE, &normal, nil))
	testbed.Await(t, "/readyz", func() error { return c.Ready(ctx) })
	answers, err := conn.SubscribeSync(contracts.Instructions.Subject("mon", "v1"))
	w.check(err)
	testbed.Await(t, "the event to be stored", signOn)
	answer, err := answers.NextMsg(testbed.Patience)
	if w.check(err); !strings.Contains(string(answer.Data), `"task":"ab"`) {
		t.Errorf("got %s", answer.Data)
	}
}
