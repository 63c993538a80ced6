package simulator_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/qedus/osmpbf"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/simulator"
)

const lorryTonnes, lorryMetres = 26, 3.6

// taggedMap is an extract as another decoder reads it. It shares nothing with the importer.
type taggedMap struct {
	nodes     map[int64]*osmpbf.Node
	ways      map[int64]*osmpbf.Way
	relations []*osmpbf.Relation
}

func readTaggedMap(t *testing.T, path string) taggedMap {
	t.Helper()
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	m, decoder := taggedMap{nodes: map[int64]*osmpbf.Node{}, ways: map[int64]*osmpbf.Way{}}, osmpbf.NewDecoder(f)
	for err = decoder.Start(1); err == nil; {
		object, readErr := decoder.Decode()
		switch err = readErr; o := object.(type) {
		case *osmpbf.Node:
			m.nodes[o.ID] = o
		case *osmpbf.Way:
			m.ways[o.ID] = o
		case *osmpbf.Relation:
			m.relations = append(m.relations, o)
		}
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return m
}

// hop is a drive along a way from one node of the map to the next.
type hop struct{ way, from, to int64 }

// hops finds a route on the map by its coordinates.
func (m taggedMap) hops(t *testing.T, n *contracts.Network, route contracts.Route) (hops []hop) {
	t.Helper()
	at, edges := map[string]contracts.Point{}, map[string]contracts.Edge{}
	for _, node := range n.Nodes {
		at[node.ID] = *node.At
	}
	for _, e := range n.Edges {
		edges[e.ID] = e
	}
	for i, id := range route.Edges {
		var way int64
		if _, err := fmt.Sscanf(id, "w%d-", &way); err != nil {
			t.Fatal(err)
		}
		e := edges[id]
		var nodes []int64
		for _, p := range slices.Concat([]contracts.Point{at[e.From]}, e.Shape, []contracts.Point{at[e.To]}) {
			refs := m.ways[way].NodeIDs
			nodes = append(nodes, refs[slices.IndexFunc(refs, func(ref int64) bool {
				return m.nodes[ref] != nil && math.Hypot(m.nodes[ref].Lon-p[0], m.nodes[ref].Lat-p[1]) < 1e-7
			})])
		}
		if route.Nodes[i] != e.From {
			slices.Reverse(nodes)
		}
		for j := 1; j < len(nodes); j++ {
			hops = append(hops, hop{way, nodes[j-1], nodes[j]})
		}
	}
	return hops
}

// offences lists what a lorry that drives some hops does against the tags.
func (m taggedMap) offences(hops []hop) (found []string) {
	for i, h := range hops {
		if tooSmall(m.ways[h.way].Tags) {
			found = append(found, fmt.Sprint("limit on way ", h.way))
		}
		if tags := m.nodes[h.to].Tags; i+1 < len(hops) && hops[i+1].to != h.from && (stopsLorries(tags) || tooSmall(tags)) {
			found = append(found, fmt.Sprint("barrier at node ", h.to))
		}
	}
	for _, r := range m.relations {
		if r.Tags["type"] == "restriction" && !strings.Contains(r.Tags["except"], "hgv") {
			for range timesBroken(r, hops) {
				found = append(found, fmt.Sprint("turn in relation ", r.ID))
			}
		}
	}
	return found
}

func tooSmall(tags map[string]string) bool {
	for key, size := range map[string]float64{
		"maxweight": lorryTonnes, "maxweightrating": lorryTonnes, "maxweightrating:hgv": lorryTonnes, "maxheight": lorryMetres, "maxheight:physical": lorryMetres,
	} {
		limit, err := strconv.ParseFloat(strings.TrimRight(tags[key], " mt"), 64)
		if err == nil && limit < size && !strings.Contains(tags[key+":conditional"], "destination") {
			return true
		}
	}
	return tags["hgv"] == "no"
}

func stopsLorries(tags map[string]string) bool {
	for _, key := range []string{"hgv", "motorcar", "motor_vehicle", "vehicle", "access"} {
		if tags["barrier"] != "" && tags[key] != "" {
			return tags[key] == "no" || tags[key] == "private"
		}
	}
	return tags["locked"] == "yes" || slices.Contains([]string{"bollard", "block", "fence", "chain", "jersey_barrier", "cycle_barrier", "bus_trap", "yes"}, tags["barrier"])
}

func timesBroken(r *osmpbf.Relation, hops []hop) (times int) {
	var from, to, viaNode int64
	var viaWays []int64
	for _, member := range r.Members {
		switch {
		case member.Role == "from":
			from = member.ID
		case member.Role == "to":
			to = member.ID
		case member.Role == "via" && member.Type == osmpbf.NodeType:
			viaNode = member.ID
		case member.Role == "via":
			viaWays = append(viaWays, member.ID)
		}
	}
	kind := r.Tags["restriction"]
	for i := 0; i+1 < len(hops); i++ {
		next, passed := i+1, map[int64]bool{}
		for ; next < len(hops) && slices.Contains(viaWays, hops[next].way) && hops[next].to != hops[next-1].from; next++ {
			passed[hops[next].way] = true
		}
		if hops[i].way != from || hops[i].to != viaNode && len(passed) == 0 || next == len(hops) {
			continue
		}
		follows := hops[next].way == to && len(passed) == len(viaWays)
		if strings.HasPrefix(kind, "no_") && follows || strings.HasPrefix(kind, "only_") && !follows {
			times++
		}
	}
	return times
}

// driveMap plays one shift on a map, as a lorry would by the map's rules or with none.
func driveMap(t *testing.T, path, policy string, plain bool) (*contracts.Network, []contracts.Route) {
	t.Helper()
	var opts importer.Options
	err := opts.Set("plain-streets", strconv.FormatBool(plain))
	if !plain {
		err = errors.Join(err, opts.Set("vehicle-weight", fmt.Sprint(lorryTonnes)), opts.Set("vehicle-height", fmt.Sprint(lorryMetres)))
	}
	read, readErr := importer.ReadFile(path, opts)
	if err := errors.Join(err, readErr); err != nil {
		t.Fatal(err)
	}
	s := paperSetup(compile(t, read.Network), contracts.CollaborateBoth)
	return read.Network, play(t, s, policy, simulator.Draw(s.Graph, 1, 0)).Fleet().Solution().Routes
}

// uTurns counts the times that a vehicle turned back, except at the depot.
type uTurns struct {
	// besideStreet is those where the map has another street out of the junction.
	besideStreet int
	// avoidable is those where the lorry may take such a street.
	avoidable int
	// notInDeadEnd is those where it could have gone on to the depot without ever turning back.
	notInDeadEnd int
}

// arrival is a junction and the street by which a lorry came to it.
type arrival struct{ at, by string }

func countUTurns(n *contracts.Network, routes []contracts.Route) (count uTurns) {
	streetsOut, waysOut := map[string]int{}, map[string][]arrival{}
	for _, e := range n.Edges {
		fits := (e.MaxWeight == 0 || e.MaxWeight >= lorryTonnes) && (e.MaxHeight == 0 || e.MaxHeight >= lorryMetres)
		add := func(from, to string) {
			if streetsOut[from]++; fits {
				waysOut[from] = append(waysOut[from], arrival{to, e.ID})
			}
		}
		if add(e.From, e.To); !e.OneWay {
			add(e.To, e.From)
		}
	}
	waysOn := func(a arrival) []arrival {
		return slices.DeleteFunc(slices.Clone(waysOut[a.at]), func(next arrival) bool {
			return next.by == a.by || slices.ContainsFunc(n.Turns, func(t contracts.Turn) bool {
				return t.Banned && len(t.Through) == 0 && t.From == a.by && t.Via == a.at && t.To == next.by
			})
		})
	}
	for _, r := range routes {
		for i := 1; i < len(r.Edges); i++ {
			here := arrival{r.Nodes[i], r.Edges[i-1]}
			if r.Edges[i] != here.by || here.at == r.Nodes[i-1] || here.at == n.Depot || streetsOut[here.at] < 2 {
				continue
			}
			if count.besideStreet++; len(waysOn(here)) > 0 {
				count.avoidable++
			}
			if reaches(here, n.Depot, waysOn) {
				count.notInDeadEnd++
			}
		}
	}
	return count
}

func reaches(from arrival, goal string, waysOn func(arrival) []arrival) bool {
	seen := map[arrival]bool{}
	for queue := []arrival{from}; len(queue) > 0; queue = queue[1:] {
		if a := queue[0]; a.at == goal {
			return true
		} else if !seen[a] {
			seen[a], queue = true, append(queue, waysOn(a)...)
		}
	}
	return false
}

func streetsServed(routes []contracts.Route) (served float64) {
	for _, r := range routes {
		for _, fraction := range r.Fractions {
			served += fraction
		}
	}
	return served
}

func TestRoutesObeyTheTagsOfRealMaps(t *testing.T) {
	if testing.Short() {
		t.Skip("plays shifts on real maps")
	}
	for _, name := range []string{"Helsinki.osm.pbf", "singapore-bayfront.osm.pbf"} {
		for _, policy := range []string{"ps5", "lookahead"} {
			t.Run(name+"/"+policy, func(t *testing.T) {
				path := testbed.Data(t, "streets/"+name)
				m := readTaggedMap(t, path)
				shift := func(plain bool) (offences []string, turns uTurns, served float64) {
					n, routes := driveMap(t, path, policy, plain)
					for _, route := range routes {
						offences = append(offences, m.offences(m.hops(t, n, route))...)
					}
					return offences, countUTurns(n, routes), streetsServed(routes)
				}
				plainOffences, plainUTurns, plainServed := shift(true)
				offences, turns, served := shift(false)
				t.Logf("from plain streets to the map's rules: offences %d to %d, U-turns %+v to %+v, streets served %.0f to %.0f",
					len(plainOffences), len(offences), plainUTurns, turns, plainServed, served)
				if len(plainOffences) == 0 {
					t.Error("routes that ignore the tags break none, so this shows nothing")
				}
				if len(offences) > 0 {
					t.Errorf("against the tags: %s", strings.Join(offences, "; "))
				}
				if served < 0.8*plainServed {
					t.Errorf("only %.0f streets of %.0f are served", served, plainServed)
				}
				if policy == "lookahead" && 3*turns.avoidable > plainUTurns.avoidable {
					t.Errorf("avoidable U-turns fell only from %d to %d", plainUTurns.avoidable, turns.avoidable)
				}
			})
		}
	}
}
