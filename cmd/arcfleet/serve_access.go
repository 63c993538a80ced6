package main

import (
	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/dispatch/service"
)

func init() { serveFlags = append(serveFlags, addAccessFlags) }

func addAccessFlags(cmd *cobra.Command, config *service.Config) {
	flags, a := cmd.Flags(), &config.Access
	flags.StringVar(&a.KeysFile, "keys", "", "`file` from arcfleet token key; with it, every caller needs a token")
	flags.BoolVar(&a.AllowAnonymous, "allow-anonymous", false, "listen beyond loopback without --keys, making everyone an operator")
	flags.StringSliceVar(&a.Hosts, "allow-host", nil, "`names` besides localhost that requests may use without --keys")
	flags.StringVar(&a.TLSCert, "tls-cert", "", "PEM `file` of the certificate for HTTP and the embedded NATS server")
	flags.StringVar(&a.TLSKey, "tls-key", "", "PEM `file` of its private key")
	flags.StringVar(&a.NATSCA, "nats-ca", "", "PEM `file` of the authorities to trust for --nats")
	flags.StringVar(&a.NATSCreds, "nats-creds", "", "NATS credentials `file` for --nats")
	flags.StringVar(&a.NATSAdvertise, "nats-advertise", "", "`URL` of NATS to tell clients (default: the one that the dispatcher uses)")
	flags.IntVar(&a.RateLimit, "rate-limit", 50_000, "HTTP requests a second for each token, or else address; 0 is no limit")
	addEnvVariables(cmd, "keys", "allow-anonymous", "allow-host", "tls-cert", "tls-key", "nats-ca", "nats-creds", "nats-advertise", "rate-limit")
}
