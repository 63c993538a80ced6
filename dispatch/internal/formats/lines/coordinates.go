package lines

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/crs"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// Values of --coordinates that a network does not keep.
const (
	feet     contracts.Coordinates = "feet"
	mercator contracts.Coordinates = "mercator"
)

const (
	// MaxCoordinate is beyond every map of the Earth in metres or feet.
	MaxCoordinate   = 1e9
	metresPerFoot   = 0.3048 // the US survey foot is longer by 2 mm a kilometre
	metresPerDegree = 111195
	// districtDegrees is more than any one fleet's area spans.
	districtDegrees = 5
	settle          = "--coordinates lonlat, plane (metres), feet, mercator or EPSG:CODE settles it"
)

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

func (s system) apart(p, q contracts.Point) float64 { return s.metres([]contracts.Point{p, q}) }

// flat places a point on a plane in metres, true enough for finding its neighbours.
func (s system) flat(p contracts.Point) orb.Point {
	x, y := p[0]-s.origin[0], p[1]-s.origin[1]
	if s.coordinates == contracts.LonLat {
		return orb.Point{math.Remainder(x, 360) * math.Cos(s.origin[1]*math.Pi/180) * metresPerDegree, y * metresPerDegree}
	}
	return orb.Point{x * s.scale, y * s.scale}
}

// spot is a point to the centimetre.
func (s system) spot(p contracts.Point) contracts.Point {
	flat := s.flat(p)
	return contracts.Point{math.Round(100 * flat[0]), math.Round(100 * flat[1])}
}

// places visits the points of every street, and of the node list.
func (b *builder) places() iter.Seq2[string, contracts.Point] {
	return func(yield func(string, contracts.Point) bool) {
		for _, id := range b.listed {
			if p, ok := b.at[id]; ok && !yield("the node list", p) {
				return
			}
		}
		for _, s := range b.streets {
			where := s.feature.String()
			for _, part := range s.parts {
				for _, p := range part {
					if !yield(where, p) {
						return
					}
				}
			}
		}
	}
}

// extent is what the numbers alone say of the coordinates.
type extent struct {
	bound        orb.Bound
	all, onGlobe int
	// round says that every number is a multiple of a quarter, as in a drawing.
	round bool
}

func (b *builder) extent() extent {
	e := extent{round: true}
	for _, p := range b.places() {
		if e.all++; e.all == 1 {
			e.bound, b.system.origin = orb.Point(p).Bound(), p
		}
		if e.bound = e.bound.Extend(orb.Point(p)); onGlobe(p) {
			e.onGlobe++
		}
		e.round = e.round && math.Mod(p[0], 0.25) == 0 && math.Mod(p[1], 0.25) == 0
	}
	return e
}

func onGlobe(p contracts.Point) bool { return math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90 }

// locate settles the coordinates, and converts web Mercator, whose metres stretch with latitude.
func (b *builder) locate() error {
	b.system.scale = 1
	e := b.extent()
	if e.all == 0 {
		return nil
	}
	kind := cmp.Or(b.opts.Coordinates, b.layer.Coordinates)
	if kind == "" {
		kind = b.guessCoordinates(e)
	} else if b.opts.Coordinates == "" && kind == contracts.Plane {
		b.system.scale = cmp.Or(b.layer.MetresPerUnit, 1)
	}
	switch b.system.coordinates = kind; kind {
	case contracts.LonLat, contracts.Plane:
	case feet:
		b.system.coordinates, b.system.scale = contracts.Plane, metresPerFoot
	case mercator:
		for _, p := range b.layer.Points() {
			*p = fromMercator(*p)
		}
		for id, p := range b.at {
			b.at[id] = fromMercator(p)
		}
		b.system.coordinates, b.system.origin = contracts.LonLat, fromMercator(b.system.origin)
		b.Projection = crs.Named("EPSG:3857")
	default:
		if err := b.unproject(string(kind)); err != nil {
			return fmt.Errorf("--coordinates: %w", err)
		}
	}
	for where, p := range b.places() {
		if b.system.coordinates == contracts.LonLat && !onGlobe(p) {
			return fmt.Errorf("%s: %.10g, %.10g is not a longitude and a latitude, in that order: mend it, or give --coordinates plane (metres), feet or mercator",
				where, p[0], p[1])
		}
	}
	return nil
}

// unproject converts the streets and the node list from the system that the user named by its code.
func (b *builder) unproject(code string) error {
	declared := crs.Named(code)
	if !declared.IsConverted() {
		return fmt.Errorf("%.40q is not lonlat, plane, feet, mercator or the code of a projection that is converted, such as EPSG:27700", code)
	}
	ids := slices.Sorted(maps.Keys(b.at))
	nodes := make([]contracts.Point, len(ids))
	for i, id := range ids {
		nodes[i] = b.at[id]
	}
	all := &layer.Layer{Features: append(slices.Clip(b.layer.Features), &layer.Feature{ID: "the node list", Parts: [][]contracts.Point{nodes}})}
	if err := declared.Apply(all, ""); err != nil {
		return err
	}
	for i, id := range ids {
		b.at[id] = nodes[i]
	}
	b.Guessed, b.Warnings = append(b.Guessed, all.Guessed...), append(b.Warnings, all.Warnings...)
	b.system.coordinates, b.Projection = contracts.LonLat, all.Projection
	for _, p := range b.places() {
		b.system.origin = p
		break
	}
	return nil
}

func fromMercator(p contracts.Point) contracts.Point {
	return contracts.Point(project.Mercator.ToWGS84(orb.Point(p)))
}

func (b *builder) guessCoordinates(e extent) contracts.Coordinates {
	span := max(e.bound.Right()-e.bound.Left(), e.bound.Top()-e.bound.Bottom())
	farthest := max(-e.bound.Left(), e.bound.Right(), -e.bound.Bottom(), e.bound.Top())
	switch {
	case b.isTable() && b.layer.Table.Degrees:
	// A table may hold a drawing, which has round numbers or lies in the unit square. On the globe, that is open sea.
	case b.isTable() && farthest <= 180 && (e.round || farthest <= 1 || span >= districtDegrees):
		b.guess("coordinates are read as metres on a plane; if not, %s", settle)
		return contracts.Plane
	case e.onGlobe == e.all && span > districtDegrees:
		b.warn("coordinates are read as longitude and latitude, though they span %.0f degrees; %s", span, settle)
	case e.onGlobe == e.all:
	case farthest <= 180 && span < 2, 10*e.onGlobe > 9*e.all && !b.isTable():
		// Degrees with swapped axes or a stray point, which locate refuses by name.
	default:
		return b.guessProjection(e)
	}
	return contracts.LonLat
}

// guessProjection weighs the evidence about coordinates that are too large for degrees.
func (b *builder) guessProjection(e extent) contracts.Coordinates {
	name, metresPerUnit := b.scaleByLengths()
	stretch := math.Cos(fromMercator(contracts.Point(e.bound.Center()))[1] * math.Pi / 180)
	const farWest = -4e6 // no national grid has such eastings, and the Americas have them in web Mercator
	switch {
	case math.Abs(metresPerUnit-1) < 0.02:
	case math.Abs(metresPerUnit/metresPerFoot-1) < 0.02:
		b.guess("coordinates are read as feet, to judge by the lengths in %.40q; if not, %s", name, settle)
		return feet
	case math.Abs(metresPerUnit/stretch-1) < 0.02, e.bound.Right() < farWest && e.bound.Left() > -2.1e7, b.wereDegrees():
		b.warn("coordinates look like web Mercator, and are converted to longitude and latitude; if they are not, %s", settle)
		return mercator
	default:
		b.warn("coordinates are read as metres on a plane, as they are too large for degrees and there is no crs; if not, %s", settle)
		return contracts.Plane
	}
	b.guess("coordinates are read as metres on a plane, to judge by the lengths in %.40q; if not, %s", name, settle)
	return contracts.Plane
}

// scaleByLengths is the metres in a unit of the plane, going by a field of lengths that names its unit, or 0.
func (b *builder) scaleByLengths() (name string, metresPerUnit float64) {
	columns := []*column{b.roles["length"]}
	for _, name := range b.candidates("length") {
		columns = append(columns, b.column("length", name, true))
	}
	for _, c := range columns {
		if c == nil {
			continue
		}
		metres, isLength := value.MetresPer(c.unit)
		if !isLength {
			continue
		}
		var stated, drawn float64
		lengths, err := b.numbers(c)
		for _, s := range b.streets {
			if err == nil && lengths[s.row].Given && len(s.parts) > 0 {
				stated, drawn = stated+lengths[s.row].Value, drawn+b.drawn(s).Value
			}
		}
		if stated > 0 && drawn > 0 {
			return c.name, stated * metres / drawn
		}
	}
	return "", 0
}

// wereDegrees reports whether every point, taken for web Mercator, is within rounding of a whole millionth of a degree.
// One number in nine is so by chance, so with several it shows a map that was converted from degrees to six decimals.
func (b *builder) wereDegrees() bool {
	const fewest, rounding = 4, 0.006 // metres
	numbers := map[float64]bool{}
	for _, p := range b.places() {
		degrees := fromMercator(p)
		back := project.WGS84.ToMercator(orb.Point{math.Round(degrees[0]*1e6) / 1e6, math.Round(degrees[1]*1e6) / 1e6})
		if !(math.Abs(back[0]-p[0]) < rounding && math.Abs(back[1]-p[1]) < rounding) || !onGlobe(degrees) || math.Abs(p[1]) < 1e4 {
			return false
		}
		numbers[p[0]], numbers[p[1]] = true, true
	}
	return len(numbers) >= fewest
}
