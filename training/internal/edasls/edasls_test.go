package edasls

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/simulator"
)

func network(nodes int, streets ...contracts.Edge) *contracts.Network {
	doc := &contracts.Network{Format: contracts.NetworkFormat, Depot: "0", Capacity: 10, Edges: streets}
	for n := range nodes {
		doc.Nodes = append(doc.Nodes, contracts.Node{ID: strconv.Itoa(n)})
	}
	for e := range streets {
		streets[e].ID = strconv.Itoa(e)
	}
	return doc
}

func street(from, to int, cost, demand float64) contracts.Edge {
	return contracts.Edge{From: strconv.Itoa(from), To: strconv.Itoa(to), Cost: cost, Demand: demand, Required: demand > 0}
}

// kite is a triangle 0-1-2 with a tail 0-3. Its visits are 1 (0-1), 3 (1-2) and 5 (0-3).
func kite() *contracts.Network {
	return network(4, street(0, 1, 2, 4), street(1, 2, 3, 5), street(2, 0, 4, 0), street(0, 3, 1, 5))
}

// ring has one-way streets, and some tasks larger than a vehicle.
func ring(random *rand.Rand, tasks int) *contracts.Network {
	var streets []contracts.Edge
	for i := range tasks {
		s := street(i%5, (i+1+i/5)%5, float64(1+random.IntN(9)), float64(1+random.IntN(6)+6*(random.IntN(12)/11)))
		s.OneWay = random.IntN(4) == 0
		streets = append(streets, s)
	}
	return network(5, streets...)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func problem(doc *contracts.Network) *Problem { return must(New(must(roads.New(doc)))) }

// expected is what trips drive between tasks; +Inf if one of several tasks does not fit.
func expected(p *Problem, trips [][]visit) (cost float64) {
	for _, trip := range trips {
		at, load := depotVisit, 0.0
		for _, v := range trip {
			cost, load, at = cost+p.gap(at, v), load+p.visits[v].demand, v
		}
		if cost += p.gap(at, depotVisit); load > p.capacity && len(trip) > 1 {
			return math.Inf(1)
		}
	}
	return cost
}

func TestSplitEqualsBruteForce(t *testing.T) {
	const n = 9
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		p := problem(ring(random, n))
		o := make(order, n+2)
		for i, task := range random.Perm(n) {
			o[i+1] = p.tasks[task]
		}
		want := math.Inf(1)
		for cuts := range 1 << (n - 1) {
			var trips [][]visit
			for start, end := 1, 1; end <= n; end++ {
				if end == n || cuts>>(end-1)&1 == 1 {
					trips, start = append(trips, o[start:end+1]), end+1
				}
			}
			want = min(want, expected(p, trips))
		}
		trips := newSplitter(p).split(o)
		if got := expected(p, trips); got != want || !slices.Equal(slices.Concat(trips...), o[1:n+1]) {
			t.Fatalf("%v split into %v at %v; the best costs %v", o, trips, got, want)
		}
	}
}

func TestDriveCostsWhatArithmeticSays(t *testing.T) {
	shut := math.Inf(1)
	travel := []float64{2.5, 3.5, 4.5, 1.5}
	for _, c := range []struct {
		name           string
		trip           []visit
		demand, travel []float64
		cost, failures float64
	}{
		{"as planned", []visit{1, 3}, []float64{4, 6, 0, 0}, travel, 2 + 3 + 4.5, 0},
		{"refills first", []visit{1, 3}, []float64{6, 1, 0, 0}, travel, 2 + 2.5 + 2.5 + 3 + 4.5, 0},
		{"fails and returns", []visit{1, 3}, []float64{4, 8, 0, 0}, travel, 2 + (.75*3 + .25*3.5) + 4.5 + 2.5 + (.25*3 + .75*3.5) + 4.5, 1},
		{"larger than a vehicle", []visit{5}, []float64{0, 0, 0, 25}, travel, 2*(.4+.6*1.5) + (.2 + .8*1.5) + 3*1.5, 2},
		{"passing the depot refills", []visit{5, 3}, []float64{0, 9, 0, 4}, travel, 1 + 1.5 + 2.5 + 3 + 4.5, 0},
		{"detour", []visit{1, 3}, []float64{4, 5, 0, 0}, []float64{2.5, 3.5, shut, 1.5}, 2 + 3 + 3.5 + 2.5, 0},
		{"no way round", []visit{5}, []float64{0, 0, 0, 0}, []float64{2.5, 3.5, 4.5, shut}, 1 + 1, 0},
	} {
		s := newShift(problem(kite()))
		s.load(&simulator.Sample{Demand: c.demand, Travel: c.travel})
		if cost, failures := s.drive(c.trip); !(math.Abs(cost-c.cost) < 1e-9) || failures != c.failures {
			t.Errorf("%s: cost %v with %v failures, want %v with %v", c.name, cost, failures, c.cost, c.failures)
		}
	}
}

func TestTripsGoToTheFirstFreeVehicle(t *testing.T) {
	doc := kite()
	for e := range doc.Edges {
		doc.Edges[e].CostSD, doc.Edges[e].DemandSD = new(float64), new(float64)
	}
	got := must(problem(doc).Evaluate(t.Context(), []Plan{{[][]visit{{3}, {1}, {5}}}}, simulator.Trial{Samples: 2}))
	if want := (simulator.Summary{MeanCost: 9 + 4 + 2, MeanMakespan: 9}); got[0] != want {
		t.Errorf("got %+v, want %+v", got[0], want)
	}
}

func TestSearchRepeatsAndImproves(t *testing.T) {
	p := problem(ring(rand.New(rand.NewPCG(3, 4)), 18))
	c := Config{Generations: 6, Population: 20, Seed: 1}
	plans := must(p.Search(t.Context(), c))
	if len(plans) != c.Generations || !reflect.DeepEqual(plans, must(p.Search(t.Context(), c))) {
		t.Error("one seed must give one plan a generation, and the same each time")
	}
	s := newSearch(p, 1)
	for _, shift := range s.shifts {
		shift.load(simulator.Draw(p.graph, 1, firstSample))
	}
	for range c.Population {
		s.populate()
	}
	s.rank()
	before := s.population[0].cost
	if allocations := testing.AllocsPerRun(300, func() { s.breed(t.Context()) }); allocations > 0 {
		t.Errorf("a child takes %v allocations", allocations)
	}
	if after := s.population[0].cost; after >= before {
		t.Errorf("the best went from %v to %v", before, after)
	}
	kept := slices.Clone(s.follows.counts)
	if s.rank(); !slices.Equal(kept, s.follows.counts) {
		t.Error("the histogram differs from a fresh count")
	}
	for _, m := range s.population {
		served := slices.Clone(m.order[1 : len(m.order)-1])
		for i, v := range served {
			served[i] = min(v, p.back(v))
		}
		if slices.Sort(served); !slices.Equal(served, p.tasks) {
			t.Fatalf("%v is not every task once", m.order)
		}
	}
}

func TestSmallestSearches(t *testing.T) {
	for tasks, doc := range []*contracts.Network{network(2, street(0, 1, 1, 0)), network(2, street(0, 1, 1, 3))} {
		plans := must(problem(doc).Search(t.Context(), Config{Generations: 1, Population: 1}))
		if len(plans[0].trips) != tasks {
			t.Errorf("%d tasks gave the trips %v", tasks, plans[0].trips)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := problem(kite()).Search(ctx, Config{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestRefusals(t *testing.T) {
	for cause, change := range map[string]func(*contracts.Network){
		"reach every other": func(n *contracts.Network) { n.Nodes = append(n.Nodes, contracts.Node{ID: "island"}) },
		"only refill site":  func(n *contracts.Network) { n.RefillSites = []contracts.RefillSite{{Node: "0"}, {Node: "2"}} },
		"one capacity":      func(n *contracts.Network) { n.Vehicles = []contracts.Vehicle{{ID: "a"}, {ID: "b", Capacity: 7}} },
		"end at the depot":  func(n *contracts.Network) { n.Vehicles = []contracts.Vehicle{{ID: "a", Start: "1"}} },
		"shift length":      func(n *contracts.Network) { n.ShiftLength = 100 },
		"priority":          func(n *contracts.Network) { n.Edges[1].Priority = 1 },
		"turn costs":        func(n *contracts.Network) { n.TurnCosts = &contracts.TurnCosts{UTurn: 1} },
		"size limits": func(n *contracts.Network) {
			n.Edges[1].MaxWeight, n.Vehicles = 7.5, []contracts.Vehicle{{ID: "a", Weight: 26}}
		},
	} {
		doc := kite()
		change(doc)
		if _, err := New(must(roads.New(doc))); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error about %q", err, cause)
		}
	}
}
