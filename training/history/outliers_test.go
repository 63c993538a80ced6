package history_test

import (
	"math"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/live"
	"github.com/arcfleet/arcfleet/simulator/replay"
	"github.com/arcfleet/arcfleet/simulator/town"
)

// misweigher reports one wrong amount, for the first street that is served.
type misweigher struct {
	simulator.Dispatcher
	amount float64
	task   roads.Task
}

func (m *misweigher) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	if e.Served > 0 && m.task == roads.None {
		e.Served, m.task = m.amount, e.Task
	}
	return m.Dispatcher.Apply(e)
}

func TestAWrongAmountIsNamedAndLeftOutOfTheFit(t *testing.T) {
	ctx, g := t.Context(), must(roads.New(town.Generate(1, 30)))
	server := must(service.Start(ctx, service.Config{DataDir: t.TempDir(), Scratch: true}))
	defer server.Close()
	c := live.Config{Client: must(client.New(server.URL())), Link: must(client.Connect(server.NATSURL())), Shift: "day0"}
	defer c.Link.Close()
	must(c.Client.PutNetwork(ctx, "town", g.Network()))
	must(c.Client.OpenShift(ctx, c.Shift, contracts.ShiftRequest{Network: "town", Policy: "ps5"}))
	fleet := wire.DefaultFleet(g, 0)
	d := must(live.Join(ctx, c, g, fleet))
	defer d.Close()
	// This is the first of the honest days, but for an amount that is just small enough for the dispatcher to accept.
	wrong := &misweigher{Dispatcher: d, amount: 2.9 * g.Network().Capacity, task: roads.None}
	must(simulator.NewFleet(simulator.Config{Graph: g, Vehicles: fleet}).Play(wrong, simulator.Draw(g, 100, 0)))
	days := record(t, g, g, 3)
	clean := fit(g, days...)
	days[0] = must(replay.Fetch(ctx, c.Client, c.Shift))
	spoilt := fit(g, days...)

	street := g.Jobs()[wrong.task].Arcs[0].Edge()
	if o := spoilt.Outliers; len(clean.Outliers) > 0 || len(o) != 1 || o[0].Edge != street || o[0].Shift != "day0" || o[0].Amount < wrong.amount {
		t.Fatalf("the outliers are %+v, and %+v on honest days", o, clean.Outliers)
	}
	for i, s := range spoilt.Streets {
		if want := clean.Streets[i].Fitted.Mean; s.Edge != street && math.Abs(s.Fitted.Mean/want-1) > 0.01 {
			t.Errorf("street %s is fitted to %v, and to %v on honest days", g.EdgeID(s.Edge), s.Fitted.Mean, want)
		}
	}
}

func TestStreetsThatAreStatedWronglyAreNotOutliers(t *testing.T) {
	stated := must(roads.New(town.Generate(1, 30)))
	if got := fit(stated, record(t, stated, misstate(stated, 1.5, 0.5, 1), 2)...); len(got.Outliers) > 0 {
		t.Errorf("left out %+v", got.Outliers)
	}
}
