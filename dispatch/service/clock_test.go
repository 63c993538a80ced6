package service_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
)

// timedRing is ring with costs in seconds. Its first two streets are the district Tue.
func timedRing(n int, capacity float64) string {
	network := parse[contracts.Network]([]byte(ring(n, capacity)))
	network.CostUnit, network.Edges[0].District, network.Edges[1].District = "s", "Tue", "Tue"
	return text(network)
}

// openDay opens "mon" on the stored network "ring", in place of any earlier shift of that id.
func (d dispatcher) openDay(r contracts.ShiftRequest, vehicles ...string) {
	d.t.Helper()
	r.Network, r.Policy = "ring", "ps1"
	for _, id := range vehicles {
		r.Vehicles = append(r.Vehicles, contracts.Vehicle{ID: id})
	}
	if strings.Contains(string(d.do("GET /v1/shifts", "", 200)), `"id":"mon"`) {
		d.do("DELETE /v1/shifts/mon", "", 200)
	}
	d.do("PUT /v1/shifts/mon", text(r), 201)
	d.do("PUT /v1/shifts/mon", text(r), 200)
}

func (d dispatcher) command(body string) []contracts.Instruction {
	d.t.Helper()
	return parse[contracts.Answer](d.do("POST /v1/shifts/mon/commands", body, 200)).Instructions
}

func (d dispatcher) task(id string) contracts.TaskReport {
	d.t.Helper()
	return parse[contracts.TaskReport](d.do("GET /v1/shifts/mon/tasks/"+id, "", 200))
}

func (d dispatcher) refuses(request, body string, status int, field string) {
	d.t.Helper()
	equal(d.t, parse[contracts.Problem](d.do(request, body, status)).Field, field)
}

// driveHome obeys instructions until one is finish, and returns that.
func (d dispatcher) driveHome(in contracts.Instruction) contracts.Instruction {
	d.t.Helper()
	for in.Action != contracts.Finish {
		in = d.post(obey(in, in.InReplyTo+1))[0]
	}
	return in
}

func from(offset time.Duration) *time.Time { return new(time.Now().Add(offset)) }

func TestTimeIsTheClocks(t *testing.T) {
	d := start(t, external(t))
	d.do("PUT /v1/networks/ring", timedRing(6, 10), 201)
	const events = "POST /v1/shifts/mon/events"

	// Live: at, else time, else the arrival.
	starts := from(-time.Hour)
	d.openDay(contracts.ShiftRequest{StartsAt: starts, EndsAt: from(time.Hour)}, "v1")
	first := signOn("v1")
	first.At, first.Time = new(starts.Add(time.Minute).In(time.FixedZone("", 2*3600))), new(5.0)
	in := d.post(first)[0]
	equal(t, d.status().Books.Time, 60)
	second := obey(in, 2)
	second.Time = new(90.0)
	in = d.post(second)[0]
	equal(t, d.status().Books.Time, 90)
	r, third := d.radio(), obey(in, 3)
	r.send(third)
	in = r.next()
	if got := d.status().Books.Time; got < 3600 || got > time.Since(*starts).Seconds() {
		t.Errorf("a report without a time came at %v", got)
	}
	equal(t, []uint64{d.post(first)[0].Seq, d.post(second)[0].Seq, d.post(third)[0].Seq, d.status().Entries}, []uint64{1, 2, 3, 3})
	for _, at := range []time.Time{time.Unix(0, 0), *from(400 * 24 * time.Hour), *from(2 * time.Hour)} {
		wrong := obey(in, 4)
		wrong.At = &at
		d.refuses(events, text(wrong), 400, "at")
	}
	d.refuses(events, `{"type": "vehicle_idle", "vehicle": "v1", "seq": 4, "node": "0", "at": "2026-01-05 06:00"}`, 400, "at")

	// A recorded day is not moved to today by a command without a date.
	starts = from(-400 * 24 * time.Hour)
	d.openDay(contracts.ShiftRequest{StartsAt: starts, EndsAt: new(starts.Add(8 * time.Hour))}, "v1")
	first.At = new(starts.Add(time.Minute))
	in = d.post(first)[0]
	d.command(`{"type": "offer_work"}`)
	if status := d.status(); status.Books.Time > 60+patience.Seconds() || status.Books.Ending {
		t.Errorf("got %+v", status.Books)
	}
	last := obey(in, 2)
	last.At = new(starts.Add(8 * time.Hour))
	equal(t, d.post(last)[0].Action, contracts.Refill)
	equal(t, d.task(in.Task).State.Ended, 8*3600)

	d.do("PUT /v1/networks/plain", ring(3, 1), 201)
	d.refuses("PUT /v1/shifts/tue", text(contracts.ShiftRequest{Network: "plain", Policy: "ps1", StartsAt: starts}), 400, "starts_at")
	d.refuses("PUT /v1/shifts/mon", text(contracts.ShiftRequest{Network: "ring", Policy: "ps1", Vehicles: []contracts.Vehicle{{ID: "v1"}}}), 409, "shift")
}

func TestAShiftOnTheClockWaits(t *testing.T) {
	config := external(t)
	config.ReleaseAfter = 50 * time.Millisecond
	d := start(t, config)
	d.do("PUT /v1/networks/ring", timedRing(6, 10), 201)
	d.openDay(contracts.ShiftRequest{StartsAt: from(24 * time.Hour), EndsAt: from(32 * time.Hour)}, "absent", "resting", "silent")
	d.post(contracts.Event{Type: contracts.BreakStart, Vehicle: "resting", Seq: 1, Node: "0"})
	d.post(signOn("silent"))
	eventually(t, func() bool { return d.status().Vehicles[2].Activity == contracts.Released })
	status := d.status()
	equal(t, []contracts.Activity{status.Vehicles[0].Activity, status.Vehicles[1].Activity}, []contracts.Activity{contracts.Expected, contracts.OnBreak})
	equal(t, []float64{status.Books.Time, d.metric("breaks_total")}, []float64{0, 1})

	d.command(`{"type": "close_street", "edge": "e0"}`)
	d.command(`{"type": "close_street", "edge": "e5"}`)
	equal(t, d.post(contracts.Event{Type: contracts.BreakEnd, Vehicle: "resting", Seq: 2, Node: "0"})[0].Action, contracts.StandBy)
	equal(t, d.command(`{"type": "reopen_street", "edge": "e0"}`)[0].Action, contracts.Serve)
}

func TestAShiftEndsOnceWithNobodyReporting(t *testing.T) {
	config := external(t)
	opener := start(t, config)
	opener.do("PUT /v1/networks/ring", timedRing(6, 10), 201)
	opener.openDay(contracts.ShiftRequest{StartsAt: from(-time.Hour), EndsAt: from(time.Second)}, "v1")
	// In this recorded day, a lorry is still out just short of two hours after the work stopped.
	starts := from(-48 * time.Hour)
	opener.do("PUT /v1/shifts/sun", text(contracts.ShiftRequest{Network: "ring", Policy: "ps1", StartsAt: starts, EndsAt: new(starts.Add(time.Hour))}), 201)
	for i, since := range []time.Duration{time.Hour, 3*time.Hour - time.Second} {
		opener.do("POST /v1/shifts/sun/events", text(contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: uint64(i + 1), Node: "3", At: new(starts.Add(since))}), 200)
	}
	equal(t, opener.Close(), nil)

	d := start(t, config)
	start(t, config)
	// The list does not load a shift.
	eventually(t, func() bool { return strings.Count(string(d.do("GET /v1/shifts", "", 200)), "finished") == 2 })
	status := d.status()
	equal(t, fmt.Sprintf("%d %d %s", status.Entries, len(status.Unserved), status.Unserved[0].Reason), "1 6 shift_ended")
	entries := parse[contracts.Journal](d.do("GET /v1/shifts/sun/journal", "", 200)).Entries
	equal(t, fmt.Sprint(len(entries), entries[len(entries)-1].Command.Force), "3 true")
}
