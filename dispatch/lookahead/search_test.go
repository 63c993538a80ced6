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

func TestSearchKeepsItsTotalsRightAndNeverEndsWorse(t *testing.T) {
	networks := []*contracts.Network{town.Generate(1, 2*manyTasks)}
	for seed := range uint64(60) {
		networks = append(networks, check.Random(seed))
	}
	for n, doc := range networks {
		p := greedyPlan(t, doc, float64(n%2))
		before := p.cost()
		p.anneal(150, 1, 0.5, -1)
		if p.cost() > before+1e-3 {
			t.Errorf("network %d: the cost rose from %v to %v", n, before, p.cost())
		}
		planned := 0
		for i, kept := range p.trips {
			for j, arc := range kept.arcs {
				if planned++; p.positions[p.services[arc].task] != (position{int32(i), int32(j)}) {
					t.Fatalf("network %d: a task is not at its recorded position", n)
				}
			}
			again := kept
			if p.recompute(&again); !(math.Abs(again.cost-kept.cost) < 1e-3) {
				t.Errorf("network %d: trip %d has a running cost of %v, and a true one of %v", n, i, kept.cost, again.cost)
			}
		}
		if planned != len(p.tasks) {
			t.Errorf("network %d: %d places for %d tasks", n, planned, len(p.tasks))
		}
	}
}

func TestAnInsertionCostsWhatWasEstimated(t *testing.T) {
	compared := 0
	for seed := range uint64(200) {
		p := greedyPlan(t, check.Random(seed), float64(seed%2))
		task := p.tasks[0]
		p.removeString(p.positions[task], 1)
		for i := range p.trips {
			for at := 0; at <= len(p.trips[i].arcs) && len(p.trips[i].arcs) < tailTasks && p.trips[i].overflow <= 0.5; at++ {
				best := insertion{trip: -1, extra: math.Inf(1)}
				if p.try(i, at, at, p.specs[task].Directions(), &best); best.trip < 0 {
					continue
				}
				longer := p.trips[i]
				longer.arcs = slices.Insert(slices.Clone(longer.arcs), at, best.arc)
				p.recompute(&longer)
				if compared++; math.Abs(longer.cost-p.trips[i].cost-best.extra) > 1e-3*(1+longer.cost) {
					t.Fatalf("seed %d, trip %d at %d: estimated %v, cost %v", seed, i, at, best.extra, longer.cost-p.trips[i].cost)
				}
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

func (p *plan) cost() (total float64) {
	for i := range p.trips {
		total += p.trips[i].cost
	}
	return total
}
