package console_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/paulmach/orb"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

// block is a one-way ring of 200 m streets, turning left, with a two-way lane from its second corner to its fourth.
func block() *contracts.Network {
	n := &contracts.Network{Format: contracts.NetworkFormat, Coordinates: contracts.LonLat, CostUnit: "s", Depot: "0", Capacity: 100}
	corners := []contracts.Point{{25, 60}, {25.0036, 60}, {25.0036, 60.0018}, {25, 60.0018}}
	for i, name := range []string{"High Street", "Mill Lane", markup, "Quay Street"} {
		from, to := fmt.Sprint(i), fmt.Sprint((i+1)%4)
		n.Nodes = append(n.Nodes, contracts.Node{ID: from, At: &corners[i]})
		n.Edges = append(n.Edges, contracts.Edge{ID: "e" + from, From: from, To: to, Name: name, OneWay: true, Cost: 40, Required: true, Demand: 10})
	}
	n.Edges = append(n.Edges, contracts.Edge{ID: "lane", From: "1", To: "3", Name: "Cross Lane", Cost: 90})
	return n
}

func startWithKeys(t *testing.T) *system {
	keys := filepath.Join(t.TempDir(), "keys")
	must(0, service.AddKey(keys))
	token := must(service.NewToken(keys, contracts.Session{Role: contracts.RoleOperator, Name: "office", Expires: new(time.Now().Add(time.Hour))}))
	return start(t, service.Access{KeysFile: keys}, client.WithToken(token))
}

// openOnClock opens the shift "day", which began two hours ago, so that a test's fixes are never in the future.
func (s *system) openOnClock(policy string, network *contracts.Network) time.Time {
	start := time.Now().Add(-2 * time.Hour).Truncate(time.Second).UTC()
	must(s.PutNetwork(s.t.Context(), "town", network))
	must(s.OpenShift(s.t.Context(), "day", contracts.ShiftRequest{
		Network: "town", Policy: policy, StartsAt: &start, Vehicles: []contracts.Vehicle{{ID: "v1", Name: "Lorry 7"}},
	}))
	return start
}

func (s *system) link(watch bool) string {
	return must(s.DriverLink(s.t.Context(), "day", "v1", watch)).Path
}

func (s *system) route() contracts.RouteAhead { return must(s.Route(s.t.Context(), "day", "v1")) }

// signOnByPhone opens a shift, and scans its lorry's link at the depot.
func (s *system) signOnByPhone(policy string, network *contracts.Network) *lorry {
	start := s.openOnClock(policy, network)
	depot := network.Nodes[slices.IndexFunc(network.Nodes, func(n contracts.Node) bool { return n.ID == network.Depot })]
	l := &lorry{mast: newMast(s.t, s.server.URL()), route: s.route, clock: start, at: orb.Point(*depot.At)}
	l.tab = openPhone(s.t, l.mast.URL+s.link(false), cdpbrowser.PermissionSettingGranted)
	l.sees("#headline", "Waiting for your route")
	l.fix()
	l.report()
	return l
}

func (s *system) events(kind contracts.EventType) (events []contracts.Event) {
	for _, entry := range must(s.Journal(s.t.Context(), "day", 0)).Entries {
		if entry.Event != nil && entry.Event.Type == kind {
			events = append(events, *entry.Event)
		}
	}
	return events
}

func TestADriverWorksAShiftThroughALossOfSignal(t *testing.T) {
	s := startWithKeys(t)
	l := s.signOnByPhone("ps1", block())
	l.sees("#next", "200 m", "Left into Mill Lane", "Serve it for 200 m")
	l.sees("#now.serving", "Serve High Street for 200 m")
	l.sees("#vehicle", "Lorry 7", "0% full")
	l.until("window.locked?.released === false")
	l.tap("#sound")
	l.driveUntil("#distance", "100 m")
	l.shot("driver-day")

	// With no signal the page still follows the route, also after a reload, and takes a skip.
	l.until(`navigator.serviceWorker.ready.then(() => caches.match("driver")).then((copy) => { window.copy = copy }) && window.copy`)
	l.mast.set(true, false)
	for range 7 {
		l.advance()
	}
	l.sees("#warnings", "No signal", "Reports kept to send: 7")
	l.sees("#now", "Serve Mill Lane for 160 m")
	l.tap("#skip")
	l.sees("#question", "Why skip Mill Lane?")
	l.shot("driver-skip")
	l.fill("reason", markup)
	l.keys("\r")
	l.sees("#warnings", "Noted: Skip")
	l.do("reloading", chromedp.Reload())
	l.sees("#warnings", "No signal")
	l.sees("#next", "160 m", "Left into "+markup)
	l.lacks("#now.serving")
	l.tap("#theme")
	l.advance()
	l.shot("driver-night")
	if seen := s.route().Position.At; !seen.Before(l.clock.Add(-7 * fixEvery)) {
		t.Fatalf("a fix of %v got through with no signal", seen)
	}

	// The first answers are lost, so the page sends again what has already arrived.
	l.mast.set(false, true)
	for !l.mast.passed(l.fixes[len(l.fixes)-2]) {
		l.until(`dispatchEvent(new Event("online"))`)
	}
	l.mast.set(false, false)
	l.report()
	l.until(`!document.querySelector("#warnings").innerText.includes("No signal")`)
	if skips := s.events(contracts.TaskSkipped); len(skips) != 1 || skips[0].Task != "e1" || skips[0].Reason != markup {
		t.Errorf("the skips are %+v", skips)
	}

	l.driveUntil("#headline", "Shift finished")
	l.until("window.locked.released")
	if shift := s.shift("day"); shift.Status != contracts.ShiftFinished || shift.TasksRemaining != 0 {
		t.Errorf("the shift is %s, with %d tasks left", shift.Status, shift.TasksRemaining)
	}
	for _, fix := range l.fixes[:len(l.fixes)-1] {
		if !l.mast.passed(fix) {
			t.Errorf("the fix of %v was lost", fix)
		}
	}
	said := eval[string](l.tab, "sessionStorage.said")
	for _, want := range []string{"In 200 meters: Left into Mill Lane", "Left into Mill Lane. Serve it for 200 meters", "Shift finished"} {
		if !strings.Contains(said, want) {
			t.Errorf("the page never said %q, but:\n%s", want, said)
		}
	}
}

func TestTheCabsButtons(t *testing.T) {
	s := start(t, service.Access{})
	l := s.signOnByPhone("ps1", block())
	l.driveUntil("#distance", "120 m")
	press := func(button string) {
		l.fix()
		// The page takes a second touch within 400 ms for a bounce.
		l.until(`performance.now() > (window.touchedAt ?? 0) + 450`)
		l.tap(button)
		l.until(`window.touchedAt = performance.now()`)
	}
	booked := func(kind contracts.EventType) {
		t.Helper()
		l.fix()
		l.report()
		if events := s.events(kind); len(events) != 1 {
			t.Fatalf("the events of type %s are %+v", kind, events)
		}
	}
	press("#road_blocked")
	l.sees("#choices", "Ahead, on High Street", "Left into Mill Lane")
	l.tap("#choices button:nth-child(2)")
	l.sees("#headline", "Sharp left into Cross Lane")

	press("#break_start")
	l.sees("#headline", "On a break")
	booked(contracts.BreakStart)
	press("#break_end")
	booked(contracts.BreakEnd)

	press("#full")
	l.sees("#vehicle", "100% full")
	press("#tipped")
	booked(contracts.Refilled)
	l.until(`!document.querySelector("#vehicle").innerText.includes("100%")`)

	press("#breakdown")
	l.tap("#cancel")
	press("#breakdown")
	l.tap("#choices button")
	booked(contracts.Breakdown)
	l.sees("#headline", "Broken down")
	l.sees("#full:disabled")
	press("#repaired")
	l.sees("#distance", " m")
}

func TestTheDriversPageSaysWhatIsWrong(t *testing.T) {
	s := startWithKeys(t)
	s.openOnClock("ps1", block())
	address := s.server.URL() + s.link(false)
	openPhone(t, address, cdpbrowser.PermissionSettingDenied).sees("#warnings", "allow this page to use your location")
	openTab(t, strings.Replace(address, "127.0.0.1", plainHost, 1)).sees("#warnings", "not on HTTPS")
	openTab(t, strings.Replace(address, "vehicle=v1", "vehicle=v2", 1)).sees("#headline", "This link no longer works")
	openTab(t, s.server.URL()+"/driver").sees("#headline", "Scan the code")
}

func TestTheConsoleSignsOnADriverAndShowsWhereTheyAre(t *testing.T) {
	s := start(t, service.Access{})
	start := s.openOnClock("ps1", block())
	p := openTab(t, s.server.URL())
	p.press("#vehicles [data-act=vehicle]")
	p.press("[data-act=driver-link]")
	p.sees("dialog", "Sign on Lorry 7", "A phone cannot reach this address")
	p.sees("#qr")
	p.shot("driver-link")
	if link := eval[string](p, `document.querySelector("dialog [name=link]").value`); link != s.server.URL()+s.link(false) {
		t.Errorf("the link is %s", link)
	}
	watchLink := eval[string](p, `document.querySelector("#watch-driver").href`)
	p.submit()

	track := func(seconds int, lon float64) {
		status := eval[int](p, fmt.Sprintf(`fetch("v1/track/osmand?id=box-9&lat=60.00005&lon=%v&timestamp=%d").then((r) => r.status)`, lon, start.Unix()+int64(seconds)))
		if status != 200 {
			t.Fatalf("the tracker was answered %d", status)
		}
	}
	track(0, 25.0005)
	p.sees("#devices", "box-9", "near High Street")
	p.shot("unknown-tracker")
	p.press("[data-act=give-device]")
	p.submit()
	p.lacks("#devices")
	for i := range 5 {
		track(5+5*i, 25+0.00045*float64(i))
	}
	p.sees("#facts", "Last seen at", start.Add(25*time.Second).Format(":05,")+" 6 m from High Street")
	p.sees("#vehicles", "High Street")
	// The vehicle is half-way along the bottom street, and no junction is there.
	p.keys("\x1b")
	p.press("[data-act=fit]")
	p.settle()
	// The map has a border of 24 pixels, and the fix is a 36th of the way up the block.
	middle := eval[[]float64](p, `(({ x, width, height, bottom }) => [x + width / 2, bottom - 24 - (height - 48) / 36])(
		document.querySelector("#map").getBoundingClientRect())`)
	p.do("picking the vehicle", chromedp.MouseClickXY(middle[0], middle[1]))
	p.sees("#facts h2", "Lorry 7")

	watcher := openTab(t, watchLink)
	watcher.sees("#next", "100 m", "Left into Mill Lane")
	watcher.sees("#vehicle", "Watching only")
	watcher.lacks("#buttons button")
}

func TestTheConsoleExplainsEveryStreetOnARouteAhead(t *testing.T) {
	s := start(t, service.Access{})
	start := s.openOnClock("ps1", block())
	must(s.PostEvent(t.Context(), "day", contracts.Event{Type: contracts.VehicleIdle, Vehicle: "v1", Seq: 1, Node: "0", At: &start, Horizon: 60}))
	p := openTab(t, s.server.URL())
	p.sees("#events", "sent to High Street", "sent to Mill Lane")
	p.find("Mill Lane")
	p.sees("#why", "Lorry 7 was sent to Mill Lane", "The lowest score wins")
}

func TestTheCabSaysWhereALorryIsGoingWithNothingToServe(t *testing.T) {
	s, network := start(t, service.Access{}), block()
	network.RefillSites = []contracts.RefillSite{{Node: "2", Cost: 60}}
	l := s.signOnByPhone("ps1", network)
	l.driveUntil("#distance", "120 m")
	l.tap("#full")
	l.sees("#now", "Tip or reload in 3")
	must(s.PostCommand(t.Context(), "day", contracts.Command{Type: contracts.EndShift}))
	l.driveUntil("#now", "Heading home")
}
