package geojson

import (
	"fmt"
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// Values of --coordinates that a network does not keep.
const (
	feet     contracts.Coordinates = "feet"
	mercator contracts.Coordinates = "mercator"
)

const (
	// maxCoordinate is beyond every map of the Earth in metres or feet.
	maxCoordinate   = 1e9
	metresPerFoot   = 0.3048 // the US survey foot is longer by 2 mm a kilometre
	metresPerDegree = 111195
	wgs84           = 4326
	settle          = "--coordinates lonlat, plane (metres), feet or mercator settles it"
)

var (
	mercatorCodes   = []int{3857, 3785, 900913, 102100, 102113}
	geographicCodes = []int{wgs84, 4979, 4269, 4258, 4283, 4167, 4617, 4674, 6318, 6668, 7844}
	lastNumber      = regexp.MustCompile(`(\d+)\D*$`)
)

// crsCode is the EPSG or Esri code that ends a name or URL, or 0.
func crsCode(name string) int {
	if strings.Contains(strings.ToUpper(name), "CRS84") {
		return wgs84
	}
	match := lastNumber.FindStringSubmatch(name)
	if match == nil {
		return 0
	}
	code, _ := strconv.Atoi(match[1])
	return code
}

// system says how to measure a layer.
type system struct {
	coordinates contracts.Coordinates
	// scale turns value.Metres into metres.
	scale  float64
	origin contracts.Point
}

func (s system) metres(line []contracts.Point) float64 {
	return s.scale * value.Metres(line, s.coordinates)
}

// flat places a point on a plane in metres, true enough for finding its neighbours.
func (s system) flat(p contracts.Point) orb.Point {
	x, y := p[0]-s.origin[0], p[1]-s.origin[1]
	if s.coordinates == contracts.LonLat {
		return orb.Point{math.Remainder(x, 360) * math.Cos(p[1]*math.Pi/180) * metresPerDegree, y * metresPerDegree}
	}
	return orb.Point{x * s.scale, y * s.scale}
}

func (l *layer) points() iter.Seq2[*feature, *contracts.Point] {
	return func(yield func(*feature, *contracts.Point) bool) {
		for _, f := range l.features {
			for _, line := range f.lines {
				for i := range line {
					if !yield(f, &line[i]) {
						return
					}
				}
			}
		}
	}
}

// locate settles the layer's coordinates, and converts web Mercator, whose metres
// stretch with latitude.
func locate(l *layer, kind contracts.Coordinates, notes *report) (system, error) {
	if kind == "" {
		kind = guessCoordinates(l, notes)
	}
	s := system{coordinates: contracts.LonLat, scale: 1}
	switch kind {
	case contracts.LonLat:
	case contracts.Plane:
		s.coordinates = contracts.Plane
	case feet:
		s.coordinates, s.scale = contracts.Plane, metresPerFoot
	case mercator:
		for _, p := range l.points() {
			*p = contracts.Point(project.Mercator.ToWGS84(orb.Point(*p)))
		}
	default:
		return s, fmt.Errorf("--coordinates: %.40q is not lonlat, plane, feet or mercator", kind)
	}
	for f, p := range l.points() {
		if s.coordinates == contracts.LonLat && !onGlobe(*p) {
			return s, fmt.Errorf("%s: %.10g, %.10g is not a longitude and a latitude, in that order: mend it, or %s", f, p[0], p[1], settle)
		}
	}
	s.origin = l.features[0].lines[0][0]
	return s, nil
}

func onGlobe(p contracts.Point) bool { return math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90 }

func guessCoordinates(l *layer, notes *report) contracts.Coordinates {
	var inside, all int
	bound := orb.Point(l.features[0].lines[0][0]).Bound()
	for _, p := range l.points() {
		bound = bound.Extend(orb.Point(*p))
		if all++; onGlobe(*p) {
			inside++
		}
	}
	span := max(bound.Right()-bound.Left(), bound.Top()-bound.Bottom())
	code := crsCode(l.crs)
	switch {
	case slices.Contains(geographicCodes, code):
	case inside == all && l.crs != "":
		notes.guess("coordinates are read as longitude and latitude from their range, whatever the crs %.60q; %s", l.crs, settle)
	case inside == all && span > 5:
		notes.guess("coordinates are read as longitude and latitude, though they span %.0f degrees; %s", span, settle)
	case inside == all:
	case slices.Contains(mercatorCodes, code):
		notes.guess("web Mercator coordinates (crs %.60q) are converted to longitude and latitude", l.crs)
		return mercator
	case inFeet(code):
		notes.guess("coordinates are in feet (crs %.60q); lengths are converted to metres", l.crs)
		return feet
	case l.crs != "":
		notes.guess("coordinates are read as metres on a plane (crs %.60q); if not, %s", l.crs, settle)
		return contracts.Plane
	case span < 2 || 10*inside > 9*all:
		// Degrees with swapped axes or a stray point, which locate refuses by name.
	default:
		notes.guess("coordinates are read as metres on a plane, as they are too large for degrees and there is no crs; if not, %s", settle)
		return contracts.Plane
	}
	return contracts.LonLat
}
