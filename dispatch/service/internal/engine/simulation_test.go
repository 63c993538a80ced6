package engine_test

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/internal/store/storetest"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/metrics"
)

var (
	seeds   = flag.Uint64("seeds", 200, "how many seeds the fault simulation runs")
	oneSeed = flag.Uint64("seed", 0, "replay this seed of the fault simulation, and log its steps")

	sharedMetrics = metrics.New(nil)
	errFault      = errors.New("a simulated fault")
)

func TestFaultSimulation(t *testing.T) {
	first, last, met := uint64(1), *seeds, map[string]int{}
	if testing.Short() {
		last = min(last, 25)
	}
	if *oneSeed > 0 {
		first, last = *oneSeed, *oneSeed
	}
	for seed := first; seed <= last; seed++ {
		w := newWorld(t, seed, met)
		if err := w.run(); err != nil {
			t.Fatalf("%v\nreplay it with -run TestFaultSimulation -seed %d", err, seed)
		}
		if seed%4 == 0 {
			w = newWorld(t, seed, met)
			w.restricted = true
			if err := w.run(); err != nil {
				t.Fatalf("with turns: %v\nreplay it with -run TestFaultSimulation -seed %d", err, seed)
			}
		}
		if seed%3 == 0 {
			w = newWorld(t, seed, met)
			w.onClock = true
			if err := w.run(); err != nil {
				t.Fatalf("on the clock: %v\nreplay it with -run TestFaultSimulation -seed %d", err, seed)
			}
		}
	}
	t.Log(met)
	for _, fault := range []string{
		"outage", "crash", "race", "failover", "drop", "repeat", "restart", "late", "command",
		"task_skipped", "late task_skipped", "break_start", "break_end", "refilled", "no scales",
		"end_shift", "resume_shift", "correct_service", "offer_work", "add_vehicle",
	} {
		if met[fault] == 0 && last-first >= 99 {
			t.Errorf("no seed met a %s", fault)
		}
	}
}

func TestFaultSimulationCatchesPlantedBugs(t *testing.T) {
	for name, plant := range map[string]func(*world){
		"failovers go unnoticed":     func(w *world) { w.memory.KeepsEpoch = true },
		"repeats are not recognised": func(w *world) { w.memory.ForgetsEvents = true },
		"copies are not kept":        func(w *world) { w.dropsCopies = true },
		"only senders are told":      func(w *world) { w.repliesOnly = true },
	} {
		var caught error
		for seed := uint64(1); seed <= 200 && caught == nil; seed++ {
			w := newWorld(t, seed, map[string]int{})
			plant(w)
			caught = w.run()
		}
		if t.Logf("%s: %v", name, caught); caught == nil {
			t.Errorf("not caught: %s", name)
		}
	}
}

// world runs real engines against a simulated database, streams and fleet, all on one goroutine.
type world struct {
	*rand.Rand
	t        *testing.T
	met      map[string]int
	now      time.Time
	stormy   bool
	memory   storetest.Memory
	replicas [3]*replica
	started  int
	// depth counts the nested engine calls in progress. failedOver is set if the store failed over during
	// the outermost one.
	depth      int
	failedOver bool

	copies map[string][]store.Copy
	// events are not yet acknowledged, and inFlight instructions have not yet reached their vehicle.
	events   []*contracts.Event
	inFlight []contracts.Instruction
	fleet    []*lorry
	// restricted gives the ring turn costs, banned U-turns and a short cut that only some vehicles fit.
	restricted bool
	// onClock gives the shift an ends_at, imperfect drivers, and an operator who ends and resumes it.
	onClock bool
	observed

	dropsCopies, repliesOnly bool
}

func newWorld(t *testing.T, seed uint64, met map[string]int) *world {
	return &world{
		Rand: rand.New(rand.NewPCG(seed, 0)), t: t, met: met, now: time.Unix(1e9, 0),
		copies: map[string][]store.Copy{}, observed: observed{served: map[string]bool{}, skipped: map[string]bool{}},
	}
}

// fault reports true once in n calls on average, while faults are switched on.
func (w *world) fault(name string, n int) bool {
	if !w.stormy || w.IntN(n) > 0 {
		return false
	}
	w.met[name]++
	w.log("%s", name)
	return true
}

func (w *world) log(format string, args ...any) {
	if *oneSeed > 0 {
		w.t.Logf("%*s"+format, append([]any{2 * w.depth, ""}, args...)...)
	}
}

type replica struct {
	*engine.Engine
	w          *world
	busy, dead bool
}

// step is the hook that injects faults into a replica's operations.
func (r *replica) step(committed bool) error {
	w := r.w
	w.now = w.now.Add(time.Microsecond)
	odds := 60
	if committed {
		odds = 12
	}
	if r.dead = r.dead || w.fault("crash", odds); r.dead || w.fault("outage", odds) {
		return errFault
	}
	// One case is not simulated, because docs/operator/reliability.md excludes it: a replica freezes between its last
	// check of the store and publishing, while the store fails over and another replica commits.
	if w.depth == 1 && w.fault("failover", odds) {
		w.failOver()
		w.failedOver = !committed || w.failedOver
		defer func() { w.failedOver = true }()
		odds = 4
	}
	if w.depth < len(w.replicas) && !w.failedOver && w.fault("race", odds/2) {
		w.deliver()
	}
	return nil
}

func (w *world) failOver() {
	w.now = w.now.Add(5 * time.Second)
	w.memory.Lose(w.IntN(1 << w.IntN(7)))
}

func (r *replica) Publish(_ context.Context, instructions []contracts.Instruction) error {
	for _, in := range instructions {
		if err := r.step(false); err != nil {
			return err
		}
		if !r.w.repliesOnly || in.InReplyTo > 0 {
			r.w.log("published %+v", in)
			r.w.published, r.w.inFlight = append(r.w.published, in), append(r.w.inFlight, in)
		}
	}
	return r.step(false)
}

func (r *replica) Append(ctx context.Context, topic string, c store.Copy, instructions []contracts.Instruction) error {
	if err := r.step(false); err != nil {
		return err
	}
	if !r.w.dropsCopies || !r.w.stormy {
		r.w.copies[topic] = append(r.w.copies[topic], c)
	}
	return r.Publish(ctx, instructions)
}

func (r *replica) Has(_ context.Context, topic string) (bool, error) {
	return len(r.w.copies[topic]) > 0, r.step(false)
}

func (r *replica) Read(_ context.Context, topic string) ([]store.Copy, error) {
	return r.w.copies[topic], r.step(false)
}

func (r *replica) Forget(_ context.Context, topic string) error {
	delete(r.w.copies, topic)
	return nil
}

// use runs work on an idle replica, and replaces one that has crashed.
func (w *world) use(work func(context.Context, *engine.Engine) error) error {
	i := w.IntN(len(w.replicas))
	for w.replicas[i] != nil && w.replicas[i].busy {
		i = (i + 1) % len(w.replicas)
	}
	r := w.replicas[i]
	if r == nil || r.dead {
		r = &replica{w: w}
		s := w.memory.Connect(r.step)
		w.started++
		r.Engine = engine.New(engine.Config{
			Name: strconv.Itoa(w.started), Catalogue: engine.NewCatalogue(s), Journal: s, Outbox: r, Archive: r,
			Metrics: sharedMetrics, Logger: slog.New(slog.DiscardHandler), Now: func() time.Time { return w.now },
		})
		w.replicas[i] = r
	}
	r.busy, w.failedOver = true, w.failedOver && w.depth > 0
	w.depth++
	err := work(w.t.Context(), r.Engine)
	w.depth--
	r.busy = false
	w.log("replica %s: %v", r.Name, err)
	return err
}

// deliver hands any unacknowledged event to any replica, even one that another is working on.
func (w *world) deliver() {
	if len(w.events) == 0 {
		return
	}
	event := w.events[w.IntN(len(w.events))]
	w.log("deliver %+v", *event)
	err := w.use(func(ctx context.Context, e *engine.Engine) error {
		_, err := e.Event(ctx, engine.Report{Shift: "mon", Event: event, InOrder: w.IntN(2) == 0})
		return err
	})
	if engine.Transient(err) || errors.Is(err, engine.ErrGap) || w.fault("repeat", 8) {
		return
	}
	if err != nil && (event.Task != "" || !errors.As(err, new(engine.Conflict))) {
		w.refused = fmt.Errorf("the event %+v was refused: %w", *event, err)
	}
	w.events = slices.DeleteFunc(w.events, func(e *contracts.Event) bool { return e == event })
}

func (w *world) open() error {
	streets := 4 + w.IntN(3)
	network := &contracts.Network{Depot: "0", Capacity: float64(2 + w.IntN(3))}
	for i := range streets {
		id := strconv.Itoa(i)
		network.Nodes = append(network.Nodes, contracts.Node{ID: id})
		edge := contracts.Edge{ID: "e" + id, From: id, To: strconv.Itoa((i + 1) % streets), Cost: 1}
		if i > 0 { // e0 is for add_task
			edge.Required, edge.Demand = true, 1
			w.tasks = append(w.tasks, edge.ID)
		}
		network.Edges = append(network.Edges, edge)
	}
	request := &contracts.ShiftRequest{Network: "ring", Policy: "ps1"}
	for i := range 2 + w.IntN(3) {
		w.fleet = append(w.fleet, &lorry{id: fmt.Sprint("v", i), node: "0", boot: uint64(w.IntN(2))})
		request.Vehicles = append(request.Vehicles, contracts.Vehicle{ID: w.fleet[i].id})
	}
	if w.restricted {
		w.restrict(network, request)
	}
	if w.onClock {
		network.CostUnit, request.StartsAt, request.EndsAt = "s", new(w.now), new(w.now.Add(time.Duration(10+w.IntN(60))*time.Second))
	}
	return w.use(func(ctx context.Context, e *engine.Engine) error {
		_, _, err := e.Catalogue.PutNetwork(ctx, "ring", network)
		if err == nil {
			_, _, err = e.Open(ctx, "mon", request)
		}
		return err
	})
}

// command comes over HTTP, and is never sent again.
func (w *world) command() {
	c := &contracts.Command{Type: contracts.PinTask, Task: w.tasks[w.IntN(len(w.tasks))], Vehicle: w.fleet[w.IntN(len(w.fleet))].id}
	if !w.added {
		c, w.added = &contracts.Command{Type: contracts.AddTask, Task: "e0", Demand: new(1.0)}, true
	} else if w.onClock && w.IntN(2) == 0 {
		c = &contracts.Command{Type: []contracts.CommandType{contracts.EndShift, contracts.OfferWork}[w.IntN(2)]}
	}
	c.ID = fmt.Sprint("c", w.Uint32())
	w.log("command %+v", *c)
	if w.use(func(ctx context.Context, e *engine.Engine) error {
		_, err := e.Command(ctx, "mon", c)
		return err
	}) == nil {
		w.commands = append(w.commands, c.ID)
	}
}

func (w *world) reconcile() error {
	return w.use(func(ctx context.Context, e *engine.Engine) error {
		_, err := e.Reconcile(ctx, "mon", true)
		if err == nil && w.onClock {
			_, err = e.MeetDeadline(ctx, "mon")
		}
		return err
	})
}

func (w *world) run() error {
	if err := w.open(); err != nil {
		return err
	}
	injecting := 40 + w.IntN(200)
	for step := 0; w.refused == nil; step++ {
		w.stormy = step < injecting
		if len(w.events)+len(w.inFlight) == 0 && !slices.ContainsFunc(w.fleet, (*lorry).working) {
			if !w.onClock || !w.resume() {
				break
			}
			injecting = step + w.IntN(40)
		} else if step > injecting+3000 {
			return errors.New("the shift did not finish once the faults had stopped")
		}
		switch n := w.IntN(20); {
		case n < 6:
			w.deliver()
		case n < 12 && len(w.inFlight) > 0:
			i := w.IntN(len(w.inFlight))
			in := w.inFlight[i]
			w.inFlight = slices.Delete(w.inFlight, i, i+1)
			w.fleet[slices.IndexFunc(w.fleet, func(l *lorry) bool { return l.id == in.Vehicle })].hear(in)
		case n < 18:
			w.fleet[w.IntN(len(w.fleet))].act(w)
		case n == 18 && w.fault("command", 2):
			w.command()
		case w.fault("failover", 4):
			w.failOver()
		case w.IntN(4) == 0:
			_ = w.reconcile() // it comes round again
		}
	}
	if w.stormy = false; w.refused != nil {
		return w.refused
	}
	var status *contracts.Shift
	if err := errors.Join(w.reconcile(), w.use(func(ctx context.Context, e *engine.Engine) (err error) {
		status, err = e.Status(ctx, "mon")
		return err
	})); err != nil {
		return err
	}
	journal, err := w.memory.Connect(func(bool) error { return nil }).Entries(w.t.Context(), "mon", 0, 1<<20)
	if err != nil {
		return err
	}
	for _, e := range journal {
		if e.Late {
			w.met["late"]++
			w.met["late "+string(e.Event.Type)]++
		}
		if e.Command != nil {
			w.met[string(e.Command.Type)]++
		}
	}
	return w.check(status, journal)
}

// lorry is a vehicle on a bad link. Every street costs it 1.
type lorry struct {
	id, node         string
	boot, seq, heard uint64
	cost             float64
	// unanswered is its last event. The answer has a seq above asked.
	unanswered        *contracts.Event
	asked             uint64
	orders            *contracts.Instruction
	finished, resting bool
	// arrivedBy is the street that it came by, if that limits its next turn.
	arrivedBy string
	heavy     bool
}

func (l *lorry) working() bool { return !l.finished }

func (l *lorry) hear(in contracts.Instruction) {
	if l.unanswered != nil && in.InReplyTo == l.seq && in.Seq > l.asked {
		l.unanswered = nil
	}
	if in.Seq > l.heard {
		l.heard, l.orders = in.Seq, &in
	}
}

func (l *lorry) send(w *world) {
	if !w.fault("drop", 6) {
		w.events, w.acknowledged = append(w.events, new(*l.unanswered)), append(w.acknowledged, *l.unanswered)
	}
}

func (l *lorry) report(w *world, e contracts.Event) {
	l.seq++
	l.asked, l.orders = l.heard, nil
	e.Type = cmp.Or(e.Type, contracts.VehicleIdle)
	e.Vehicle, e.Boot, e.Seq, e.Node, e.Cost, e.ArrivedBy = l.id, l.boot, l.seq, l.node, new(l.cost), l.arrivedBy
	if w.onClock && w.IntN(2) == 0 {
		e.At = new(w.now)
	}
	l.unanswered = &e
	l.send(w)
}

func (l *lorry) act(w *world) {
	switch in := l.orders; {
	case l.finished:
	case l.unanswered != nil:
		if w.IntN(6) == 0 {
			l.send(w)
		}
	case l.seq == 0:
		l.report(w, contracts.Event{})
	case l.resting:
		l.resting = false
		w.met["break_end"]++
		l.report(w, contracts.Event{Type: contracts.BreakEnd})
	case in == nil || in.Action == contracts.StandBy:
	case in.Action == contracts.Finish:
		l.finished = true
	case w.onClock && w.fault("break_start", 8):
		l.resting = true
		l.report(w, contracts.Event{Type: contracts.BreakStart})
	case w.onClock && l.node == "0" && w.fault("refilled", 8):
		l.report(w, contracts.Event{Type: contracts.Refilled, Weighed: new(1.0)})
	case w.fault("restart", 10):
		l.boot, l.seq, l.cost = l.boot+1, 0, 0
	default:
		for _, step := range in.Path {
			if w.restricted {
				l.turn(w, step)
			}
			l.node = step.To
			l.cost++
			w.cost++
		}
		// A second report, sent without waiting, can overtake the first.
		if l.report(w, w.serve(in.Task)); in.Task != "" && w.fault("haste", 5) {
			l.report(w, contracts.Event{})
		}
	}
}
