package service_test

import (
	"fmt"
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
		"a second skip": secondSkip, "a late weight": lateWeight, "a missed tip": missedTip, "a street after its weight": streetAfterItsWeight,
		"a weight after the next tip": weightAfterTheNextTip,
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

func secondSkip(t *testing.T, d dispatcher, _ contracts.Instruction) {
	for i, c := range []struct {
		reason string
		at     time.Duration
		skips  int
	}{{"cars", -time.Hour, 1}, {"cars", -time.Hour, 1}, {"cars", 0, 2}, {"a crane", 0, 3}} {
		d.post(contracts.Event{Type: contracts.TaskSkipped, Vehicle: "v1", Seq: uint64(i + 2), Node: "4", Task: "e4", Reason: c.reason, At: from(c.at)})
		equal(t, len(d.task("e4").Skips), c.skips)
	}
}

func lateWeight(t *testing.T, d dispatcher, in contracts.Instruction) {
	first := in.Task
	for seq := range uint64(4) { // three streets and the tip
		in = d.post(unweighed(in, seq+2))[0]
	}
	in = d.post(unweighed(in, 7))[0]
	before := d.status().Vehicles[0]
	tip := contracts.Event{Type: contracts.Refilled, Vehicle: "v1", Seq: 6, Node: "0", Weighed: new(1.5)}
	for range 2 {
		equal(t, len(d.post(tip)), 0)
		equal(t, d.task(first).Services, []contracts.Service{{Vehicle: "v1", Amount: 0.5, Estimated: true}})
	}
	equal(t, d.status().Vehicles[0], before)
}

// The vehicle tips unasked after one street, and the report of that is overtaken by the next street's.
func missedTip(t *testing.T, d dispatcher, in contracts.Instruction) {
	first := in.Task
	in = d.post(unweighed(in, 2))[0]
	second := in.Task
	d.post(unweighed(in, 4))
	equal(t, d.status().Vehicles[0].RemainingCapacity, 1)
	for range 2 {
		equal(t, len(d.post(contracts.Event{Type: contracts.Refilled, Vehicle: "v1", Seq: 3, Node: "0", Weighed: new(1.5)})), 0)
		equal(t, d.task(first).Services, []contracts.Service{{Vehicle: "v1", Amount: 1.5, Estimated: true}})
		equal(t, d.task(second).Services, []contracts.Service{{Vehicle: "v1", Load: 1, Amount: 1, Estimated: true}})
		equal(t, d.status().Vehicles[0].RemainingCapacity, 2)
	}
}

func streetAfterItsWeight(t *testing.T, d dispatcher, in contracts.Instruction) {
	first := in.Task
	d.post(unweighed(in, 2))
	d.post(contracts.Event{Type: contracts.Refilled, Vehicle: "v1", Seq: 4, Node: "0", Weighed: new(1.0)})
	d.post(contracts.Event{Type: contracts.PartialServe, Vehicle: "v1", Seq: 3, Node: "4", Task: "e4", Completed: true})
	for _, task := range []string{first, "e4"} {
		equal(t, d.task(task).Services, []contracts.Service{{Vehicle: "v1", Amount: 0.5, Estimated: true}})
	}
	equal(t, d.status().Books.Refills, 1)
}

func weightAfterTheNextTip(t *testing.T, d dispatcher, in contracts.Instruction) {
	tip := func(seq uint64, weight *float64) contracts.Event {
		return contracts.Event{Type: contracts.Refilled, Vehicle: "v1", Seq: seq, Node: "0", Weighed: weight}
	}
	first := in.Task
	d.post(unweighed(in, 2))
	in = d.post(tip(3, nil))[0]
	second := in.Task
	in = d.post(unweighed(in, 5))[0]
	d.post(unweighed(in, 7))
	d.post(tip(8, nil))
	d.post(tip(4, new(1.5)))
	equal(t, []float64{d.task(first).State.Served, d.task(second).State.Served}, []float64{1.5, 1})
	// No report showed this tip, and the books have closed the load that it would split.
	d.refuses("POST /v1/shifts/mon/events", text(tip(6, new(1.5))), 409, "seq")
}

func TestADevicesOwnFieldsArePassedOverWithoutAClock(t *testing.T) {
	d := start(t, embedded(t))
	d.do("PUT /v1/networks/ring", timedRing(8, 3), 201)
	d.openDay(contracts.ShiftRequest{}, "v1")
	r := d.radio()
	const event = `{"type": %q, "vehicle": "v1", "seq": %d, "node": "0", "remaining_capacity": 3, %s}`
	fields := []string{`"at": 1767600000`, `"At": "06:00"`, `"reason": 7, "weighed": true`, `"weighed": -1`, `"weighed": 26000`, `"arrived_by": {}`}
	for i, own := range fields {
		r.publish("mon.v1", fmt.Sprintf(event, contracts.VehicleIdle, i+1, own))
		equal(t, r.next().InReplyTo, uint64(i+1))
	}
	const post = "POST /v1/shifts/mon/events"
	d.do(post, fmt.Sprintf(event, contracts.VehicleIdle, 7, fields[0]), 200)
	d.refuses(post, fmt.Sprintf(event, contracts.VehicleIdle, 0, fields[0]), 400, "seq")
	d.refuses(post, fmt.Sprintf(event, contracts.Refilled, 8, `"weighed": "2 t"`), 400, "weighed")
	d.openDay(contracts.ShiftRequest{StartsAt: from(0)}, "v1")
	d.refuses(post, fmt.Sprintf(event, contracts.VehicleIdle, 1, fields[0]), 400, "at")
}

func TestAReleasedVehiclesLastStreetIsBookedAfterTheEnd(t *testing.T) {
	config := embedded(t)
	d := start(t, config)
	d.do("PUT /v1/networks/ring", timedRing(8, 3), 201)
	d.openDay(contracts.ShiftRequest{}, "v1")
	in := d.post(signOn("v1"))[0]
	d.command(`{"type": "release_vehicle", "vehicle": "v1"}`)
	equal(t, d.status().Status, contracts.ShiftFinished)
	equal(t, d.post(obey(in, 2))[0].Action, contracts.Finish)
	task, status := d.task(in.Task), d.status()
	equal(t, task.State.Status, contracts.TaskDone)
	equal(t, task.Services, []contracts.Service{{Vehicle: "v1", Amount: 1}})
	listed := parse[contracts.ShiftList](d.do("GET /v1/shifts", "", 200)).Shifts[0]
	equal(t, []int{status.TasksRemaining, len(status.Unserved), listed.TasksRemaining}, []int{7, 7, 7})
}

func TestABreakReachesEveryVehicleThatStatesNone(t *testing.T) {
	d := start(t, embedded(t))
	usual, today, own := contracts.Break{Length: 1, Latest: 9}, contracts.Break{Length: 2, Latest: 9}, contracts.Break{Length: 3, Latest: 9}
	network := parse[contracts.Network]([]byte(timedRing(8, 4)))
	network.Break = usual
	d.do("PUT /v1/networks/ring", text(network), 201)
	breaks := func() (list []contracts.Break) {
		for _, v := range d.status().Vehicles {
			list = append(list, v.Joins.Break)
		}
		return list
	}
	fleet := []contracts.Vehicle{{ID: "a"}, {ID: "b", Break: own}, {ID: "c", NoBreak: true}}
	d.openDay(contracts.ShiftRequest{Vehicles: fleet})
	d.command(`{"type": "add_vehicle", "joins": {"id": "d"}}`)
	d.command(`{"type": "remove_vehicle", "vehicle": "c"}`)
	d.command(`{"type": "add_vehicle", "joins": {"id": "c"}}`)
	equal(t, breaks(), []contracts.Break{usual, own, {}, usual})
	d.command(`{"type": "end_shift", "force": true}`)
	d.openDay(contracts.ShiftRequest{Vehicles: fleet, Break: today})
	equal(t, breaks(), []contracts.Break{today, own, {}})
	d.command(`{"type": "end_shift", "force": true}`)
	d.openDay(contracts.ShiftRequest{Break: today})
	equal(t, breaks(), []contracts.Break{today, today})
}

func TestTasksThatTheNetworkLostAreNotCarriedOver(t *testing.T) {
	d := start(t, embedded(t))
	d.do("PUT /v1/networks/ring", timedRing(8, 3), 201)
	d.openDay(contracts.ShiftRequest{Tasks: []string{"e1", "e7"}}, "v1")
	d.command(`{"type": "end_shift", "force": true}`)
	d.do("PUT /v1/networks/ring", timedRing(6, 3), 200)
	tue := parse[contracts.Shift](d.do("PUT /v1/shifts/tue", `{"network": "ring", "policy": "ps1", "carry_over_from": "mon"}`, 201))
	equal(t, tue.Tasks, 1)
	equal(t, tue.NotCarriedOver, []string{"e7"})
}

func TestAnEmptyListOfTasksIsNotTheWholeNetwork(t *testing.T) {
	d := start(t, embedded(t))
	d.do("PUT /v1/networks/ring", timedRing(8, 3), 201)
	d.refuses("PUT /v1/shifts/mon", `{"network": "ring", "policy": "ps1", "tasks": []}`, 400, "tasks")
}
