package trackers

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/url"
	"strings"
)

// readOsmAnd tells JSON from a form by its first character, as senders' content types cannot be relied on.
func readOsmAnd(r *Request, s Settings) Report {
	body := bytes.TrimSpace(r.Body)
	if bytes.HasPrefix(body, []byte("{")) || bytes.HasPrefix(body, []byte("[")) {
		return readOsmAndJSON(r, s)
	}
	form, _ := url.ParseQuery(string(body)) // a malformed pair counts as absent
	a := attributes{}
	for _, values := range []url.Values{r.Query, form} {
		for name := range values {
			a[name] = scalar(values.Get(name))
		}
	}
	lat, lon, _ := strings.Cut(string(a["location"]), ",")
	report := newReport(r, s, cmp.Or(a["id"], a["deviceid"]), a["timestamp"], cmp.Or(a["lon"], scalar(lon)), cmp.Or(a["lat"], scalar(lat)), a)
	fix := &report.Fix
	fix.Speed, fix.Heading = a["speed"].reading(speedUnits[s.SpeedUnit]), nonZero(cmp.Or(a["bearing"], a["heading"]).reading(1))
	fix.Accuracy = nonZero(a["accuracy"].reading(1))
	// OsmAnd itself puts metres into hdop. A true HDOP is seldom this high, and is then a poor fix as well.
	const leastMetres = 5
	if hdop := a["hdop"].reading(1); fix.Accuracy == nil && hdop != nil && *hdop >= leastMetres {
		fix.Accuracy = hdop
	}
	if a["valid"].isFalse() {
		report.Fault = errNotValid
	}
	return report
}

func readOsmAndJSON(r *Request, s Settings) Report {
	var message struct {
		Device   scalar `json:"device_id"`
		Location struct {
			Timestamp scalar     `json:"timestamp"`
			Coords    attributes `json:"coords"`
			Extras    attributes `json:"extras"`
		} `json:"location"`
	}
	if err := json.Unmarshal(r.Body, &message); err != nil {
		return notJSON(err)
	}
	l := &message.Location
	report := newReport(r, s, cmp.Or(message.Device, scalar(r.Query.Get("id"))), l.Timestamp, l.Coords["longitude"], l.Coords["latitude"], l.Extras)
	fix := &report.Fix
	fix.Speed, fix.Heading, fix.Accuracy = l.Coords["speed"].reading(1), l.Coords["heading"].reading(1), nonZero(l.Coords["accuracy"].reading(1))
	return report
}
