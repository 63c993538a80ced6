package history_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/live"
	"github.com/arcfleet/arcfleet/simulator/replay"
	"github.com/arcfleet/arcfleet/simulator/town"
	"github.com/arcfleet/arcfleet/training"
	"github.com/arcfleet/arcfleet/training/history"
)

var towns = flag.Int("towns", 0, "measure on this many towns what fitting gains, which takes minutes")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// misstate is the truth behind a network whose demands are each off by about a share.
func misstate(stated *roads.Graph, level, wrong float64, seed uint64) *roads.Graph {
	rng, n := rand.New(rand.NewPCG(seed, 7)), *stated.Network()
	n.Edges = slices.Clone(n.Edges)
	for i := range n.Edges {
		n.Edges[i].Demand *= level * math.Exp(wrong*rng.NormFloat64()-wrong*wrong/2)
	}
	return must(roads.New(&n))
}

// record has a real dispatcher, which knows the stated network, run days drawn from the truth.
func record(t *testing.T, stated, truth *roads.Graph, days int) (list []*replay.Recording) {
	server := must(service.Start(t.Context(), service.Config{DataDir: t.TempDir(), Scratch: true}))
	defer server.Close()
	c := live.Config{Client: must(client.New(server.URL())), Link: must(client.Connect(server.NATSURL()))}
	defer c.Link.Close()
	for day := range days {
		c.Shift = fmt.Sprint("day", day)
		must(live.Play(t.Context(), c, simulator.Setup{Graph: stated, Vehicles: wire.DefaultFleet(stated, 0)}, "ps5", simulator.Draw(truth, 100, uint64(day))))
		list = append(list, must(replay.Fetch(t.Context(), c.Client, c.Shift)))
	}
	return list
}

func fit(g *roads.Graph, days ...*replay.Recording) *history.Fit {
	h := history.New(g)
	for _, r := range days {
		must(0, h.Add(r))
	}
	return must(h.Fit())
}

// play is the mean cost and route failures of true days, under a dispatcher that believes another network.
func play(doc *contracts.Policy, believed, truth, stated *roads.Graph, days int) (cost, failures float64) {
	runner := simulator.NewRunner(simulator.Setup{Graph: believed, Vehicles: wire.DefaultFleet(stated, 0), Options: wire.Options(doc.Options)}, false)
	p := must(policy.Compile(doc, believed))()
	for day := range days {
		o := must(runner.Play(p, simulator.Draw(truth, 200, uint64(day))))
		cost, failures = cost+o.Cost/float64(days), failures+float64(o.RouteFailures)/float64(days)
	}
	return cost, failures
}

func TestFitFromRecordedShifts(t *testing.T) {
	if testing.Short() {
		t.Skip("plays many shifts")
	}
	network := town.Generate(1, 30)
	for i := 0; i < len(network.Edges); i += 3 {
		network.Edges[i].BothSides = true
	}
	stated := must(roads.New(network))
	truth := misstate(stated, 1.4, 0.4, 1)
	days := record(t, stated, truth, 12)
	got := fit(stated, days...)

	for _, s := range got.Streets {
		if want := truth.Network().Edges[s.Edge].Demand; math.Abs(s.Fitted.Mean/want-1) > 0.25 {
			t.Errorf("street %s holds %v, and is fitted as %+v", stated.EdgeID(s.Edge), want, s)
		}
	}
	if tasks, _ := stated.Work(); got.Shifts != 12 || got.Observations != 12*tasks || got.Unobserved > 0 {
		t.Errorf("got %d shifts, %d observations and %d streets unobserved", got.Shifts, got.Observations, got.Unobserved)
	}
	if was, is := len(wire.DefaultFleet(stated, 0)), len(wire.DefaultFleet(got.Graph, 0)); is != was || got.Graph.FleetSize() == was {
		t.Errorf("the fleet was %d and is %d, for a demand that would take %d", was, is, got.Graph.FleetSize())
	}
	ps5, _ := policy.Builtin("ps5")
	_, before := play(ps5, stated, truth, stated, 200)
	if _, after := play(ps5, got.Graph, truth, stated, 200); after > 0.6*before {
		t.Errorf("route failures were %v a day, and are %v with the fit", before, after)
	}

	twice := slices.Concat(days, days)
	slices.Reverse(twice)
	if again := fit(stated, twice...); again.Graph.Network().Fingerprint() != got.Graph.Network().Fingerprint() {
		t.Error("the same shifts, twice and in another order, give another network")
	}

	// History outlives a fit, and a change to the map.
	changed := *got.Graph.Network()
	changed.Edges = slices.Clone(changed.Edges)
	renamed := got.Streets[0].Edge
	changed.Edges[renamed].ID = "new"
	if again := fit(must(roads.New(&changed)), days...); again.Unobserved != 1 || again.Graph.Network().Edges[renamed].Demand != got.Streets[0].Fitted.Mean {
		t.Errorf("%d streets are unobserved, want the new one, as it was", again.Unobserved)
	}

	other := history.New(must(roads.New(town.Generate(2, 30))))
	if err := other.Add(days[0]); err == nil || !strings.Contains(err.Error(), "of another network") {
		t.Errorf("another town: %v", err)
	}
	if _, err := other.Fit(); err == nil {
		t.Error("a fit to nothing succeeded")
	}
}

func TestWhatFittingGains(t *testing.T) {
	if *towns == 0 {
		t.Skip("a measurement: give -towns")
	}
	planner, _ := policy.Builtin("lookahead")
	for _, c := range []struct{ level, wrong float64 }{{1, 0}, {1, 0.5}, {1.25, 0.5}} {
		names := []string{"stated", "3 shifts", "20 shifts", "truth"}
		// By network: the change in a trained rule's cost, its failures, and the same for the planner.
		figures := make([][4][]float64, len(names))
		for seed := range uint64(*towns) {
			stated := must(roads.New(town.Generate(seed+1, town.DefaultSize)))
			truth := misstate(stated, c.level, c.wrong, seed)
			days := record(t, stated, truth, 20)
			var base [2]float64
			for i, believed := range []*roads.Graph{stated, fit(stated, days[:3]...).Graph, fit(stated, days...).Graph, truth} {
				rule := must(training.Train(t.Context(), training.Config{
					Graph: believed, Vehicles: len(wire.DefaultFleet(stated, 0)), Seed: seed, Parameters: training.Brief(believed),
				}))
				for j, doc := range []*contracts.Policy{rule, planner} {
					cost, failures := play(doc, believed, truth, stated, []int{300, 30}[j])
					if i == 0 {
						base[j] = cost
					}
					figures[i][2*j] = append(figures[i][2*j], 100*(cost/base[j]-1))
					figures[i][2*j+1] = append(figures[i][2*j+1], failures)
				}
			}
		}
		for i, f := range figures {
			line := fmt.Sprintf("level %v, wrong by %v, %-9s", c.level, c.wrong, names[i])
			for j, name := range []string{"rule", "lookahead"} {
				mean, sd := stat.MeanStdDev(f[2*j], nil)
				line += fmt.Sprintf("  %s %+.1f%% ± %.1f, %.1f failures", name, mean, stat.StdErr(sd, float64(*towns)), stat.Mean(f[2*j+1], nil))
			}
			t.Log(line)
		}
		if c.wrong > 0 && stat.Mean(figures[2][2], nil) >= 0 {
			t.Error("the planner gains nothing from the fit")
		}
	}
}
