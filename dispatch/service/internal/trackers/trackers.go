// Package trackers reads the formats in which GPS trackers and phone apps send their positions.
package trackers

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/decode"
)

// Settings are what the formats leave open. The zero value has the defaults.
type Settings struct {
	// SpeedUnit is that of an OsmAnd query or form: knots, m/s, km/h or mph. The default is knots.
	SpeedUnit string
	// Working names the attribute that is on while the vehicle works, or one bit of it as in "input:2", counted
	// from 0. The default is "working".
	Working string
}

// These are in metres a second.
const (
	knot = 1852.0 / 3600
	kmh  = 1000.0 / 3600
	mph  = 1609.344 / 3600
)

var speedUnits = map[string]float64{"": knot, "knots": knot, "kn": knot, "m/s": 1, "mps": 1, "km/h": kmh, "kmh": kmh, "mph": mph}

// Check refuses settings that make no sense.
func (s Settings) Check() error {
	if speedUnits[s.SpeedUnit] == 0 {
		return contracts.Invalid("speed_unit", fmt.Sprintf("%.40q is not knots, m/s, km/h or mph", s.SpeedUnit))
	}
	if name, bit, masked := strings.Cut(s.Working, ":"); masked {
		if _, err := strconv.ParseUint(bit, 10, 5); err != nil || name == "" {
			return contracts.Invalid("working_attribute", fmt.Sprintf("%.40q is not a name, or a name and a bit from 0 to 31 as in input:2", s.Working))
		}
	}
	return nil
}

// Request is what a tracker sent.
type Request struct {
	Query   url.Values
	Header  http.Header
	Body    []byte
	Arrived time.Time
}

// Report is a tracker's fix.
type Report struct {
	// Device is empty if the request does not name one.
	Device string
	Fix    contracts.Fix
	// Fault is why there is no usable fix, or nil. It quotes nothing but the field at fault.
	Fault error
}

// ErrNotAFix is the Fault of a message that was never meant to hold a position.
var ErrNotAFix = errors.New("the message is not a position")

// Format is one way of sending positions.
type Format struct {
	Name string
	read func(*Request, Settings) Report
}

// The formats.
var (
	OsmAnd    = Format{"osmand", readOsmAnd}
	Traccar   = Format{"traccar", readTraccar}
	OwnTracks = Format{"owntracks", readOwnTracks}
)

// Read reads a request. Its URL may override the settings, as a fleet can have trackers of several kinds.
func (f Format) Read(r *Request, s Settings) Report {
	s.SpeedUnit, s.Working = cmp.Or(r.Query.Get("speed_unit"), s.SpeedUnit), cmp.Or(r.Query.Get("working_attribute"), s.Working)
	report := f.read(r, s)
	report.Device = strings.TrimSpace(report.Device)
	if err := (&contracts.Command{Type: contracts.SetDevice, Vehicle: "v", Device: report.Device}).Validate(); err != nil {
		return Report{Fault: err}
	}
	if report.Fault == nil && report.Device == "" {
		report.Fault = contracts.Invalid("device", "is required: the request names none")
	}
	report.Fault = cmp.Or(report.Fault, s.Check(), report.Fix.Validate())
	return report
}

// scalar is a value as text, whether it came in a query or as a JSON string, number or boolean. Senders differ in that.
type scalar string

func (s *scalar) UnmarshalJSON(data []byte) error {
	switch data[0] {
	case '"':
		return json.Unmarshal(data, (*string)(s))
	case 'n', '{', '[':
	default:
		*s = scalar(data)
	}
	return nil
}

// number is nil unless the text is a finite number. A phone may write it with its language's decimal comma.
func (s scalar) number() *float64 {
	x, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(string(s)), ",", ".", 1), 64)
	if err != nil || math.IsNaN(x) || math.Abs(x) > contracts.MaxAmount {
		return nil
	}
	return &x
}

// reading is a number in the unit given. It is nil if the sender has none.
func (s scalar) reading(unit float64) *float64 {
	x := decode.Known(s.number())
	if x != nil {
		*x *= unit
	}
	return x
}

// flag is nil unless the text says on or off.
func (s scalar) flag() *bool {
	switch strings.ToLower(strings.TrimSpace(string(s))) {
	case "true", "on", "yes":
		return new(true)
	case "false", "off", "no":
		return new(false)
	}
	if x := s.number(); x != nil {
		return new(*x != 0)
	}
	return nil
}

func (s scalar) isFalse() bool { return s.flag() != nil && !*s.flag() }

func nonZero(x *float64) *float64 {
	if x != nil && *x == 0 {
		return nil
	}
	return x
}

// attributes are the values of a message by name.
type attributes map[string]scalar

// newReport reads what all formats have.
func newReport(r *Request, s Settings, device, date, lon, lat scalar, extra attributes) Report {
	report := Report{Device: string(device)}
	fix, x, y := &report.Fix, lon.number(), lat.number()
	switch {
	case x == nil || y == nil:
		report.Fault = contracts.Invalid("position", "is missing: it needs a latitude and a longitude")
	case *x == 0 && *y == 0:
		report.Fault = contracts.Invalid("position", "is 0, 0, which a tracker sends while it has none")
	default:
		fix.Lon, fix.Lat = *x, *y
		fix.At, report.Fault = parseDate(date, r.Arrived)
	}
	name, bit, masked := strings.Cut(cmp.Or(s.Working, "working"), ":")
	if fix.Working = extra[name].flag(); masked {
		fix.Working = nil
		if n, err := strconv.ParseUint(bit, 10, 5); err == nil && extra[name].number() != nil {
			fix.Working = new(int64(*extra[name].number())>>n&1 == 1)
		}
	}
	fix.Load = extra["load"].reading(1)
	return report
}

var errNotValid = contracts.Invalid("valid", "is false: the tracker says that it has no fix")

func notJSON(err error) Report {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return Report{Fault: contracts.Invalid(cmp.Or(wrong.Field, "body"), "must be a JSON object")}
	}
	return Report{Fault: contracts.Invalid("body", "is not JSON")}
}
