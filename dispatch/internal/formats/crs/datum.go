package crs

import (
	"math"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
)

// datum is an ellipsoid, and how it lies against that of WGS 84.
type datum struct {
	Name string `json:"name"`
	// Keys is its names and aliases, as key spells them.
	Keys       []string `json:"keys"`
	Major      float64  `json:"major"`
	Flattening float64  `json:"flattening"`
	// Shifts has the most accurate first.
	Shifts []shift `json:"shifts"`
}

type shift struct {
	// Area is west, south, east and north.
	Area [4]float64 `json:"area"`
	// Helmert is as WKT's TOWGS84: three translations in metres, three rotations in seconds of arc, and
	// a change of scale in parts per million.
	Helmert [7]float64 `json:"helmert"`
}

var wgs84 = datum{Major: 6378137, Flattening: 1 / 298.257223563}

func (d datum) eccentricity() float64 { return math.Sqrt(d.Flattening * (2 - d.Flattening)) }

// shift moves a layer to WGS 84, and reports whether it knew how. All points get the same
// transformation, so that lines which met still meet.
func (d datum) shift(l *layer.Layer) bool {
	var chosen *shift
	for _, p := range l.Points() {
		for i := 0; chosen == nil && i < len(d.Shifts); i++ {
			if d.Shifts[i].covers(*p) {
				chosen = &d.Shifts[i]
			}
		}
		if chosen == nil || chosen.Helmert == [7]float64{} {
			// Nearly all datums on the ellipsoid of WGS 84 are within a metre or two of it.
			return chosen != nil || math.Abs(d.Major-wgs84.Major) < 1
		}
		*p = wgs84.fromGeocentric(chosen.move(d.geocentric(*p)))
	}
	return true
}

func (s shift) covers(p contracts.Point) bool {
	west, south, east, north := s.Area[0], s.Area[1], s.Area[2], s.Area[3]
	if west > east { // across the date line
		return south <= p[1] && p[1] <= north && (west <= p[0] || p[0] <= east)
	}
	return south <= p[1] && p[1] <= north && west <= p[0] && p[0] <= east
}

func (s shift) move(x, y, z float64) (float64, float64, float64) {
	const second = degree / 3600
	h := s.Helmert
	rx, ry, rz, scale := h[3]*second, h[4]*second, h[5]*second, 1+h[6]/1e6
	return h[0] + scale*(x-rz*y+ry*z), h[1] + scale*(rz*x+y-rx*z), h[2] + scale*(-ry*x+rx*y+z)
}

func (d datum) geocentric(p contracts.Point) (x, y, z float64) {
	e2 := d.Flattening * (2 - d.Flattening)
	sin, cos := math.Sincos(p[1] * degree)
	radius := d.Major / math.Sqrt(1-e2*sin*sin)
	return radius * cos * math.Cos(p[0]*degree), radius * cos * math.Sin(p[0]*degree), radius * (1 - e2) * sin
}

// fromGeocentric is Bowring's formula.
func (d datum) fromGeocentric(x, y, z float64) contracts.Point {
	e2, minor, r := d.Flattening*(2-d.Flattening), d.Major*(1-d.Flattening), math.Hypot(x, y)
	sin, cos := math.Sincos(math.Atan2(z*d.Major, r*minor))
	lat := math.Atan2(z+e2/(1-e2)*minor*sin*sin*sin, r-e2*d.Major*cos*cos*cos)
	return contracts.Point{tidy(math.Atan2(y, x) / degree), tidy(lat / degree)}
}
