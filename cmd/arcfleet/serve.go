package main

import (
	"fmt"
	"log/slog"
	"time"

	"github.com/redis/go-redis/v9/logging"
	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/simulator/replay"
)

func init() { subcommands = append(subcommands, serveCommand) }

// serveFlags is filled by the files that hold each group of flags.
var serveFlags []func(*cobra.Command, *service.Config)

func serveCommand() *cobra.Command {
	var config service.Config
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the dispatcher",
		Long: `Run the dispatcher: take vehicles' events over NATS and HTTP, and answer with instructions.

Without --nats it embeds a NATS server, and without --redis it keeps its state in a file.
Both live in the data folder and survive a restart. With both URLs, any number of
dispatchers can share the work.`,
		Example: "  arcfleet serve\n  arcfleet serve --nats nats://127.0.0.1:4222 --redis redis://127.0.0.1:6379",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !cmd.Flags().Changed("silent-after") && config.ReleaseAfter > 0 {
				config.SilentAfter = min(config.SilentAfter, config.ReleaseAfter)
			}
			logging.Disable() // the Redis client would print what its errors already say
			config.Logger = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
			config.Version = buildVersion()
			config.Export = replay.Export
			server, err := service.Start(cmd.Context(), config)
			if err != nil {
				return err
			}
			limitGarbage(server.MemoryBudget())
			fmt.Fprintf(cmd.OutOrStdout(), "HTTP  %s\nNATS  %s\n", server.URL(), server.NATSURL())
			if server.MQTTURL() != "" {
				fmt.Fprintf(cmd.OutOrStdout(), "MQTT  %s\n", server.MQTTURL())
			}
			<-cmd.Context().Done()
			config.Logger.Info("stopping")
			return server.Close()
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&config.Listen, "listen", "127.0.0.1:8080", "`address` of the HTTP API; port 0 picks a free one")
	flags.StringVar(&config.NATSURL, "nats", "", "`URL` of a NATS server with JetStream; embedded if absent")
	flags.StringVar(&config.RedisURL, "redis", "", "`URL` of Redis: redis://HOST, redis+sentinel://HOSTS/MASTER or redis+cluster://HOSTS, with rediss for TLS; a file in the data folder if absent")
	flags.StringVar(&config.RedisCA, "redis-ca", "", "PEM `file` of the authorities to trust for Redis")
	flags.StringVar(&config.DataDir, "data", "arcfleet-data", "`folder` for the embedded NATS server and the state file")
	flags.StringVar(&config.NATSListen, "nats-listen", "127.0.0.1:4222", "`address` of the embedded NATS server")
	flags.StringVar(&config.MQTTListen, "mqtt-listen", "", "`address` at which the embedded NATS server takes MQTT, such as 127.0.0.1:1883 (default: none)")
	flags.DurationVar(&config.SilentAfter, "silent-after", 15*time.Minute, "flag a vehicle that is driving, or yet to sign on, and unheard for this long; 0 is never")
	flags.DurationVar(&config.ReleaseAfter, "release-after", 0, "release the work of a vehicle unheard for this long (default: never)")
	flags.DurationVar(&config.Retention, "retention", 30*24*time.Hour, "delete a shift this long after its last entry, or after at least a week if it is unfinished; 0 is never")
	addEnvVariables(cmd, "retention", "listen", "nats", "redis", "redis-ca", "data", "nats-listen", "mqtt-listen", "silent-after", "release-after")
	for _, add := range serveFlags {
		add(cmd, &config)
	}
	return cmd
}
