package bus

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os/exec"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
)

func TestLagIsThatOfTheOldestUnfinishedEvent(t *testing.T) {
	server := natsbed.NATS(t)
	checkLag(t, server.URL, server.Stop)
}

// Debian 12's package is 2.9, whose answers do not say what time it is.
func TestLagOnTheInstalledServer(t *testing.T) {
	path, err := exec.LookPath("nats-server")
	if err != nil {
		t.Skip("nats-server is not installed")
	}
	host, port, _ := net.SplitHostPort(testbed.FreeAddr(t))
	server := testbed.Start(t, testbed.Program{Path: path, Args: []string{"-js", "-a", host, "-p", port, "-sd", t.TempDir()}, Ready: "Server is ready"})
	checkLag(t, "nats://"+net.JoinHostPort(host, port), server.Stop)
}

func checkLag(t *testing.T, url string, stopServer func()) {
	ctx := t.Context()
	b := must(Connect(url, slog.New(slog.DiscardHandler)))
	defer b.Close()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	check(b.makeStreams(ctx, Limits{}, true))
	stream := must(b.js.Stream(ctx, contracts.EventStream))
	consumer := must(stream.CreateConsumer(ctx, jetstream.ConsumerConfig{Durable: durable, AckWait: testbed.Patience}))
	var stored []time.Time
	for range 4 {
		receipt := must(b.js.Publish(ctx, contracts.Events.Subject("mon", "v1"), nil))
		stored = append(stored, must(stream.GetMsg(ctx, receipt.Sequence)).Time)
	}
	expect := func(when string, waiting uint64, first int) {
		t.Helper()
		testbed.Await(t, "the lag "+when, func() error {
			least := time.Since(stored[first])
			got, oldest, err := b.Lag(ctx)
			if most := time.Since(stored[first]); err == nil && (got != waiting || oldest < least || oldest > most) {
				return fmt.Errorf("%d wait for up to %v; want %d, and from %v to %v", got, oldest, waiting, least, most)
			}
			return err
		})
	}
	expect("before any delivery", 4, 0)
	taken := []jetstream.Msg{must(consumer.Next()), must(consumer.Next())}
	check(taken[1].DoubleAck(ctx))
	expect("while the first is in hand", 3, 0)
	check(taken[0].DoubleAck(ctx))
	expect("once two are done", 2, 2)
	check(stream.DeleteMsg(ctx, 3))
	expect("once the stream has dropped the third", 1, 3)

	check(must(consumer.Next()).DoubleAck(ctx))
	if waiting, oldest, err := b.Lag(ctx); waiting != 0 || oldest != 0 || err != nil {
		t.Errorf("with all done, %d wait for up to %v (%v)", waiting, oldest, err)
	}
	check(b.Probe(ctx))
	stopServer()
	testbed.Await(t, "the loss of NATS", func() error {
		if b.Ready() == nil {
			return errors.New("still connected")
		}
		return nil
	})
	if _, _, err := b.Lag(ctx); err == nil {
		t.Error("without NATS the lag is known")
	}
}
