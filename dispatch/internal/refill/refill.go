// Package refill is the one definition of the best refill site, for the SCP and the planner.
//
// The best site from a place is the usable one with the lowest cost of driving there and
// refilling. A site is usable if there is a way home from it, as a vehicle sent to any other would
// be stranded. For a vehicle's last unload of the day, the drive home counts too.
package refill

import (
	"math"

	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// Usable appends the usable sites to list, each with what it costs once there. home is the cost of
// the way home from a junction, or +Inf; it is added to a site's cost if thenHome is set.
func Usable(list, sites []roads.Site, home func(roads.Node) float64, thenHome bool) []roads.Site {
	for _, site := range sites {
		way := home(site.Node)
		if math.IsInf(way, 1) {
			continue
		}
		if thenHome {
			site.Cost += way
		}
		list = append(list, site)
	}
	return list
}
