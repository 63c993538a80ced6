package gps_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/gps"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

func TestALorryThatKeepsToItsRouteServesEveryStreet(t *testing.T) {
	for seed := range uint64(5) {
		l := newLorry(t, grid(4, everyStreet), seed)
		l.followRoute(nil)
		if !l.shift.Finished() || l.shift.Unfinished() > 0 || l.reroutes > 0 {
			t.Errorf("seed %d: finished %v, with %d streets left and %d new routes", seed, l.shift.Finished(), l.shift.Unfinished(), l.reroutes)
		}
		if want := l.vehicle().Steps + 1; len(l.events) != want {
			t.Errorf("seed %d: %d events for %d streets", seed, len(l.events), want-1)
		}
	}
}

func TestUnusableFixesChangeNothing(t *testing.T) {
	l := newLorry(t, grid(4, only("1,0-2,0")), 1)
	l.drive(0, 0, 50, 0)
	before, _ := l.follower.Position()
	fix := func(seconds, lon float64, accuracy *float64) contracts.Fix {
		return contracts.Fix{At: before.At.Add(time.Duration(seconds) * time.Second), Lon: lon, Lat: before.Lat, Accuracy: accuracy}
	}
	for want, fix := range map[error]contracts.Fix{
		gps.ErrLate: fix(-3, before.Lon, nil), gps.ErrRepeated: fix(0, before.Lon, nil), gps.ErrFar: fix(1, 0, nil),
		gps.ErrEarly: fix(-86400, before.Lon, nil), gps.ErrInaccurate: fix(1, before.Lon, new(900.0)),
	} {
		if err := l.follower.Observe(l.shift, fix); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	if after, _ := l.follower.Position(); after != before || after.Edge != "0,0-1,0" {
		t.Errorf("the position went from %+v to %+v", before, after)
	}
}

func TestADriverWhoLeavesTheRouteHasANewOneWithin15Seconds(t *testing.T) {
	for seed := range uint64(20) {
		l := newLorry(t, grid(4, only("1,0-2,0")), seed)
		l.drive(0, 0, 100, 0)
		l.drive(100, 0, 100, 15*l.speed)
		if l.firstStep() != "1,0-1,1" {
			t.Errorf("seed %d: the route begins with %s", seed, l.firstStep())
		}
		l.drive(100, 15*l.speed, 100, 100, 200, 100, 200, 0, 300, 0)
		l.wantServed()
	}
}

func TestAUTurnInMidStreetServesNothingAndBringsANewRoute(t *testing.T) {
	for seed := range uint64(20) {
		l := newLorry(t, grid(4, only("1,0-2,0")), seed)
		l.interval = 1
		l.drive(0, 0, 160, 0, 160-15*l.speed, 0)
		if path := l.vehicle().Path; l.reroutes == 0 || l.g.NodeID(l.g.From(path[0].Arc)) == "1,0" && l.firstStep() == "1,0-2,0" {
			t.Errorf("seed %d: the route is still %v", seed, path)
		}
		l.wantServed()

		// With few fixes, this looks much like the route, which turns round at 200.
		l = newLorry(t, grid(4, only("1,0-2,0")), seed)
		l.drive(0, 0, 160, 0, 0, 0)
		l.wantServed()
	}
}

func TestAStreetIsServedInSpiteOf(t *testing.T) {
	for name, trip := range map[string]func(l *lorry){
		"a long stand at its start": func(l *lorry) { l.drive(0, 0, 100, 0); l.stand(600); l.drive(100, 0, 200, 0) },
		"a long stand in it":        func(l *lorry) { l.drive(0, 0, 150, 0); l.stand(600); l.drive(150, 0, 200, 0) },
		"reversing":                 func(l *lorry) { l.speed = 2; l.drive(0, 0, 160, 0, 140, 0, 200, 0) },
		"a call at a yard":          func(l *lorry) { l.drive(0, 0, 150, 0, 150, -90); l.stand(60); l.drive(150, -90, 150, 0, 200, 0) },
		"a wild fix":                func(l *lorry) { l.drive(0, 0, 150, 0); l.send(150, 300); l.drive(150, 0, 200, 0) },
		"a gap on a straight road":  func(l *lorry) { l.drive(0, 0, 60, 0); l.unseen(60, 0, 250, 0); l.stand(10); l.drive(250, 0, 300, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(20) {
				l := newLorry(t, grid(5, only("1,0-2,0", "2,0-3,0", "3,0-4,0")), seed)
				trip(l)
				l.drive(l.x, 0, 350, 0)
				if l.wantServed("1,0-2,0", "2,0-3,0"); l.reroutes > 0 {
					t.Errorf("seed %d: %d new routes", seed, l.reroutes)
				}
			}
		})
	}
}

func TestAStreetInAGapIsNotServedIfThereWasAnotherWay(t *testing.T) {
	l := newLorry(t, grid(4, only("1,0-2,0", "2,0-2,1", "2,1-2,2")), 1)
	l.drive(0, 0, 60, 0)
	l.unseen(60, 0, 100, 0, 100, 100, 200, 100, 200, 120)
	l.drive(200, 120, 200, 200, 150, 200, 100, 200)
	l.wantServed("2,1-2,2")
}

func TestFixesStoredInAGapCountEvenIfTheyComeLate(t *testing.T) {
	for _, newestFirst := range []bool{false, true} {
		l := newLorry(t, grid(4, only("1,0-2,0", "2,0-2,1", "2,1-2,2")), 1)
		l.drive(0, 0, 60, 0)
		l.offline = true
		l.drive(200, 0, 200, 140)
		stored := slices.Clone(l.fixes)
		if l.offline = false; newestFirst {
			slices.Reverse(stored)
		}
		l.drive(200, 190)
		for _, fix := range stored {
			l.observe(fix)
		}
		l.drive(200, 200, 100, 200)
		l.wantServed("1,0-2,0", "2,0-2,1", "2,1-2,2")
	}
}

func TestALorryMayBeMuchFasterThanTheNetworkSays(t *testing.T) {
	for seed := range uint64(10) {
		l := newLorry(t, grid(4, only("0,0-1,0", "1,0-2,0", "1,0-1,1", "2,1-2,2")), seed)
		l.speed = 14
		if l.followRoute(nil); l.shift.Unfinished() > 0 || l.reroutes > 0 {
			t.Errorf("seed %d: %d streets are left, after %d new routes", seed, l.shift.Unfinished(), l.reroutes)
		}
	}
}

func TestAStreetThatTheRoutePassesBeforeServingItIsNotServedYet(t *testing.T) {
	l := newLorry(t, grid(3, only("0,0-1,0")), 1)
	l.stand(1)
	out, _ := l.g.FindEdge("0,0-1,0")
	changes := l.shift.Snapshot()
	changes.Vehicles[0].State.Path = []dispatch.Step{{Arc: out.Arc(false)}, {Arc: out.Arc(true)}, {Arc: out.Arc(false), Serve: true}, {Arc: out.Arc(true)}}
	l.shift.Restore(&changes)
	l.drive(100, 0, 0, 0)
	l.wantServed()
	l.drive(100, 0, 0, 0)
	l.wantServed("0,0-1,0")
}

func TestAParallelRoadIsNotTheStreetToServe(t *testing.T) {
	doc := grid(4, only("1,0-2,0"))
	beside := contracts.Edge{ID: "beside", From: "1,0", To: "2,0", Cost: 60, Shape: []contracts.Point{lonLat(105, -25), lonLat(195, -25)}}
	doc.Edges = append(doc.Edges, beside)
	for seed := range uint64(20) {
		l := newLorry(t, doc, seed)
		l.interval = 1
		l.drive(0, 0, 100, 0, 105, -25, 195, -25, 200, 0, 300, 0)
		l.wantServed()
	}
}

func TestDrivingAgainstAOneWayStreetIsFollowed(t *testing.T) {
	doc := grid(4, only("1,0-2,0"))
	e := &doc.Edges[slices.IndexFunc(doc.Edges, func(e contracts.Edge) bool { return e.ID == "1,0-1,1" })]
	e.From, e.To, e.OneWay = e.To, e.From, true
	l := newLorry(t, doc, 1)
	l.drive(0, 0, 100, 0, 100, 80)
	if p, _ := l.follower.Position(); p.Edge != "1,0-1,1" || l.g.NodeID(l.vehicle().Node) != "1,1" {
		t.Errorf("it is on %q, and its route begins at %s", p.Edge, l.g.NodeID(l.vehicle().Node))
	}
}

func TestWorkingDecidesWhatIsServed(t *testing.T) {
	l := newLorry(t, grid(5, only("0,0-1,0", "1,0-2,0", "2,0-2,1", "2,0-3,0")), 1)
	l.working = new(false)
	l.drive(0, 0, 100, 0)
	l.working = new(true)
	// One of the two streets from 2,0 is off the route.
	l.drive(100, 0, 300, 0, 300, 100, 200, 100, 200, 0, 100, 0)
	l.wantServed("1,0-2,0", "2,0-2,1", "2,0-3,0")
	if task, _ := l.g.FindTask("0,0-1,0"); len(l.shift.Record(task).Skips) != 1 {
		t.Errorf("the street driven with the equipment off has the record %+v", l.shift.Record(task))
	}
}

func TestLoadIsBookedAndFillsAndEmptiesTheLorry(t *testing.T) {
	l := newLorry(t, grid(5, only("0,0-1,0", "1,0-2,0", "2,0-3,0")), 1)
	l.load = func() float64 { return min(l.x*capacity/160, capacity) }
	l.drive(0, 0, 190, 0)
	first, _ := l.g.FindTask("0,0-1,0")
	if task := l.shift.Task(first); task.Estimated || task.Served < 0.55*capacity || task.Served > 0.7*capacity {
		t.Errorf("the first street is %+v", *task)
	}
	if l.wantServed("0,0-1,0"); l.vehicle().Remaining != 0 || l.shift.Books().RouteFailures != 1 {
		t.Errorf("the full lorry is %+v", *l.vehicle())
	}
	l.load = func() float64 { return 0 }
	if l.stand(10); l.vehicle().Remaining != capacity {
		t.Errorf("the emptied lorry has room for %v", l.vehicle().Remaining)
	}
}

func TestPresses(t *testing.T) {
	start := func() *lorry {
		l := newLorry(t, grid(5, only("0,0-1,0", "1,0-2,0", "2,0-3,0")), 1)
		l.drive(0, 0, 150, 0)
		return l
	}
	for kind, holds := range map[contracts.PressType]func(*lorry) bool{
		contracts.PressFull:       func(l *lorry) bool { return l.vehicle().Remaining == 0 && !l.vehicle().Path[0].Serve },
		contracts.PressTipped:     func(l *lorry) bool { return l.vehicle().Remaining == capacity && l.vehicle().Path[0].Serve },
		contracts.PressSkip:       func(l *lorry) bool { return l.shift.Books().Skips == 1 && !l.vehicle().Path[0].Serve },
		contracts.PressBlocked:    func(l *lorry) bool { e, _ := l.g.FindEdge("2,0-3,0"); return l.shift.Closed(e) },
		contracts.PressBreakStart: func(l *lorry) bool { return l.vehicle().Activity == dispatch.OnBreak },
		contracts.PressBreakdown:  func(l *lorry) bool { return l.vehicle().BrokeDown },
	} {
		l := start()
		l.press(kind)
		events := len(l.events)
		if l.press(kind); !holds(l) || len(l.events) != events {
			t.Errorf("%s, sent twice, gave %+v and left %+v", kind, l.events, *l.vehicle())
		}
		l.wantServed("0,0-1,0")
	}
	for begin, end := range map[contracts.PressType]contracts.PressType{
		contracts.PressBreakStart: contracts.PressBreakEnd, contracts.PressBreakdown: contracts.PressRepaired,
	} {
		l := start()
		l.press(begin)
		l.stand(900)
		if l.press(end); l.firstStep() != "1,0-2,0" {
			t.Errorf("after %s the route begins with %q", end, l.firstStep())
		}
	}
	var field *contracts.FieldError
	if l := start(); !errors.As(l.follower.Press(l.shift, contracts.Press{At: midnight, Type: "horn"}), &field) {
		t.Error("an unknown button was taken")
	}
}

func TestANewFollowerCarriesOn(t *testing.T) {
	for _, replays := range []bool{true, false} {
		l := newLorry(t, grid(4, everyStreet), 1)
		l.followRoute(func() {
			if len(l.fixes)%7 != 0 {
				return
			}
			l.follower = gps.NewFollower(l.m, 0, midnight)
			for i := 0; replays && i < len(l.fixes); i++ {
				l.observe(l.fixes[i])
			}
		})
		if l.shift.Unfinished() > 0 || replays && (l.reroutes > 0 || len(l.events) != l.vehicle().Steps+1) {
			t.Errorf("with old fixes %v: %d streets left, %d new routes and %d events", replays, l.shift.Unfinished(), l.reroutes, len(l.events))
		}
	}
}

func TestSigningOnAwayFromTheDepot(t *testing.T) {
	for name, from := range map[string][]float64{
		"in a yard": {-120, -60, 0, 0}, "at another junction": {200, 200}, "in mid-street": {150, 100},
	} {
		for seed := range uint64(10) {
			l := newLorry(t, grid(3, everyStreet), seed)
			l.x, l.y = from[0], from[1]
			if l.stand(60); len(l.vehicle().Path) == 0 || len(l.events) > 2 {
				t.Fatalf("%s, seed %d: it has the events %+v and no route", name, seed, l.events)
			}
			l.drive(from[2:]...)
			if l.followRoute(nil); !l.shift.Finished() || l.shift.Unfinished() > 0 {
				t.Errorf("%s, seed %d: %d streets are left", name, seed, l.shift.Unfinished())
			}
		}
	}
}

func TestALorryThatStandsServesNothingAndFillsNoJournal(t *testing.T) {
	// Until the matcher has learnt that the noise is large, it may take the lorry to have set out.
	for noise, most := range map[float64]int{4: 1, 10: 5} {
		for seed := range uint64(10) {
			l := newLorry(t, grid(4, everyStreet), seed)
			l.noise, l.interval = noise, float64(1+seed%5)
			l.stand(1800)
			if l.wantServed(); len(l.events) > most {
				t.Errorf("%v m, seed %d: %d events", noise, seed, len(l.events))
			}
		}
	}
}

func TestAStreetServedJustBeforeAClosureIsRecorded(t *testing.T) {
	doc := grid(5, only("1,0-2,0", "2,0-3,0", "3,0-4,0"))
	l := newLorry(t, doc, 1)
	l.drive(0, 0, 215, 0)
	// The matcher has yet to report the junction at 200, so the new route begins behind the lorry.
	closed, _ := l.g.FindEdge("3,0-4,0")
	if _, err := l.shift.Command(&dispatch.Command{Type: dispatch.CloseStreet, Edge: closed, Time: dispatch.Unknown}); err != nil {
		t.Fatal(err)
	}
	l.drive(300, 0, 300, 100)
	l.wantServed("1,0-2,0", "2,0-3,0")
}

func TestALorryThatParksInItsYardHasFinished(t *testing.T) {
	for seed := range uint64(10) {
		l := newLorry(t, grid(3, only("0,0-1,0")), seed)
		l.drive(0, 0, 100, 0, 25, 0, 20, -60)
		if l.stand(60); !l.shift.Finished() {
			t.Errorf("seed %d: the lorry is %+v", seed, *l.vehicle())
		}
	}
}

func TestAnOrderedBreakEndsByItself(t *testing.T) {
	doc := grid(4, everyStreet)
	l := newLorry(t, doc, 1)
	fleet := []dispatch.Vehicle{l.vehicle().Vehicle}
	fleet[0].Break = dispatch.Break{Length: 600, Earliest: 100, Latest: 300}
	l.shift = dispatch.New(dispatch.Config{Graph: l.g, Fleet: fleet, Policy: nearestFirst(t, l.g), Terms: dispatch.Terms{Clock: true}})
	l.followRoute(nil)
	ended := slices.IndexFunc(l.events, func(e dispatch.Event) bool { return e.Type == dispatch.BreakEnd })
	if ended < 1 || l.events[ended].Time-l.events[ended-1].Time < 600 || l.shift.Unfinished() > 0 {
		t.Errorf("the break ended with event %d, and %d streets are left", ended, l.shift.Unfinished())
	}
}

func TestADeadEndCountsOnlyIfTheLorryWentIn(t *testing.T) {
	const depth = 35
	doc := grid(4, only("1,0-2,0"))
	doc.Nodes = append(doc.Nodes, contracts.Node{ID: "end", At: new(lonLat(100, -depth))})
	doc.Edges = append(doc.Edges, contracts.Edge{ID: "close", From: "1,0", To: "end", Cost: 3, Required: true, Demand: 10})
	for seed := range uint64(20) {
		for _, goesIn := range []bool{false, true} {
			l := newLorry(t, doc, seed)
			l.stand(1)
			arc := func(id string) roads.Arc { e, _ := l.g.FindEdge(id); return e.Arc(false) }
			changes := l.shift.Snapshot()
			changes.Vehicles[0].State.Path = []dispatch.Step{{Arc: arc("0,0-1,0")}, {Arc: arc("close"), Serve: true}, {Arc: arc("close") ^ 1}, {Arc: arc("1,0-2,0"), Serve: true}}
			l.shift.Restore(&changes)
			l.speed, l.due = 3, l.due+float64(seed%5)
			want := []string{"1,0-2,0"}
			if l.drive(100, 0); goesIn {
				l.drive(100, -depth, 100, 0)
				want = append(want, "close")
			}
			l.drive(200, 0, 200, 60)
			l.wantServed(want...)
		}
	}
}
