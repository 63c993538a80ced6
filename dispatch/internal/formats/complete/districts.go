package complete

import (
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"golang.org/x/text/unicode/norm"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/geojson"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

// streetSamples is at how many points a street is held against the districts. It is odd, so that a street
// across one boundary goes by its middle.
const streetSamples = 9

func (c *completer) setDistricts() error {
	if c.opts.Districts == nil && c.opts.DistrictField != "" {
		return errors.New("--district-field is for the polygons of --districts: for a field of the streets, use --field district=NAME")
	}
	if c.opts.Districts != nil {
		if err := c.layDistricts(); err != nil {
			return fmt.Errorf("--districts: %w", err)
		}
	}
	var outside []string
	for i := range c.Network.Edges {
		e := &c.Network.Edges[i]
		if c.opts.StreetMap || c.opts.Districts != nil {
			e.District = norm.NFC.String(e.District) // a request must match it, and keyboards type composed letters
		}
		if e.Required && e.District == "" {
			outside = append(outside, e.ID)
		}
	}
	if slices.ContainsFunc(c.Network.Edges, func(e contracts.Edge) bool { return e.District != "" }) {
		for _, note := range appendList(nil, "required streets in no district, which a shift by districts leaves out", outside) {
			c.Warn(note)
		}
	}
	return nil
}

func (c *completer) readDistricts() ([]geojson.District, error) {
	content, notes, err := formats.Areas(c.opts.Districts, c.opts.Encoding, c.Network.Coordinates)
	if err != nil {
		return nil, err
	}
	districts, guessed, skipped, err := geojson.ParseDistricts(content, c.opts.DistrictField, c.Network.Coordinates, c.Projection)
	for _, note := range slices.Concat(notes, guessed) {
		c.guess("in the districts, %s", note)
	}
	for _, note := range skipped {
		c.Skipped = append(c.Skipped, "in the districts, "+note)
	}
	return districts, err
}

// layDistricts replaces every street's district by the one that holds most of it.
func (c *completer) layDistricts() error {
	n := c.Network
	if !slices.ContainsFunc(n.Nodes, func(node contracts.Node) bool { return node.At != nil }) {
		return errors.New("the streets have no coordinates: give them a district field instead")
	}
	districts, err := c.readDistricts()
	if err != nil {
		return err
	}
	bounds := make([]orb.Bound, len(districts))
	for i, d := range districts {
		bounds[i] = d.Polygon.Bound()
	}
	var shared, empty []string
	var example orb.Point
	used := map[string]bool{}
	for i := range n.Edges {
		e := &n.Edges[i]
		from, to := n.Nodes[c.graph.Index[e.From]].At, n.Nodes[c.graph.Index[e.To]].At
		if e.District = ""; from == nil || to == nil {
			continue
		}
		points := along(slices.Concat([]contracts.Point{*from}, e.Shape, []contracts.Point{*to}), n.Coordinates)
		var several bool
		if e.District, several = districtOf(points, districts, bounds); e.Required && several {
			shared = append(shared, e.ID)
		}
		example, used[e.District] = points[0], used[e.District] || e.Required
	}
	if !slices.ContainsFunc(n.Edges, func(e contracts.Edge) bool { return e.District != "" }) {
		return fmt.Errorf("no street lies in any polygon: the streets are near %.6g and the polygons near %.6g, so check their coordinate system and the order of their axes",
			example, bounds[0].Center())
	}
	for _, d := range districts {
		if !used[d.Name] {
			empty, used[d.Name] = append(empty, d.Name), true
		}
	}
	c.Guessed = appendList(c.Guessed, "required streets in two districts or more, given to the one with most of the street, or else the first", shared)
	c.Guessed = appendList(c.Guessed, "districts with no street to serve", empty)
	return nil
}

// districtOf is the district with most of a street's points, or none if most are in no district.
func districtOf(points []orb.Point, districts []geojson.District, bounds []orb.Bound) (best string, several bool) {
	var names []string
	inside := map[string][streetSamples]bool{}
	var anywhere [streetSamples]bool
	for i, d := range districts {
		for k, p := range points {
			if !bounds[i].Contains(p) || !planar.PolygonContains(d.Polygon, p) {
				continue
			}
			held, known := inside[d.Name]
			if !known {
				names = append(names, d.Name)
			}
			held[k], anywhere[k] = true, true
			inside[d.Name] = held
		}
	}
	if 2*countTrue(anywhere) < streetSamples {
		return "", false
	}
	return slices.MaxFunc(names, func(a, b string) int { return countTrue(inside[a]) - countTrue(inside[b]) }), len(names) > 1
}

func countTrue(marks [streetSamples]bool) (n int) {
	for _, marked := range marks {
		if marked {
			n++
		}
	}
	return n
}

// along is the middles of streetSamples equal parts of a line.
func along(line []contracts.Point, system contracts.Coordinates) []orb.Point {
	points := make([]orb.Point, streetSamples)
	total, passed, i := value.Metres(line, system), 0.0, 0
	for k := range points {
		at, length := total*(float64(k)+0.5)/streetSamples, value.Metres(line[i:i+2], system)
		for passed+length < at && i+2 < len(line) {
			passed, i = passed+length, i+1
			length = value.Metres(line[i:i+2], system)
		}
		a, b, share := line[i], line[i+1], 0.0
		if length > 0 {
			share = (at - passed) / length
		}
		points[k] = orb.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
	}
	return points
}
