package service_test

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
)

func osmAndQuery(device string, fix contracts.Fix) string {
	return fmt.Sprintf("id=%s&lat=%v&lon=%v&timestamp=%d", strings.ReplaceAll(device, " ", "+"), fix.Lat, fix.Lon, fix.At.Unix())
}

func (d dispatcher) track(device string, fix contracts.Fix) contracts.TrackAnswer {
	d.t.Helper()
	return parse[contracts.TrackAnswer](d.do("GET /v1/track/osmand?"+osmAndQuery(device, fix), "", 200))
}

func TestATrackerOfAnyFormatDrivesAShift(t *testing.T) {
	config := embedded(t)
	config.Scratch = true
	d := start(t, config)
	g := openGPS(t, d.client(), "ps5")
	got := g.finish(&d, func() {
		fix := g.next()
		date := fix.At.Format(time.RFC3339)
		switch len(g.sent) % 5 {
		case 0:
			equal(t, d.track("unit 1", fix), contracts.TrackAnswer{Shift: "gps", Vehicle: "v1"})
		case 1:
			d.do("POST /v1/track/osmand", osmAndQuery("unit 1", fix), 200)
		case 2:
			d.do("POST /v1/track/osmand", fmt.Sprintf(`{"device_id":"unit 1","location":{"timestamp":%q,"coords":{"latitude":%v,"longitude":%v}}}`, date, fix.Lat, fix.Lon), 200)
		case 3:
			d.do("POST /v1/track/traccar", fmt.Sprintf(`{"device":{"uniqueId":"unit 1"},"position":{"fixTime":%q,"latitude":%v,"longitude":%v}}`, date, fix.Lat, fix.Lon), 200)
		default:
			answer := d.do("POST /v1/track/owntracks", fmt.Sprintf(`{"_type":"location","topic":"owntracks/depot/unit 1","tst":%d,"lat":%v,"lon":%v}`, fix.At.Unix(), fix.Lat, fix.Lon), 200)
			equal(t, string(answer), "[]\n")
		}
		g.route = must(d.client().Route(t.Context(), "gps", "v1"))
		equal(t, g.route.Position.At, fix.At)
	})
	equal(t, got, undisturbed(t))
}

func TestAnUnusableFixIsAcknowledgedAndCounted(t *testing.T) {
	d := start(t, embedded(t))
	g := openGPS(t, d.client(), "ps5")
	fix := g.next()
	d.track("unit 1", fix)
	unusable := [][2]string{
		{"osmand", ""}, {"osmand", "id=unit+1"}, {"osmand", "id=unit+1&lat=95&lon=1"}, {"osmand", "id=unit+1&lat=45&lon=-100"}, {"osmand", "{"},
		{"osmand", osmAndQuery("unit 1", fix)}, {"osmand", strings.Replace(osmAndQuery("unit 1", fix), "timestamp=1", "timestamp=", 1)},
		{"osmand", osmAndQuery("stranger", fix)}, {"traccar", "[]"}, {"traccar", `{"device":{"uniqueId":"unit 1"}}`},
	}
	for _, c := range unusable {
		if parse[contracts.TrackAnswer](d.do("POST /v1/track/"+c[0], c[1], 200)).Ignored == "" {
			t.Errorf("%q was used", c)
		}
	}
	d.do("POST /v1/track/owntracks", `{"_type":"status"}`, 200) // no fix, and so not counted
	equal(t, d.metric("ignored_fixes_total"), float64(len(unusable)))
	equal(t, d.metric("fixes_total"), 1)
	equal(t, d.metric("unknown_device_reports_total"), 1)
}

func TestAnUnknownDeviceIsListedUntilAVehicleHasIt(t *testing.T) {
	config, ctx := external(t), t.Context()
	a, b := start(t, config), start(t, config)
	g := openGPS(t, a.client(), "ps5")
	fix := g.next()
	equal(t, a.track("new", fix).Vehicle, "")
	testbed.Await(t, "the other dispatcher to list it", func() error {
		if list := must(b.client().UnknownDevices(ctx)); len(list) != 1 || list[0].Device != "new" || *list[0].Lat != fix.Lat {
			return errors.New(text(list))
		}
		return nil
	})
	equal(t, statusOf(b.client().SetDevice(ctx, "gps", "v2", "unit 1")), 400)
	equal(t, statusOf(b.client().SetDevice(ctx, "gps", "v9", "new")), 404)
	for range 2 {
		must(b.client().SetDevice(ctx, "gps", "v2", "new"))
	}
	equal(t, must(a.client().Shift(ctx, "gps")).Entries <= 2, true) // the clock may have made one
	equal(t, a.track("new", fix).Vehicle, "v2")
	equal(t, len(must(a.client().UnknownDevices(ctx))), 0)

	// It moves to another vehicle, and the next fix follows at once.
	must(b.client().SetDevice(ctx, "gps", "v2", ""))
	must(b.client().SetDevice(ctx, "gps", "v1", "new"))
	equal(t, a.track("new", g.next()), contracts.TrackAnswer{Shift: "gps", Vehicle: "v1"})
	equal(t, start(t, config).track("new", g.next()).Vehicle, "v1")

	for i := range 210 {
		a.track(fmt.Sprint("stranger", i), fix)
	}
	list := must(a.client().UnknownDevices(ctx))
	equal(t, len(list), 200)
	equal(t, list[0].Device, "stranger209")
}

func TestATrackersFixGoesToTheShiftOfItsHour(t *testing.T) {
	d, ctx := start(t, embedded(t)), t.Context()
	g := openGPS(t, d.client(), "ps5")
	for id, hours := range map[string]time.Duration{"night": -8, "tomorrow": 24} {
		must(d.client().OpenShift(ctx, id, contracts.ShiftRequest{
			Network: "town", Policy: "ps1", StartsAt: new(g.starts.Add(hours * time.Hour)), Vehicles: []contracts.Vehicle{{ID: "v1", Device: "unit 1"}},
		}))
	}
	fix := g.next()
	equal(t, d.track("unit 1", fix).Shift, "gps")
	buffered := fix
	buffered.At = fix.At.Add(-time.Hour)
	equal(t, d.track("unit 1", buffered).Shift, "night")
	for _, id := range []string{"gps", "night"} {
		must(d.client().PostCommand(ctx, id, contracts.Command{Type: contracts.EndShift, Force: true}))
	}
	equal(t, d.track("unit 1", g.next()), contracts.TrackAnswer{Shift: "tomorrow", Vehicle: "v1", Ignored: "at: is too long before the shift starts"})
	equal(t, must(d.client().Route(ctx, "tomorrow", "v1")).Activity, contracts.Expected)
}

func TestTrackersGiveTokensAsTheyCanAndNoneIsLogged(t *testing.T) {
	d := guard(t, embedded(t))
	g := openGPS(t, d.operator, "ps5")
	web := &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: d.roots, MinVersion: tls.VersionTLS12}}}
	defer web.CloseIdleConnections()
	ways := map[string]func(*http.Request, string){
		"header":   func(r *http.Request, token string) { r.Header.Set("Authorization", "Bearer "+token) },
		"password": func(r *http.Request, token string) { r.SetBasicAuth("driver", token) },
		"query":    func(r *http.Request, token string) { r.URL.RawQuery += "&token=" + token },
		"appended": func(r *http.Request, token string) { r.URL.RawQuery = "token=" + token + "?" + r.URL.RawQuery },
	}
	for token, want := range map[string]int{
		d.token(contracts.RoleTracker, "", "", time.Hour):      200,
		d.token(contracts.RoleVehicle, "v1", "", time.Hour):    200,
		d.token(contracts.RoleVehicle, "v2", "", time.Hour):    403,
		d.token(contracts.RoleVehicle, "v1", "mon", time.Hour): 403,
		d.token(contracts.RoleWatcher, "v1", "", time.Hour):    403,
		d.token(contracts.RoleViewer, "", "", time.Hour):       403,
		d.token(contracts.RoleTracker, "", "", -time.Hour):     401,
	} {
		for name, give := range ways {
			request := must(http.NewRequest(http.MethodGet, d.URL()+"/v1/track/osmand?"+osmAndQuery("unit 1", g.next()), nil))
			give(request, token)
			response, err := web.Do(request)
			equal(t, err, nil)
			answer := string(must(io.ReadAll(response.Body)))
			equal(t, response.Body.Close(), nil)
			if response.StatusCode != want || strings.Contains(answer, "ignored") || strings.Contains(answer+string(must(os.ReadFile(d.logFile))), token[len(token)-20:]) {
				t.Errorf("by %s: got %d %s, want %d, with the token in neither answer nor log", name, response.StatusCode, answer, want)
			}
		}
	}
	// No other route takes a token from its URL.
	response, err := web.Get(d.URL() + "/v1/shifts?token=" + d.token(contracts.RoleOperator, "", "", time.Hour))
	equal(t, err, nil)
	equal(t, response.Body.Close(), nil)
	equal(t, response.StatusCode, 401)
}

func TestAPageOnAnotherOriginCannotSendAFixWithGET(t *testing.T) {
	d := start(t, embedded(t))
	request := must(http.NewRequest(http.MethodGet, d.URL()+"/v1/track/osmand?id=1&lat=1&lon=1", nil))
	request.Header.Set("Sec-Fetch-Site", "cross-site")
	response, err := http.DefaultClient.Do(request)
	equal(t, err, nil)
	equal(t, response.Body.Close(), nil)
	equal(t, response.StatusCode, 403)
}
