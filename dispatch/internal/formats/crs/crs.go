// Package crs converts a file's declared coordinate reference system to longitude and latitude on WGS 84,
// which GPS and background maps use.
//
// It inverts Transverse Mercator, Lambert conformal conic and Web Mercator, in any unit. An older datum is
// shifted by the best Helmert transformation for the place, which is good to a few metres. Streets in
// any other projection stay on their plane. x is always the easting or longitude, as in GIS files.
package crs

import (
	"fmt"
	"math"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
)

// System is a coordinate reference system. The zero value says that the file declares none.
type System struct {
	// Name is for messages.
	Name string
	projection
	datum datum
}

const advice = "ogr2ogr -t_srs EPSG:4326 streets.gpkg FILE"

// Apply converts a layer's points and says what they now are. It leaves them alone if the user gave
// --coordinates, which is then the override.
func (s System) Apply(l *layer.Layer, override contracts.Coordinates) error {
	if s.Name == "" || override != "" {
		return nil
	}
	note := func(format string, args ...any) { l.Guessed = append(l.Guessed, fmt.Sprintf(format, args...)) }
	switch {
	case s.Method == geographic:
		l.Coordinates = contracts.LonLat
		if !inDegrees(l) {
			return nil // the next step refuses it, and names the point
		}
	case inDegrees(l) && !s.isLocal():
		// Programs that convert a file often leave its old label.
		l.Coordinates = contracts.LonLat
		note("coordinates are read as longitude and latitude from their range, whatever the crs %.60q; --coordinates plane or feet overrides that", s.Name)
		return nil
	case s.Method == "":
		l.Coordinates, l.MetresPerUnit = contracts.Plane, s.Unit
		l.Warn(fmt.Sprintf("the projection %.60q is not converted, so the streets are on a plane, in %s, with no GPS or background map: convert it with: %s",
			s.Name, s.unitName(), advice))
		return nil
	default:
		if err := s.unproject(l); err != nil {
			return err
		}
		l.Coordinates, l.Projection = contracts.LonLat, s
		note("coordinates are converted to longitude and latitude from %.60q (%s, in %s)", s.Name, methodNames[s.Method], s.unitName())
	}
	if s.Method != webMercator && !s.datum.shift(l) {
		l.Warn(fmt.Sprintf("the datum %.60q has no known shift to WGS 84 here, so streets may lie some hundred metres from their GPS positions: "+
			"if they do, convert the file with: %s", s.datum.Name, advice))
	}
	return nil
}

// ToLonLat is Apply for one point of a projection.
func (s System) ToLonLat(p contracts.Point) (contracts.Point, bool) {
	line := []contracts.Point{p}
	err := s.Apply(&layer.Layer{Features: []*layer.Feature{{Parts: [][]contracts.Point{line}}}}, "")
	return line[0], err == nil
}

// IsConverted reports whether Apply gives longitude and latitude.
func (s System) IsConverted() bool { return s.Method != "" }

// isLocal reports a site's own grid, whose coordinates may well be small.
func (s System) isLocal() bool { return s.Method == "" && s.Unit > 0 && s.datum.Major == 0 }

func (s System) unproject(l *layer.Layer) error {
	inverse := s.inverse(s.datum)
	for f, p := range l.Points() {
		lon, lat := inverse(p[0]*s.Unit-s.X0, p[1]*s.Unit-s.Y0)
		if !(math.Abs(lon) <= 1.01*math.Pi && math.Abs(lat) < 89*degree) {
			return fmt.Errorf("%s: %.10g, %.10g is not a place in the projection %.60q: mend the point or the projection, "+
				"or give --coordinates plane or feet", f, p[0], p[1], s.Name)
		}
		*p = contracts.Point{tidy(math.Remainder(lon/degree+s.Lon0, 360)), tidy(lat / degree)}
	}
	return nil
}

// tidy rounds degrees to a tenth of a millimetre, which keeps documents short.
func tidy(degrees float64) float64 { return math.Round(degrees*1e9) / 1e9 }

func inDegrees(l *layer.Layer) bool {
	for _, p := range l.Points() {
		if math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90 {
			return false
		}
	}
	return true
}

func (s System) unitName() string {
	switch {
	case s.Unit == 0:
		return "a unit taken to be metres (--coordinates feet if not)"
	case s.Unit == 1:
		return "metres"
	case math.Abs(s.Unit-0.3048) < 1e-4:
		return "feet"
	}
	return fmt.Sprintf("units of %.6g m", s.Unit)
}
