package complete

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/arcfleet/arcfleet/contracts"
)

func box(west, south, east, north float64) orb.Ring {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}.ToRing()
}

// keepLeft outlines the main regions with left-hand traffic. They are rough, so a town near a land border may be misjudged.
var keepLeft = []orb.Ring{
	{{-11, 49}, {-2, 49}, {-2.1, 50}, {1.3, 50.8}, {2.2, 52}, {1, 61}, {-11, 60}},           // Britain and Ireland
	{{122.8, 23}, {146, 23}, {146, 45.6}, {139, 45.6}, {130, 35}, {127, 32}},                // Japan
	{{61.5, 24}, {66.5, 30}, {73, 36}, {81, 30}, {92, 28}, {95.5, 27.5}, {92, 20}, {82, 5}}, // Pakistan to Bangladesh
	box(72, 5, 82, 24), // southern India and Sri Lanka
	{{98, 7}, {99.3, 12}, {98, 19.5}, {100.3, 20}, {101, 17.6}, {104.6, 17.6}, {105.4, 14.6}, {102.4, 14}, {103, 7}}, // Thailand
	box(94, -11, 119.3, 7),         // Malaysia, Singapore and western Indonesia
	box(112, -48, 156, 4),          // eastern Indonesia and Australia
	box(165, -48, 179, -33),        // New Zealand
	box(113.8, 22.1, 114.5, 22.51), // Hong Kong
	{{11, -17.5}, {23, -17.5}, {24, -13.5}, {30, -13.5}, {31, 3.5}, {41, 3.5}, {42, -35}, {11, -35}}, // southern and eastern Africa
	box(14.1, 35.7, 14.7, 36.2), // Malta
	box(32.2, 34.5, 34.7, 35.8), // Cyprus
	box(-78.5, 17.6, -76, 18.6), // Jamaica
}

// guessSide goes by what the file shows, and otherwise by where one of its junctions is.
func (c *completer) guessSide(at contracts.Point) {
	side, why := c.Side, c.SideEvidence
	switch {
	case side != "":
	case c.Network.Coordinates != contracts.LonLat:
		side, why = contracts.Right, "as nothing in the file shows the side"
	case slices.ContainsFunc(keepLeft, func(r orb.Ring) bool { return planar.RingContains(r, orb.Point(at)) }):
		side, why = contracts.Left, "going by where the map lies"
	default:
		side, why = contracts.Right, "going by where the map lies"
	}
	c.Network.DrivesOn = side
	c.guess("traffic keeps to the %s, %s: --drives-on sets that", side, why)
}
