package networkmap

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/arcfleet/arcfleet/cmd/internal/streetmap"
	"github.com/arcfleet/arcfleet/contracts"
)

// widestGap is in metres. It is less than a street's width, so two lines this near are seldom meant to be apart.
const widestGap = 5

// gap is a junction and the nearest street that it might be meant to meet.
type gap struct {
	junction string
	at       contracts.Point
	street   *contracts.Edge
	metres   float64
}

// nearMisses marks the junctions that lie beside a street without meeting it, the narrowest gap first.
func nearMisses(n *contracts.Network, streets *streetmap.Streets, joins *joins) (marks []streetmap.Mark) {
	gaps := slices.DeleteFunc(findGaps(n, streets, joins), func(g gap) bool { return g.street == nil })
	slices.SortStableFunc(gaps, func(a, b gap) int { return cmp.Compare(a.metres, b.metres) })
	marked := map[[2]string]bool{}
	for _, g := range gaps {
		// Two ends that face each other are one gap.
		facing := func(end string) bool {
			at, _ := streets.At(end)
			return marked[[2]string{end, g.junction}] && distance(n.Coordinates, g.at, at, at) <= widestGap
		}
		if facing(g.street.From) || facing(g.street.To) {
			continue
		}
		marked[[2]string{g.junction, g.street.From}], marked[[2]string{g.junction, g.street.To}] = true, true
		label := fmt.Sprintf("Junction %s is %.1f m from %s, and does not meet it", g.junction, g.metres, describe(g.street))
		if g.metres < 0.05 {
			label = fmt.Sprintf("Junction %s touches %s, but does not meet it: a barrier or another level may part them", g.junction, describe(g.street))
		}
		marks = append(marks, streetmap.Mark{At: g.at, Label: label})
	}
	return marks
}

// findGaps has an entry for each junction with coordinates.
func findGaps(n *contracts.Network, streets *streetmap.Streets, joins *joins) (gaps []gap) {
	for _, node := range n.Nodes {
		if node.At != nil {
			gaps = append(gaps, gap{junction: node.ID, at: *node.At, metres: widestGap})
		}
	}
	// In order from south to north, a segment need only try the junctions of its own latitudes.
	slices.SortStableFunc(gaps, func(a, b gap) int { return cmp.Compare(a.at[1], b.at[1]) })
	for edge := range n.Edges {
		e, points := &n.Edges[edge], streets.Points(edge, false)
		for k := 1; k < len(points); k++ {
			a, b := points[k-1], points[k]
			perX, perY := metresPerUnit(n.Coordinates, a)
			west, east := min(a[0], b[0])-widestGap/perX, max(a[0], b[0])+widestGap/perX
			south, north := min(a[1], b[1])-widestGap/perY, max(a[1], b[1])+widestGap/perY
			i, _ := slices.BinarySearchFunc(gaps, south, func(g gap, y float64) int { return cmp.Compare(g.at[1], y) })
			for ; i < len(gaps) && gaps[i].at[1] <= north; i++ {
				if g := &gaps[i]; g.at[0] >= west && g.at[0] <= east && joins.mightJoin(g.junction, e) {
					if metres := distance(n.Coordinates, g.at, a, b); metres < g.metres {
						g.street, g.metres = e, metres
					}
				}
			}
		}
	}
	return gaps
}

func metresPerUnit(c contracts.Coordinates, near contracts.Point) (x, y float64) {
	const metresPerDegree = 111_195
	if c != contracts.LonLat {
		return 1, 1
	}
	return metresPerDegree * math.Cos(near[1]*math.Pi/180), metresPerDegree
}

// distance is from p to the segment between a and b, in metres.
func distance(c contracts.Coordinates, p, a, b contracts.Point) float64 {
	perX, perY := metresPerUnit(c, p)
	x, y, dx, dy := (p[0]-a[0])*perX, (p[1]-a[1])*perY, (b[0]-a[0])*perX, (b[1]-a[1])*perY
	along := max(0, min(1, (x*dx+y*dy)/cmp.Or(dx*dx+dy*dy, 1)))
	return math.Hypot(x-along*dx, y-along*dy)
}
