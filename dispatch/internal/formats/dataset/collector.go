package dataset

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/layer"
)

// Limits on a layer.
const (
	MaxFeatures = 2_000_000
	MaxPoints   = 20_000_000
	maxValues   = 30_000_000
	// maxCoordinate is beyond every map of the Earth in metres or feet.
	maxCoordinate = 1e9
)

// What features with no lines are counted as.
const (
	NoGeometry = "null or empty geometries"
	NotStreets = "points, which are not streets"
)

// Collector builds a layer. The zero value is ready to use.
type Collector struct {
	// Heights says that the file has heights, which are dropped.
	Heights bool
	// Skipped counts what is left out.
	Skipped        layer.Tally
	features       []*layer.Feature
	points, values int
}

// NewFeature is the feature with that number, counted from 1.
func NewFeature(number int) *layer.Feature {
	return &layer.Feature{Number: number, Properties: map[string]layer.Value{}}
}

// SetText gives a feature a property, unless that is blank.
func SetText(f *layer.Feature, name, text string) {
	if text = strings.TrimSpace(strings.TrimRight(text, "\x00")); text != "" {
		f.Properties[strings.TrimSpace(name)] = layer.Text(text)
	}
}

// SetNumber is SetText for a number as the file wrote it. Whole numbers keep all their digits, as they may be ids.
func SetNumber(f *layer.Feature, name, digits string) {
	name = strings.TrimSpace(name)
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		f.Properties[name] = layer.Value{Text: strconv.FormatInt(n, 10), Numeric: true}
	} else if x, err := strconv.ParseFloat(digits, 64); err != nil {
		SetText(f, name, digits)
	} else if math.Abs(x) < 1e30 { // larger ones stand for null
		f.Properties[name] = layer.Number(x)
	}
}

// Add keeps a feature that has lines, and counts any other as without.
func (c *Collector) Add(f *layer.Feature, without string) error {
	f.Parts = slices.DeleteFunc(f.Parts, func(part []contracts.Point) bool { return len(part) == 0 })
	if len(f.Parts) == 0 {
		c.Skipped.Add(without, f)
		return nil
	}
	for _, part := range f.Parts {
		c.points += len(part)
		for _, p := range part {
			if !(math.Abs(p[0]) <= maxCoordinate && math.Abs(p[1]) <= maxCoordinate) {
				return fmt.Errorf("%s: %g, %g are not coordinates", f, p[0], p[1])
			}
		}
	}
	c.features, c.values = append(c.features, f), c.values+len(f.Properties)
	if len(c.features) > MaxFeatures || c.points > MaxPoints || c.values > maxValues {
		return fmt.Errorf("the layer has more than the limit of %d features, %d points or %d values: export a part of it", MaxFeatures, MaxPoints, maxValues)
	}
	return nil
}

// Layer is what was collected.
func (c *Collector) Layer() *layer.Layer {
	l := &layer.Layer{Features: c.features, Skipped: c.Skipped.Sentences()}
	if c.Heights {
		l.Guessed = []string{"heights are ignored: lines meet wherever they share a vertex on the map"}
	}
	return l
}

// AppendArc continues a line along the circle through via to end, in steps of at most 10 degrees.
func AppendArc(line []contracts.Point, via, end contracts.Point) []contracts.Point {
	const step = math.Pi / 18
	start := line[len(line)-1]
	vx, vy, ex, ey := via[0]-start[0], via[1]-start[1], end[0]-start[0], end[1]-start[1]
	v2, e2, cross := vx*vx+vy*vy, ex*ex+ey*ey, vx*ey-vy*ex
	cx, cy, sweep := vx/2, vy/2, 2*math.Pi // a whole circle, with via opposite its start
	if start != end {
		cx, cy = (ey*v2-vy*e2)/(2*cross), (vx*e2-ex*v2)/(2*cross)
		turn := math.Copysign(2*math.Pi, cross)
		sweep = math.Mod(math.Atan2(ey-cy, ex-cx)-math.Atan2(-cy, -cx)+turn, turn)
		if !(math.Abs(cross) > 1e-6*e2) || math.IsNaN(sweep) {
			return append(line, via, end) // straight
		}
	}
	steps := math.Ceil(math.Abs(sweep) / step)
	for i := 1.0; i < steps; i++ {
		sin, cos := math.Sincos(sweep * i / steps)
		line = append(line, contracts.Point{start[0] + cx - cx*cos + cy*sin, start[1] + cy - cx*sin - cy*cos})
	}
	return append(line, end)
}
