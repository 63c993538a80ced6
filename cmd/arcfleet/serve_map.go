package main

import (
	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/dispatch/console"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

func init() {
	serveFlags = append(serveFlags, func(cmd *cobra.Command, config *service.Config) { addMapFlags(cmd, &config.Background) })
}

func addMapFlags(cmd *cobra.Command, background *console.Background) {
	cmd.Flags().StringVar(&background.Tiles, "map-tiles", "", "background map of the web pages: a `URL` with {z}, {x} and {y}, or a PMTiles file (default: none)")
	cmd.Flags().StringVar(&background.Attribution, "map-attribution", "", "`credit` shown on the background map (default: a PMTiles file's own)")
	addEnvVariables(cmd, "map-tiles", "map-attribution")
}
