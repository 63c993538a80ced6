package bus

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/metrics"
)

const patience = 20 * time.Second

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline, ticks := time.Now().Add(patience), time.Tick(10*time.Millisecond); !done(); <-ticks {
		if time.Now().After(deadline) {
			t.Fatal("it did not happen that " + what)
		}
	}
}

// testCluster is a real NATS and Redis, with a client that plays the vehicles.
type testCluster struct {
	t       *testing.T
	url     string
	store   *store.Store
	conn    *nats.Conn
	answers *nats.Subscription
	// slow holds up the instructions of the shift "slow" while it is locked.
	slow sync.RWMutex
}

func newTestCluster(t *testing.T) *testCluster {
	d := &testCluster{t: t, url: natsbed.NATS(t).URL, store: must(store.OpenRedis(t.Context(), testbed.Redis(t).URL, ""))}
	d.conn = must(nats.Connect(d.url))
	d.answers = must(d.conn.SubscribeSync(string(contracts.Instructions) + ".>"))
	t.Cleanup(func() {
		d.conn.Close()
		d.store.Close()
	})
	return d
}

type slowOutbox struct {
	*Bus
	slow *sync.RWMutex
}

func (o slowOutbox) Publish(ctx context.Context, instructions []contracts.Instruction) error {
	if len(instructions) > 0 && instructions[0].Shift == "slow" {
		o.slow.RLock()
		defer o.slow.RUnlock()
	}
	return o.Bus.Publish(ctx, instructions)
}

func (d *testCluster) dispatcher(name, url string) *Consumer {
	log := slog.New(slog.DiscardHandler)
	b := must(Connect(url, log))
	c := must(b.Consume(d.t.Context(), engine.New(engine.Config{
		Name: name, Catalogue: engine.NewCatalogue(d.store), Journal: d.store, Outbox: slowOutbox{b, &d.slow},
		Metrics: metrics.New(d.store), Logger: log, Now: time.Now,
	}), Limits{}))
	d.t.Cleanup(func() {
		c.Close(d.t.Context())
		b.Close()
	})
	return c
}

func (d *testCluster) open(c *Consumer, shifts ...string) {
	network := &contracts.Network{Depot: "0", Capacity: 1, Nodes: []contracts.Node{{ID: "0"}, {ID: "1"}},
		Edges: []contracts.Edge{{ID: "e", From: "0", To: "1", Cost: 1, Required: true, Demand: 1}}}
	if _, _, err := c.engine.Catalogue.PutNetwork(d.t.Context(), "lane", network); err != nil {
		d.t.Fatal(err)
	}
	for _, id := range shifts {
		request := &contracts.ShiftRequest{Network: "lane", Policy: "ps1", Vehicles: []contracts.Vehicle{{ID: "v"}}}
		if _, _, err := c.engine.Open(d.t.Context(), id, request); err != nil {
			d.t.Fatal(err)
		}
	}
}

func (d *testCluster) send(shift string, seq uint64) {
	event := contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v", Seq: seq, Node: "0"}
	must(d.conn.Request(contracts.Events.Subject(shift, "v"), must(json.Marshal(event)), patience))
}

// await returns who committed each shift's event, once all are answered.
func (d *testCluster) await(seq uint64, shifts ...string) (by []string) {
	answered := map[string]bool{}
	for _, shift := range shifts {
		for !answered[shift] {
			var in contracts.Instruction
			must(0, json.Unmarshal(must(d.answers.NextMsg(patience)).Data, &in))
			answered[in.Shift] = answered[in.Shift] || in.InReplyTo == seq
		}
		by = append(by, must(d.store.Entries(d.t.Context(), shift, seq-1, 1))[0].By)
	}
	return by
}

func (d *testCluster) round(seq uint64, shifts ...string) string {
	for _, shift := range shifts {
		d.send(shift, seq)
	}
	return strings.Join(d.await(seq, shifts...), "")
}

func acquainted(all ...*Consumer) func() bool {
	return func() bool {
		for _, c := range all {
			c.peers.mu.Lock()
			known := len(c.peers.known)
			c.peers.mu.Unlock()
			if known != len(all) {
				return false
			}
		}
		return true
	}
}

// freezable relays one connection until it is frozen. To NATS that is a process under SIGSTOP.
func freezable(t *testing.T, url string) (through string, freeze func()) {
	listener, server := must(net.Listen("tcp", "127.0.0.1:0")), must(net.Dial("tcp", strings.TrimPrefix(url, "nats://")))
	t.Cleanup(func() { server.Close() })
	go func() {
		client := must(listener.Accept())
		listener.Close()
		context.AfterFunc(t.Context(), func() { client.Close() })
		go func() { _, _ = io.Copy(client, server) }()
		_, _ = io.Copy(server, client)
	}()
	return "nats://" + listener.Addr().String(), func() { must(0, server.SetDeadline(time.Now())) }
}

func TestShiftsStickAreSharedAndLeaveAFrozenDispatcher(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for real timeouts")
	}
	t.Parallel()
	d := newTestCluster(t)
	a := d.dispatcher("a", d.url)
	var shifts []string
	for i := range 30 {
		shifts = append(shifts, fmt.Sprint("s", i))
	}
	d.open(a, shifts...)
	d.round(1, shifts...)

	url, freeze := freezable(t, d.url)
	eventually(t, "they met", acquainted(a, d.dispatcher("b", url)))
	first, second := d.round(2, shifts...), d.round(3, shifts...)
	if !strings.Contains(first, "a") || !strings.Contains(first, "b") || first != second {
		t.Errorf("the shifts went to %s, and then to %s", first, second)
	}

	freeze()
	frozen := time.Now()
	for _, shift := range shifts {
		d.send(shift, 4)
	}
	// These overtake the events that went to the frozen one, which must still take effect.
	eventually(t, "the frozen one was dropped", acquainted(a))
	if by := d.round(5, shifts...); strings.Contains(by, "b") {
		t.Errorf("the shifts went to %s", by)
	}
	t.Logf("all were answered %v after the freeze", time.Since(frozen))
}

func TestASlowShiftStaysPutAndDelaysNoOther(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for real timeouts")
	}
	t.Parallel()
	d := newTestCluster(t)
	a := d.dispatcher("a", d.url)
	d.open(a, "slow", "quick")
	d.slow.Lock()
	resume := sync.OnceFunc(d.slow.Unlock)
	defer resume()
	d.send("slow", 1)
	d.send("slow", 2)
	began := time.Now()
	eventually(t, "a hold would have lapsed", func() bool { return time.Since(began) > ackWait+heartbeatEvery })

	all := []*Consumer{a, d.dispatcher("b", d.url), d.dispatcher("c", d.url), d.dispatcher("d", d.url)}
	eventually(t, "they met", acquainted(all...))
	for range 100 {
		d.send("slow", 2)
	}
	d.round(1, "quick")
	consumer := must(a.bus.js.Consumer(t.Context(), contracts.EventStream, durable))
	eventually(t, "the repeats were dropped, and nothing was delivered twice", func() bool {
		info := must(consumer.Info(t.Context()))
		return info.NumPending == 0 && info.NumAckPending == 2 && info.NumRedelivered == 0
	})
	resume()
	if by := d.await(2, "slow"); by[0] != "a" {
		t.Errorf("the slow shift moved to %s", by[0])
	}
}

func TestLimitsAreAppliedOnlyWhereGivenAndRisksAreNamed(t *testing.T) {
	var log strings.Builder
	b := must(Connect(natsbed.NATS(t).URL, slog.New(slog.NewTextHandler(&log, nil))))
	defer b.Close()
	must(b.js.CreateStream(t.Context(), jetstream.StreamConfig{
		Name: contracts.EventStream, Subjects: []string{string(contracts.Events) + ".>"}, Storage: jetstream.MemoryStorage, MaxAge: 2 * time.Hour,
	}))
	must(0, b.makeStreams(t.Context(), Limits{MaxBytes: 1 << 20}, true))
	for name, age := range map[string]time.Duration{contracts.EventStream: 2 * time.Hour, contracts.InstructionStream: retention} {
		if c := must(b.js.Stream(t.Context(), name)).CachedInfo().Config; c.MaxAge != age || c.MaxBytes != 1<<20 {
			t.Errorf("%s keeps %d bytes for %v", name, c.MaxBytes, c.MaxAge)
		}
	}
	if got := log.String(); strings.Count(got, "WARN") != 1 || !strings.Contains(got, "kept in memory") {
		t.Errorf("logged %s", got)
	}
	for _, replicas := range []int{1, 3} {
		// Three replicas are refused, not ignored, by a server that is alone.
		if err := b.makeStreams(t.Context(), Limits{Replicas: replicas}, true); (err != nil) != (replicas == 3) {
			t.Errorf("%d replicas: got %v", replicas, err)
		}
	}
	for version, old := range map[string]bool{"2.9.10": true, "2.10.22": true, "2.10.23": false, "2.15.0-RC.1": false} {
		if tooOld(version) != old {
			t.Errorf("%s: want too old to be %v", version, old)
		}
	}
}
