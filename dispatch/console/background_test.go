package console_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/console"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

// The test tiles show a lake east of this meridian, which crosses the middle of block.
const shore = 25.0018

var water = color.RGBA{0xb7, 0xd3, 0xe8, 0xff}

// dryShare is how much of a tile lies west of the shore.
func dryShare(z, x int) float64 { return min(max(math.Ldexp(shore/360+0.5, z)-float64(x), 0), 1) }

func imageTile(dry float64) []byte {
	picture := image.NewRGBA(image.Rect(0, 0, 256, 256))
	for i := range 256 * 256 {
		if picture.Set(i%256, i/256, color.White); float64(i%256)/256 >= dry {
			picture.Set(i%256, i/256, water)
		}
	}
	var file bytes.Buffer
	must(0, png.Encode(&file, picture))
	return file.Bytes()
}

// vectorTile is a Mapbox vector tile, written out as protocol buffers: one layer with one rectangle.
func vectorTile(dry float64) []byte {
	const extent, moveTo, threeLines, closePath, polygon = 4096, 9, 26, 15, 3
	field := func(number byte, content []byte) []byte {
		return append(binary.AppendUvarint([]byte{number<<3 | 2}, uint64(len(content))), content...)
	}
	left := int64(dry * extent)
	outline := append(binary.AppendVarint([]byte{moveTo}, left), 0, threeLines)
	for _, step := range []int64{extent - left, 0, 0, extent, left - extent, 0} {
		outline = binary.AppendVarint(outline, step)
	}
	feature := append([]byte{3 << 3, polygon}, field(4, append(outline, closePath))...)
	return field(3, append(field(1, []byte("water")), field(2, feature)...))
}

func gzipped(data []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	must(w.Write(data))
	must(0, w.Close())
	return packed.Bytes()
}

// archive is a PMTiles file whose tiles at zoom 16 are all the one that the shore crosses.
func archive(tileType byte, draw func(dry float64) []byte) []byte {
	const zoom, firstID, headerSize = 16, (1<<32 - 1) / 3, 127
	tile := gzipped(draw(dryShare(zoom, int(math.Ldexp(shore/360+0.5, zoom)))))
	var index []byte
	for _, n := range []uint64{1, firstID, 1<<(2*zoom) - 1, uint64(len(tile)), 1} {
		index = binary.AppendUvarint(index, n)
	}
	sections := [][]byte{gzipped(index), gzipped([]byte(`{"attribution": "<a href=\"x\">&copy; Lake Survey</a>"}`)), nil, tile}
	header, offset := []byte("PMTiles\x03"), headerSize
	for _, section := range sections {
		header = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(header, uint64(offset)), uint64(len(section)))
		offset += len(section)
	}
	header = slices.Concat(header, make([]byte, 24), []byte{1, 2, 2, tileType, zoom, zoom}, make([]byte, 25))
	return slices.Concat(header, slices.Concat(sections...))
}

func saved(t *testing.T, content []byte) string {
	name := filepath.Join(t.TempDir(), "town.pmtiles")
	must(0, os.WriteFile(name, content, 0o600))
	return name
}

func startWithMap(t *testing.T, background console.Background) *system {
	s := start(t, service.Access{})
	s.stop()
	s.config.Background = background
	s.serve()
	return s
}

// seesWater waits until the screen shows the lake at one point, and land at another. Both are in pixels from a
// point that is half-way across the map, and a share of the way down.
func (p *tab) seesWater(down float64, lake, land image.Point) {
	p.t.Helper()
	p.sees("#credit", "© Lake Survey")
	box := eval[[]float64](p, `document.querySelector("#background").style.filter = "none",
		(({ x, y, width, height }) => [x, y, width, height])(document.querySelector("#map").getBoundingClientRect())`)
	origin := image.Pt(int(box[0]+box[2]/2), int(box[1]+box[3]*down))
	lake, land = lake.Add(origin), land.Add(origin)
	for deadline := time.Now().Add(patience); ; {
		screen := must(png.Decode(bytes.NewReader(must(chromedp.Run(p.ctx, chromedp.CaptureScreenshot())))))
		wet, dry := color.RGBAModel.Convert(screen.At(lake.X, lake.Y)), color.RGBAModel.Convert(screen.At(land.X, land.Y))
		if wet == water && dry != water {
			return
		}
		if time.Now().After(deadline) {
			p.shot("failure")
			p.t.Fatalf("the lake is %v and the land %v", wet, dry)
		}
	}
}

func TestTheBackgroundLiesUnderTheStreets(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var z, x, y int
		var kind string
		must(fmt.Sscanf(r.URL.Path, "/%d/%d/%d.%s", &z, &x, &y, &kind))
		if strings.Contains(r.Referer(), "driver") || r.Referer() == "" {
			t.Errorf("a tile was asked for with the referrer %q", r.Referer())
		}
		w.Header().Set("Access-Control-Allow-Origin", "*")
		if z > 16 {
			http.NotFound(w, r)
			return
		}
		_, _ = w.Write(map[string]func(float64) []byte{"png": imageTile, "mvt": vectorTile}[kind](dryShare(z, x)))
	}))
	defer server.Close()
	for name, background := range map[string]console.Background{
		"images at a URL":   {Tiles: server.URL + "/{z}/{x}/{y}{r}.png", Attribution: "© Lake Survey"},
		"vectors at a URL":  {Tiles: server.URL + "/{z}/{x}/{y}.mvt", Attribution: "© Lake Survey"},
		"a file of images":  {Tiles: saved(t, archive(2, imageTile))},
		"a file of vectors": {Tiles: saved(t, archive(1, vectorTile))},
	} {
		t.Run(name, func(t *testing.T) {
			s := startWithMap(t, background)
			at := s.openOnClock("ps1", block())
			for i := range 5 {
				must(s.PostFixes(t.Context(), "day", "v1", contracts.Fix{At: at.Add(time.Duration(i) * 5 * time.Second), Lon: 25 + 0.00045*float64(i), Lat: 60}))
			}
			p := openTab(t, s.server.URL())
			p.do("shrinking", chromedp.EmulateViewport(1100, 700))
			p.seesWater(0.5, image.Pt(20, 100), image.Pt(-20, -100))
			// The lorry is on the shore and heads east, so on its map the lake is above it.
			p.do("opening the driver's page", chromedp.Navigate(s.server.URL()+s.link(true)))
			p.seesWater(0.72, image.Pt(80, -15), image.Pt(80, 15))
		})
	}
}

func TestWithNoBackgroundNothingOutsideIsAllowed(t *testing.T) {
	for _, path := range []string{"/", "/driver"} {
		w := httptest.NewRecorder()
		must(console.HandlerWith(console.Background{})).ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil))
		if policy := w.Header().Get("Content-Security-Policy"); !strings.Contains(policy, "img-src 'self'; connect-src 'self';") {
			t.Errorf("%s has the security policy %q", path, policy)
		}
	}
}

func TestABadBackgroundIsRefusedWithItsCause(t *testing.T) {
	whole := archive(1, vectorTile)
	for tiles, want := range map[string]string{
		"http://127.0.0.1/{z}/{x}/{y}.png":                         "--map-attribution",
		"http://127.0.0.1/town.pmtiles":                            "has no {z}",
		"http://127.0.0.1/{z}/{x}/{y}.png?key={apikey}":            "has {apikey}",
		"ftp://127.0.0.1/{z}/{x}/{y}.png":                          "must begin with https://",
		"http://127.0.0.1;img-src/{z}/{x}/{y}.png":                 "must begin with https://",
		filepath.Join(t.TempDir(), "missing.pmtiles"):              "missing.pmtiles",
		saved(t, []byte("SQLite format 3")):                        "not a PMTiles file",
		saved(t, whole[:len(whole)-1]):                             "cut short",
		saved(t, slices.Concat(whole[:14], []byte{1}, whole[15:])): "is damaged",
		saved(t, archive(0, vectorTile)):                           "neither images nor",
	} {
		if _, err := console.HandlerWith(console.Background{Tiles: tiles}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", tiles, err, want)
		}
	}
}
