package service_test

import (
	"errors"
	"net/http"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

func TestWritesThatRedisLosesAreRestored(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a few seconds")
	}
	server := testbed.Redis(t)
	config := service.Config{RedisURL: server.URL, NATSURL: natsbed.NATS(t).URL}
	a, b := start(t, config), start(t, config)
	a.open(ring(6, 10), "ps1", 2)
	in := a.post(signOn("v1"))[0]
	b.status() // b's cache now ends where Redis will
	client := redis.NewClient(&redis.Options{Addr: server.Addr})
	equal(t, errors.Join(client.Save(t.Context()).Err(), client.Close()), nil)

	in = a.post(obey(in, 2))[0]
	a.do("POST /v1/shifts/mon/commands", `{"type": "cancel_task", "task": "e3"}`, 200)
	server.Restart()
	other := b.post(signOn("v2"))[0]
	equal(t, other.Entry, 4)
	equal(t, other.Task != in.Task, true)
	equal(t, a.metric("restored_entries_total")+b.metric("restored_entries_total") >= 2, true)
	before := a.status()

	// With no event to prompt it.
	server.Restart()
	eventually(t, func() bool { return a.metric("tasks_remaining") == float64(before.TasksRemaining) })

	// With nothing left, not even the network, and no dispatcher that remembers.
	equal(t, errors.Join(a.Close(), b.Close()), nil)
	config.RedisURL = testbed.Redis(t).URL
	c := start(t, config)
	equal(t, c.status(), before)
	equal(t, c.post(obey(in, 3))[0].Seq, 3)
}

func TestARestartedDeviceCarriesOn(t *testing.T) {
	for name, boot := range map[string]uint64{"inferred": 0, "with a boot": 7} {
		t.Run(name, func(t *testing.T) {
			d := start(t, embedded(t))
			d.open(ring(6, 10), "ps1", 1)
			old := obey(d.post(signOn("v1"))[0], 2)
			old.Cost = new(5.0)
			second := d.post(old)[0]

			again := contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Boot: boot, Seq: 1, Node: old.Node, Cost: new(0.0)}
			in := d.post(again)[0]
			equal(t, []uint64{in.Seq, in.InReplyTo}, []uint64{3, 1})
			equal(t, d.post(again)[0], in)
			equal(t, d.post(old)[0], second) // from before the restart

			next := obey(in, 2)
			next.Boot, next.Cost = boot, new(3.0)
			equal(t, d.post(next)[0].Seq, 4)
			status := d.status()
			equal(t, []float64{status.TotalCost, float64(status.TasksRemaining), float64(status.Entries)}, []float64{8, 4, 4})
		})
	}
}

func TestALateEventsServiceIsBooked(t *testing.T) {
	d := start(t, embedded(t))
	d.open(ring(6, 10), "ps1", 1)
	late := obey(d.post(signOn("v1"))[0], 2)
	d.post(contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 3, Node: "3", Cost: new(9.0)})
	for range 2 {
		d.post(late)
		status := d.status()
		equal(t, []float64{status.TotalCost, float64(status.TasksRemaining), float64(status.Entries)}, []float64{9, 5, 3})
		equal(t, status.Vehicles[0].Node, "3")
	}
}

func TestAFinishedShiftIsDeletedWithItsCopies(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for a shift to expire")
	}
	config := external(t)
	config.Retention = time.Millisecond
	d := start(t, config)
	d.open(ring(2, 10), "ps1", 1)
	d.do("PUT /v1/shifts/tue", `{"network": "ring", "policy": "ps1"}`, 201)
	for in := d.post(signOn("v1"))[0]; in.Action != contracts.Finish; {
		in = d.post(obey(in, in.InReplyTo+1))[0]
	}
	eventually(t, func() bool {
		response, err := http.Get(d.URL() + "/v1/shifts/mon")
		equal(t, err, nil)
		defer response.Body.Close()
		return response.StatusCode == http.StatusNotFound
	})
	d.do("GET /v1/shifts/tue", "", 200)
	d.do("PUT /v1/shifts/mon", `{"network": "ring", "policy": "ps2"}`, 201)
	equal(t, d.status().Entries, 0)
}
