package service_test

import (
	"cmp"
	"fmt"
	"slices"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/live"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func TestListsNameWhatIsStored(t *testing.T) {
	d := start(t, external(t))
	equal(t, string(d.do("GET /v1/shifts", "", 200)), `{"shifts":[]}`+"\n")
	d.open(ring(4, 10), "ps1", 1)
	d.do("PUT /v1/policies/winter", `{"rule": "CFH"}`, 201)
	d.do("PUT /v1/shifts/a-later-one", `{"network": "ring", "policy": "winter"}`, 201)
	d.post(signOn("v1"))

	c := must(client.New(d.URL()))
	equal(t, must(c.Networks(t.Context())), []string{"ring"})
	equal(t, must(c.Policies(t.Context()))[4:], []string{"ps5", "lookahead", "winter"})
	shifts := must(c.Shifts(t.Context()))
	equal(t, []string{shifts[0].ID, shifts[0].Policy, shifts[1].ID}, []string{"a-later-one", "winter", "mon"})
	equal(t, parse[contracts.ShiftList](d.do("GET /v1/shifts?limit=1", "", 200)).Shifts, shifts[:1])
}

func TestAShiftKeepsItsNetworkAndCanHaveItLaidOut(t *testing.T) {
	d := start(t, embedded(t))
	d.open(ring(4, 10), "ps1", 1)
	d.do("PUT /v1/networks/ring", ring(6, 10), 200)
	places := map[contracts.Point]bool{}
	for _, node := range parse[contracts.Network](d.do("GET /v1/shifts/mon/network?layout=true", "", 200)).Nodes {
		places[*node.At] = true
	}
	equal(t, len(places), 4)
	plain := parse[contracts.Network](d.do("GET /v1/shifts/mon/network", "", 200))
	equal(t, plain.Fingerprint(), parse[contracts.Journal](d.do("GET /v1/shifts/mon/journal", "", 200)).Opening.Fingerprint)
}

func TestJournalWaitsForAnotherReplicasEntry(t *testing.T) {
	config := external(t)
	d, other := start(t, config), start(t, config)
	d.open(ring(4, 10), "ps1", 2)
	d.post(signOn("v1"))
	answer := make(chan []byte)
	go func() { answer <- other.do("GET /v1/shifts/mon/journal?after=1&wait=1m", "", 200) }()
	given := d.post(signOn("v2"))
	page := parse[contracts.Journal](<-answer)
	equal(t, page.Opening, nil)
	equal(t, page.Entries[0].Instructions, given)

	for request, status := range map[string]int{
		"mon/journal?after=-1": 400, "mon/journal?wait=2h": 400, "mon/journal?limit=0": 400, "tue/journal?after=1": 404,
		"mon/journal/0/why?vehicle=v1": 400, "mon/journal/1/why": 400, "mon/journal/3/why?vehicle=v1": 404, "mon/journal/1/why?vehicle=v2": 404,
	} {
		d.do("GET /v1/shifts/"+request, "", status)
	}
}

func TestWhyExplainsEveryTaskGiven(t *testing.T) {
	if testing.Short() {
		t.Skip("plays a long shift")
	}
	d, ctx := start(t, embedded(t)), t.Context()
	network := town.Generate(2, 130) // long enough for a snapshot
	// A task larger than a vehicle is sure to be begun more than once.
	network.Edges[slices.IndexFunc(network.Edges, func(e contracts.Edge) bool { return e.Demand > 0 })].Demand = 4 * network.Capacity
	c, g := must(client.New(d.URL())), must(roads.New(network))
	link := must(c.Connect(ctx))
	defer link.Close()
	for name, test := range map[string]struct {
		policy contracts.Policy
		want   []contracts.Grounds
	}{
		"together": {contracts.Policy{Rule: "CFH - DEM"}, []contracts.Grounds{contracts.ByRule}},
		"alone": {
			contracts.Policy{Rule: "CFH - DEM", Options: contracts.Options{Collaboration: contracts.CollaborateNone}},
			[]contracts.Grounds{contracts.Resuming, contracts.ByRule},
		},
		"planned": {contracts.Policy{Rule: "CFH", Lookahead: &contracts.Lookahead{Effort: 1}}, []contracts.Grounds{contracts.ByPlan}},
	} {
		must(c.PutPolicy(ctx, name, test.policy))
		must(live.Play(ctx, live.Config{Client: c, Link: link, Shift: name}, simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, 0)}, name, simulator.Draw(g, 1, 0)))
		seen, longest := map[contracts.Grounds]bool{}, 0
		for _, entry := range must(c.Journal(ctx, name, 0)).Entries {
			for _, in := range entry.Instructions {
				if in.Action == contracts.Serve {
					why := must(c.Why(ctx, name, entry.Version, in.Vehicle))
					checkWhy(t, why, in.Task, test.policy)
					seen[why.Reason], longest = true, max(longest, len(why.Trip), len(why.Candidates))
				}
			}
		}
		for _, want := range test.want {
			equal(t, fmt.Sprint(name, want, seen[want], longest >= 5), fmt.Sprint(name, want, true, true))
		}
	}
}

func TestWhyExplainsEachTaskAddedToARouteAhead(t *testing.T) {
	d, ctx := start(t, embedded(t)), t.Context()
	c := must(client.New(d.URL()))
	must(c.PutNetwork(ctx, "town", town.Generate(2, 60)))
	for name, policy := range map[string]contracts.Policy{"rule": {Rule: "CFH - DEM"}, "plan": {Rule: "CFH", Lookahead: &contracts.Lookahead{Effort: 1}}} {
		must(c.PutPolicy(ctx, name, policy))
		shift := must(c.OpenShift(ctx, name, contracts.ShiftRequest{Network: "town", Policy: name, Vehicles: []contracts.Vehicle{{ID: "v1"}}}))
		e := contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 1, Node: shift.Vehicles[0].Node, Horizon: 300}
		path := must(c.PostEvent(ctx, name, e))[0].Path
		held := must(c.Shift(ctx, name)).Vehicles[0].Ahead
		equal(t, len(held) > 1, true)
		for _, task := range held {
			checkWhy(t, parse[contracts.Why](d.do("GET /v1/shifts/"+name+"/journal/1/why?vehicle=v1&task="+task, "", 200)), task, policy)
		}

		for e.Seq++; ; e.Seq++ {
			step := path[e.Step]
			if e.Step, e.Node, e.Task = e.Step+1, step.To, ""; step.Serve {
				e.Task = step.Edge
			}
			if must(c.PostEvent(ctx, name, e))[0].Action == contracts.Serve {
				break
			}
		}
		ahead := must(c.Shift(ctx, name)).Vehicles[0].Ahead
		added := slices.DeleteFunc(ahead, func(task string) bool { return slices.Contains(held, task) })
		checkWhy(t, must(c.Why(ctx, name, e.Seq, "v1")), added[0], policy)
		d.do(fmt.Sprintf("GET /v1/shifts/%s/journal/%d/why?vehicle=v1&task=%s", name, e.Seq, held[0]), "", 404)
	}
}

func checkWhy(t *testing.T, why contracts.Why, task string, policy contracts.Policy) {
	t.Helper()
	equal(t, why.Task, task)
	switch why.Reason {
	case contracts.ByPlan:
		equal(t, why.Trip[0].Task, task)
	case contracts.ByRule:
		if equal(t, why.Rule, policy.Rule); policy.Lookahead != nil {
			equal(t, len(why.Candidates)+len(why.Trip), 0)
			return
		}
		equal(t, why.Candidates[0].Task, task)
		equal(t, slices.IsSortedFunc(why.Candidates, func(a, b contracts.Candidate) int { return cmp.Compare(*a.Priority, *b.Priority) }), true)
		for _, c := range why.Candidates {
			equal(t, *c.Priority, c.Terminals["CFH"]-c.Terminals["DEM"])
		}
	default:
		equal(t, why.Reason, contracts.Resuming)
	}
}

func TestWhyNamesAPin(t *testing.T) {
	d := start(t, embedded(t))
	d.open(ring(6, 10), "ps1", 1)
	task := parse[contracts.Network]([]byte(ring(6, 10))).Edges[3].ID
	d.do("POST /v1/shifts/mon/commands", text(contracts.Command{Type: contracts.PinTask, Task: task, Vehicle: "v1"}), 200)
	d.post(signOn("v1"))
	equal(t, parse[contracts.Why](d.do("GET /v1/shifts/mon/journal/2/why?vehicle=v1", "", 200)), contracts.Why{Vehicle: "v1", Task: task, Reason: contracts.ByPin})
}
