// Package gps matches a vehicle's fixes to streets, and turns them into the events that the SCP takes.
// Like the SCP, it has no I/O, clock or randomness.
package gps

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/gps/internal/hmm"
	"github.com/arcfleet/arcfleet/dispatch/gps/internal/streets"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// The reasons for which a fix is of no use.
var (
	ErrLate       = errors.New("the fix is older than one that was already used")
	ErrRepeated   = errors.New("the fix has the time of the one before it")
	ErrEarly      = errors.New("the fix is from long before the shift")
	ErrInaccurate = errors.New("the fix is too inaccurate to tell streets apart")
	ErrFar        = errors.New("the fix is far from the map")
)

const (
	// maxAccuracy is in metres. Worse fixes come from phone masts, not satellites.
	maxAccuracy = 150
	// A receiver's heading means nothing below headingSpeed, and it stands below standingSpeed. Both are in m/s.
	headingSpeed, standingSpeed = 2, 0.3
)

// Map is a network prepared for matching. It never changes, so vehicles and goroutines share it.
type Map struct{ streets *streets.Map }

// NewMap indexes a network, which must have longitudes and latitudes.
func NewMap(g *roads.Graph) (*Map, error) {
	s, err := streets.New(g)
	if err != nil {
		return nil, err
	}
	return &Map{s}, nil
}

// Length is a street's length in metres.
func (m *Map) Length(e roads.Edge) float64 { return m.streets.Length(e.Arc(false)) }

// PointOn is the longitude and latitude some metres along an arc.
func (m *Map) PointOn(a roads.Arc, metres float64) contracts.Point {
	return m.streets.LonLat(m.streets.At(a, metres))
}

// project gives a fix in the map's metres, with its time in seconds.
func (m *Map) project(fix *contracts.Fix, time float64) (hmm.Fix, error) {
	out := hmm.Fix{Time: time, At: m.streets.Project(contracts.Point{fix.Lon, fix.Lat})}
	if !(math.Abs(fix.Lon) <= 180 && math.Abs(fix.Lat) <= 90) || m.streets.IsFar(out.At) {
		return out, ErrFar
	}
	if isKnown(fix.Accuracy) {
		if out.Accuracy = *fix.Accuracy; out.Accuracy > maxAccuracy {
			return out, ErrInaccurate
		}
	}
	// Some trackers send 0 for a speed or a heading that they do not know.
	out.Standing = isKnown(fix.Speed) && *fix.Speed < standingSpeed
	if isKnown(fix.Heading) && *fix.Heading > 0 && (!isKnown(fix.Speed) || *fix.Speed >= headingSpeed) {
		east, north := math.Sincos(*fix.Heading * math.Pi / 180)
		out.Heading = r2.Vec{X: east, Y: north}
	}
	return out, nil
}

// isKnown reports whether a fix has a reading. Some senders give a negative number for none.
func isKnown(x *float64) bool { return x != nil && *x >= 0 && !math.IsInf(*x, 1) }
