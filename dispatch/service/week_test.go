package service_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/live"
	"github.com/arcfleet/arcfleet/simulator/replay"
)

// village is Elm Street, from the depot "0" by "1" and "2" to "3", with Ash Road round from "1" to "0", and the
// dead end Yew Close beyond "2". Each edge takes a minute, and two to serve.
func village() *contracts.Network {
	n := &contracts.Network{Depot: "0", Capacity: 9, CostUnit: "min", Coordinates: contracts.LonLat, Vehicles: []contracts.Vehicle{{ID: "v1", Name: "Truck 12"}}}
	for i := range 5 {
		n.Nodes = append(n.Nodes, contracts.Node{ID: fmt.Sprint(i), At: &contracts.Point{25 + float64(i)/500, 60}})
	}
	for _, e := range [][2]string{{"01", "Elm Street"}, {"12", "Elm Street"}, {"23", "Elm Street"}, {"10", "Ash Road"}, {"24", "Yew Close"}} {
		n.Edges = append(n.Edges, contracts.Edge{ID: e[0], From: e[0][:1], To: e[0][1:], Name: e[1], Cost: 1, ServeCost: new(2.0), Required: true, Demand: 1})
	}
	return n
}

func onBothStores(t *testing.T, test func(t *testing.T, config service.Config)) {
	for name, config := range map[string]func(*testing.T) service.Config{"file": embedded, "redis": external} {
		t.Run(name, func(t *testing.T) { test(t, config(t)) })
	}
}

func (d dispatcher) inVillage(starts time.Time) *client.Client {
	c := must(client.New(d.URL()))
	must(c.PutNetwork(d.t.Context(), "village", village()))
	must(c.OpenShift(d.t.Context(), "mon", contracts.ShiftRequest{Network: "village", Policy: "ps1", StartsAt: &starts}))
	return c
}

func TestAStretchClosesInOneEntryAndReopensByItself(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for a closure to end")
	}
	onBothStores(t, func(t *testing.T, config service.Config) {
		config.Export = replay.Export
		ctx, d := t.Context(), start(t, config)
		c := d.inVillage(time.Now())
		d.post(signOn("v1"))
		closing := contracts.Command{Type: contracts.CloseStreet, ID: "works", Street: &contracts.Stretch{Name: "elm st", From: "Ash Road", To: "Yew Close"}}
		equal(t, must(c.PreviewCommand(ctx, "mon", closing)), contracts.Preview{Edges: []string{"12"}, Stranded: []contracts.Unserved{
			{Task: "12", Reason: contracts.StreetClosed}, {Task: "23", Reason: contracts.Unreachable}, {Task: "24", Reason: contracts.Unreachable},
		}})
		equal(t, d.status().Entries, 1)

		closing.Street, closing.Until = &contracts.Stretch{Name: "Elm Street"}, new(time.Now().Add(time.Hour))
		equal(t, must(c.PostCommand(ctx, "mon", closing)), must(c.PostCommand(ctx, "mon", closing)))
		equal(t, d.status().Closures, []contracts.Closure{{Edges: []string{"01", "12", "23"}, Until: *closing.Until}})
		waited := must(c.Forecast(ctx, "mon", false))
		equal(t, len(waited.Left) == 0 && waited.Finish > 60, true)

		// A restart keeps the end time, and closing again changes it.
		equal(t, d.Close(), nil)
		d = start(t, config)
		c = must(client.New(d.URL()))
		equal(t, len(d.status().Closures), 1)
		closing.ID, closing.Until = "", new(time.Now().Add(2*time.Second))
		must(c.PostCommand(ctx, "mon", closing))
		reopened := parse[contracts.Journal](d.do("GET /v1/shifts/mon/journal?after=3&wait=20s", "", 200)).Entries[0]
		equal(t, reopened.Changes.Reopened, []string{"01", "12", "23"})
		equal(t, reopened.At.Before(*closing.Until), false)
		equal(t, d.status().Closures, nil)

		must(c.PostCommand(ctx, "mon", contracts.Command{Type: contracts.PinTask, Vehicle: "v1", Street: closing.Street}))
		equal(t, must(c.Task(ctx, "mon", "23")).State.Vehicle, "v1")
		must(c.PostCommand(ctx, "mon", contracts.Command{Type: contracts.CancelTask, Street: closing.Street}))
		equal(t, d.status().TasksRemaining, 2)
		for body, cause := range map[string]string{
			`{"type": "cancel_task", "street": {"name": "Elm Street"}}`:               "no work left",
			`{"type": "close_street", "edge": "01", "until": "2020-01-01T00:00:00Z"}`: "is past",
			`{"type": "end_shift", "street": {"name": "Elm Street"}}`:                 "is only for",
		} {
			equal(t, bytes.Contains(d.do("POST /v1/shifts/mon/commands", body, 400), []byte(cause)), true)
		}

		file := filepath.Join(t.TempDir(), "mon.jsonl")
		equal(t, os.WriteFile(file, must(c.Export(ctx, "mon", "jsonl")), 0o600), nil)
		equal(t, must(must(replay.ReadFile(file)).Send(ctx, replay.Target{Client: c, Shift: "again"})).Differences, []replay.Difference{})
		equal(t, must(c.Shift(ctx, "again")).TasksRemaining, 2)
	})
}

func TestAReplayOrASimulationLeavesTheTrackersToTheRealShift(t *testing.T) {
	config, network := embedded(t), village()
	config.Export, network.Vehicles[0].Device = replay.Export, "box"
	ctx, d := t.Context(), start(t, config)
	c := d.client()
	must(c.PutNetwork(ctx, "village", network))
	must(c.OpenShift(ctx, "mon", contracts.ShiftRequest{Network: "village", Policy: "ps1", StartsAt: new(time.Now().Add(-time.Hour))}))
	must(c.PostCommand(ctx, "mon", contracts.Command{Type: contracts.AddVehicle, Joins: &contracts.Vehicle{ID: "v2", Device: "phone"}}))
	must(c.PostCommand(ctx, "mon", contracts.Command{Type: contracts.AddVehicle, Joins: &contracts.Vehicle{ID: "v3"}}))
	must(c.PostCommand(ctx, "mon", contracts.Command{Type: contracts.SetDevice, Vehicle: "v3", Device: "spare"}))
	file := filepath.Join(t.TempDir(), "mon.jsonl")
	equal(t, os.WriteFile(file, must(c.Export(ctx, "mon", "jsonl")), 0o600), nil)
	equal(t, must(must(replay.ReadFile(file)).Send(ctx, replay.Target{Client: c, Shift: "again"})).Differences, []replay.Difference{})

	g, link := must(roads.New(network)), must(c.Connect(ctx))
	defer link.Close()
	setup := simulator.Setup{Graph: g, Vehicles: must(wire.Fleet(g, nil))}
	must(live.Play(ctx, live.Config{Client: c, Link: link, Shift: "trial"}, setup, "ps1", simulator.Draw(g, 1, 0)))
	equal(t, must(c.Journal(ctx, "trial", 0)).Opening.Vehicles[0].Device, "")
	for _, device := range []string{"box", "phone", "spare"} {
		equal(t, d.track(device, contracts.Fix{At: time.Now().Add(time.Minute), Lon: 25, Lat: 60}).Shift, "mon")
	}
}

func TestAForecastComesBeforeTheStartAndIsWhatThenHappens(t *testing.T) {
	ctx, d := t.Context(), start(t, embedded(t))
	c := d.inVillage(time.Now().Add(time.Hour))
	f := must(c.Forecast(ctx, "mon", true))
	equal(t, d.status().Entries, 0)
	var planned, driven []string
	for _, step := range f.Vehicles[0].Route.Steps {
		planned = append(planned, step.Edge)
	}
	for in := d.post(signOn("v1"))[0]; in.Action != contracts.Finish; in = d.post(obey(in, in.InReplyTo+1))[0] {
		for _, step := range in.Path {
			driven = append(driven, step.Edge)
		}
	}
	equal(t, planned, driven)
	equal(t, []float64{f.Finish, f.FinalCost, f.Vehicles[0].Served}, []float64{d.status().TotalCost, d.status().TotalCost, 5})
	d.do("GET /v1/shifts/mon/forecast", "", 409)
}

func TestAForecastDoesNotWaitDaysForAStreet(t *testing.T) {
	ctx, d := t.Context(), start(t, embedded(t))
	c, yew := d.inVillage(time.Now()), contracts.Stretch{Name: "Yew Close"}
	must(c.PostCommand(ctx, "mon", contracts.Command{Type: contracts.CloseStreet, Street: &yew, Until: new(time.Now().Add(48 * time.Hour))}))
	f := must(c.Forecast(ctx, "mon", false))
	equal(t, f.Left, []contracts.Unserved{{Task: "24", Reason: contracts.StreetClosed}})
	equal(t, f.Finish < 60, true)
	equal(t, strings.Contains(must(c.StreetHistory(ctx, "village", yew, client.HistoryOptions{})).Answer, "expected"), false)
}

func TestAForecastTakesOverARouteAhead(t *testing.T) {
	d, first := start(t, embedded(t)), signOn("v1")
	c := d.inVillage(time.Now())
	first.Horizon = 3
	d.post(first)
	f := must(c.Forecast(t.Context(), "mon", false))
	equal(t, []int{f.Vehicles[0].Tasks, len(f.Left)}, []int{5, 0})
}

func TestAResidentIsToldWhenAndWhyNot(t *testing.T) {
	onBothStores(t, func(t *testing.T, config service.Config) {
		ctx, d := t.Context(), start(t, config)
		today := time.Now().UTC().Truncate(24 * time.Hour)
		before, tomorrow := today.AddDate(0, 0, -2).Add(6*time.Hour), today.AddDate(0, 0, 1).Add(6*time.Hour)
		c, day := d.inVillage(before), func(t time.Time) string { return t.Format("Monday 2 January") }
		answer := func(name string) string {
			return must(c.StreetHistory(ctx, "village", contracts.Stretch{Name: name}, client.HistoryOptions{TimeZone: "Asia/Tokyo"})).Answer
		}
		for i, e := range []contracts.Event{
			{Node: "0"}, {Node: "1", Task: "01"}, {Node: "2", Task: "12"}, {Node: "3", Task: "23"},
			{Type: contracts.TaskSkipped, Node: "2", Task: "24", Reason: "parked cars"},
		} {
			if e.Vehicle, e.Seq, e.At = "v1", uint64(i+1), new(before.Add(time.Duration(i)*5*time.Minute)); e.Type == "" {
				e.Type = contracts.VehicleIdle
			}
			d.post(e)
		}
		must(c.PostCommand(ctx, "mon", contracts.Command{Type: contracts.EndShift, Force: true}))
		equal(t, answer("Elm Street"), "Elm Street was done on "+day(before)+" between 15:05 and 15:15, by Truck 12. No further visit is scheduled.")
		missed := "Yew Close was not done on " + day(before) + ", because the crew could not serve it (parked cars). "

		later := tomorrow.AddDate(0, 0, 2)
		must(c.PutSchedule(ctx, "bins", contracts.Schedule{Network: "village", Policy: "ps1", TimeZone: "UTC", Days: []contracts.ScheduleDay{
			{Day: strings.ToLower(later.Format("Mon")), Starts: "07:00", Ends: "09:00"},
		}}))
		equal(t, answer("Yew Close"), missed+"It is next due on "+day(later)+", between 16:00 and 18:00.")
		must(c.OpenShift(ctx, "wed", contracts.ShiftRequest{Network: "village", Policy: "ps1", StartsAt: &tomorrow, CarryOverFrom: "mon"}))
		equal(t, answer("Yew Close"), missed+"It is expected on "+day(tomorrow)+" by about 15:05.")
		must(c.SwitchPolicy(ctx, "wed", "lookahead"))
		equal(t, answer("Yew Close"), missed+"It is expected on "+day(tomorrow)+" by about 15:05.")
		must(c.PostEvent(ctx, "wed", signOn("v1")))
		equal(t, answer("Yew Close"), missed+"It is expected on "+day(tomorrow)+" by about 15:05.")
	})
}

func TestReplicasOpenAScheduledShiftOnce(t *testing.T) {
	ctx, config := t.Context(), external(t)
	replicas := []dispatcher{start(t, config), start(t, config), start(t, config)}
	c, starts := must(client.New(replicas[0].URL())), time.Now().UTC().Add(10*time.Minute)
	must(c.PutNetwork(ctx, "village", village()))
	id := must(c.PutSchedule(ctx, "bins", contracts.Schedule{Network: "village", Policy: "ps1", TimeZone: "UTC", Days: []contracts.ScheduleDay{
		{Day: strings.ToLower(starts.Format("Mon")), Starts: starts.Format("15:04"), Ends: starts.Add(time.Hour).Format("15:04")},
	}})).ID + starts.Format("-2006-01-02")
	for _, d := range replicas {
		var last *contracts.ScheduledShift
		for began := time.Now(); last == nil && time.Since(began) < patience; time.Sleep(20 * time.Millisecond) {
			last = parse[contracts.StoredSchedule](d.do("GET /v1/schedules/bins", "", 200)).Last
		}
		equal(t, last.Shift+last.Problem, id)
		equal(t, len(parse[contracts.ShiftList](d.do("GET /v1/shifts", "", 200)).Shifts), 1)
	}
}

func TestABackupHasTheSchedules(t *testing.T) {
	ctx, c := t.Context(), start(t, embedded(t)).inVillage(time.Now())
	want := contracts.Schedule{Network: "village", Policy: "ps1", TimeZone: "UTC", Paused: true, Days: []contracts.ScheduleDay{{Day: "mon", Starts: "07:00", Ends: "09:00"}}}
	must(c.PutSchedule(ctx, "bins", want))
	var backup bytes.Buffer
	must(c.Backup(ctx, &backup))
	config, _ := storedIn(t, "state.db", backup.Bytes())
	equal(t, must(must(client.New(start(t, config).URL())).Schedule(ctx, "bins")).Schedule, want)
}

func TestAStoredNetworkGetsAFleetAndSites(t *testing.T) {
	ctx, d := t.Context(), start(t, embedded(t))
	c, want := d.inVillage(time.Now()), village()
	must(c.PutFleet(ctx, "village", strings.NewReader("id;capacity\r\na;4,5\r\nb;6\r\n")))
	must(c.PutSites(ctx, "village", contracts.Sites{
		Depot: &contracts.Site{At: &contracts.Point{25.0021, 60.0001}}, RefillSites: []contracts.Site{{At: &contracts.Point{25.008, 60}, Cost: 15}, {Node: "2"}},
	}))
	want.Format, want.Depot = contracts.NetworkFormat, "1"
	want.Vehicles, want.RefillSites = []contracts.Vehicle{{ID: "a", Capacity: 4.5}, {ID: "b", Capacity: 6}}, []contracts.RefillSite{{Node: "4", Cost: 15}, {Node: "2"}}
	equal(t, must(c.Network(ctx, "village")), want)
	equal(t, bytes.Contains(d.do("PUT /v1/networks/village/sites", `{"depot": {"at": [60, 25]}}`, 400), []byte("longitude comes first")), true)
	d.do("PUT /v1/networks/village/fleet", "id,capacity\na,heavy\n", 400)
	equal(t, must(c.Network(ctx, "village")), want)
}
