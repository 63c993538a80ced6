// Package untracked takes the trackers out of a fleet that is to be simulated or replayed. A tracker's fixes go to
// the latest shift that has it, so such a shift would otherwise take them from the real vehicle's.
package untracked

import (
	"slices"

	"github.com/arcfleet/arcfleet/contracts"
)

// Fleet is a copy of a fleet with no trackers.
func Fleet(fleet []contracts.Vehicle) []contracts.Vehicle {
	fleet = slices.Clone(fleet)
	for i := range fleet {
		fleet[i].Device = ""
	}
	return fleet
}

// Network is a copy of a network whose fleet has no trackers.
func Network(n *contracts.Network) *contracts.Network {
	out := *n
	out.Vehicles = Fleet(n.Vehicles)
	return &out
}

// Command is a copy of a command that gives no vehicle a tracker.
func Command(c contracts.Command) contracts.Command {
	if c.Device = ""; c.Joins != nil {
		c.Joins = &Fleet([]contracts.Vehicle{*c.Joins})[0]
	}
	return c
}
