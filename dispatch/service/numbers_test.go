package service_test

import (
	"math"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
)

// working opens a shift of six streets, and returns the first instruction of its one vehicle.
func working(t *testing.T, capacity float64, boot uint64) (dispatcher, contracts.Instruction) {
	d := start(t, embedded(t))
	d.open(ring(6, capacity), "ps1", 1)
	first := signOn("v1")
	first.Boot = boot
	return d, d.post(first)[0]
}

func (d dispatcher) totalServed() (sum float64) {
	latest := map[string]float64{}
	for _, entry := range parse[contracts.Journal](d.do("GET /v1/shifts/mon/journal", "", 200)).Entries {
		for _, task := range entry.Changes.Tasks {
			latest[task.ID] = task.Served
		}
	}
	for _, served := range latest {
		sum += served
	}
	return sum
}

func TestAnImplausibleNumberIsRefusedAndChangesNothing(t *testing.T) {
	d, in := working(t, 900, 0)
	before := text(d.status())
	refused := func(route, body, field, value, bound string) {
		t.Helper()
		p := parse[contracts.Problem](d.do("POST /v1/shifts/mon/"+route, body, 400))
		if p.Field != field || !strings.Contains(p.Detail, value+" is") || !strings.Contains(p.Detail, "is "+bound+":") {
			t.Errorf("%s: got %+v", body, p)
		}
	}
	event := func(change func(*contracts.Event)) string {
		e := obey(in, 2)
		change(&e)
		return text(e)
	}
	refused("events", event(func(e *contracts.Event) { e.Time = new(1797878400.0) }), "time", "1797878400", "10000000")
	refused("events", event(func(e *contracts.Event) { e.Cost = new(184223.0) }), "cost", "184223", "100000")
	refused("events", event(func(e *contracts.Event) { e.Served = 5000 }), "served", "5000", "2700")
	refused("events", event(func(e *contracts.Event) { e.RemainingDemand = new(1e6) }), "remaining_demand", "1000000", "90000")
	refused("commands", `{"type": "close_street", "edge": "e3", "time": 1797878400}`, "time", "1797878400", "10000000")
	refused("commands", `{"type": "add_task", "task": "e3", "demand": 1e9}`, "demand", "1000000000", "900000")
	equal(t, text(d.status()), before)

	// The seq is still free. A week in seconds, a day without a report and an overloaded lorry are all honest.
	d.do("POST /v1/shifts/mon/events", event(func(e *contracts.Event) { e.Time, e.Cost, e.Served = new(7*86400.0), new(86400.0), 1300 }), 200)
	equal(t, d.status().TasksRemaining, 5)
}

func TestBoundsFollowTheNetworksUnit(t *testing.T) {
	for name, c := range map[string]struct{ street, shiftLength, cost, time, odometer, timestamp float64 }{
		"milliseconds": {street: 30_000, cost: 4 * 3.6e6, time: 7 * 8.64e7, odometer: 1.8e8, timestamp: 1.8e12},
		"hours":        {street: 0.01, shiftLength: 8, cost: 24, time: 7 * 24, odometer: 52_000, timestamp: 1.8e9},
	} {
		t.Run(name, func(t *testing.T) {
			network := parse[contracts.Network]([]byte(ring(6, 10)))
			network.ShiftLength = c.shiftLength
			for i := range network.Edges {
				network.Edges[i].Cost, network.Edges[i].ServeCost = c.street, nil
			}
			d := start(t, embedded(t))
			d.open(text(network), "ps1", 1)
			e := obey(d.post(signOn("v1"))[0], 2)
			e.Cost, e.Time = &c.odometer, &c.time
			d.do("POST /v1/shifts/mon/events", text(e), 400)
			e.Cost, e.Time = &c.cost, &c.timestamp
			d.do("POST /v1/shifts/mon/events", text(e), 400)
			e.Time = &c.time
			equal(t, d.post(e)[0].InReplyTo, 2)
		})
	}
}

func TestAWrongSeqOrBootDoesNotLockAVehicleOut(t *testing.T) {
	const boot = 1797878400
	type numbers struct{ boot, seq uint64 }
	for name, c := range map[string]struct {
		events []numbers
		timed  bool
	}{
		"the largest seq":  {events: []numbers{{boot, math.MaxUint64}, {boot, 3}, {boot, 4}}},
		"a seq of 20":      {events: []numbers{{boot, 20}, {boot, 3}, {boot, 4}}, timed: true},
		"a clock is reset": {events: []numbers{{boot, 2}, {31, 1}, {31, 2}, {boot + 600, 1}}},
		"a huge boot":      {events: []numbers{{boot * 1000, 2}, {boot, 3}, {boot, 4}}},
	} {
		t.Run(name, func(t *testing.T) {
			d, in := working(t, 900, boot)
			var sent []contracts.Event
			for i, n := range c.events {
				e := obey(in, n.seq)
				if e.Boot = n.boot; c.timed {
					e.Time = new(float64(2 + 2*i))
				}
				out := d.post(e)
				if len(out) != 1 || out[0].InReplyTo != n.seq || out[0].Action != contracts.Serve {
					t.Fatalf("%+v is answered with %+v", n, out)
				}
				in, sent = out[0], append(sent, e)
				before := text(d.status())
				for _, again := range sent {
					d.post(again)
				}
				equal(t, text(d.status()), before)
			}
			equal(t, d.status().TasksRemaining, 6-len(c.events))
		})
	}
}

func TestAnEventOfAnEarlierBootIsRefusedForItsBoot(t *testing.T) {
	d, _ := working(t, 900, 5)
	e := signOn("v1")
	e.Boot = 4
	equal(t, parse[contracts.Problem](d.do("POST /v1/shifts/mon/events", text(e), 409)).Field, "boot")
}

func TestATaskReportedAgainUnderANewSeqIsBookedOnce(t *testing.T) {
	for _, kind := range []contracts.EventType{contracts.VehicleIdle, contracts.RouteFailure, contracts.PartialServe} {
		t.Run(string(kind), func(t *testing.T) {
			d, in := working(t, 5, 0)
			e := obey(in, 2)
			e.Type = kind
			first, before := d.post(e)[0], d.status()
			for e.Seq = 3; e.Seq < 5; e.Seq++ {
				again, after := d.post(e)[0], d.status()
				equal(t, again.InReplyTo, e.Seq)
				equal(t, again.Action, first.Action)
				equal(t, after.Books, before.Books)
				equal(t, after.Vehicles[0].RemainingCapacity, before.Vehicles[0].RemainingCapacity)
			}
			equal(t, d.totalServed(), 1)
		})
	}
}

func TestAnOlderTaskIsBookedOnceUnlessItWasAddedAgain(t *testing.T) {
	d, in := working(t, 5, 0)
	old := obey(in, 2)
	d.post(obey(d.post(old)[0], 3))
	old.Boot, old.Seq = 7, 1
	d.post(old)
	equal(t, d.totalServed(), 2)

	d.do("POST /v1/shifts/mon/commands", text(contracts.Command{Type: contracts.AddTask, Task: old.Task}), 200)
	old.Seq, old.Served = 2, 3
	d.post(old)
	equal(t, d.totalServed(), 4)
}
