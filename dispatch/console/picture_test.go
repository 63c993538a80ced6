package console_test

import (
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/console"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/simulator/town"
)

// TestPicture makes docs/console.png.
func TestPicture(t *testing.T) {
	if *shots == "" {
		t.Skip("needs -shots")
	}
	s := start(t, service.Access{})
	network := town.Generate(1, 420)
	drive := s.play("monday", "ps5", network, 8)
	must(s.PostCommand(t.Context(), "monday", contracts.Command{Type: contracts.CloseStreet, Edge: "90"}))
	drive(400)
	p := openTab(t, s.server.URL())
	p.seesBooks(s.shift("monday"))
	p.sees("#events", "sent to")
	p.settle()
	p.shot("town")
	p.press("#events [data-act=decision]")
	p.sees("#why table")
	p.settle()
	p.shot("street")
	p.do("showing all", chromedp.Click(chromedp.CSS("[data-act=fit]")))
	p.settle()
	p.shot("console")
	p.keys(kb.Escape + "/" + kb.Backspace + "ro")
	p.sees("#found")
	p.shot("finder")
}

// BenchmarkPan reports the time between frames while a town of 12,000 streets, all in view, is panned.
func BenchmarkPan(b *testing.B) {
	s := start(b, service.Access{})
	network := town.Generate(1, 8200)
	s.play("city", "ps5", network, 0)(5000)
	p := openTab(b, s.server.URL())
	p.sees("#events", "sent to")
	p.find("1")
	p.until(`!document.querySelector("#why").innerText.includes("Reading")`)
	p.keys(kb.Escape + "0")
	p.settle()
	p.shot("city")
	frames := func(pan bool) []float64 {
		return eval[[]float64](p, fmt.Sprintf(`(async () => {
			const frame = () => new Promise(requestAnimationFrame), times = [];
			for (let i = 0, last = await frame(); i < 240; i++) {
				const key = i %% 8 < 4 ? "ArrowLeft" : "ArrowRight";
				if (%t) document.querySelector("#map").dispatchEvent(new KeyboardEvent("keydown", {key}));
				const now = await frame();
				times.push(now - last);
				last = now;
			}
			return times;
		})()`, pan))
	}
	still := frames(false)
	var panning []float64
	for b.Loop() {
		panning = append(panning, frames(true)...)
	}
	slices.Sort(still)
	slices.Sort(panning)
	b.ReportMetric(float64(len(network.Edges)), "streets")
	b.ReportMetric(still[len(still)/2], "still-ms/frame")
	b.ReportMetric(panning[len(panning)/2], "median-ms/frame")
	b.ReportMetric(panning[len(panning)*95/100], "p95-ms/frame")
}

var tiles = flag.String("tiles", "", "a PMTiles file of Helsinki, for the background of the driver's pictures")

// TestDriverPicture makes the pictures from which docs/driver.png is chosen.
func TestDriverPicture(t *testing.T) {
	if *shots == "" {
		t.Skip("needs -shots")
	}
	network := must(importer.ReadFile(testbed.Data(t, "streets/Helsinki.osm.pbf"), importer.Options{})).Network
	l := startWithMap(t, console.Background{Tiles: *tiles, Attribution: "© OpenStreetMap contributors"}).signOnByPhone("ps5", network)
	l.tap("#sound")
	for i := range 6 {
		for range 18 {
			l.advance()
			l.report()
		}
		l.shot(fmt.Sprint("driver-", i))
		l.tap("#theme")
	}
	l.do("turning the phone", chromedp.EmulateViewport(800, 360, chromedp.EmulateScale(2), chromedp.EmulateMobile))
	l.advance()
	l.shot("driver-landscape")
}
