package contracts

import (
	"cmp"
	"fmt"
	"math"
	"time"
	"unicode/utf8"
)

// Fix is one reading of a vehicle's GPS unit. Only At, Lon and Lat are required.
type Fix struct {
	At  time.Time `json:"at"`
	Lon float64   `json:"lon"`
	Lat float64   `json:"lat"`
	// Speed is in metres a second, Heading in degrees clockwise from north, and Accuracy in metres.
	Speed    *float64 `json:"speed,omitempty"`
	Heading  *float64 `json:"heading,omitempty"`
	Accuracy *float64 `json:"accuracy,omitempty"`
	// Working says that the spreader, broom or lifter is on. Without it, a street counts as served when the
	// vehicle was sent to serve it and has driven it to its end.
	Working *bool `json:"working,omitempty"`
	// Load is the capacity used.
	Load *float64 `json:"load,omitempty"`
}

// Validate checks what can be checked without the shift, and returns a *FieldError.
func (f *Fix) Validate() error {
	degrees := func(field string, x, most float64) error {
		if math.IsNaN(x) || math.Abs(x) > most {
			return Invalid(field, fmt.Sprintf("%v is not from %v to %v degrees", x, -most, most))
		}
		return nil
	}
	return cmp.Or(
		require("at", !f.At.IsZero()), degrees("lon", f.Lon, 180), degrees("lat", f.Lat, 90),
		checkOptionalAmount("speed", f.Speed), checkOptionalAmount("heading", f.Heading),
		checkOptionalAmount("accuracy", f.Accuracy), checkOptionalAmount("load", f.Load),
	)
}

// Position is where a vehicle was last seen.
type Position struct {
	At  time.Time `json:"at"`
	Lon float64   `json:"lon"`
	Lat float64   `json:"lat"`
	// Heading is in degrees clockwise from north, and absent if it is not known.
	Heading *float64 `json:"heading,omitempty"`
	// Edge is the street that the fix was matched to, and Offset how many metres from it the fix lay.
	// A vehicle that is off the map, as in a yard, has neither.
	Edge   string  `json:"edge,omitempty"`
	Offset float64 `json:"offset,omitempty"`
	// OffRoute says that the vehicle is not on its route ahead.
	OffRoute bool `json:"off_route,omitempty"`
}

// PositionList is where a shift's vehicles were last seen. One that sends no fixes is left out.
type PositionList struct {
	Positions []VehiclePosition `json:"positions"`
}

// VehiclePosition is a Position with the id of its vehicle.
type VehiclePosition struct {
	Vehicle string `json:"vehicle"`
	Position
}

// PressType is a button in the cab.
type PressType string

// The buttons.
const (
	PressFull       PressType = "full"
	PressTipped     PressType = "tipped"
	PressSkip       PressType = "skip"
	PressBlocked    PressType = "road_blocked"
	PressBreakStart PressType = "break_start"
	PressBreakEnd   PressType = "break_end"
	PressBreakdown  PressType = "breakdown"
	PressRepaired   PressType = "repaired"
)

// Press is what the driver of a vehicle that sends fixes reports by hand. The dispatcher supplies the junction.
type Press struct {
	// At is when the button was pressed. A press with the same At and Type as an earlier one is a repeat.
	At   time.Time `json:"at"`
	Type PressType `json:"type"`
	// Edges are the streets to skip, or the one that is blocked, as the driver saw them on the route. With none,
	// a skip is of the next street to serve, and the street that is blocked is the next to be entered.
	Edges []string `json:"edges,omitempty"`
	// Reason is the driver's words on a skip.
	Reason string `json:"reason,omitempty"`
}

// Validate checks what can be checked without the shift, and returns a *FieldError.
func (p *Press) Validate() error {
	switch p.Type {
	case PressFull, PressTipped, PressSkip, PressBlocked, PressBreakStart, PressBreakEnd, PressBreakdown, PressRepaired:
	default:
		return Invalid("type", fmt.Sprintf("%.80q is not one of %s, %s, %s, %s, %s, %s, %s, %s",
			p.Type, PressFull, PressTipped, PressSkip, PressBlocked, PressBreakStart, PressBreakEnd, PressBreakdown, PressRepaired))
	}
	if n := utf8.RuneCountInString(p.Reason); n > MaxReasonLength {
		return Invalid("reason", fmt.Sprintf("has %d characters, and the limit is %d", n, MaxReasonLength))
	}
	return require("at", !p.At.IsZero())
}

// DriverLink opens the driver's page for one vehicle.
type DriverLink struct {
	// Path follows the dispatcher's address. Its token comes after the #, so a browser does not send it in a URL.
	Path string `json:"path"`
	// Expires is absent where the dispatcher asks for no token.
	Expires *time.Time `json:"expires,omitempty"`
}
