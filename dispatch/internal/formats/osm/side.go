package osm

import (
	"math"

	"github.com/arcfleet/arcfleet/contracts"
)

// drivingSide is the side that the map shows traffic to keep to, and what shows it. It is empty if nothing does.
func drivingSide(ways []way, stretches [][]stretch) (side contracts.Side, evidence string) {
	tagged := map[contracts.Side]int{}
	// anticlockwise is how far all roundabouts turn, in degrees.
	var anticlockwise float64
	for i, w := range ways {
		tagged[w.side]++
		if !w.roundabout || w.direction == both {
			continue
		}
		for _, s := range stretches[i] {
			for j := 2; j < len(s); j++ {
				bend := math.Remainder(heading(s[j-1].point(), s[j].point())-heading(s[j-2].point(), s[j-1].point()), 360)
				if w.direction == backward {
					bend = -bend
				}
				anticlockwise += bend
			}
		}
	}
	// On a few ways, the tag marks exceptions to the country's rule.
	for _, side := range []contracts.Side{contracts.Left, contracts.Right} {
		if 2*tagged[side] > len(ways) {
			return side, "as the map's driving_side tags say"
		}
	}
	switch {
	case anticlockwise > 180:
		return contracts.Right, "as the map's roundabouts run anticlockwise"
	case anticlockwise < -180:
		return contracts.Left, "as the map's roundabouts run clockwise"
	}
	return "", ""
}
