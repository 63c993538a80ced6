package gps_test

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/gps/trace"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// track is one of Kubička and others' real drives, with the route that they checked by hand.
type track struct {
	name  string
	m     *gps.Map
	fixes []contracts.Fix
	route []roads.Edge
}

func readNumbers(tb testing.TB, path string) (rows [][]float64) {
	tb.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	for line := range strings.Lines(string(content)) {
		var row []float64
		for field := range strings.FieldsSeq(line) {
			row = append(row, number(tb, field))
		}
		rows = append(rows, row)
	}
	return rows
}

func readTracks(tb testing.TB) (tracks []track) {
	tb.Helper()
	paths, _ := filepath.Glob(filepath.Join(testbed.Data(tb, "gps/tracks"), "*.track"))
	for _, path := range paths {
		stem, id := strings.TrimSuffix(path, ".track"), func(x float64) string { return strconv.Itoa(int(x)) }
		doc := &contracts.Network{Format: contracts.NetworkFormat, Coordinates: contracts.LonLat, Depot: "0", Capacity: 1}
		for i, row := range readNumbers(tb, stem+".nodes") {
			doc.Nodes = append(doc.Nodes, contracts.Node{ID: strconv.Itoa(i), At: &contracts.Point{row[0], row[1]}})
		}
		for i, row := range readNumbers(tb, stem+".arcs") {
			doc.Edges = append(doc.Edges, contracts.Edge{ID: strconv.Itoa(i), From: id(row[0]), To: id(row[1]), OneWay: true, Cost: 1})
		}
		t := track{name: filepath.Base(stem)}
		_, t.m = prepare(tb, doc)
		for _, row := range readNumbers(tb, path) {
			t.fixes = append(t.fixes, contracts.Fix{Lon: row[0], Lat: row[1], At: midnight.Add(time.Duration(row[2] * float64(time.Second)))})
		}
		for _, row := range readNumbers(tb, stem+".route") {
			t.route = append(t.route, roads.Edge(row[0]))
		}
		tracks = append(tracks, t)
	}
	return tracks
}

// mismatch is the metres of whole streets that were wrongly added or missed, with a fix every so many seconds.
func (t *track) mismatch(interval time.Duration) (wrong, length float64) {
	var fixes []contracts.Fix
	for _, fix := range t.fixes {
		if len(fixes) == 0 || fix.At.Sub(fixes[len(fixes)-1].At) >= interval {
			fixes = append(fixes, fix)
		}
	}
	surplus := map[roads.Edge]int{}
	for _, pass := range t.m.Match(fixes).Passes {
		surplus[pass.Arc.Edge()]++
	}
	for _, e := range t.route {
		surplus[e]--
		length += t.m.Length(e)
	}
	for e, n := range surplus {
		wrong += float64(max(n, -n)) * t.m.Length(e)
	}
	return wrong, length
}

func TestRealTracks(t *testing.T) {
	tracks := readTracks(t)
	for interval, limit := range map[time.Duration]float64{time.Second: 0.03, 10 * time.Second: 0.05} {
		var allWrong, all float64
		for _, track := range tracks {
			wrong, length := track.mismatch(interval)
			t.Logf("%s, every %v: %.1f%% of %.1f km", track.name, interval, 100*wrong/length, length/1000)
			allWrong, all = allWrong+wrong, all+length
		}
		if t.Logf("all, every %v: %.2f%% of %.0f km", interval, 100*allWrong/all, all/1000); !(allWrong <= limit*all) {
			t.Errorf("more than %v%% is wrong", 100*limit)
		}
	}
}

func BenchmarkRealTracks(b *testing.B) {
	tracks, fixes := readTracks(b), 0
	for b.Loop() {
		for _, track := range tracks {
			fixes += track.m.Match(track.fixes).Used
		}
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(fixes), "µs/fix")
}

// The city's two matchers are no truth, so this only guards against a fall.
func TestPhiladelphiaAgreesWithTheCity(t *testing.T) {
	dir := testbed.Data(t, "gps/philadelphia")
	rows := func(name string) [][]string {
		content, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		all, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		return all[1:]
	}
	arcs := rows("arcs.csv")
	doc := &contracts.Network{Format: contracts.NetworkFormat, Coordinates: contracts.LonLat, Depot: arcs[0][0], Capacity: 1}
	for _, row := range rows("nodes.csv") {
		doc.Nodes = append(doc.Nodes, contracts.Node{ID: row[0], At: &contracts.Point{number(t, row[1]), number(t, row[2])}})
	}
	for i, row := range arcs {
		doc.Edges = append(doc.Edges, contracts.Edge{ID: strconv.Itoa(i), From: row[0], To: row[1], OneWay: true, Cost: 1})
	}
	file, err := trace.ReadFile(filepath.Join(dir, "day.csv"))
	if err != nil {
		t.Fatal(err)
	}
	_, m := prepare(t, doc)
	passes, day := m.Match(file.Tracks[0].Fixes).Passes, rows("day.csv")
	var first, second, alike, both float64
	for _, row := range day {
		at, err := time.Parse(time.DateTime, row[0])
		if err != nil {
			t.Fatal(err)
		}
		isOn := func(segment string) bool {
			return slices.ContainsFunc(passes, func(p gps.Pass) bool {
				return arcs[p.Arc.Edge()][2] == segment && !at.Before(p.Entered) && !at.After(p.Left)
			})
		}
		for count, holds := range map[*float64]bool{&first: isOn(row[3]), &second: isOn(row[4]), &alike: row[3] == row[4], &both: row[3] == row[4] && isOn(row[3])} {
			if holds {
				*count++
			}
		}
	}
	n := float64(len(day))
	t.Logf("agrees with the shortest-path matcher on %.0f%% of fixes, the sliding window on %.0f%%, and on %.0f%% of the %.0f%% where they agree",
		100*first/n, 100*second/n, 100*both/alike, 100*alike/n)
	if both < 0.85*alike {
		t.Error("that is too few")
	}
}

func number(tb testing.TB, text string) float64 {
	tb.Helper()
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		tb.Fatal(err)
	}
	return x
}
