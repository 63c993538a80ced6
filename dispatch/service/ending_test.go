package service_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

func TestAShiftIsEndedCarriedOverCorrectedAndResumed(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a few seconds")
	}
	config := external(t)
	d := start(t, config)
	d.do("PUT /v1/networks/ring", timedRing(8, 2), 201)
	d.openDay(contracts.ShiftRequest{Districts: []string{"Tue"}, Tasks: []string{"e4"}})
	equal(t, []int{d.status().Tasks, len(d.status().Vehicles)}, []int{3, 2})
	d.refuses("GET /v1/shifts/mon/tasks/e5", "", 404, "task")
	const carry = `{"network": "ring", "policy": "ps1", "carry_over_from": "mon"}`
	d.refuses("PUT /v1/shifts/tue", carry, 409, "carry_over_from")
	d.refuses("PUT /v1/shifts/tue", `{"network": "ring", "policy": "ps1", "carry_over_from": "sun"}`, 400, "carry_over_from")

	in := d.post(signOn("v1"))[0]
	served := in.Task
	d.command(`{"type": "end_shift"}`)
	in = d.post(obey(in, 2))[0]
	equal(t, in.Action, contracts.Refill)
	equal(t, d.status().Status, contracts.ShiftRunning)
	in = d.driveHome(in)
	equal(t, d.status().Status, contracts.ShiftFinished)
	d.do("PUT /v1/networks/ring", timedRing(9, 2), 200)
	equal(t, parse[contracts.Shift](d.do("PUT /v1/shifts/tue", carry, 201)).Tasks, 2)

	st := must(store.OpenRedis(t.Context(), config.RedisURL, ""))
	defer st.Close()
	listed := func() bool {
		return slices.ContainsFunc(must(st.Listed(t.Context())), func(p store.Progress) bool { return p.Shift == "mon" })
	}
	eventually(t, func() bool { return !listed() })
	d.refuses("POST /v1/shifts/mon/commands", `{"type": "correct_service", "task": "e4", "served": 1000}`, 400, "served")
	d.command(`{"type": "correct_service", "task": "` + served + `", "done": false}`)
	d.command(`{"type": "resume_shift"}`)
	equal(t, listed(), true)
	equal(t, st.Expire(t.Context(), time.Now().Add(time.Hour), func(string) error { return nil }), nil)
	equal(t, d.metric("tasks_remaining"), 3+2)

	d.driveHome(d.post(contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: in.InReplyTo + 1, Node: "0"})[0])
	want := d.status()
	equal(t, []float64{float64(want.TasksRemaining), d.metric("finished_shift_cost_count")}, []float64{0, 1})

	// Both come back from the archive with their terms.
	equal(t, d.Close(), nil)
	config.RedisURL = testbed.Redis(t).URL
	d = start(t, config)
	equal(t, d.status(), want)
	equal(t, len(parse[contracts.Journal](d.do("GET /v1/shifts/tue/journal", "", 200)).Opening.Terms.CarriedOver), 2)
	equal(t, parse[contracts.Shift](d.do("PUT /v1/shifts/tue", carry, 200)).Tasks, 2)
}

func TestADeletedShiftsIDStartsAfresh(t *testing.T) {
	config := external(t)
	a, b := start(t, config), start(t, config)
	a.open(ring(6, 10), "ps1", 1)
	r := a.radio()
	r.send(signOn("v1"))
	a.post(obey(r.next(), 2))
	equal(t, b.status().Entries, 2)

	// What another dispatcher might archive just as the shift is deleted.
	js := must(jetstream.New(r.conn))
	archive, topic := must(js.Stream(t.Context(), "ARCFLEET_JOURNAL")), "arcfleet.v1.journal.shift.mon"
	var copies [][]byte
	for msg, err := archive.GetMsg(t.Context(), 1, jetstream.WithGetMsgSubject(topic)); err == nil; {
		copies = append(copies, msg.Data)
		msg, err = archive.GetMsg(t.Context(), msg.Sequence+1, jetstream.WithGetMsgSubject(topic))
	}
	equal(t, len(copies) >= 3, true)

	a.do("DELETE /v1/shifts/mon", "", 200)
	for r.next().Action != contracts.Finish {
		continue
	}
	for _, name := range []string{contracts.EventStream, contracts.InstructionStream} {
		equal(t, must(js.Stream(t.Context(), name)).CachedInfo().State.Msgs, 0)
	}
	for _, c := range copies {
		must(js.Publish(t.Context(), topic, c))
	}
	a.do("GET /v1/shifts/mon", "", 404)
	a.do("DELETE /v1/shifts/mon", "", 404)
	equal(t, len(parse[contracts.ShiftList](b.do("GET /v1/shifts", "", 200)).Shifts), 0)

	a.do("PUT /v1/shifts/mon", `{"network": "ring", "policy": "ps1", "tasks": ["e3"]}`, 201)
	in := b.post(signOn("v1"))[0] // b still had the old shift in memory
	equal(t, []uint64{in.Seq, in.Entry}, []uint64{1, 1})
	equal(t, in.Task, "e3")
}

func TestOnlyAnOperatorDeletesAShift(t *testing.T) {
	g, ctx := guard(t, embedded(t)), t.Context()
	viewer, vehicle := g.client(g.token(contracts.RoleViewer, "wall", "", time.Hour)), g.client(g.token(contracts.RoleVehicle, "lorry7", "mon", time.Hour))
	equal(t, []int{
		statusOf(viewer.DeleteShift(ctx, "mon")), statusOf(vehicle.DeleteShift(ctx, "mon")),
		statusOf(viewer.Task(ctx, "mon", "e1")), statusOf(vehicle.Task(ctx, "mon", "e1")),
		statusOf(g.operator.DeleteShift(ctx, "mon")), statusOf(viewer.Shift(ctx, "mon")),
	}, []int{403, 403, 200, 403, 200, 404})
}

func TestASwitchOfPolicyOffersWork(t *testing.T) {
	d := start(t, embedded(t))
	d.open(ring(1, 5), "ps1", 2)
	d.post(signOn("v1"))
	equal(t, d.post(signOn("v2"))[0].Action, contracts.StandBy)
	d.do("PUT /v1/shifts/mon/policy", `{"policy": "ps2"}`, 200)
	equal(t, parse[contracts.Journal](d.do("GET /v1/shifts/mon/journal?after=3", "", 200)).Entries[0].Command.Type, contracts.OfferWork)
}
