package service_test

import (
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
)

func TestImperfectDrivers(t *testing.T) {
	server := start(t, external(t))
	server.do("PUT /v1/networks/ring", timedRing(8, 3), 201)
	for name, test := range map[string]func(*testing.T, dispatcher, contracts.Instruction){
		"no scales": noScales, "work remains": workRemains, "skips": skips, "late reports": lateReports,
		"an early tip": earlyTip, "a repair": repair, "a wrong junction": wrongJunction,
	} {
		t.Run(name, func(t *testing.T) {
			d := dispatcher{server.Server, t}
			d.openDay(contracts.ShiftRequest{StartsAt: from(-time.Minute)}, "v1")
			test(t, d, d.post(signOn("v1"))[0])
		})
	}
}

func unweighed(in contracts.Instruction, seq uint64) contracts.Event {
	e := obey(in, seq)
	e.Served = 0
	return e
}

func noScales(t *testing.T, d dispatcher, in contracts.Instruction) {
	r, first, before := d.radio(), in.Task, d.metric("estimates_total")
	for range 3 {
		r.send(unweighed(in, in.InReplyTo+1))
		in = r.next()
	}
	equal(t, in.Action, contracts.Refill)
	equal(t, d.metric("estimates_total")-before, 3)
	tip := obey(in, 5)
	tip.Weighed = new(1000.0)
	d.refuses("POST /v1/shifts/mon/events", text(tip), 400, "weighed")
	tip.Weighed = new(1.5)
	d.post(tip)
	equal(t, d.task(first).Services, []contracts.Service{{Vehicle: "v1", Amount: 0.5, Estimated: true}})
}

func workRemains(t *testing.T, d dispatcher, in contracts.Instruction) {
	e := unweighed(in, 2)
	e.ServedNothing, e.RemainingDemand = true, new(5.0)
	d.post(e)
	equal(t, d.status().TasksRemaining, 8)
}

func skips(t *testing.T, d dispatcher, in contracts.Instruction) {
	blocked, before := in.Task, d.metric("skips_total")
	for seq := uint64(2); in.Action != contracts.Finish; seq++ {
		e := obey(in, seq)
		if in.Task == blocked {
			e.Type, e.Served, e.Reason = contracts.TaskSkipped, 0, "parked cars"
		}
		if in = d.post(e)[0]; seq == 2 {
			seq++
			e.Seq = seq
			equal(t, d.post(e)[0].Task, in.Task)
			equal(t, d.task(blocked).State.Skips, 1)
		}
	}
	equal(t, d.task(blocked).Unserved, &contracts.Unserved{Task: blocked, Reason: contracts.Skipped, Detail: "parked cars"})
	equal(t, d.metric("skips_total")-before, 3)
	equal(t, d.status().TasksRemaining, 1)
}

func lateReports(t *testing.T, d dispatcher, _ contracts.Instruction) {
	in := d.post(contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 9, Node: "1"})[0]
	before := d.status().Vehicles[0]
	for i, e := range []contracts.Event{
		{Type: contracts.TaskSkipped, Task: "e3", Completed: true, Reason: "bins not out"},
		{Type: contracts.VehicleIdle, Task: "e4", ServedNothing: true, RemainingDemand: new(1.0)},
		{Type: contracts.BreakStart, Task: "e5"},
		{Type: contracts.VehicleIdle, Task: "e6"},
		{Type: contracts.VehicleIdle, Task: "e6"},
	} {
		e.Vehicle, e.Seq, e.Node = "v1", uint64(i+2), "4"
		equal(t, len(d.post(e)), 0)
		equal(t, len(d.post(e)), 0)
	}
	d.refuses("POST /v1/shifts/mon/events", text(contracts.Event{Type: contracts.BreakStart, Vehicle: "v1", Seq: 8, Node: "4"}), 409, "seq")
	after := d.status()
	equal(t, []string{after.Vehicles[0].Node, after.Vehicles[0].Task}, []string{before.Node, in.Task})
	equal(t, after.TasksRemaining, 7)
	equal(t, d.task("e3").Skips[0].Reason, "bins not out")
	equal(t, []float64{d.task("e3").State.Served, d.task("e4").State.Served, d.task("e5").State.Served}, []float64{0, 0, 0})
	equal(t, d.task("e6").Services, []contracts.Service{{Vehicle: "v1", Amount: 1, Estimated: true}})
}

func earlyTip(t *testing.T, d dispatcher, in contracts.Instruction) {
	e := obey(in, 2)
	d.post(e)
	equal(t, d.status().Vehicles[0].RemainingCapacity, 2)
	d.post(contracts.Event{Type: contracts.Refilled, Vehicle: "v1", Seq: 3, Node: e.Node})
	equal(t, d.status().Vehicles[0].RemainingCapacity, 3)
}

func repair(t *testing.T, d dispatcher, _ contracts.Instruction) {
	breakdown := contracts.Event{Type: contracts.Breakdown, Vehicle: "v1", Seq: 2, Node: "0"}
	d.post(breakdown)
	in := d.post(contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 3, Node: "0"})[0]
	equal(t, in.Action, contracts.Serve)

	// This time the operator brings it back, and its device counts from 1 again.
	breakdown.Seq = 4
	last := d.post(breakdown)[0]
	d.command(`{"type": "add_vehicle", "joins": {"id": "v1"}}`)
	in = d.post(signOn("v1"))[0]
	equal(t, in.Seq, last.Seq+1)
	equal(t, d.post(signOn("v1"))[0], in)
	d.driveHome(in)
	equal(t, d.status().TasksRemaining, 0)
}

func wrongJunction(t *testing.T, d dispatcher, _ contracts.Instruction) {
	d.command(`{"type": "close_street", "edge": "e3"}`)
	d.command(`{"type": "close_street", "edge": "e4"}`)
	equal(t, d.post(contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 2, Node: "4"})[0].Action, contracts.StandBy)
	equal(t, d.post(contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 3, Node: "1"})[0].Action, contracts.Serve)
}
