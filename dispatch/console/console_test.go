package console_test

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch/console"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/simulator/town"
)

const markup = `<img src=x onerror="document.title='run'"> & Søn's Café`

// lanes is a ring of four streets, with no coordinates.
func lanes() *contracts.Network {
	n := &contracts.Network{Format: contracts.NetworkFormat, Depot: "0", Capacity: 10}
	for i, name := range []string{"Mill Lane", markup, "Quay Street", "Quay Street"} {
		from, to := fmt.Sprint(i), fmt.Sprint((i+1)%4)
		n.Nodes = append(n.Nodes, contracts.Node{ID: from})
		n.Edges = append(n.Edges, contracts.Edge{ID: "e" + from, From: from, To: to, Name: name, Cost: float64(5 + i), Required: true, Demand: 3})
	}
	return n
}

func (s *system) report(shift string, e contracts.Event) { must(s.PostEvent(s.t.Context(), shift, e)) }

func (s *system) signOn(shift, vehicle string) {
	s.report(shift, contracts.Event{Type: contracts.VehicleIdle, Vehicle: vehicle, Seq: 1, Node: "0"})
}

// seesBooks requires the page's figures, which it works out from the journal, to be the dispatcher's.
func (p *tab) seesBooks(shift contracts.Shift) {
	p.t.Helper()
	seconds := int(math.Round(shift.TotalCost))
	p.sees("[data-key=progress]", fmt.Sprintf("%d of %d tasks done", shift.Tasks-shift.TasksRemaining, shift.Tasks))
	p.sees("[data-key=cost] .figure", fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60))
	p.sees("[data-key=failures] .figure", fmt.Sprint(shift.RouteFailures))
}

// painted counts the street layer's pixels of exactly one colour.
func (p *tab) painted(red, green, blue int) int {
	p.settle()
	return eval[int](p, fmt.Sprintf(`(() => {
		const canvas = document.querySelector("#street-layer");
		const pixels = new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer);
		return pixels.filter((pixel) => pixel == %d).length;
	})()`, uint32(255<<24)|uint32(blue<<16|green<<8|red)))
}

func TestHandlerServesOnlyThePage(t *testing.T) {
	for path, status := range map[string]int{"/": 200, "/console/main.js": 200, "/console/": 404, "/console/package.json": 404, "/main.js": 404} {
		w := httptest.NewRecorder()
		console.Handler().ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil))
		if w.Code != status {
			t.Errorf("%s: got %d, want %d", path, w.Code, status)
		}
		if policy := w.Header().Get("Content-Security-Policy"); status == 200 && !strings.HasPrefix(policy, "default-src 'none'") {
			t.Errorf("%s has the security policy %q", path, policy)
		}
	}
}

func TestFollowsAShiftAndWindsItBack(t *testing.T) {
	s := start(t, service.Access{})
	s.open("older", "ps1", lanes())
	drive := s.play("mon", "ps5", town.Generate(1, 40), 0)
	drive(20)
	early := s.shift("mon")
	p := openTab(t, s.server.URL())
	p.sees("#link", "Live")
	p.seesBooks(early)
	p.sees("[data-key=finish]", "extrapolated")
	p.lacks("#timeline")
	waiting := func() int { return p.painted(0x63, 0x94, 0xc4) }
	before := waiting()

	p.press("#events [data-act=decision]")
	p.sees("#why", "lowest score wins", "CFH", "Rule:")
	p.sees("#why tbody tr.chosen:first-child", eval[string](p, `document.querySelector("#facts h2").innerText`))
	p.shot("why")
	p.keys(kb.Escape + "0")
	p.lacks("#details")

	drive(math.MaxInt)
	p.sees("#link", "Finished")
	p.seesBooks(s.shift("mon"))
	p.until(`document.querySelector("#timeline").checkVisibility()`)
	if after := waiting(); before == 0 || after != 0 {
		t.Errorf("waiting streets cover %d pixels mid-shift, and %d at the end", before, after)
	}

	p.focus("#slider")
	p.keys(kb.Home)
	p.sees("[data-key=progress]", fmt.Sprintf("0 of %d tasks", early.Tasks))
	p.keys(strings.Repeat(kb.ArrowRight, int(early.Entries)))
	p.seesBooks(early)
	p.sees("#link", "Replay")
	p.shot("replay")

	eval[string](p, `location.hash = "shift=older"`)
	p.sees("[data-key=progress]", "0 of 4 tasks")
	eval[string](p, `location.hash = "shift=absent"`)
	p.sees("#empty", "absent")
	p.lacks("#shift")
}

func TestAnOperatorRunsAShiftByKeyboard(t *testing.T) {
	s := start(t, service.Access{})
	p := openTab(t, s.server.URL())
	p.sees("#empty", "No shift yet")

	p.press("[data-act=set-up]")
	p.fill("network", "lanes")
	broken := lanes()
	broken.Depot = "nowhere"
	p.upload("file", "broken.json", must(json.Marshal(broken)))
	p.press("#submit")
	p.sees("#refusal", "nowhere")
	p.shot("refusal")
	p.upload("file", "lanes.json", must(json.Marshal(lanes())))
	p.submit()
	p.sees("#setup", "4 pieces of street", "no coordinates")

	p.press("[data-act=open-shift]")
	p.fill("shift", "tue")
	p.fill("policy", "ps1")
	p.fill("vehicles", "a, b c")
	p.submit()
	p.sees("#fleet", "3 of 3 on duty", "Not signed on")

	p.find("cafe")
	p.sees("#facts h2", markup)
	p.press("[data-act=close]")
	p.submit()
	p.sees("#unserved", markup, "The street is closed")
	p.sees("#events", "Closed "+markup)
	p.until(`document.querySelector("main img") == null && document.title == "tue · arcfleet"`)
	p.shot("closed")
	p.press("[data-act=reopen]")
	p.lacks("#left-over")

	p.press("[data-act=pin]")
	p.fill("vehicle", "b")
	p.submit()
	p.sees("#facts", "Pinned to b")
	s.signOn("tue", "b")
	p.sees("#vehicles [data-key=b]", "Serving", markup)
	p.sees("#why", "An operator had pinned it")

	s.report("tue", contracts.Event{Type: contracts.RouteFailure, Vehicle: "b", Seq: 2, Node: "2", Task: "e1", Served: 10})
	p.sees("#events", "Route failure: b ran out on")
	p.sees("#vehicles [data-key=b]", "Refilling", "100%")
	p.press("[data-act=unpin]")
	p.press("[data-act=pin]")
	p.fill("vehicle", "a")
	p.submit()
	s.signOn("tue", "a")
	p.sees("#events", "Hand-over: b to a")

	p.find("quay")
	p.sees("#facts", "2 pieces")
	p.press("#record [data-id=e3][data-act=street]")
	p.sees("#facts", "Street e3")
	p.press("[data-act=cancel]")
	p.submit()
	p.sees("#facts", "Cancelled")
	p.sees("[data-key=progress]", "0 of 3 tasks")
	p.press("[data-act=add-task]")
	p.fill("demand", "7")
	p.submit()
	p.sees("#facts", "Waiting", "demand 7")

	p.press("[data-act=vehicle][data-id=a]")
	p.press("[data-act=remove]")
	p.submit()
	p.sees("#vehicles [data-key=a]", "Out")

	p.press("#switch")
	p.fill("policy", "lookahead")
	p.submit()
	p.sees("#about", "policy lookahead")
	s.signOn("tue", "c")
	p.sees("[data-key=finish]", "by the plan")
	p.press("[data-act=vehicle][data-id=c]")
	p.sees("#why", "planned trip")
	p.sees("#why .trip")
	p.shot("plan")
}

func TestAViewerSignsInAndOutlastsARestart(t *testing.T) {
	keys := filepath.Join(t.TempDir(), "keys")
	if err := service.AddKey(keys); err != nil {
		t.Fatal(err)
	}
	token := func(role contracts.Role) string {
		return must(service.NewToken(keys, contracts.Session{Role: role, Name: "v1", Expires: new(time.Now().Add(time.Hour))}))
	}
	s := start(t, service.Access{KeysFile: keys}, client.WithToken(token(contracts.RoleOperator)))
	s.open("wed", "ps1", lanes(), contracts.Vehicle{ID: "v1"})
	p := openTab(t, s.server.URL()+"/#shift=wed")
	p.fill("token", token(contracts.RoleVehicle))
	p.press("#submit")
	p.sees("#refusal", "vehicle's token")
	p.fill("token", token(contracts.RoleViewer))
	p.submit()
	p.sees("#who", "viewer")

	p.find("mill")
	p.sees("#facts", "Mill Lane", "Waiting")
	p.lacks("#tools, #facts button")

	// Finding a street centres it, so a click there picks it again.
	p.keys(kb.Escape)
	p.lacks("#details")
	p.settle()
	at := eval[[2]float64](p, `(({x, y, width, height}) => [x + width / 2, y + height / 2])(document.querySelector("#map").getBoundingClientRect())`)
	p.do("clicking the map", chromedp.MouseClickXY(at[0], at[1]))
	p.sees("#facts", "Mill Lane")

	s.stop()
	p.sees("#link", "Reconnecting")
	s.serve()
	s.signOn("wed", "v1")
	p.sees("#vehicles", "Serving")
	p.sees("#link", "Live")
	p.sees("#facts", "Mill Lane")
}
