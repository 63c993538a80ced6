package queue

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, url string) *Queue {
	t.Helper()
	q, err := Open(t.Context(), url)
	check(t, err)
	t.Cleanup(q.Close)
	return q
}

func serve(t *testing.T, q *Queue, perform Performer) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		q.Serve(t.Context(), 1, slog.New(slog.DiscardHandler), perform)
	}()
	t.Cleanup(func() { <-done })
}

func order(id string) Order { return Order{ID: id, Network: "n", Run: []byte(`"` + id + `"`)} }

// collect is each run's result or failure.
func collect(t *testing.T, q *Queue, network []byte, orders ...Order) map[string]string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	got := map[string]string{}
	check(t, q.Collect(ctx, orders, map[string][]byte{"n": network}, func(id string, result []byte, failure error) error {
		if got[id] = string(result); failure != nil {
			got[id] = failure.Error()
		}
		return nil
	}))
	return got
}

func TestLargeNetworksTravelAndFailuresAreTriedOncePerStudy(t *testing.T) {
	t.Parallel()
	q := open(t, natsbed.NATS(t).URL)
	var failures atomic.Int32
	serve(t, q, func(_ context.Context, run, network []byte) ([]byte, error) {
		if string(run) == `"bad"` {
			return nil, fmt.Errorf("failure %d", failures.Add(1))
		}
		return fmt.Append(nil, len(network)), nil
	})
	got := collect(t, q, bytes.Repeat([]byte("x"), 1_500_000), order("bad"), order("good"))
	if diff := cmp.Diff(map[string]string{"bad": "failure 1", "good": "1500000"}, got); diff != "" {
		t.Error(diff)
	}
	if got := collect(t, q, nil, order("bad")); got["bad"] != "failure 2" {
		t.Errorf("the next study got %v", got)
	}
}

func TestResultsWaitForAStudyThatIsAway(t *testing.T) {
	t.Parallel()
	server := natsbed.NATS(t)
	q := open(t, server.URL)
	_, err := q.networks.PutBytes(t.Context(), "n", []byte("x"))
	c := collector{Queue: q}
	check(t, errors.Join(err, c.submit(t.Context(), order("a")), c.submit(t.Context(), order("a"))))
	check(t, q.serveOne(t.Context(), slog.New(slog.DiscardHandler), func(context.Context, []byte, []byte) ([]byte, error) { return []byte("7"), nil }))
	if info, err := q.orders.Info(t.Context()); err != nil || info.NumPending > 0 {
		t.Errorf("the run was queued twice: %+v, %v", info, err)
	}
	server.Restart()
	if got := collect(t, open(t, server.URL), nil, order("a")); got["a"] != "7" {
		t.Errorf("got %v", got)
	}
}

func TestARunThatNoWorkerFinishesIsGivenUp(t *testing.T) {
	t.Parallel()
	q := open(t, natsbed.NATS(t).URL)
	check(t, (&collector{Queue: q}).submit(t.Context(), order("a")))
	for range maxDeliveries {
		msg, err := q.orders.Next()
		check(t, err)
		check(t, msg.Nak())
	}
	serve(t, q, func(context.Context, []byte, []byte) ([]byte, error) { return []byte("7"), nil })
	if got := collect(t, q, []byte("x"), order("a")); !strings.HasPrefix(got["a"], "given up") {
		t.Errorf("got %v", got)
	}
}

func TestAStudyOutlivesARestartOfNATS(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for real timeouts")
	}
	t.Parallel()
	server := natsbed.NATS(t)
	q := open(t, server.URL)
	var calls atomic.Int32
	serve(t, q, func(context.Context, []byte, []byte) ([]byte, error) {
		if calls.Add(1) == 1 {
			server.Restart()
		}
		return []byte("7"), nil
	})
	if got := collect(t, q, []byte("x"), order("a")); got["a"] != "7" {
		t.Errorf("got %v", got)
	}
}
