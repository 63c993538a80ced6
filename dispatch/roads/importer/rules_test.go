package importer_test

import (
	"os"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// lanes is a weak bridge in England, and a lane beyond it that is closed to lorries.
const lanes = `<osm><node id="1" lon="-1.001" lat="52"/><node id="2" lon="-1.002" lat="52"/><node id="3" lon="-1.003" lat="52"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/><tag k="maxweight" v="18"/></way>
<way id="2"><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/><tag k="hgv" v="no"/></way></osm>`

func TestTurnsCostSomethingOnMapsOnly(t *testing.T) {
	for _, c := range []struct {
		content string
		options []string
		want    contracts.TurnCosts
		side    contracts.Side
	}{
		{lanes, nil, contracts.TurnCosts{Nearside: 3, Offside: 10, UTurn: 120}, contracts.Left},
		{lanes, []string{"turn-costs=1,2s,5m", "drives-on=right"}, contracts.TurnCosts{Nearside: 1, Offside: 2, UTurn: 300}, contracts.Right},
		{lanes, []string{"turn-costs=none"}, contracts.TurnCosts{}, ""},
		{strings.Replace(village, "length", "length_m", 1), []string{places}, contracts.TurnCosts{Nearside: 25, Offside: 83, UTurn: 1000}, contracts.Right},
		// A cost in no known unit: this street is 1,112 m long, so a metre costs 2.
		{"from,to,cost\na,b,2224\n", []string{"nodes=id,lon,lat\na,10,50\nb,10,50.01\n"}, contracts.TurnCosts{Nearside: 50, Offside: 170, UTurn: 2000}, contracts.Right},
		{village, nil, contracts.TurnCosts{}, ""},
	} {
		n := mustRead(t, c.content, c.options...).Network
		var got contracts.TurnCosts
		if n.TurnCosts != nil {
			got = *n.TurnCosts
		}
		if got != c.want || n.DrivesOn != c.side {
			t.Errorf("%.20q with %.60q: got %+v on the %q", c.content, c.options, got, n.DrivesOn)
		}
	}
	for _, options := range [][]string{{"turn-costs=1,2"}, {"drives-on=up"}, {"vehicle-weight=3m"}, {"vehicle-weight=26000"}, {"plain-streets=true", "vehicle-height=3"}} {
		if _, err := read(lanes, options...); err == nil {
			t.Errorf("%q was accepted", options)
		}
	}
}

func TestVehiclesThatStateNoSizeTakeTheDefault(t *testing.T) {
	unsized := mustRead(t, lanes)
	if notes := strings.Join(unsized.Notes, "\n"); len(unsized.Network.Edges) != 1 || !strings.Contains(notes, "no vehicle has a size") {
		t.Errorf("%d streets, and the notes:\n%s", len(unsized.Network.Edges), notes)
	}
	n := mustRead(t, lanes, "vehicle-weight=3000kg", "vehicle-height=2").Network
	if len(n.Edges) != 2 || n.Edges[1].MaxWeight != 3.5 {
		t.Errorf("got %+v", n.Edges)
	}
	g, err := roads.New(n)
	if err != nil {
		t.Fatal(err)
	}
	if got := wire.DefaultFleet(g, 7)[6].Size; got != (roads.Size{Weight: 3, Height: 2}) {
		t.Errorf("got %+v", got)
	}
}

// Stored policies and journals know their network by its fingerprint.
func TestPlainStreetsKeepTheirFingerprints(t *testing.T) {
	if testing.Short() {
		t.Skip("reads real maps")
	}
	for name, want := range map[string]string{
		"Helsinki.osm.pbf":              "6e8f634d1e81bf8c9f783cef8183398d",
		"singapore-bayfront.osm.pbf":    "4a605525b698324b9b6858c555e887a2",
		"beatty.osm":                    "bc8ad9c6cd76e5f615d2b61c2ffb4859",
		"cambridge-centerlines.geojson": "87846b8fb5c8bad6af62268997c1416e",
		"kerteminde.json":               "730b3d3b56baac2e6a16c2b29da21b1c",
	} {
		content, err := os.ReadFile(testbed.Data(t, "streets/"+name))
		if err != nil {
			t.Fatal(err)
		}
		if got := mustRead(t, string(content), "plain-streets=true").Network.Fingerprint(); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}
