package streetmap_test

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/streetmap"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
)

// visit presses the first map's Next, and gives what it says and the colour at the centre of each map on the page.
const visit = `(async () => {
  document.querySelector(".legend button").click();
  await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  const centre = (c) => c.getContext("2d").getImageData(c.width / 2, c.height / 2, 1, 1).data.join();
  return [document.querySelector("output").innerText, ...[...document.querySelectorAll("canvas")].map(centre)];
})()`

func TestTheMapsOfAFigureMoveTogether(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a browser")
	}
	const label = "</script><b>Mill Lane"
	figure := func(colours ...string) (f streetmap.Figure) {
		f.Coordinates = contracts.LonLat
		for _, colour := range colours {
			f.Maps = append(f.Maps, streetmap.Map{Layers: []streetmap.Layer{{Name: "Route", Colour: colour, Width: 5, Tour: true, Lines: []streetmap.Line{
				{Points: []contracts.Point{{10, 50}, {10.001, 50}}, Label: label}, {Points: []contracts.Point{{10, 50.01}, {10.001, 50.01}}}, {},
			}}}})
		}
		return f
	}
	below, err := figure("#00ff00").HTML()
	if err != nil {
		t.Fatal(err)
	}
	page, path := streetmap.Page{Title: label, Figure: figure("#ff0000", "#0000ff"), Below: below}, filepath.Join(t.TempDir(), "map.html")
	if err := output.WriteFile(path, page.Write); err != nil {
		t.Fatal(err)
	}

	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	ctx, free := chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testbed.Need(t, "chromium")), chromedp.DisableGPU, chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))...)
	defer free()
	ctx, stop := chromedp.NewContext(ctx)
	defer stop()
	if err := chromedp.Do(ctx, chromedp.Navigate("file://"+path)); err != nil {
		t.Fatal(err)
	}
	got, err := chromedp.Run(ctx, chromedp.Evaluate[[]string](visit, chromedp.EvalAwaitPromise))
	// The second figure is drawn, but still shows the blank between its two lines.
	if want := []string{label + "\n1 of 2", "255,0,0,255", "0,0,255,255", "0,0,0,0"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}
