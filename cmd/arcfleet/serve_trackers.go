package main

import (
	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/dispatch/service"
)

func init() { serveFlags = append(serveFlags, addTrackerFlags) }

func addTrackerFlags(cmd *cobra.Command, config *service.Config) {
	flags := cmd.Flags()
	flags.StringVar(&config.Trackers.SpeedUnit, "track-speed-unit", "knots", "`unit` of the speed in an OsmAnd query or form: knots, m/s, km/h or mph")
	flags.StringVar(&config.Trackers.Working, "track-working", "working", "a tracker's `attribute` that is on while the vehicle works, such as in1, or a bit of one, such as input:2")
	flags.DurationVar(&config.Streams.PositionsMaxAge, "positions-max-age", 0, "how long GPS fixes are kept (default: as it is, or an hour for a new stream)")
	addEnvVariables(cmd, "track-speed-unit", "track-working", "positions-max-age")
}
