package simulator_test

import (
	"context"
	"encoding/csv"
	"flag"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/check"
)

var samples = flag.Int("samples", 30, "samples an instance in the comparison with the published figures")

func readPublished(t *testing.T, name string) [][]string {
	t.Helper()
	f, err := os.Open(testbed.Data(t, filepath.Join("published", name)))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

// benchmarkSets is the paper's 81 instances, by set.
func benchmarkSets(t *testing.T) map[string][]*roads.Graph {
	t.Helper()
	sets := map[string][]*roads.Graph{}
	for _, row := range readPublished(t, "results.csv") {
		result, err := importer.ReadFile(testbed.Data(t, "carplib/"+row[0]+".dat"), importer.Options{})
		if err != nil {
			t.Fatal(err)
		}
		g := compile(t, result.Network)
		if strconv.Itoa(g.FleetSize()) != row[2] {
			t.Errorf("%s: a default fleet of %d, but the paper has %s", row[0], g.FleetSize(), row[2])
		}
		sets[row[1]] = append(sets[row[1]], g)
	}
	return sets
}

func paperSetup(g *roads.Graph, c contracts.Collaboration) simulator.Setup {
	return simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 0), Options: wire.Options(contracts.Options{Collaboration: c})}
}

func TestPathScanningMatchesThePublishedFigures(t *testing.T) {
	if testing.Short() {
		t.Skip("plays all the benchmarks")
	}
	sets, rows := benchmarkSets(t), readPublished(t, "path-scanning.csv")
	if len(rows) != 15 {
		t.Fatalf("%d rows of figures, want 15", len(rows))
	}
	for _, row := range rows {
		for i, c := range []contracts.Collaboration{contracts.CollaborateNone, contracts.CollaborateBoth} {
			want, err := strconv.ParseFloat(row[2+i], 64)
			if err != nil {
				t.Fatal(err)
			}
			got := 0.0
			for n, g := range sets[row[0]] {
				// Instances share graphs, so each has its own seed and their errors average out.
				trial := simulator.Trial{Samples: *samples, Seed: uint64(n)}
				summary, err := simulator.Evaluate(context.Background(), paperSetup(g, c), rule(t, g, row[1]), trial)
				if err != nil {
					t.Fatal(err)
				}
				got += summary.MeanCost / float64(len(sets[row[0]]))
			}
			t.Logf("%s %s %-4s %9.1f, published %9.1f: %+.2f%%", row[0], row[1], c, got, want, 100*(got/want-1))
			if !(math.Abs(got/want-1) <= 0.015) {
				t.Errorf("%s %s %s is more than 1.5%% from the published figure", row[0], row[1], c)
			}
		}
	}
}

func TestRoutesOnTheBenchmarksPassTheChecker(t *testing.T) {
	if testing.Short() {
		t.Skip("plays all the benchmarks")
	}
	for _, set := range benchmarkSets(t) {
		for _, g := range set {
			for i, c := range []contracts.Collaboration{
				contracts.CollaborateBoth, contracts.CollaborateFailure, contracts.CollaborateRefill, contracts.CollaborateNone,
			} {
				s, sample := paperSetup(g, c), simulator.Draw(g, 1, uint64(i))
				if err := check.Check(checkCase(s, play(t, s, everyTerminal, sample), sample)); err != nil {
					t.Errorf("%s, collaboration %s: %v", g.Network().Name, c, err)
				}
			}
		}
	}
}
