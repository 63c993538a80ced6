package trackers

import (
	"bytes"
	"cmp"
	"encoding/json"
	"strings"
)

// readOwnTracks reads a message of OwnTracks in HTTP mode. The device is the app's "Device ID".
func readOwnTracks(r *Request, s Settings) Report {
	if len(bytes.TrimSpace(r.Body)) == 0 {
		return Report{Fault: ErrNotAFix}
	}
	var a attributes
	if err := json.Unmarshal(r.Body, &a); err != nil {
		return notJSON(err)
	}
	if a["_type"] != "location" {
		return Report{Fault: ErrNotAFix}
	}
	topic := string(a["topic"]) // owntracks/USER/DEVICE
	device := cmp.Or(r.Query.Get("id"), r.Header.Get("X-Limit-D"), r.Query.Get("d"), topic[strings.LastIndex(topic, "/")+1:], string(a["tid"]))
	report := newReport(r, s, scalar(device), a["tst"], a["lon"], a["lat"], a)
	fix := &report.Fix
	fix.Speed, fix.Heading, fix.Accuracy = a["vel"].reading(kmh), a["cog"].reading(1), nonZero(a["acc"].reading(1))
	return report
}
