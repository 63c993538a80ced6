package rounds

import (
	"fmt"
	"slices"

	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// crew gives each round a vehicle: the one that it is named after, or else the next of the fleet.
func crew(g *roads.Graph, lists []list) (fleet []dispatch.Vehicle, notes []string) {
	own := len(g.Network().Vehicles)
	free := wire.DefaultFleet(g, max(own, len(lists)))
	fleet = make([]dispatch.Vehicle, len(lists))
	for i, l := range lists {
		named := func(v dispatch.Vehicle) bool {
			return key(l.name) != "" && slices.Contains([]string{key(v.ID), key(v.Name), key(v.Device)}, key(l.name))
		}
		if at := slices.IndexFunc(free, named); at >= 0 {
			fleet[i] = free[at]
			free = slices.Delete(free, at, at+1)
		}
	}
	for i, l := range lists {
		if fleet[i].ID != "" {
			continue
		}
		fleet[i], free = free[0], free[1:]
		if own > 0 {
			notes = append(notes, fmt.Sprintf("The fleet has no vehicle called %.80q, so that round is driven by %q.", l.name, fleet[i].ID))
		}
		fleet[i].Name = l.name
	}
	if len(free) > 0 {
		notes = append(notes, fmt.Sprintf("Vehicles of the fleet that have no round stay in on both sides (%d).", len(free)))
	}
	return fleet, notes
}
