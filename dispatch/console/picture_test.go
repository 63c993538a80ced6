package console_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/console"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/simulator/town"
)

// TestPicture follows the tutorial in Helsinki, and makes its pictures of the console for docs/images.
func TestPicture(t *testing.T) {
	if *shots == "" {
		t.Skip("needs -shots")
	}
	helsinki := must(os.ReadFile(testbed.Data(t, "streets/Helsinki.osm.pbf")))
	s := start(t, service.Access{})
	w := &week{s: s}
	w.tab, w.midnight = openAtNoon(t, s.server.URL())
	w.press("[data-act=set-up]")
	w.fill("network", "town")
	w.upload("file", "map.osm.pbf", helsinki)
	w.fill("demand-per-km", "150")
	w.submit()
	w.upload("fleet", "fleet.csv", []byte("Vehicle,Capacity (kg),Shift hours,Weight (t),Height (m)\n"+
		"Truck 12,900,8,7.5,3.2\nTruck 14,900,8,7.5,3.2\nVan,400,6:30,3.5,2.4\n"))
	w.sees("[data-part=fleet] table", "Truck 12")
	w.press("[name=place-depot]")
	w.clickMap(0.6, 0.15)
	w.sees("[data-part=sites] summary")
	w.press("[name=add-tip]")
	w.clickMap(0.5, 0.85)
	w.sees("[data-part=sites]", "Tip 1")
	w.shot("set-up")

	w.press("[data-act=open-shift]")
	w.fill("shift", "today")
	w.submit()
	w.press("#forecast button")
	w.sees(".sheet", "Truck 12")
	w.shot("forecast")
	w.press("[name=back]")

	s.drive("today", must(s.Network(t.Context(), "town")), 0)(330)
	w.sees("#events", "sent to")
	w.sees("[data-key=progress]", fmt.Sprint(s.shift("today").Tasks-s.shift("today").TasksRemaining, " of"))
	w.settle()
	w.shot("console")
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

// TestDriverPicture makes the pictures from which docs/images/driver.png is chosen.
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
