package console_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"github.com/arcfleet/arcfleet/contracts"
)

// mast is the mobile network between a phone and the dispatcher.
type mast struct {
	*httptest.Server
	mu sync.Mutex
	// down drops every request, and deaf every answer.
	down, deaf bool
	// fixes are the times of those that reached the dispatcher.
	fixes map[time.Time]bool
}

func newMast(t testing.TB, dispatcher string) *mast {
	m := &mast{fixes: map[time.Time]bool{}}
	proxy := httputil.NewSingleHostReverseProxy(must(url.Parse(dispatcher)))
	proxy.ErrorHandler = func(http.ResponseWriter, *http.Request, error) { panic(http.ErrAbortHandler) }
	m.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(body))
		m.mu.Lock()
		down, deaf := m.down, m.deaf
		var fixes []contracts.Fix
		if !down && strings.HasSuffix(r.URL.Path, "/positions") && json.Unmarshal(body, &fixes) == nil {
			for _, fix := range fixes {
				m.fixes[fix.At] = true
			}
		}
		m.mu.Unlock()
		if deaf {
			proxy.ServeHTTP(httptest.NewRecorder(), r)
		}
		if down || deaf {
			panic(http.ErrAbortHandler)
		}
		proxy.ServeHTTP(w, r)
	}))
	t.Cleanup(m.Close)
	return m
}

func (m *mast) set(down, deaf bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.down, m.deaf = down, deaf
}

func (m *mast) passed(fix time.Time) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.fixes[fix]
}

// phoneScript lets the test set the phone's clock, so that a shift takes seconds, and notes what is said and
// which fix the page was given last.
const phoneScript = `
	const clock = () => Number(sessionStorage.clock ?? performance.timeOrigin);
	Date = new Proxy(Date, { construct: (date, given) => new date(...(given.length ? given : [clock()])) });
	Object.defineProperty(GeolocationPosition.prototype, "timestamp", { get: clock });
	const watch = Geolocation.prototype.watchPosition;
	Geolocation.prototype.watchPosition = function (found, ...rest) {
		return watch.call(this, (position) => { found(position); window.given = position.coords.accuracy }, ...rest);
	};
	speechSynthesis.speak = ({ text }) => { sessionStorage.said = (sessionStorage.said ?? "") + text + "\n" };
	navigator.wakeLock.request = async () => (window.locked = { released: false, release() { this.released = true } });`

// openPhone opens a tab of a phone's size, which may or may not give its position.
func openPhone(t testing.TB, address string, location cdpbrowser.PermissionSetting) *tab {
	t.Helper()
	p := openTab(t, "about:blank")
	p.do("becoming a phone", chromedp.EmulateViewport(390, 800, chromedp.EmulateScale(2), chromedp.EmulateMobile, chromedp.EmulateTouch))
	must(chromedp.Call(p.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: phoneScript}))
	must(chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-reduced-motion", Value: "reduce"}},
	}))
	// An override with no place keeps the browser from looking for its real one.
	must(chromedp.Call(p.ctx, emulation.SetGeolocationOverride, emulation.SetGeolocationOverrideParams{}))
	must(chromedp.CallBrowser(p.ctx, cdpbrowser.SetPermission, cdpbrowser.SetPermissionParams{
		Permission: &cdpbrowser.PermissionDescriptor{Name: "geolocation"}, Setting: location, Origin: "http://" + must(url.Parse(address)).Host,
	}))
	p.do("opening "+address, chromedp.Navigate(address))
	return p
}

func (p *tab) tap(selector string) {
	p.t.Helper()
	p.sees(selector + ":not(:disabled)")
	p.do("tapping "+selector, chromedp.Click(chromedp.CSS(selector)))
}

// lorry drives its route with a phone in the cab.
type lorry struct {
	*tab
	mast *mast
	// route reads what the dispatcher has told it.
	route func() contracts.RouteAhead
	clock time.Time
	at    orb.Point
	// step and along are where it is: a step's number, and the metres from that step's start.
	step  int
	along float64
	fixes []time.Time
}

const (
	fixEvery    = 4 * time.Second
	metresToFix = 20
)

// fix moves the clock on, and gives the phone the lorry's position.
func (l *lorry) fix() {
	l.t.Helper()
	l.clock = l.clock.Add(fixEvery)
	l.fixes = append(l.fixes, l.clock)
	// Each fix has an accuracy of its own, by which the test knows that the page has had it.
	accuracy := 5 + float64(len(l.fixes))/4096
	eval[bool](l.tab, fmt.Sprintf("sessionStorage.clock = %d, true", l.clock.UnixMilli()))
	must(chromedp.Call(l.ctx, emulation.SetGeolocationOverride, emulation.SetGeolocationOverrideParams{
		Longitude: &l.at[0], Latitude: &l.at[1], Accuracy: &accuracy,
	}))
	l.until(fmt.Sprintf("window.given == %v", accuracy))
}

// report waits until the dispatcher has the last fix. The page is told that it is online, to cut its pauses short.
func (l *lorry) report() {
	l.t.Helper()
	for deadline := time.Now().Add(patience); ; {
		eval[bool](l.tab, `dispatchEvent(new Event("online")), new Promise((done) => setTimeout(done, 15, true))`)
		if seen := l.route().Position; seen != nil && seen.At.Equal(l.clock) {
			return
		}
		if time.Now().After(deadline) {
			l.t.Fatalf("the fix of %v has not arrived: %+v\nThe page says:\n%s", l.clock, l.route(), eval[string](l.tab, "document.body.innerText"))
		}
	}
}

// advance drives to the next fix, or stands at the end of the route.
func (l *lorry) advance() {
	l.t.Helper()
	route := l.route()
	if len(route.Steps) > 0 && l.step < route.Steps[0].N {
		l.step, l.along = route.Steps[0].N, 0
	}
	l.along += metresToFix
	for i := slices.IndexFunc(route.Steps, func(s contracts.RouteStep) bool { return s.N == l.step }); i >= 0; i++ {
		points, last := route.Geometry.Coordinates, i == len(route.Steps)-1
		if !last {
			points = points[:route.Steps[i+1].Point+1]
		}
		var line orb.LineString
		for _, point := range points[route.Steps[i].Point:] {
			line = append(line, orb.Point(point))
		}
		length := geo.LengthHaversine(line)
		if last || l.along <= length {
			l.along = min(l.along, length)
			l.at, _ = geo.PointAtDistanceAlongLine(line, l.along)
			break
		}
		l.step, l.along = l.step+1, l.along-length
	}
	l.fix()
}

// driveUntil drives with a signal until the page shows a text.
func (l *lorry) driveUntil(selector, text string) {
	l.t.Helper()
	const mostFixes = 400
	for range mostFixes {
		// The page stops taking fixes once it hears that the shift is over, which may be a moment from now.
		if l.route().Status == contracts.RouteFinished {
			l.sees(selector, text)
		}
		if strings.Contains(l.text(selector), text) {
			return
		}
		l.advance()
		l.report()
	}
	l.t.Fatalf("the page never showed %q. It says:\n%s\n%+v", text, l.text("body"), l.route())
}

func (p *tab) text(selector string) string {
	p.t.Helper()
	return eval[string](p, fmt.Sprintf("document.querySelector(%q).innerText.replaceAll('\\xa0', ' ')", selector))
}
