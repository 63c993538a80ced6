package main

import (
	"bytes"
	"crypto/x509"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
)

// reader follows the tutorial. It takes the commands and the fleet from the page. For the steps in the console, it
// makes the requests that the console would; the console's own tests press the buttons.
type reader struct {
	*workspace
	roots *x509.CertPool
	token string
}

// depotCorner is the south-west junction of neighbourhood.
var depotCorner = contracts.Point{24.94, 60.17}

func TestTheTutorialLeadsFromAMapToARouteInTheCab(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the command many times")
	}
	r := &reader{workspace: newWorkspace(t)}
	source, err := os.ReadFile("../../docs/depot/tutorial.md")
	r.check(err)
	page := parseMarkdown(source)
	r.save("map.osm", neighbourhood())
	r.save("fleet.csv", []byte(strings.Join(page.blocks["csv"], "")))
	var cert, key string
	cert, key, r.roots = testbed.Certificate(t)
	r.check(os.Rename(cert, filepath.Join(r.dir, "cert.pem")))
	r.check(os.Rename(key, filepath.Join(r.dir, "key.pem")))

	whileServing := []func(url string){r.setUpAndOpenShift, r.signDriverOn}
	for line := range strings.Lines(strings.Join(page.blocks["sh"], "")) {
		args, ok := strings.CutPrefix(strings.TrimSpace(line), "arcfleet ")
		switch {
		case !ok:
			t.Fatalf("cannot run %q", line)
		case strings.HasPrefix(args, "demo"):
			_, stop := r.listen(args + " --no-browser")
			stop()
		case strings.HasPrefix(args, "serve"):
			if len(whileServing) == 0 {
				t.Fatalf("the test has no steps for %q", line)
			}
			// A later flag wins, which keeps the dispatcher on free loopback ports.
			url, stop := r.listen(args + " --listen 127.0.0.1:0 --nats-listen 127.0.0.1:0")
			whileServing[0](url)
			whileServing = whileServing[1:]
			stop()
		case strings.HasPrefix(args, "token operator"):
			r.token = strings.TrimSpace(string(r.run(args)))
		default:
			r.run(args)
		}
	}
	if len(whileServing) > 0 {
		t.Error("the tutorial ended before a driver was signed on")
	}
	if !bytes.Contains(r.open("map.html"), []byte("Street 1")) {
		t.Error("map.html does not show the streets")
	}
}

func (r *reader) save(name string, content []byte) {
	r.check(os.WriteFile(filepath.Join(r.dir, name), content, 0o600))
}

func (r *reader) open(name string) []byte {
	content, err := os.ReadFile(filepath.Join(r.dir, name))
	r.check(err)
	return content
}

func (r *reader) setUpAndOpenShift(url string) {
	ctx := r.t.Context()
	c, err := client.New(url)
	r.check(err)
	_, err = c.PutNetworkFile(ctx, "town", bytes.NewReader(r.open("map.osm")), client.ImportOption{Name: "demand-per-km", Value: "150"})
	r.check(err)
	_, err = c.PutFleet(ctx, "town", bytes.NewReader(r.open("fleet.csv")))
	r.check(err)
	_, err = c.PutSites(ctx, "town", contracts.Sites{
		Depot:       &contracts.Site{At: &depotCorner},
		RefillSites: []contracts.Site{{At: &contracts.Point{24.948, 60.174}, Cost: 900}},
		FinalUnload: new(true),
	})
	r.check(err)
	_, err = c.OpenShift(ctx, "today", contracts.ShiftRequest{Network: "town", Policy: "lookahead", StartsAt: new(time.Now())})
	r.check(err)
	forecast, err := c.Forecast(ctx, "today", true)
	r.check(err)
	if len(forecast.Vehicles) != 3 {
		r.t.Errorf("the forecast has %d vehicles, want the three of fleet.csv", len(forecast.Vehicles))
	}
}

func (r *reader) signDriverOn(url string) {
	ctx := r.t.Context()
	operator, err := client.New(url, client.WithRootCAs(r.roots), client.WithToken(r.token))
	r.check(err)
	link, err := operator.DriverLink(ctx, "today", "Truck-12", false)
	r.check(err)
	_, token, _ := strings.Cut(link.Path, "token=")
	phone, err := client.New(url, client.WithRootCAs(r.roots), client.WithToken(token))
	r.check(err)
	route, err := phone.PostFixes(ctx, "today", "Truck-12", contracts.Fix{At: time.Now(), Lon: depotCorner[0], Lat: depotCorner[1]})
	r.check(err)
	if !strings.HasPrefix(url, "https:") || !slices.ContainsFunc(route.Manoeuvres, func(m contracts.Manoeuvre) bool { return m.Serve }) {
		r.t.Errorf("the phone got %+v from %s, want a street to serve, over HTTPS", route, url)
	}
}

// neighbourhood is an OpenStreetMap export of three streets that cross three avenues, about 220 m apart.
func neighbourhood() []byte {
	const side = 3
	var osm bytes.Buffer
	osm.WriteString(`<?xml version="1.0" encoding="UTF-8"?><osm version="0.6">`)
	for i := range side * side {
		fmt.Fprintf(&osm, `<node id="%d" lon="%f" lat="%f"/>`, i+1, depotCorner[0]+0.004*float64(i%side), depotCorner[1]+0.002*float64(i/side))
	}
	way := func(id int, name string, first, step int) {
		fmt.Fprintf(&osm, `<way id="%d">`, id)
		for i := range side {
			fmt.Fprintf(&osm, `<nd ref="%d"/>`, first+i*step)
		}
		fmt.Fprintf(&osm, `<tag k="highway" v="residential"/><tag k="name" v="%s"/></way>`, name)
	}
	for i := range side {
		way(1+i, fmt.Sprint("Street ", i+1), 1+i*side, 1)
		way(1+side+i, fmt.Sprint("Avenue ", i+1), 1+i, side)
	}
	osm.WriteString(`</osm>`)
	return osm.Bytes()
}
