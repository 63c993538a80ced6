package lookahead

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/rule"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator/check"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func graph(t *testing.T, doc *contracts.Network) *roads.Graph {
	t.Helper()
	g, err := roads.New(doc)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// greedyPlan is a planner with every task of a newly opened shift in some trip.
func greedyPlan(t *testing.T, doc *contracts.Network, weight float64) *planner {
	t.Helper()
	g := graph(t, doc)
	newPolicy, err := Compile(contracts.Lookahead{FinishWeight: weight}, rule.PathScanning()[0], g)
	if err != nil {
		t.Fatal(err)
	}
	p, _ := newPolicy().(*planner)
	p.prepare(dispatch.New(dispatch.Config{Graph: g, Fleet: wire.DefaultFleet(g, 0)}), 0)
	p.complete()
	return p
}

// hardened gives a network priority classes and shifts that are too short, by turns.
func hardened(doc *contracts.Network, n int) *contracts.Network {
	work := 0.0
	for i := range doc.Edges {
		if work += doc.Edges[i].Cost; n%3 == 1 {
			doc.Edges[i].Priority = i % 6
		}
	}
	if n%4 == 1 {
		doc.ShiftLength = work / 3
	}
	return doc
}

func TestSearchKeepsItsTotalsRightAndNeverEndsWorse(t *testing.T) {
	networks := []*contracts.Network{town.Generate(1, 2*manyTasks), town.Generate(2, 2*manyTasks)}
	for seed := range uint64(100) {
		networks = append(networks, check.Random(seed))
	}
	left := 0
	for n, doc := range networks {
		p := greedyPlan(t, hardened(doc, n), float64(n%2))
		near := func(a, b float64) bool { return math.Abs(a-b) < 1e-3+1e-9*math.Abs(a) }
		before := p.cost()
		p.anneal(annealing{steps: 150, startTemp: 1, endTemp: 0.5})
		if p.cost() > before && !near(p.cost(), before) {
			t.Errorf("network %d: the cost rose from %v to %v", n, before, p.cost())
		}
		for _, r := range p.routes {
			kept, rank := *r, uint8(0)
			for _, trip := range r.trips {
				for j, arc := range trip.arcs {
					if p.positions[p.g.TaskOf(arc)] != (position{trip.id, int32(j)}) || p.rank(arc) < rank {
						t.Fatalf("network %d: a task is not at its recorded position, or is out of order", n)
					}
					rank = p.rank(arc)
				}
				cost := trip.cost
				if p.recompute(trip); !near(trip.cost, cost) {
					t.Errorf("network %d: a trip has a running cost of %v, and a true one of %v", n, cost, trip.cost)
				}
			}
			if p.priceRoute(r); !near(r.cost, kept.cost) || r.last != nil && r.duration > r.limit+1e-3 {
				t.Errorf("network %d: a route costs %v, not %v, and takes %v of %v", n, r.cost, kept.cost, r.duration, r.limit)
			}
		}
		unplacedTasks := len(slices.DeleteFunc(slices.Clone(p.tasks), func(t roads.Task) bool { return p.positions[t].trip != unplaced }))
		if left += unplacedTasks; p.placed()+unplacedTasks != len(p.tasks) || unplacedTasks > 0 && !p.limited {
			t.Errorf("network %d: %d placed and %d left of %d tasks", n, p.placed(), unplacedTasks, len(p.tasks))
		}
	}
	if left == 0 {
		t.Error("no task was ever left, so short shifts were not tested")
	}
}

func TestAnInsertionCostsWhatWasEstimated(t *testing.T) {
	compared := 0
	for seed := range uint64(200) {
		p := greedyPlan(t, check.Random(seed), float64(seed%2))
		task := p.tasks[0]
		p.removeString(p.positions[task], 1)
		p.keep()
		for _, trip := range slices.Clone(p.trips) {
			for at := 0; at <= len(trip.arcs) && len(trip.arcs) < tailTasks && trip.overflow <= 0.5; at++ {
				c := p.candidate(task, far/2)
				if p.try(trip, at, at, &c); c.best.trip == nil {
					continue
				}
				p.touch(trip)
				p.add(trip, at, c.best.arc)
				// How much later a sure overflow makes the route is estimated only roughly.
				if compared++; math.Abs(p.change()-c.best.extra) > 1e-3*(1+trip.cost)+p.finishWeight*(trip.detours+c.detours) {
					t.Fatalf("seed %d, trip %d at %d: estimated %v, cost %v", seed, trip.id, at, c.best.extra, p.change())
				}
				p.wereLeft = append(p.wereLeft, task)
				p.undo()
			}
		}
	}
	if compared < 500 {
		t.Errorf("only %d insertions were compared", compared)
	}
}

func TestAPartServedTaskHasTheTruncatedVariance(t *testing.T) {
	normal := distuv.Normal{Mu: 10, Sigma: 2}
	for _, served := range []float64{4, 10, 13} {
		moment := func(power float64) float64 {
			return quad.Fixed(func(x float64) float64 { return math.Pow(x-served, power) * normal.Prob(x) }, served, 30, 200, nil, 0) / normal.Survival(served)
		}
		got := remaining(&dispatch.TaskState{Demand: 10, DemandSD: 2, Served: served, Remaining: moment(1)}, false)
		if want := moment(2) - moment(1)*moment(1); math.Abs(got.variance-want) > 1e-6 {
			t.Errorf("after %v: variance %v, want %v", served, got.variance, want)
		}
	}
}

func TestAFirstPlanIsCheckedOnItsOwnNetworkOnly(t *testing.T) {
	doc := town.Generate(1, 16)
	settings := contracts.Lookahead{Fingerprint: "another", FirstPlan: []contracts.Trip{{Tasks: []contracts.Pass{{Task: "nowhere"}}}}}
	if _, err := Compile(settings, rule.PathScanning()[0], graph(t, doc)); err != nil {
		t.Error(err)
	}
	settings.Fingerprint = doc.Fingerprint()
	const want = `lookahead.first_plan[0].tasks[0]: "nowhere" is not a task that can be served that way`
	if _, err := Compile(settings, rule.PathScanning()[0], graph(t, doc)); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}
