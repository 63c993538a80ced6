package console_test

import (
	"encoding/json"
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

func TestSetUpTakesTheOptionsThatAFileNeeds(t *testing.T) {
	s, lengths := start(t, service.Access{}), block()
	lengths.CostUnit = "m"
	p := openTab(t, s.server.URL())
	p.press("[data-act=set-up]")
	p.fill("network", "town")
	p.upload("file", "town.json", must(json.Marshal(lengths)))
	p.fill("drive-speed", "20mph")
	p.submit()
	p.sees("#setup")
	if seconds := must(s.Network(t.Context(), "town")).Edges[0].Cost; seconds < 4.4 || seconds > 4.5 {
		t.Errorf("40 m at 20 mph take %v s", seconds)
	}

	p.upload("fleet", "fleet.csv", []byte("Truck,Capacity\r\nPacker 7,\"12,000\"\r\n"))
	p.sees("[data-part=fleet]", "Not saved", "ambiguous")
	p.press("[name=decimal-point]")
	p.sees("[data-part=fleet] table", "Packer 7", "12,000")
}

func TestAMapIsReadAgainWithTheAdviceThatIsTicked(t *testing.T) {
	const line = `{"type": "Feature", "properties": {"name": %q, "TYPE": %q}, "geometry": {"type": "LineString", "coordinates": [[%v, 60], [%v, 60]]}}`
	lines := fmt.Sprintf(line, "Elm Street", "STREET", 25, 25.001) + "," + fmt.Sprintf(line, "Ring Road", "FREEWAY", 25.001, 25.002)
	s := start(t, service.Access{})
	p := openTab(t, s.server.URL())
	p.press("[data-act=set-up]")
	p.fill("network", "town")
	p.upload("file", "town.geojson", []byte(`{"type": "FeatureCollection", "features": [`+lines+`]}`))
	p.fill("drive-speed", "30")
	p.submit()
	p.sees("[data-part=map]", "2 with work", "motorways")
	p.press("[name=replace-map]")
	p.tick("#suggested [value*=serve-where]")
	p.submit()
	p.sees("[data-part=map]", "1 with work")
	if unit := must(s.Network(t.Context(), "town")).CostUnit; unit != "s" {
		t.Errorf("the driving speed was forgotten: costs are in %q", unit)
	}
}

func TestReplacingAMapFirstSaysWhatItWouldDrop(t *testing.T) {
	s, network := start(t, service.Access{}), block()
	network.Vehicles, network.RefillSites = []contracts.Vehicle{{ID: "a"}, {ID: "b"}}, []contracts.RefillSite{{Node: "2"}}
	must(s.PutNetwork(t.Context(), "town", network))
	p := openTab(t, s.server.URL())
	p.press("[data-act=set-up]")
	p.press("[name=replace-map]")
	p.upload("file", "town.json", must(json.Marshal(block())))
	p.press("#submit")
	p.sees("#refusal", "town has 2 vehicles and 1 tip")
	if left := len(must(s.Network(t.Context(), "town")).Vehicles); left != 2 {
		t.Errorf("asking has left %d vehicles", left)
	}
	p.submit()
	p.sees("[data-part=fleet]", "None yet")
}

func TestAShiftOpensWithTheConsolesTimeZone(t *testing.T) {
	s := start(t, service.Access{})
	must(s.PutNetwork(t.Context(), "town", block()))
	p := openTabIn(t, "America/St_Johns", s.server.URL())
	p.press("[data-act=open-shift]")
	p.fill("shift", "day")
	p.fill("policy", "ps1")
	p.fill("starts", "2026-01-05T06:00")
	p.submit()
	if starts := s.shift("day").StartsAt.Format(time.RFC3339); starts != "2026-01-05T06:00:00-03:30" {
		t.Errorf("the shift starts at %s", starts)
	}
}

func TestADistrictsShiftOpensOnItsOwnStreets(t *testing.T) {
	s, network := start(t, service.Access{}), block()
	network.Edges[0].District = "Mon"
	network.Nodes = append(network.Nodes, contracts.Node{ID: "far", At: &contracts.Point{25.2, 60.1}})
	network.Edges = append(network.Edges, contracts.Edge{ID: "long", From: "2", To: "far", Name: "Long Road", Cost: 900})
	must(s.PutNetwork(t.Context(), "town", network))
	must(s.OpenShift(t.Context(), "day", contracts.ShiftRequest{Network: "town", Policy: "ps1", StartsAt: new(time.Now()), Districts: []string{"Mon"}}))
	p := openTab(t, s.server.URL())
	p.sees("#about", "Mon")
	p.settle()
	middle := eval[[2]float64](p, `(({x, y, width, height}) => [x + width / 2, y + height / 2])(document.querySelector("#map").getBoundingClientRect())`)
	p.do("clicking the middle of the map", chromedp.MouseClickXY(middle[0], middle[1]))
	p.sees("#facts h2", "High Street")
}
