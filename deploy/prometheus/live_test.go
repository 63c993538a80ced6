package prometheus

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

func one(contracts.Shift) float64             { return 1 }
func entries(s contracts.Shift) float64       { return float64(s.Entries) }
func cost(s contracts.Shift) float64          { return s.TotalCost }
func expectedCost(s contracts.Shift) float64  { return s.Books.ExpectedCost }
func deadheadCost(s contracts.Shift) float64  { return s.Books.DeadheadCost }
func routeFailures(s contracts.Shift) float64 { return float64(s.Books.RouteFailures) }
func partialServes(s contracts.Shift) float64 { return float64(s.Books.PartialServes) }
func refills(s contracts.Shift) float64       { return float64(s.Books.Refills) }

// waiting is a shift that stays open. Its vehicles only sign on, which costs nothing.
type waiting struct {
	contracts.Shift
	signedOn int
}

func (s *system) openWaiting() *waiting {
	return &waiting{Shift: must(s.a.OpenShift(s.t.Context(), "waiting", contracts.ShiftRequest{
		Network: s.finished[0].Network, Policy: "ps1", Vehicles: wire.EncodeFleet(s.setup.Graph, s.setup.Vehicles...),
	}))}
}

func (w *waiting) signOn() contracts.Event {
	v := w.Vehicles[w.signedOn]
	w.signedOn++
	return contracts.Event{Type: contracts.VehicleIdle, Vehicle: v.ID, Seq: 1, Node: v.Node}
}

// awaitTheBooks waits until the committed panels show just what the shifts' own books say.
func (s *system) awaitTheBooks(when string, w *waiting) {
	s.t.Helper()
	testbed.Await(s.t, "the panels to match the books "+when, func() error {
		failures := []error{
			s.gives(panel("Shifts running"), 1),
			s.gives(panel("Tasks remaining"), float64(w.Tasks)),
			s.gives(panel("Shifts finished"), s.total("", one)),
			s.gives(panel("Events accepted"), s.total("", entries)+float64(w.signedOn)),
			s.gives(panel("Events refused"), 1),
			s.gives(panel("Cost against expected"), s.total("", cost)/s.total("", expectedCost)),
			s.gives(panel("Deadhead share"), s.total("", deadheadCost)/s.total("", cost)),
			s.gives(panel("Route failures"), s.total("", routeFailures)),
			// A graph's steps add up to the whole.
			s.gives(panel("Cost of serving and deadheading"), s.total("", cost)-s.total("", deadheadCost)),
			s.gives(panel("Collaboration"), s.total("", partialServes)),
		}
		for _, policy := range []string{"ps1", "ps5"} {
			only := func(title string) target { return instant(strings.ReplaceAll(panel(title).Expr, "$policy", policy)) }
			failures = append(failures,
				s.gives(only("Mean cost of a finished shift"), s.total(policy, cost)/s.total(policy, one)),
				s.gives(only("Deadhead share by policy"), s.total(policy, deadheadCost)/s.total(policy, cost)),
				s.gives(only("Route failures per load"), s.total(policy, routeFailures)/s.total(policy, refills)))
		}
		return errors.Join(failures...)
	})
}

// sendFixes has a lorry report from each point of its first route, and returns how many fixes that took.
func (s *system) sendFixes() float64 {
	ctx, g, at := s.t.Context(), s.setup.Graph, time.Now()
	must(s.a.PutNetwork(ctx, "gps", g.Network()))
	must(s.a.OpenShift(ctx, "gps", contracts.ShiftRequest{Network: "gps", Policy: "ps1", StartsAt: &at, Vehicles: []contracts.Vehicle{{ID: "v1"}}}))
	send := func(p contracts.Point) contracts.RouteAhead {
		at = at.Add(10 * time.Second)
		return must(s.a.PostFixes(ctx, "gps", "v1", contracts.Fix{At: at, Lon: p[0], Lat: p[1]}))
	}
	points := send(*g.Network().Nodes[s.setup.Vehicles[0].Start].At).Geometry.Coordinates
	for _, p := range points {
		send(p)
	}
	return float64(1 + len(points))
}

func TestDashboardsOfALiveRun(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for a real Prometheus")
	}
	s, ctx := newSystem(t), t.Context()

	// Whole shifts pass before the first scrape, so their counters first appear at their last values.
	var w *waiting
	s.betweenScrapes(func() {
		s.a.start()
		s.play("ps1")
		s.b.start()
		// A hash shares the shifts out, and not every day has a failure or a collaboration.
		for s.b.counted("events_total") == 0 || s.total("ps5", routeFailures) == 0 || s.total("", partialServes) == 0 {
			if len(s.finished) == 200 {
				t.Fatal("after 200 shifts, a dispatcher or a figure still has nothing to show")
			}
			s.play("ps5")
		}
		w = s.openWaiting()
		must(s.b.Shift(ctx, w.ID))
		must(s.a.PostEvent(ctx, w.ID, w.signOn()))
		must(s.b.PostEvent(ctx, w.ID, w.signOn())) // from its old copy: a conflict
		if _, err := s.b.PostEvent(ctx, w.ID, contracts.Event{Type: contracts.VehicleIdle, Vehicle: "stranger", Seq: 1}); err == nil {
			t.Error("an unknown vehicle's event was accepted")
		}
	})
	s.awaitTheBooks("of two dispatchers", w)
	conflicts := s.a.counted("commit_conflicts_total") + s.b.counted("commit_conflicts_total")
	if err := s.gives(panel("Commit conflicts"), max(conflicts, 1)); err != nil {
		t.Error(err)
	}

	// While Prometheus is away, nothing marks a series as ended. One dispatcher goes for good, and its
	// gauges have the waiting shift under the old policy. The other comes back and outgrows its old
	// counts, so that no reset shows.
	s.prometheus.Stop()
	before := s.a.counted("finished_shift_cost_count")
	s.b.stop()
	s.a.stop()
	s.a.start()
	for range int(before) + 1 {
		s.play("ps1")
	}
	must(s.a.SwitchPolicy(ctx, w.ID, "ps5"))
	s.prometheus.Restart()
	s.awaitTheBooks("after the restarts", w)
	if s.gives(instant("sum(increase(arcfleet_finished_shift_cost_count[1h]))"), s.total("", one)) == nil {
		t.Error("increase() is right too, so this run does not test the rules")
	}

	// Without Redis an event waits, and shows as lag. Redis comes back empty.
	s.redis.Stop()
	if err := s.link.Send(ctx, w.ID, w.signOn()); err != nil {
		t.Fatal(err)
	}
	testbed.Await(t, "the lag to show", func() error {
		_, err := s.ask(instant(panel("Lag").Expr + " > 1 < 600"))
		return errors.Join(err, s.gives(instant("arcfleet:events_waiting:latest"), 1), s.gives(instant("arcfleet_store_up == 0"), 0))
	})
	s.redis.Restart()
	s.awaitTheBooks("after Redis's return", w)
	fixes := s.sendFixes()
	testbed.Await(t, "the lag to end, and every query to have data", func() error {
		return errors.Join(s.gives(panel("Fixes"), fixes), s.gives(panel("Lag"), 0), s.gives(panel("Dispatchers up"), 1), s.gives(panel("Entries restored"), 3), s.everyQueryHasData())
	})
}
