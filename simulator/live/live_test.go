package live_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats.go"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/dispatch/wire"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/check"
	"github.com/arcfleet/arcfleet/simulator/live"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// system is real NATS, real Redis and some dispatchers.
type system struct {
	nats    *natsbed.Server
	config  service.Config
	servers []*service.Server
	link    *client.Link
}

func start(t testing.TB, dispatchers int) *system {
	t.Helper()
	s := &system{nats: natsbed.NATS(t)}
	s.config = service.Config{NATSURL: s.nats.URL, RedisURL: testbed.Redis(t).URL}
	for range dispatchers {
		s.addDispatcher(t)
	}
	s.link = must(client.Connect(s.nats.URL))
	t.Cleanup(s.link.Close)
	return s
}

func (s *system) addDispatcher(t testing.TB) {
	server := must(service.Start(t.Context(), s.config))
	t.Cleanup(func() { server.Close() })
	s.servers = append(s.servers, server)
}

func (s *system) shift(id string) live.Config {
	return live.Config{Client: must(client.New(s.servers[0].URL())), Link: s.link, Shift: id, Patience: 20 * time.Second}
}

func setup(n *contracts.Network, vehicles int, o contracts.Options) simulator.Setup {
	g := must(roads.New(n))
	return simulator.Setup{Graph: g, Vehicles: wire.DefaultFleet(g, vehicles), Options: wire.Options(o)}
}

// playBoth plays one sample live and in process, and requires the very same routes.
func playBoth(t *testing.T, c live.Config, s simulator.Setup, doc contracts.Policy, seed uint64) live.Result {
	t.Helper()
	runner := simulator.NewRunner(s, true)
	want := must(runner.Play(must(policy.Compile(&doc, s.Graph))(), simulator.Draw(s.Graph, seed, 0)))
	must(c.Client.PutPolicy(t.Context(), c.Shift, doc))
	got, err := live.Play(t.Context(), c, s, c.Shift, simulator.Draw(s.Graph, seed, 0))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(runner.Fleet().Solution(), got.Solution); diff != "" || got.Outcome != want {
		t.Errorf("shift %s: outcome %+v, want %+v; routes (-in process +live):\n%s", c.Shift, got.Outcome, want, diff)
	}
	if got.Shift.Status != contracts.ShiftFinished || math.Abs(got.Shift.TotalCost-want.Cost) > 1e-9*want.Cost {
		t.Errorf("shift %s is %s and booked %v, but the fleet spent %v", c.Shift, got.Shift.Status, got.Shift.TotalCost, want.Cost)
	}
	return got
}

// rule reads the other vehicles' state and the remaining demands, so that any drift shows.
func rule(o contracts.Options) contracts.Policy {
	return contracts.Policy{Rule: "CFH + CTT1/4 - CFR1/8 + RQ1*CTD/16 + DEM/100", Options: o}
}

var eventCounts = regexp.MustCompile(`(?m)^arcfleet_events_total\S* (\S+)$`)

func eventsHandled(t *testing.T, server *service.Server) (total int) {
	for _, match := range eventCounts.FindAllStringSubmatch(must(must(client.New(server.URL())).Metrics(t.Context())), -1) {
		total += must(strconv.Atoi(match[1]))
	}
	return total
}

func TestLockStepHasTheRoutesOfTheInProcessShift(t *testing.T) {
	options := []contracts.Options{
		{}, {Estimate: contracts.EstimateActual}, {Collaboration: contracts.CollaborateNone},
		{Collaboration: contracts.CollaborateFailure}, {Collaboration: contracts.CollaborateRefill},
	}
	for _, dispatchers := range []int{1, 2} {
		t.Run(fmt.Sprintf("%d dispatchers", dispatchers), func(t *testing.T) {
			s := start(t, dispatchers)
			sent, books := 0, contracts.Books{}
			for seed := range uint64(100) {
				network, vehicles, o := check.Random(seed), 1+int(seed%4), options[seed%5]
				if seed%21 == 0 { // a town under each of the options
					network, vehicles = town.Generate(seed, town.DefaultSize), 0
				}
				got := playBoth(t, s.shift(fmt.Sprint("s", seed)), setup(network, vehicles, o), rule(o), seed)
				sent += got.Outcome.Events
				books.RouteFailures += got.Shift.Books.RouteFailures
				books.PartialServes += got.Shift.Books.PartialServes
				books.Reassignments += got.Shift.Books.Reassignments
			}
			if books.RouteFailures == 0 || books.PartialServes == 0 || books.Reassignments == 0 {
				t.Errorf("the shifts were too easy to show anything: %+v", books)
			}
			for i, server := range s.servers {
				handled := eventsHandled(t, server)
				t.Logf("dispatcher %d handled %d of %d events", i+1, handled, sent)
				if handled == 0 {
					t.Errorf("dispatcher %d did no work", i+1)
				}
			}
		})
	}
}

func TestIncidentsPlayAsInProcess(t *testing.T) {
	s := setup(town.Generate(2, 40), 3, contracts.Options{})
	extra := s.Vehicles[0]
	extra.ID = "extra"
	s.Incidents = []simulator.Incident{
		{At: 10, Command: dispatch.Command{Type: dispatch.CloseStreet, Edge: 5}},
		{At: 20, Command: dispatch.Command{Type: dispatch.AddVehicle, Joins: extra}},
		{At: 300, Command: dispatch.Command{Type: dispatch.RemoveVehicle, Vehicle: 1}},
		{At: 310, Command: dispatch.Command{Type: dispatch.RemoveVehicle, Vehicle: 1}}, // refused
		{At: 400, Command: dispatch.Command{Type: dispatch.ReopenStreet, Edge: 5}},
		{At: 500, Command: dispatch.Command{Type: dispatch.RemoveVehicle, Vehicle: 2}, Unannounced: true},
	}
	got := playBoth(t, start(t, 1).shift("storm"), s, rule(contracts.Options{}), 1)
	if r := got.Solution.Routes; len(r) != 4 || !r[1].BrokeDown || !r[2].BrokeDown {
		t.Errorf("the incidents did not strike: %+v", got.Shift.Vehicles)
	}
}

func TestSpeedKeepsTheRoutesAndTakesItsTime(t *testing.T) {
	c := start(t, 1).shift("paced")
	c.Speed = 20_000
	began := time.Now()
	got := playBoth(t, c, setup(town.Generate(3, 20), 0, contracts.Options{}), rule(contracts.Options{}), 1)
	if took, least := time.Since(began).Seconds(), got.Outcome.Makespan/c.Speed; took < least {
		t.Errorf("took %v s, but the shift lasts %v s at that speed", took, least)
	}
}

// join opens a shift of two vehicles, and returns the first one's signing on.
func join(t *testing.T, c live.Config) (*live.Dispatcher, *dispatch.Event) {
	s := setup(town.Generate(1, 20), 2, contracts.Options{})
	must(c.Client.PutNetwork(t.Context(), "town", s.Graph.Network()))
	must(c.Client.OpenShift(t.Context(), c.Shift, contracts.ShiftRequest{Network: "town", Policy: "ps1", Vehicles: wire.EncodeFleet(s.Graph, s.Vehicles...)}))
	d := must(live.Join(t.Context(), c, s.Graph, s.Vehicles))
	t.Cleanup(d.Close)
	v := s.Vehicles[0]
	return d, &dispatch.Event{Node: v.Start, Task: roads.None, Edge: roads.None, RemainingCapacity: v.Capacity, RemainingDemand: dispatch.Unknown}
}

func TestAnOperatorReachesTheVehiclesThroughWait(t *testing.T) {
	c := start(t, 1).shift("mon")
	d, signOn := join(t, c)
	must(d.Apply(signOn))
	task := must(c.Client.Instruction(t.Context(), "mon", "v1")).Task
	must(c.Client.PostCommand(t.Context(), "mon", contracts.Command{Type: contracts.CancelTask, Task: task}))
	_, unasked, err := d.Wait(math.Inf(1))
	if err != nil || len(unasked) != 1 || unasked[0].Vehicle != 0 || unasked[0].Action != dispatch.Stop {
		t.Errorf("got %+v, %v; want a stop for the first vehicle", unasked, err)
	}
}

func TestRefusals(t *testing.T) {
	c := start(t, 1).shift("mon")
	d, event := join(t, c)
	_, err := d.Command(&dispatch.Command{Type: dispatch.AddTask, Task: firstTask(), Time: dispatch.Unknown})
	if r, ok := errors.AsType[*dispatch.Refusal](err); !ok || r.Field != "task" {
		t.Errorf("adding a task twice: got %v, want a refusal of the task", err)
	}
	event.Cost = -5
	_, err = d.Apply(event)
	if r, ok := errors.AsType[*dispatch.Refusal](err); !ok || r.Error() != "cost: -5 is negative" {
		t.Errorf("a negative cost: got %v", err)
	}
	_, err = live.Play(t.Context(), c, simulator.Setup{}, "ps1", nil)
	if err == nil || !strings.Contains(err.Error(), `shift "mon" already exists`) {
		t.Errorf("a used shift id: got %v", err)
	}
}

func firstTask() roads.Task {
	for i, edge := range town.Generate(1, 20).Edges {
		if edge.Required {
			return roads.Task(i)
		}
	}
	return roads.None
}

func TestAnUnansweredEventIsSentAgain(t *testing.T) {
	s := start(t, 1)
	c := s.shift("mon")
	c.Resend = 20 * time.Millisecond
	d, signOn := join(t, c)
	s.servers[0].Close()
	conn := must(nats.Connect(s.nats.URL))
	defer conn.Close()
	tap := must(conn.SubscribeSync(contracts.Events.Subject("mon", "v1")))
	must(conn.RTT())

	answered := make(chan []dispatch.Instruction, 1)
	go func() {
		out, _ := d.Apply(signOn)
		answered <- out
	}()
	if first, second := must(tap.NextMsg(c.Patience)), must(tap.NextMsg(c.Patience)); string(first.Data) != string(second.Data) {
		t.Errorf("sent %s, and then %s", first.Data, second.Data)
	}
	s.addDispatcher(t)
	if out := <-answered; len(out) != 1 || out[0].Action != dispatch.Serve {
		t.Errorf("got %+v, want one instruction to serve", out)
	}
}

func TestItGivesUp(t *testing.T) {
	s := start(t, 1)
	c := s.shift("mon")
	c.Patience = 200 * time.Millisecond
	d, signOn := join(t, c)
	s.servers[0].Close()
	_, err := d.Apply(signOn)
	if err == nil || errors.Is(err, context.Canceled) || !strings.Contains(err.Error(), "gave up on event 1 of vehicle v1 after 200ms") {
		t.Errorf("got %v", err)
	}
}
