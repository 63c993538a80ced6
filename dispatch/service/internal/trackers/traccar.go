package trackers

import (
	"cmp"
	"encoding/json"

	"github.com/arcfleet/arcfleet/contracts"
)

// readTraccar reads what a Traccar server forwards with forward.type=json.
func readTraccar(r *Request, s Settings) Report {
	var message struct {
		Device struct {
			UniqueID scalar `json:"uniqueId"`
		} `json:"device"`
		Position struct {
			FixTime    scalar     `json:"fixTime"`
			DeviceTime scalar     `json:"deviceTime"`
			Valid      scalar     `json:"valid"`
			Outdated   bool       `json:"outdated"`
			Longitude  scalar     `json:"longitude"`
			Latitude   scalar     `json:"latitude"`
			Speed      scalar     `json:"speed"`
			Course     scalar     `json:"course"`
			Accuracy   scalar     `json:"accuracy"`
			Attributes attributes `json:"attributes"`
		} `json:"position"`
	}
	if err := json.Unmarshal(r.Body, &message); err != nil {
		return notJSON(err)
	}
	p := &message.Position
	report := newReport(r, s, message.Device.UniqueID, cmp.Or(p.FixTime, p.DeviceTime), p.Longitude, p.Latitude, p.Attributes)
	// Traccar writes 0 for a number that it does not know.
	fix := &report.Fix
	fix.Speed, fix.Heading, fix.Accuracy = nonZero(p.Speed.reading(knot)), nonZero(p.Course.reading(1)), nonZero(p.Accuracy.reading(1))
	if p.Valid.isFalse() {
		report.Fault = errNotValid
	} else if p.Outdated {
		report.Fault = contracts.Invalid("outdated", "is true: the position is a copy of an earlier one")
	}
	return report
}
