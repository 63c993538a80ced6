package service_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

func TestRefusedEventsAreRejectedWholeAndBlockNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a few seconds")
	}
	d := start(t, embedded(t))
	d.open(ring(6, 10), "ps1", 2)
	r := d.radio()
	lost := signOn("v1")
	lost.Node = "99"
	for _, c := range []struct{ ids, payload, subject, field string }{
		{"mon.v1", "not JSON", "mon.v1", "body"},
		{"mon.v1", "\xff\xfe", "mon.v1", "body"},
		{"mon.v1", text(lost), "mon.v1", "node"},
		{"mon.v2", text(signOn("v1")), "mon.v2", "vehicle"},
		{"tue.v1", text(signOn("v1")), "tue.v1", "shift"},
		{"mon.v1.x", text(signOn("v1")), "_._", "subject"},
	} {
		r.publish(c.ids, c.payload)
		msg := must(r.rejected.NextMsg(patience))
		got := parse[contracts.Rejection](msg.Data)
		equal(t, []string{msg.Subject, got.Subject, got.Field, got.Event + string(got.EventBase64)},
			[]string{"arcfleet.v1.rejected." + c.subject, "arcfleet.v1.events." + c.ids, c.field, c.payload})
	}
	r.publish("mon.v1", strings.Repeat(`"`, 900_000))
	equal(t, strings.Contains(parse[contracts.Rejection](must(r.rejected.NextMsg(patience)).Data).Reason, "cut short"), true)

	r.send(signOn("v1"))
	equal(t, r.next().Entry, 1)
	eventually(t, func() bool { return d.metric("rejected_events_total") == 7 })
	equal(t, d.metric(`rejected_events_total{network="",policy=""}`), 1)

	equal(t, must(jetstream.New(r.conn)).DeleteStream(t.Context(), contracts.RejectedStream), nil)
	r.publish("mon.v1", "not JSON")
	r.send(signOn("v2"))
	equal(t, r.next().Entry, 2)
	must(must(jetstream.New(r.conn)).CreateStream(t.Context(), jetstream.StreamConfig{
		Name: contracts.RejectedStream, Subjects: []string{"arcfleet.v1.rejected.>"},
	}))
}

func TestAnEventThatSkipsASeqWaitsAlone(t *testing.T) {
	d := start(t, embedded(t))
	d.open(ring(6, 10), "ps1", 2)
	r := d.radio()
	numbered := func(seq uint64) contracts.Event {
		e := signOn("v1")
		e.Seq = seq
		return e
	}
	r.send(numbered(2))
	r.send(signOn("v2"))
	r.send(numbered(1))
	r.send(numbered(4))
	for _, want := range []string{"v2 1", "v1 1", "v1 2", "v1 4"} {
		in := r.next()
		equal(t, fmt.Sprint(in.Vehicle, " ", in.InReplyTo), want)
	}
	r.send(numbered(3))
	late := parse[contracts.Rejection](must(r.rejected.NextMsg(patience)).Data)
	equal(t, fmt.Sprint(late.Field, " ", late.Seq), "seq 3")
}

func TestContinueIsNeverInForce(t *testing.T) {
	d := start(t, embedded(t))
	d.open(ring(6, 10), "ps1", 1)
	failure := obey(d.post(signOn("v1"))[0], 2)
	failure.Type = contracts.RouteFailure
	refill := d.post(failure)[0]
	failure.Type, failure.Seq = contracts.PartialServe, 3
	equal(t, d.post(failure)[0].Action, contracts.Continue)
	equal(t, parse[contracts.Instruction](d.do("GET /v1/shifts/mon/vehicles/v1/instruction", "", 200)), refill)
}

func TestRestartRecoversStateAndOldAnswers(t *testing.T) {
	for name, configure := range map[string]func(*testing.T) service.Config{"embedded": embedded, "external": external} {
		t.Run(name, func(t *testing.T) {
			config := configure(t)
			d := start(t, config)
			d.open(ring(150, 1000), "ps1", 1)
			first := d.post(signOn("v1"))[0]
			in := first
			for seq := uint64(2); seq <= 135; seq++ { // past a snapshot
				in = d.post(obey(in, seq))[0]
			}
			before := d.status()
			equal(t, d.Close(), nil)

			d = start(t, config)
			r := d.radio()
			equal(t, d.status(), before)
			equal(t, parse[contracts.Instruction](d.do("GET /v1/shifts/mon/vehicles/v1/instruction", "", 200)), in)
			r.send(signOn("v1"))
			equal(t, r.next(), first)
			equal(t, d.status(), before)
			r.send(obey(in, 136))
			equal(t, r.next().Seq, 136)
			equal(t, d.metric("events_total"), 1)
		})
	}
}

func TestEventsSentWhileNoDispatcherRunsAreAnsweredAndAcknowledged(t *testing.T) {
	config := external(t)
	d := start(t, config)
	d.open(ring(6, 10), "ps1", 1)
	r := d.radio()
	equal(t, d.Close(), nil)
	r.send(signOn("v1"))
	d = start(t, config)
	equal(t, r.next().InReplyTo, 1)
	equal(t, d.Close(), nil)

	consumer := must(must(jetstream.New(r.conn)).Consumer(t.Context(), contracts.EventStream, "dispatcher"))
	eventually(t, func() bool { return must(consumer.Info(t.Context())).AckFloor.Stream == 1 })
}

// eventually is for changes that a server does not announce.
func eventually(t *testing.T, done func() bool) {
	t.Helper()
	for deadline, ticks := time.Now().Add(patience), time.Tick(10*time.Millisecond); !done(); <-ticks {
		if time.Now().After(deadline) {
			t.Fatal("it did not happen")
		}
	}
}

func TestEventsWaitOutAnOutage(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for real timeouts")
	}
	redis, nats := testbed.Redis(t, "--appendonly", "yes", "--appendfsync", "always"), natsbed.NATS(t)
	d := start(t, service.Config{RedisURL: redis.URL, NATSURL: nats.URL})
	d.open(ring(6, 10), "ps1", 2)
	r := d.radio()

	redis.Stop()
	r.send(signOn("v1"))
	d.do("POST /v1/shifts/mon/events", text(signOn("v2")), 503)
	equal(t, strings.Contains(string(d.do("GET /readyz", "", 503)), "store"), true)
	d.do("GET /healthz", "", 200)
	redis.Restart()
	serve := r.next()
	equal(t, serve.Entry, 1)

	nats.Stop()
	eventually(t, func() bool { return !r.conn.IsConnected() })
	d.do("POST /v1/shifts/mon/events", text(signOn("v1")), 503)
	equal(t, strings.Contains(string(d.do("GET /readyz", "", 503)), "NATS"), true)
	nats.Restart()
	eventually(t, r.conn.IsConnected)
	r.send(obey(serve, 2))
	for r.next().InReplyTo != 2 { // the first event may be delivered again
		continue
	}
	equal(t, d.status().Entries, 2)
	equal(t, d.metric("rejected_events_total"), 0)
}

func TestTwoDispatchersGiveEachTaskOnce(t *testing.T) {
	const tasks, vehicles = 140, 12
	config := external(t)
	a, b := start(t, config), start(t, config)
	a.open(ring(tasks, 1000), "ps1", vehicles)
	r := a.radio()
	// NATS takes each event to the shift's owner and HTTP to either, so that the two race for it.
	sent, heard, given := map[string]uint64{}, map[string]uint64{}, map[string]int{}
	send := func(e contracts.Event) {
		sent[e.Vehicle] = e.Seq
		r.send(e)
		[]dispatcher{a, b}[e.Seq%2].post(e)
	}
	for i := range vehicles {
		send(signOn(fmt.Sprint("v", i+1)))
	}
	for finished := 0; finished < vehicles; {
		in := r.next()
		if in.Seq <= heard[in.Vehicle] {
			continue
		}
		heard[in.Vehicle] = in.Seq
		if in.Action == contracts.Serve {
			given[in.Task]++
			equal(t, given[in.Task], 1)
		}
		if len(in.Path) > 0 {
			send(obey(in, sent[in.Vehicle]+1))
		} else if in.Action == contracts.Finish {
			finished++
		}
	}
	var events uint64
	for _, seq := range sent {
		events += seq
	}
	status := a.status()
	equal(t, b.status(), status)
	equal(t, len(given), tasks)
	equal(t, status.Status, contracts.ShiftFinished)
	equal(t, status.Entries, events)
	both := func(name string) float64 { return a.metric(name) + b.metric(name) }
	equal(t, both("events_total"), float64(events))
	equal(t, both("serve_cost_total"), 2*tasks)
	equal(t, both("finished_shift_cost_count"), 1)
	equal(t, both("commit_conflicts_total") > 0, true)
}

func TestAStaleDispatcherCatchesUpBeforeItRefusesOrCommits(t *testing.T) {
	config := external(t)
	a, b := start(t, config), start(t, config)
	a.open(ring(6, 10), "ps1", 2)
	b.status()
	taken := a.post(signOn("v1"))[0]
	equal(t, b.post(signOn("v2"))[0].Task != taken.Task, true)
	equal(t, b.metric("commit_conflicts_total"), 1)

	b.do("POST /v1/shifts/mon/commands", `{"type":"add_vehicle","joins":{"id":"v3"}}`, 200)
	equal(t, a.post(signOn("v3"))[0].Entry, 4)
	a.post(obey(taken, 2))
	equal(t, []float64{a.metric("tasks_remaining"), b.metric("tasks_remaining")}, []float64{5, 5})
}
