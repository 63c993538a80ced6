package main

import (
	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/dispatch/service"
)

func init() { serveFlags = append(serveFlags, addStreamFlags) }

func addStreamFlags(cmd *cobra.Command, config *service.Config) {
	flags, streams := cmd.Flags(), &config.Streams
	flags.IntVar(&streams.Replicas, "stream-replicas", 0, "nodes of a NATS cluster that keep each stream (default: as it is, or 1 for a new stream)")
	flags.DurationVar(&streams.MaxAge, "stream-max-age", 0, "how long the streams keep a message (default: as it is, or a week for a new stream)")
	flags.Int64Var(&streams.MaxBytes, "stream-max-bytes", 0, "`bytes` at which each stream drops its oldest messages (default: as it is, or no limit for a new stream)")
	addEnvVariables(cmd, "stream-replicas", "stream-max-age", "stream-max-bytes")
}
