package rounds

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
)

// grid is n by n junctions about 110 m apart, with streets "Row 0" and "Column 0" onwards. Nothing is uncertain.
func grid(t *testing.T, n int, change func(*contracts.Network)) *roads.Graph {
	doc := &contracts.Network{Format: contracts.NetworkFormat, Coordinates: contracts.LonLat, CostUnit: "s", Depot: "0-0", Capacity: 1000}
	id := func(x, y int) string { return fmt.Sprintf("%d-%d", x, y) }
	street := func(name, from, to string) {
		doc.Edges = append(doc.Edges, contracts.Edge{
			ID: from + "_" + to, From: from, To: to, Name: name, Cost: 10, CostSD: new(0.0), Required: true, ServeCost: new(40.0), Demand: 1, DemandSD: new(0.0),
		})
	}
	for y := range n {
		for x := range n {
			doc.Nodes = append(doc.Nodes, contracts.Node{ID: id(x, y), At: &contracts.Point{10 + float64(x)/1000, float64(y) / 1000}})
			if x > 0 {
				street(fmt.Sprint("Row ", y), id(x-1, y), id(x, y))
			}
			if y > 0 {
				street(fmt.Sprint("Column ", x), id(x, y-1), id(x, y))
			}
		}
	}
	if change != nil {
		change(doc)
	}
	g, err := roads.New(doc)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func readText(t *testing.T, g *roads.Graph, text string, options Options) (*Today, error) {
	path := filepath.Join(t.TempDir(), "rounds.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(g, []string{path}, options)
}

func mustRead(t *testing.T, g *roads.Graph, text string) *Today {
	t.Helper()
	today, err := readText(t, g, text, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return today
}

func drive(t *testing.T, g *roads.Graph, today *Today) *contracts.Solution {
	t.Helper()
	return driveDay(t, g, today, 0)
}

func driveDay(t *testing.T, g *roads.Graph, today *Today, day uint64) *contracts.Solution {
	t.Helper()
	s := simulator.Setup{Graph: g, Vehicles: today.Fleet}
	for _, task := range slices.Sorted(slices.Values(Tasks(g, today.Rounds))) {
		job := g.Jobs()[task]
		s.Terms.Work = append(s.Terms.Work, dispatch.Work{Task: task, Demand: job.Demand, Priority: uint8(job.Priority)})
	}
	fleet := simulator.NewFleet(s.FleetConfig(true))
	if _, err := fleet.Play(NewCrews(s, today.Rounds), simulator.Draw(g, 1, day)); err != nil {
		t.Fatal(err)
	}
	return fleet.Solution()
}

func served(route contracts.Route) string {
	var ids []string
	for i, id := range route.Edges {
		if route.Fractions[i] > 0 {
			ids = append(ids, id)
		}
		if slices.Contains(route.Refills, i+1) && i+1 < len(route.Edges) {
			ids = append(ids, "tip")
		}
	}
	return strings.Join(ids, " ")
}

func TestCrewsKeepToTheirRounds(t *testing.T) {
	const loop = "0-0_1-0 1-0_2-0 2-0_2-1 2-1_2-2 1-2_2-2 0-2_1-2"
	for _, c := range []struct {
		name, file string
		change     func(*contracts.Network)
		want       []string
	}{
		{name: "streets by name", file: "Street\nRow 0\nColumn 2\nRow 2\n", want: []string{loop}},
		{name: "as people type them", file: "Tuesday's rounds\n\nRound no.;Seq;Street name\nA;3;ROW 2\n;1; row 0\n;2;Column  2\n", want: []string{loop}},
		{
			name: "whatever the priorities", file: "Street\nRow 0\nColumn 2\nRow 2\n", want: []string{loop},
			change: func(n *contracts.Network) { n.Edges[len(n.Edges)-2].Priority = 1 },
		},
		{
			name: "a stretch", file: "street,from,to\nRow 1,Column 1,Column 2\n", want: []string{"1-1_2-1"},
		},
		{
			name: "a tip when full", file: "Street\nRow 0\nColumn 2\nRow 2\n", want: []string{"0-0_1-0 1-0_2-0 2-0_2-1 2-1_2-2 tip 1-2_2-2 0-2_1-2"},
			change: func(n *contracts.Network) { n.Capacity = 4 },
		},
		{name: "a planned tip", file: "edge\n1-0_2-0\nTip\n2-0_2-1\n", want: []string{"1-0_2-0 tip 2-0_2-1"}},
		{
			name: "a street shared where the rounds meet it", file: "vehicle,street\nA,1-0_2-0\nA,2-0_2-1\nA,Row 1\nA,1-0_1-1\nB,0-0_0-1\nB,Row 1\nB,1-1_1-2\n",
			want: []string{"1-0_2-0 2-0_2-1 1-1_2-1 1-0_1-1", "0-0_0-1 0-1_1-1 1-1_1-2"},
		},
		{
			name: "no help for a crew that is out of time", file: "vehicle,street\nA,Row 0\nA,Column 2\nB,0-0_0-1\n",
			change: func(n *contracts.Network) { n.Vehicles = []contracts.Vehicle{{ID: "B"}, {ID: "A", ShiftLength: 110}} },
			want:   []string{"0-0_1-0 1-0_2-0", "0-0_0-1"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := grid(t, 3, c.change)
			var got []string
			for _, route := range drive(t, g, mustRead(t, g, c.file)).Routes {
				got = append(got, served(route))
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("served %q, want %q", got, c.want)
			}
		})
	}
}

func TestWhatIsWrongWithAFileIsSaid(t *testing.T) {
	g := grid(t, 3, nil)
	const week = "day,street\nMon,Row 0\nTue,Row 1\n"
	for _, c := range []struct{ file, day, want string }{
		{file: "a,b\n1,2\n", want: `no column is headed "street"`},
		{file: week, want: "--day: Mon, Tue"},
		{file: week, day: "Wed", want: "only for Mon, Tue"},
		{file: "street\nElm St\nOak St\nRow 0\n", want: `2 of its 3 rows are not on this map: line 2: "Elm St"`},
		{file: "time,lon,lat\n0,50,50\n5,50.001,50\n", want: "lies on no street of this map"},
		{file: "time,lon,lat\n0,10,0\n90000,10.001,0\n", want: "Give those of one day"},
		{file: "lon,lat\n10,0\n", want: "no column is named time"},
	} {
		if _, err := readText(t, g, c.file, Options{Day: c.day}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.file, err, c.want)
		}
	}
	notes := strings.Join(mustRead(t, g, "street\nRow 0\nElm St\nRow 1\n").Notes, "\n")
	for _, want := range []string{`line 3: "Elm St"`, "in no round are left out of both sides (8 of 12)"} {
		if !strings.Contains(notes, want) {
			t.Errorf("the notes lack %q: %s", want, notes)
		}
	}
}

// Rounds that are written out and read back must cost about what they did. Any more would show as a saving.
func TestReadingRoundsDoesNotMakeThemWorse(t *testing.T) {
	g := grid(t, 6, func(n *contracts.Network) {
		n.Capacity, n.TurnCosts = 22, &contracts.TurnCosts{Nearside: 3, Offside: 10, UTurn: 60}
	})
	newPolicy, err := policy.Compile(&contracts.Policy{Rule: "CFH", Lookahead: &contracts.Lookahead{}}, g)
	if err != nil {
		t.Fatal(err)
	}
	runner := simulator.NewRunner(simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 3)}, true)
	if _, err := runner.Play(newPolicy(), simulator.Draw(g, 1, 0)); err != nil {
		t.Fatal(err)
	}
	planned := runner.Fleet().Solution()
	for name, file := range map[string]string{"names": namesOf(g, planned), "traces": tracesOf(g, planned)} {
		today := mustRead(t, g, file)
		if got := len(Tasks(g, today.Rounds)); got != g.Edges() {
			t.Errorf("%s: the rounds have %d tasks of %d", name, got, g.Edges())
		}
		if got := drive(t, g, today).Cost; got > 1.01*planned.Cost {
			t.Errorf("%s: rounds that cost %.0f cost %.0f when read back", name, planned.Cost, got)
		}
	}
}

func namesOf(g *roads.Graph, s *contracts.Solution) string {
	rows := []string{"vehicle,street"}
	for _, route := range s.Routes {
		for _, id := range strings.Fields(served(route)) {
			if e, ok := g.FindEdge(id); ok {
				id = g.Network().Edges[e].Name
			}
			rows = append(rows, route.Vehicle+","+id)
		}
	}
	return strings.Join(slices.Compact(rows), "\n")
}

// tracesOf has five fixes on each street, which take longer where it is served.
func tracesOf(g *roads.Graph, s *contracts.Solution) string {
	rows := []string{"vehicle,time,lon,lat"}
	for _, route := range s.Routes {
		at := time.Date(2026, 1, 5, 6, 0, 0, 0, time.UTC)
		for i := range route.Edges {
			from, _ := g.FindNode(route.Nodes[i])
			to, _ := g.FindNode(route.Nodes[i+1])
			a, b := g.Network().Nodes[from].At, g.Network().Nodes[to].At
			for _, share := range []float64{0.1, 0.3, 0.5, 0.7, 0.9} {
				at = at.Add(time.Duration(2+6*route.Fractions[i]) * time.Second)
				rows = append(rows, fmt.Sprintf("%s,%s,%.6f,%.6f", route.Vehicle, at.Format(time.RFC3339), a[0]+share*(b[0]-a[0]), a[1]+share*(b[1]-a[1])))
			}
		}
	}
	return strings.Join(rows, "\n")
}

func TestATipAtTheEndOfARoundIsNotDroppedSilently(t *testing.T) {
	for _, unloads := range []bool{false, true} {
		g := grid(t, 3, func(doc *contracts.Network) { doc.FinalUnload = unloads })
		notes := strings.Join(mustRead(t, g, "Truck,Street\na,Row 0\na,Tip\na,Row 1\nb,Row 2\nb,Tip\n").Notes, " ")
		if strings.Contains(notes, "(1). Give --final-unload") == unloads {
			t.Errorf("with final unload %v, the notes are %q", unloads, notes)
		}
	}
}
