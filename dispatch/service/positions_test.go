package service_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/simulator/town"
)

// gpsShift is the shift "gps" on a small town, with the lorry v1, whose tracker is "unit 1", and the spare v2.
type gpsShift struct {
	t       *testing.T
	network *contracts.Network
	starts  time.Time
	lorry   *gpsLorry
	route   contracts.RouteAhead
	sent    []contracts.Fix
}

func openGPS(t *testing.T, c *client.Client, policy string) *gpsShift {
	t.Helper()
	g := &gpsShift{t: t, network: town.Generate(3, 20), starts: time.Now().Truncate(time.Second)}
	must(c.PutNetwork(t.Context(), "town", g.network))
	must(c.OpenShift(t.Context(), "gps", contracts.ShiftRequest{
		Network: "town", Policy: policy, StartsAt: &g.starts, Vehicles: []contracts.Vehicle{{ID: "v1", Name: "Truck 12", Device: "unit 1"}, {ID: "v2"}},
	}))
	g.lorry = newGPSLorry(g.network, g.starts, func() *contracts.RouteAhead { return &g.route })
	return g
}

func (d dispatcher) client() *client.Client { return must(client.New(d.URL())) }

func (g *gpsShift) next() contracts.Fix {
	g.sent = append(g.sent, g.lorry.drive(4, 8))
	return g.sent[len(g.sent)-1]
}

// post drives on for some fixes.
func (g *gpsShift) post(c *client.Client, fixes int) {
	for range fixes {
		g.route = must(c.PostFixes(g.t.Context(), "gps", "v1", g.next()))
	}
}

// finish calls report until the lorry has no more to do, and returns the events of the shift as d then has them.
func (g *gpsShift) finish(d *dispatcher, report func()) (events []string) {
	g.t.Helper()
	for report(); g.route.Status == contracts.RouteDriving; report() {
		if len(g.sent) > 3000 {
			g.t.Fatalf("the lorry is still driving: %s", text(g.route))
		}
	}
	equal(g.t, must(d.client().Shift(g.t.Context(), "gps")).TasksRemaining, 0)
	for _, entry := range must(d.client().Journal(g.t.Context(), "gps", 0)).Entries {
		if e := entry.Event; e != nil {
			events = append(events, fmt.Sprint(e.Seq, e.Type, e.Node, e.Task, e.Step))
		}
	}
	return events
}

// undisturbed is the events of a shift whose fixes all go to one dispatcher.
func undisturbed(t *testing.T) []string {
	t.Helper()
	config := embedded(t)
	config.Scratch = true
	d := start(t, config)
	g := openGPS(t, d.client(), "ps5")
	return g.finish(&d, func() { g.post(d.client(), 1) })
}

func TestFixesAloneServeEveryStreet(t *testing.T) {
	for _, policy := range []string{"ps5", "lookahead"} {
		t.Run(policy, func(t *testing.T) {
			config := embedded(t)
			config.Scratch = true
			d := start(t, config)
			c, ctx := d.client(), t.Context()
			g := openGPS(t, c, policy)
			before := must(c.Route(ctx, "gps", "v1"))
			equal(t, []string{string(before.Status), string(before.Activity), before.Name}, []string{"stand_by", "expected", "Truck 12"})

			g.post(c, 10)
			equal(t, g.route.Position.At, g.lorry.at)
			equal(t, g.route.Position.Edge != "" && len(g.route.Manoeuvres) > 0 && g.route.Capacity > 0, true)
			equal(t, must(c.Route(ctx, "gps", "v1")), g.route)
			equal(t, must(c.Positions(ctx, "gps")), []contracts.VehiclePosition{{Vehicle: "v1", Position: *g.route.Position}})
			again := must(c.PostFixes(ctx, "gps", "v1", g.sent...))
			equal(t, again.Entry, g.route.Entry)
			equal(t, again.Ignored != "", true)
			equal(t, d.metric("ignored_fixes_total"), 10)

			events := g.finish(&d, func() { g.post(c, 1) })
			equal(t, d.metric("fixes_total"), float64(len(g.sent)))
			equal(t, d.metric("fix_age_seconds_count"), float64(len(g.sent)))
			if streets := g.lorry.step; len(events) > streets+5 || len(g.sent) < 2*streets {
				t.Errorf("%d fixes on %d streets made %d events", len(g.sent), streets, len(events))
			}
		})
	}
}

func TestADispatcherThatRestartsCarriesOnFromTheStream(t *testing.T) {
	config := embedded(t)
	config.Scratch = true
	d := start(t, config)
	g := openGPS(t, d.client(), "ps5")
	got := g.finish(&d, func() {
		if g.post(d.client(), 1); len(g.sent)%47 == 0 {
			equal(t, d.Close(), nil)
			d = start(t, config)
			equal(t, must(d.client().Positions(t.Context(), "gps"))[0].At, g.lorry.at)
		}
	})
	equal(t, got, undisturbed(t))
}

func TestReplicasShareALorryAndTakeItOver(t *testing.T) {
	config := external(t)
	replicas := []dispatcher{start(t, config), start(t, config)}
	g := openGPS(t, replicas[0].client(), "ps5")
	got := g.finish(&replicas[0], func() {
		g.post(replicas[len(g.sent)%2].client(), 1)
		if len(g.sent)%31 == 0 {
			for _, d := range replicas {
				equal(t, must(d.client().Positions(t.Context(), "gps"))[0].At, g.lorry.at)
			}
			equal(t, replicas[0].Close(), nil)
			replicas[0], replicas[1] = replicas[1], start(t, config)
		}
	})
	equal(t, got, undisturbed(t))
}

func TestFixesOverNATSAreAnsweredAndOutlastAnOutage(t *testing.T) {
	config, ctx := external(t), t.Context()
	d := start(t, config)
	g := openGPS(t, d.client(), "ps5")
	link := must(d.client().Connect(ctx))
	defer link.Close()
	answers := make(chan contracts.RouteAhead, 100)
	equal(t, link.WatchRoute(ctx, "gps", "v1", func(r contracts.RouteAhead) { answers <- r }), nil)
	got := g.finish(&d, func() {
		if len(g.sent) == 40 { // the lorry drives on by the route that it has
			equal(t, d.Close(), nil)
			for range 6 {
				equal(t, link.SendFixes(ctx, "gps", "v1", g.next()), nil)
			}
			d = start(t, config)
		}
		equal(t, link.SendFixes(ctx, "gps", "v1", g.next()), nil)
		select {
		case g.route = <-answers:
			equal(t, g.route.Position.At, g.lorry.at)
		case <-time.After(patience):
			t.Fatal("a fix was not answered")
		}
	})
	equal(t, got, undisturbed(t))

	r := d.radio()
	must(r.conn.Request(contracts.Positions.Subject("gps", "stranger"), []byte(text(g.sent[:1])), patience))
	rejection := parse[contracts.Rejection](must(r.rejected.NextMsg(patience)).Data)
	equal(t, []string{rejection.Field, rejection.Event}, []string{"vehicle", ""})
}

func TestFixesHaveAShortLifeAndGoWithTheirShift(t *testing.T) {
	config, ctx := embedded(t), t.Context()
	config.Streams.MaxAge = 48 * time.Hour
	d := start(t, config)
	g := openGPS(t, d.client(), "ps5")
	g.post(d.client(), 3)
	stream := func() *jetstream.StreamInfo {
		return must(must(jetstream.New(d.radio().conn)).Stream(ctx, contracts.PositionStream)).CachedInfo()
	}
	equal(t, stream().Config.MaxAge, time.Hour)
	equal(t, stream().State.Msgs, 3)
	equal(t, strings.Contains(string(d.do("GET /v1/shifts/gps/journal", "", 200)), `"lat"`), false)
	must(d.client().DeleteShift(ctx, "gps"))
	equal(t, stream().State.Msgs, 0)

	equal(t, d.Close(), nil)
	config.Streams.PositionsMaxAge = 10 * time.Minute
	d = start(t, config)
	equal(t, stream().Config.MaxAge, 10*time.Minute)
}

func TestAnOfflineQueueIsTakenWholeInAnyOrder(t *testing.T) {
	d := start(t, embedded(t))
	g := openGPS(t, d.client(), "ps5")
	g.post(d.client(), 1)
	var queue []contracts.Fix
	for range 2500 { // more than one message holds
		queue = append(queue, g.lorry.drive(0.02, 8))
	}
	slices.Reverse(queue)
	route := must(d.client().PostFixes(t.Context(), "gps", "v1", queue...))
	equal(t, route.Position.At, g.lorry.at)
	equal(t, route.Steps[0].N > 1, true)
	equal(t, d.metric("fixes_total"), 2501)
}

func TestPressesAreSafeToSendTwice(t *testing.T) {
	config, ctx := embedded(t), t.Context()
	d := start(t, config)
	g := openGPS(t, d.client(), "ps5")
	g.post(d.client(), 5)
	at := func(seconds time.Duration) time.Time { return g.lorry.at.Add(seconds * time.Second) }
	presses := []contracts.Press{
		{At: at(1), Type: contracts.PressSkip, Reason: "parked cars"},
		{At: at(2), Type: contracts.PressBlocked, Edges: []string{"no such street"}},
		{At: at(3), Type: contracts.PressBreakStart},
	}
	first := must(d.client().PostPresses(ctx, "gps", "v1", presses...))
	equal(t, first.Activity, contracts.OnBreak)
	equal(t, strings.Contains(first.Ignored, "no such street"), true)
	resumed := must(d.client().PostPresses(ctx, "gps", "v1", contracts.Press{At: at(4), Type: contracts.PressBreakEnd}))
	equal(t, resumed.Status, contracts.RouteDriving)
	for range 2 {
		equal(t, must(d.client().PostPresses(ctx, "gps", "v1", presses...)).Entry, resumed.Entry)
		equal(t, d.Close(), nil)
		d = start(t, config)
	}
	equal(t, must(d.client().Shift(ctx, "gps")).Books.Skips, 1)
}

func TestBadFixesAndPressesAreNamed(t *testing.T) {
	d := start(t, embedded(t))
	g := openGPS(t, d.client(), "ps5")
	d.open(ring(3, 10), "ps1", 1)
	d.do("PUT /v1/shifts/plane", text(contracts.ShiftRequest{Network: "town", Policy: "ps1"}), 201)
	good := text(g.next())
	const v1 = "POST /v1/shifts/gps/vehicles/v1/"
	for _, c := range []struct {
		request, body string
		status        int
		field         string
	}{
		{v1 + "positions", "", 400, "body"},
		{v1 + "positions", "7", 400, "body"},
		{v1 + "positions", "[null]", 400, "[0].lon"},
		{v1 + "positions", `[{"lon": 1, "lat": 2}]`, 400, "[0].at"},
		{v1 + "positions", `[{"at": "06:00", "lon": 1, "lat": 2}]`, 400, "[0].at"},
		{v1 + "positions", `[{"at": "2026-01-05T06:00:07Z", "lon": 1}]`, 400, "[0].lat"},
		{v1 + "positions", `[{"at": "2026-01-05T06:00:07Z", "lon": 1, "lat": 91}]`, 400, "[0].lat"},
		{v1 + "positions", `[{"at": "2026-01-05T06:00:07Z", "lon": "1", "lat": 2}]`, 400, "[0].lon"},
		{v1 + "presses", `[{"at": "2026-01-05T06:00:07Z", "type": "horn"}]`, 400, "[0].type"},
		{v1 + "presses", `[{"type": "full"}]`, 400, "[0].at"},
		{v1 + "driver-link?watch=maybe", "", 400, "watch"},
		{"POST /v1/shifts/gps/vehicles/v9/positions", good, 404, "vehicle"},
		{"POST /v1/shifts/tue/vehicles/v1/positions", good, 404, "shift"},
		{"POST /v1/shifts/plane/vehicles/v1/positions", good, 409, "shift"},
		{"POST /v1/shifts/mon/vehicles/v1/driver-link", "", 409, "shift"},
	} {
		equal(t, parse[contracts.Problem](d.do(c.request, c.body, c.status)).Field, c.field)
	}
	// One bad fix does not cost the others, and one wrong date does not make the rest late.
	future := g.next()
	future.At = future.At.Add(2 * time.Hour)
	route := parse[contracts.RouteAhead](d.do(v1+"positions", `[{"lon": 1}, `+good+`, `+text(future)+`]`, 200))
	equal(t, route.Ignored, "[0].lat: is required")
	equal(t, route.Position.At, g.sent[0].At)
	g.post(d.client(), 1)
	equal(t, g.route.Position.At, g.lorry.at)

	d.post(signOn("v1"))
	equal(t, len(must(d.client().Route(t.Context(), "mon", "v1")).Steps) > 0, true) // also without GPS
}

func TestALorryThatStandsAndSendsFixesIsNotSilent(t *testing.T) {
	config, ctx := embedded(t), t.Context()
	config.SilentAfter, config.Scratch = time.Second, true
	c := start(t, config).client()
	g := openGPS(t, c, "ps5")
	g.post(c, 1)
	must(c.PostFixes(ctx, "gps", "v2", g.sent[0])) // and then nothing
	silent := func(vehicle int) bool { return must(c.Shift(ctx, "gps")).Vehicles[vehicle].Silent }
	testbed.Await(t, "v2 to be flagged", func() error {
		must(c.PostFixes(ctx, "gps", "v1", g.lorry.drive(0.01, 0)))
		if !silent(1) {
			return errors.New("it is not")
		}
		return nil
	})
	equal(t, silent(0), false)
}

func TestADriversLinkHoldsForOneVehicleOnEveryReplica(t *testing.T) {
	first, ctx := guard(t, external(t)), t.Context()
	g := openGPS(t, first.operator, "ps5")
	second := *first
	second.dispatcher = start(t, first.config)
	tokenOf := func(watch bool, prefix string) string {
		link := must(first.operator.DriverLink(ctx, "gps", "v1", watch))
		token, found := strings.CutPrefix(link.Path, prefix)
		equal(t, found && time.Until(*link.Expires) > 23*time.Hour && time.Until(*link.Expires) < 25*time.Hour, true)
		return token
	}
	fix := g.next()
	for token, want := range map[string][]int{
		tokenOf(false, "/driver#shift=gps&vehicle=v1&token="):           {200, 200, 200, 200, 403, 403, 403, 403, 403, 403, 403},
		tokenOf(true, "/driver#shift=gps&vehicle=v1&watch=true&token="): {200, 200, 403, 403, 403, 403, 403, 403, 403, 403, 403},
		first.token(contracts.RoleTracker, "", "", time.Hour):           {200, 403, 403, 403, 403, 403, 403, 403, 403, 403, 403},
		first.token(contracts.RoleViewer, "", "", time.Hour):            {200, 200, 403, 403, 200, 403, 200, 200, 200, 403, 403},
	} {
		c := second.client(token)
		equal(t, []int{
			statusOf(c.Session(ctx)), statusOf(c.Route(ctx, "gps", "v1")), statusOf(c.PostFixes(ctx, "gps", "v1", fix)), statusOf(c.PostPresses(ctx, "gps", "v1")),
			statusOf(c.Route(ctx, "gps", "v2")), statusOf(c.PostFixes(ctx, "gps", "v2", fix)), statusOf(c.Route(ctx, "mon", "v2")),
			statusOf(c.Positions(ctx, "gps")), statusOf(c.UnknownDevices(ctx)),
			statusOf(c.DriverLink(ctx, "gps", "v1", true)), statusOf(c.SetDevice(ctx, "gps", "v1", "mine")),
		}, want)
	}
}

func TestOnNATSAVehicleSendsOnlyItsOwnFixes(t *testing.T) {
	d, ctx := guard(t, embedded(t)), t.Context()
	g := openGPS(t, d.operator, "ps5")
	token := d.token(contracts.RoleVehicle, "v1", "gps", time.Hour)
	link := must(d.client(token).Connect(ctx))
	defer link.Close()
	answers := make(chan contracts.RouteAhead, 1)
	equal(t, link.WatchRoute(ctx, "gps", "v1", func(r contracts.RouteAhead) { answers <- r }), nil)
	equal(t, link.SendFixes(ctx, "gps", "v1", g.next()), nil)
	equal(t, (<-answers).Status, contracts.RouteDriving)

	for token, vehicle := range map[string]string{token: "v2", d.token(contracts.RoleWatcher, "v1", "gps", time.Hour): "v1", d.token(contracts.RoleTracker, "", "", time.Hour): "v1"} {
		refusals := make(chan error, 2)
		conn := must(nats.Connect(d.NATSURL(), nats.Token(token), nats.RootCAs(d.config.Access.TLSCert),
			nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { refusals <- err })))
		equal(t, conn.Publish(contracts.Positions.Subject("gps", vehicle), []byte(text(g.sent))), nil)
		must(conn.SubscribeSync(contracts.Routes.Subject("gps", vehicle)))
		for range 2 {
			select {
			case err := <-refusals:
				equal(t, strings.Contains(err.Error(), "Permissions Violation"), true)
			case <-time.After(patience):
				t.Fatal("it was not refused")
			}
		}
		conn.Close()
	}
}

func TestWrongTrackerSettingsStopTheStart(t *testing.T) {
	for field, settings := range map[string]service.Trackers{"speed_unit": {SpeedUnit: "furlongs"}, "working_attribute": {Working: "input:x"}} {
		_, err := service.Start(t.Context(), service.Config{DataDir: t.TempDir(), Trackers: settings})
		equal(t, strings.HasPrefix(fmt.Sprint(err), field), true)
	}
}
