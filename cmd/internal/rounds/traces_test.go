package rounds

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
)

// A rule makes detours that a search could remove. Read from their traces, its rounds must keep them.
func TestTracedRoundsCostWhatTheyDid(t *testing.T) {
	t.Run("a grid of short streets", func(t *testing.T) {
		checkTraces(t, grid(t, 8, func(n *contracts.Network) {
			n.Capacity, n.FinalUnload, n.RefillSites = 25, true, []contracts.RefillSite{{Node: "6-5", Cost: 300}}
			for i := range n.Edges {
				n.Edges[i].ServeCost = new(14.0)
			}
		}))
	})
	t.Run("Helsinki", func(t *testing.T) {
		checkTraces(t, helsinki(t))
	})
}

func checkTraces(t *testing.T, g *roads.Graph) {
	rule, _ := policy.Builtin("ps5")
	newPolicy, err := policy.Compile(rule, g)
	if err != nil {
		t.Fatal(err)
	}
	runner := simulator.NewRunner(simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 3)}, true)
	if _, err := runner.Play(newPolicy(), simulator.Draw(g, 2, 0)); err != nil {
		t.Fatal(err)
	}
	driven := runner.Fleet().Solution()
	today := mustRead(t, g, noisyTraces(t, g, driven))
	truth := &Today{Fleet: today.Fleet, Rounds: roundsOf(g, driven, Tasks(g, today.Rounds))}
	var got, want float64
	for day := range uint64(10) {
		got += driveDay(t, g, today, day).Cost / 10
		want += driveDay(t, g, truth, day).Cost / 10
	}
	t.Logf("the day traced cost %.0f; on other days its %d streets cost %.0f in their true order, and %.0f as read", driven.Cost, len(Tasks(g, today.Rounds)), want, got)
	if math.Abs(got/want-1) > 0.04 {
		t.Errorf("rounds that cost %.0f cost %.0f when read from their traces", want, got)
	}
}

func arcOf(g *roads.Graph, route contracts.Route, i int) roads.Arc {
	e, _ := g.FindEdge(route.Edges[i])
	return e.Arc(g.Network().Edges[e].From != route.Nodes[i])
}

// roundsOf lists some tasks in the order in which routes served them.
func roundsOf(g *roads.Graph, s *contracts.Solution, tasks []roads.Task) (rounds []Round) {
	for _, route := range s.Routes {
		round, tipped := Round{}, false
		for i := range route.Edges {
			arc := arcOf(g, route, i)
			if at := slices.Index(tasks, g.TaskOf(arc)); at >= 0 && route.Fractions[i] > 0 {
				round.Stops, tipped = append(round.Stops, Stop{Arc: arc, TipFirst: tipped}), false
				tasks = slices.Delete(tasks, at, at+1)
			}
			tipped = tipped || slices.Contains(route.Refills, i+1)
		}
		rounds = append(rounds, round)
	}
	return rounds
}

// noisyTraces is what phones would record: a fix every 5 s, with an error of 5 m. Costs must be in seconds.
func noisyTraces(t *testing.T, g *roads.Graph, s *contracts.Solution) string {
	const interval, noise = 5, 5.0 / 111_195
	m, err := gps.NewMap(g)
	if err != nil {
		t.Fatal(err)
	}
	random, rows := rand.New(rand.NewPCG(1, 1)), []string{"vehicle,time,lon,lat"}
	for _, route := range s.Routes {
		at, times := 0.0, append(slices.Clone(route.Times), route.Cost)
		for i := range route.Edges {
			arc, driving := arcOf(g, route, i), times[i+1]-times[i]
			if slices.Contains(route.Refills, i+1) {
				driving -= g.RefillCost(g.To(arc))
			}
			for ; at < times[i+1]; at += interval {
				p := m.PointOn(arc, min((at-times[i])/driving, 1)*m.Length(arc.Edge()))
				lon, lat := p[0]+noise*random.NormFloat64()/math.Cos(p[1]*math.Pi/180), p[1]+noise*random.NormFloat64()
				rows = append(rows, fmt.Sprintf("%s,%.0f,%.6f,%.6f", route.Vehicle, at, lon, lat))
			}
		}
	}
	return strings.Join(rows, "\n")
}

func helsinki(t *testing.T) *roads.Graph {
	if testing.Short() {
		t.Skip("reads a real map")
	}
	var options importer.Options
	for _, option := range []string{"capacity=400", "demand-per-km=150", "depot=24.9469,60.1709", "refill=24.9400,60.1680:10m", "final-unload=true"} {
		name, value, _ := strings.Cut(option, "=")
		if err := options.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	read, err := importer.ReadFile(testbed.Data(t, "streets/Helsinki.osm.pbf"), options)
	if err != nil {
		t.Fatal(err)
	}
	g, err := roads.New(read.Network)
	if err != nil {
		t.Fatal(err)
	}
	return g
}
