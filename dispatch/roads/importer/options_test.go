package importer_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
)

// village is a road from a to e, with a one-way street out of each end and an island.
const (
	village = "id,from,to,length,oneway\nisle,x,y,100,no\nin,s,a,100,yes\nab,a,b,500,no\nbc,b,c,500,no\ncd,c,d,500,no\nde,d,e,500,no\nout,e,t,100,yes\n"
	places  = "nodes=id,lon,lat\na,10,50\nb,10.01,50\nc,10.02,50\nd,10.03,50\ne,10.04,50\ns,9.99,50\nt,10.05,50\nx,10,50.1\ny,10.01,50.1\n"
)

// read takes options as name=value.
func read(content string, options ...string) (*importer.Result, error) {
	var opts importer.Options
	for _, option := range options {
		name, value, _ := strings.Cut(option, "=")
		if err := opts.Set(name, value); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return importer.Read([]byte(content), opts)
}

func mustRead(t *testing.T, content string, options ...string) *importer.Result {
	t.Helper()
	got, err := read(content, options...)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func TestDefaultsAreStatedAndUnreachableStreetsKept(t *testing.T) {
	got := mustRead(t, village)
	if n := got.Network; n.Depot != "c" || n.Capacity != 120 || len(n.Edges) != 7 || n.Edges[2].Demand != 50 {
		t.Errorf("got %+v", n)
	}
	if !slices.Equal(got.Unreachable, []string{"isle", "in"}) || !slices.Equal(got.NoWayBack, []string{"out"}) {
		t.Errorf("unreachable %q, no way back %q", got.Unreachable, got.NoWayBack)
	}
	for _, want := range []string{"--depot", "--capacity", "--demand-per-km", "(isle, in)", "(out)"} {
		if !strings.Contains(strings.Join(got.Notes, "\n"), want) {
			t.Errorf("no note has %s: %q", want, got.Notes)
		}
	}
}

func TestPointsSnapToThePartThatCanBeDriven(t *testing.T) {
	n := mustRead(t, village, places, "depot=10.05,50", "refill=9.99, 50:20", "refill=c").Network
	if want := []contracts.RefillSite{{Node: "a", Cost: 20}, {Node: "c"}}; n.Depot != "e" || !slices.Equal(n.RefillSites, want) {
		t.Errorf("depot %s, sites %v", n.Depot, n.RefillSites)
	}
}

func TestOptionsOverrideTheFile(t *testing.T) {
	n := mustRead(t, gritting, "capacity=7", "shift-length=1h30s", "demand-per-km=3", "both-sides=true", "final-unload=true", "depot=2").Network
	if n.Capacity != 7 || n.Vehicles[0].Capacity != 0 || n.ShiftLength != 60.5 || n.Edges[1].Demand != 6 ||
		!n.Edges[1].BothSides || n.Edges[0].BothSides || !n.FinalUnload || n.Depot != "2" {
		t.Errorf("got %+v", n)
	}
	if n := mustRead(t, willemse, "final-unload=false", "shift-length=0").Network; n.FinalUnload || n.ShiftLength != 0 {
		t.Errorf("got %+v", n)
	}
	if n := mustRead(t, strings.Replace(danish, "Peña", "\xa3\xf3d\x9f", 1), "encoding=cp1250").Network; n.Name != "Łódź" {
		t.Errorf("got the name %q", n.Name)
	}
}

func TestFleets(t *testing.T) {
	want := []contracts.Vehicle{{ID: "big", Capacity: 7.5, Start: "2", End: "a", ShiftLength: 90}, {ID: "7"}}
	for _, fleet := range []string{
		"id,capacity,start,end,shift_length\nbig,7.5,2,a,1h30m\n7,,,,\n",
		"\ufeffOur lorries\r\n\r\nID;Capacity;Start;End;Shift length\r\nbig;7,5;2;a;90,0\r\n7;;;;\r\n",
		`[{"id": "big", "capacity": 7.5, "start": 2, "end": "a", "shift_length": 90}, {"id": 7}]`,
		`{"vehicles": [{"id": "big", "capacity": 7.5, "start": "2", "end": "a", "shift_length": "90m"}, {"id": "7", "end": null}]}`,
	} {
		if diff := cmp.Diff(want, mustRead(t, gritting, "fleet="+fleet).Network.Vehicles); diff != "" {
			t.Errorf("%q:\n%s", fleet, diff)
		}
	}
}

func TestOptionErrorsNameTheOption(t *testing.T) {
	for _, c := range [][]string{
		{village, `--depot: "q" is neither`, "depot=q"},
		{village, "--depot: the network has no coordinates", "depot=10,50"},
		{village, "longitude comes first", places, "depot=50,10"},
		{village, "--refill: junction a is a refill site already", "refill=a", "refill=a:3"},
		{village, `--shift-length: "8h" is a time`, "shift-length=8h"},
		{village, "--roads and --allow need OpenStreetMap's tags", "roads=all"},
		{danish, "--roads does not apply", "roads=all"},
		{danish, "--demand-per-km does not apply", "demand-per-km=3"},
		{village, "capacity: must be above 0", "capacity=0"},
		{village, "encoding: ", "encoding=klingon"},
		{village, "dpot: is not a known option", "dpot=a"},
		{village, `--fleet: line 3: id: "v" is used twice`, "fleet=id,capacity\nv,1\nv,2\n"},
		{village, "--fleet: line 2: start:", "fleet=id,start\nv,q\n"},
		{village, "--fleet: vehicles[0].size", `fleet=[{"id": "v", "size": 1}]`},
	} {
		if _, err := read(c[0], c[2:]...); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%q: got %v, want %s", c[2:], err, c[1])
		}
	}
}

func FuzzFleet(f *testing.F) {
	f.Add("id,capacity,start,end,shift_length\nbig,7.5,2,a,1h30m\n")
	f.Add(`[{"id": "big", "capacity": 7.5, "start": 2, "shift_length": "9m"}]`)
	f.Fuzz(func(t *testing.T, fleet string) {
		if got, err := read(gritting, "fleet="+fleet); err == nil {
			checkRoundTrip(t, got.Network)
		}
	})
}
