package main

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
)

// census is what other programs counted in a file. 0 is not counted.
type census struct {
	// features counts the lines or ways that give a street to serve, and oneWay those that are one-way.
	features, oneWay, streets, junctions, components int
	km                                               float64
}

func takeCensus(n *contracts.Network) census {
	c := census{streets: len(n.Edges), junctions: len(n.Nodes), components: len(n.Nodes)}
	parent, seen := map[string]string{}, map[string]bool{}
	root := func(node string) string {
		for parent[node] != "" {
			if grandparent := parent[parent[node]]; grandparent != "" {
				parent[node] = grandparent
			}
			node = parent[node]
		}
		return node
	}
	for _, e := range n.Edges {
		if a, b := root(e.From), root(e.To); a != b {
			parent[b] = a
			c.components--
		}
		c.km += e.Demand / 100
		// The pieces of feature 7 are 7.1 and 7.2, and those of way 7 are w7-1 and w7-2.
		if id := strings.FieldsFunc(e.ID, func(r rune) bool { return r == '.' || r == '-' })[0]; e.Required && !seen[id] {
			seen[id] = true
			if c.features++; e.OneWay {
				c.oneWay++
			}
		}
	}
	return c
}

// councilFiles has the options that turn off snapping and filters, as the counts were made without them.
var councilFiles = []struct {
	name, options string
	want          census
}{
	{"lexington-snow.shp.zip", "snap=0", census{features: 4697, streets: 13346, components: 4, km: 2648.2}},
	{"sydney-roads.shp.zip", "snap=0 field=highway=-", census{features: 4451, oneWay: 910, components: 22, km: 512.7}},
	{"sydney-roads.shp.zip", "roads=all", census{features: 4451 - 1540, km: 512.7 - 112}},
	{"geodanet.shp", "snap=0", census{streets: 293, components: 1, km: 31.8}},
	{"bubenec.gpkg", "snap=0", census{streets: 35, components: 1, km: 3.8}},
	{"isle-of-wight.kmz", "snap=0", census{features: 31 + 17}},
	{"isle-of-wight.kmz", "snap=0 layer=iow_b_roads", census{features: 31, components: 12, km: 84.7}},
	{"overpass.json", "roads=all allow=all", census{features: 432 - 1}}, // one has access=no
	{"West-Oakland.osm.bz2", "", census{features: 17, km: 6.66}},
	{"campus-osmnx.geojson", "field=highway=-", census{streets: 1114, junctions: 826, oneWay: 188, km: 86}},
	{"dc-service-roads.geojson", "snap=0", census{streets: 123, oneWay: 120, components: 32, km: 14.6}},
	// One line has no length, and 16 lines of 2 km repeat others in reverse. An end that lies exactly on another
	// line joins it even with no snapping, so the 566 components that share no vertex are fewer here.
	{"santa-monica.geojson", "snap=0", census{features: 7185 - 1 - 16, km: 382.5 - 2}},
}

func TestCouncilsFilesMatchTheirCounts(t *testing.T) {
	if testing.Short() {
		t.Skip("reads large real maps")
	}
	for _, file := range councilFiles {
		t.Run(file.name+" "+file.options, func(t *testing.T) {
			var opts importer.Options
			for option := range strings.FieldsSeq(file.options) {
				name, value, _ := strings.Cut(option, "=")
				if err := opts.Set(name, value); err != nil {
					t.Fatal(err)
				}
			}
			read, err := importer.ReadFile(testbed.Data(t, "councils/"+file.name), opts)
			if err != nil {
				t.Fatal(err)
			}
			got, want := takeCensus(read.Network), file.want
			// Lengths were measured on the ellipsoid, and are given to a tenth of a kilometre.
			wrong := want.km > 0 && math.Abs(got.km-want.km) > 0.05+0.003*want.km
			for _, pair := range [][2]int{
				{got.features, want.features}, {got.oneWay, want.oneWay}, {got.streets, want.streets},
				{got.junctions, want.junctions}, {got.components, want.components},
			} {
				wrong = wrong || pair[1] > 0 && pair[0] != pair[1]
			}
			if wrong {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}

func TestAShiftRunsOnEachCouncilsFile(t *testing.T) {
	if testing.Short() {
		t.Skip("reads large real maps")
	}
	for i, file := range councilFiles {
		if i > 0 && councilFiles[i-1].name == file.name {
			continue
		}
		t.Run(file.name, func(t *testing.T) {
			var out bytes.Buffer
			cmd := evaluateCommand()
			cmd.SetOut(&out)
			cmd.SetErr(io.Discard)
			cmd.SetArgs([]string{testbed.Data(t, "councils/"+file.name), "--policy=ps5", "--samples=1", "--vehicles=2", "--shift-length=1h", "--json"})
			if err := cmd.ExecuteContext(t.Context()); err != nil {
				t.Fatal(err)
			}
			var shift struct {
				Serving  float64 `json:"mean_serve_cost"`
				Makespan float64 `json:"mean_makespan"`
			}
			if err := json.Unmarshal(out.Bytes(), &shift); err != nil || shift.Serving < 60 || shift.Makespan > 1.25*3600 {
				t.Errorf("got %+v, %v; want over a minute of serving in about an hour", shift, err)
			}
		})
	}
}
