package trackers_test

import (
	"errors"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/trackers"
)

var (
	taken   = time.Date(2026, 1, 5, 6, 0, 7, 0, time.UTC)
	arrived = taken.Add(time.Minute)
)

func read(f trackers.Format, query, body string, s trackers.Settings) trackers.Report {
	values, _ := url.ParseQuery(query)
	return f.Read(&trackers.Request{Query: values, Header: http.Header{}, Body: []byte(body), Arrived: arrived}, s)
}

const place = "id=7&lat=60.17&lon=24.94&timestamp=1767592807"

func TestWhatSendersSend(t *testing.T) {
	for _, c := range []struct {
		name        string
		format      trackers.Format
		query, body string
		settings    trackers.Settings
		want        contracts.Fix
	}{
		{
			name: "Traccar Client's query", format: trackers.OsmAnd, query: place + "&speed=10&bearing=95&accuracy=6&batt=80",
			want: contracts.Fix{Speed: new(5.144), Heading: new(95.0), Accuracy: new(6.0)},
		},
		{
			name: "its form", format: trackers.OsmAnd, query: "token=x", body: place + "&speed=0&bearing=0&accuracy=0&working=false&load=412",
			want: contracts.Fix{Speed: new(0.0), Working: new(false), Load: new(412.0)},
		},
		{
			name: "its JSON", format: trackers.OsmAnd, settings: trackers.Settings{SpeedUnit: "mph"},
			body: `{"device_id":"7","location":{"timestamp":"2026-01-05T06:00:07.000Z","is_moving":true,"battery":{"level":0.5},
				"coords":{"latitude":60.17,"longitude":24.94,"accuracy":6,"speed":2.8,"heading":-1},"extras":{"working":true}}}`,
			want: contracts.Fix{Speed: new(2.8), Accuracy: new(6.0), Working: new(true)},
		},
		{
			name: "OsmAnd itself", format: trackers.OsmAnd, query: "id=7&lat=60.17&lon=24.94&timestamp=1767592807000&hdop=8.5&speed=2.8&speed_unit=m/s",
			want: contracts.Fix{Speed: new(2.8), Accuracy: new(8.5)},
		},
		{
			name: "other names, and a true HDOP", format: trackers.OsmAnd, query: "deviceid=7&location=60.17,24.94&timestamp=1767592807&heading=5&hdop=0.9&speed=36",
			settings: trackers.Settings{SpeedUnit: "km/h"}, want: contracts.Fix{Speed: new(10.0), Heading: new(5.0)},
		},
		{name: "decimal commas, and a template left unfilled", format: trackers.OsmAnd, query: "id=7&lat=60,17&lon=24,94&timestamp=1767592807&speed={5}&bearing=NaN"},
		{name: "a bit of a mask", format: trackers.OsmAnd, query: place + "&input=5", settings: trackers.Settings{Working: "input:2"}, want: contracts.Fix{Working: new(true)}},
		{name: "another bit", format: trackers.OsmAnd, query: place + "&input=5&working_attribute=input:1", want: contracts.Fix{Working: new(false)}},
		{
			name: "a Traccar server", format: trackers.Traccar, settings: trackers.Settings{Working: "in1", SpeedUnit: "m/s"},
			body: `{"position":{"id":0,"deviceId":3,"deviceTime":"2026-01-05T06:00:09.000+00:00","fixTime":"2026-01-05T06:00:07.000+0000","valid":true,"outdated":false,
				"latitude":60.17,"longitude":24.94,"speed":10,"course":0,"accuracy":0,"network":null,"attributes":{"in1":true,"io239":1,"nested":{"a":[1]}}},
				"device":{"id":3,"name":"Truck","uniqueId":"7"}}`,
			want: contracts.Fix{Speed: new(5.144), Working: new(true)},
		},
		{
			name: "OwnTracks", format: trackers.OwnTracks,
			body: `{"_type":"location","topic":"owntracks/depot/7","tid":"ab","lat":60.17,"lon":24.94,"tst":1767592807,"vel":36,"cog":95,"acc":6,"inregions":["yard"]}`,
			want: contracts.Fix{Speed: new(10.0), Heading: new(95.0), Accuracy: new(6.0)},
		},
	} {
		c.want.At, c.want.Lon, c.want.Lat = taken, 24.94, 60.17
		if diff := cmp.Diff(trackers.Report{Device: "7", Fix: c.want}, read(c.format, c.query, c.body, c.settings), cmpopts.EquateApprox(0, 1e-3)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", c.name, diff)
		}
	}
}

func TestDates(t *testing.T) {
	for text, want := range map[string]time.Time{
		"": arrived, "1767592807": taken, "1767592807000": taken, "1767592807.25": taken.Add(250 * time.Millisecond),
		"2026-01-05T06:00:07Z": taken, "2026-01-05T08:00:07%2B02:00": taken, "2026-01-05T08:00:07+02:00": taken, "2026-01-05+01:00:07+-0500": taken,
		url.QueryEscape(taken.Local().Format(time.DateTime)): taken,
	} {
		if got := read(trackers.OsmAnd, "id=7&lat=1&lon=2&timestamp="+text, "", trackers.Settings{}); got.Fault != nil || !got.Fix.At.Equal(want) {
			t.Errorf("%q gives %v, %v", text, got.Fix.At, got.Fault)
		}
	}
}

func TestUnusableReportsNameTheirFault(t *testing.T) {
	for _, c := range []struct {
		format            trackers.Format
		body, device, why string
	}{
		{trackers.OsmAnd, "lat=1&lon=2", "", "device"},
		{trackers.OsmAnd, "id=a%0Ab&lat=1&lon=2", "", "device"},
		{trackers.OsmAnd, "id=7&batt=50", "7", "position"},
		{trackers.OsmAnd, "id=7&lat=0&lon=0", "7", "position"},
		{trackers.OsmAnd, "id=7&lat=Inf&lon=2", "7", "position"},
		{trackers.OsmAnd, "id=7&lat=91&lon=2", "7", "lat"},
		{trackers.OsmAnd, "id=7&lat=1&lon=2&timestamp=noon", "7", "timestamp"},
		{trackers.OsmAnd, place + "&valid=0", "7", "valid"},
		{trackers.OsmAnd, `{"location": 3}`, "", "location"},
		{trackers.Traccar, `{"device":{"uniqueId":7},"position":{"latitude":1,"longitude":2,"valid":false}}`, "7", "valid"},
		{trackers.Traccar, `{"device":{"uniqueId":7},"position":{"latitude":1,"longitude":2,"outdated":true}}`, "7", "outdated"},
		{trackers.Traccar, "", "", "body"},
		{trackers.OwnTracks, "", "", "the message"},
		{trackers.OwnTracks, `{"_type":"lwt","tid":"7"}`, "", "the message"},
	} {
		if got := read(c.format, "", c.body, trackers.Settings{}); got.Device != c.device || got.Fault == nil || !strings.HasPrefix(got.Fault.Error(), c.why) {
			t.Errorf("%q gives device %q and %v, want %q and %s", c.body, got.Device, got.Fault, c.device, c.why)
		}
	}
}

// Whatever arrives, a tracker must get either a usable fix or a fault that the API acknowledges.
func FuzzRead(f *testing.F) {
	f.Add(place + "&speed=1e308&input=1e15")
	f.Add(`{"device_id":1,"location":{"timestamp":"0001-01-01T00:00:00Z","coords":{"latitude":1,"longitude":2}}}`)
	f.Add(`{"_type":"location","tid":"a","lat":1,"lon":2,"tst":99999999999999}`)
	f.Fuzz(func(t *testing.T, body string) {
		for _, format := range []trackers.Format{trackers.OsmAnd, trackers.Traccar, trackers.OwnTracks} {
			r := read(format, "", body, trackers.Settings{Working: "input:3"})
			if _, err := r.Fix.At.MarshalJSON(); r.Fault == nil && (r.Device == "" || err != nil) {
				t.Errorf("%s takes %+v", format.Name, r)
			}
			if r.Fault != nil && !errors.Is(r.Fault, trackers.ErrNotAFix) && !errors.As(r.Fault, new(*contracts.FieldError)) {
				t.Errorf("%s fails with %v", format.Name, r.Fault)
			}
		}
	})
}
