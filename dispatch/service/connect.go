package service

import (
	"context"
	"crypto/rand"
	"errors"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/arcfleet/arcfleet/dispatch/service/internal/access"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/bus"
)

// How long the embedded server waits for a new client, which may be on a slow mobile link.
const tlsSeconds, loginSeconds = 10, 15

// checkNATS refuses NATS settings that would have no effect, or would give vehicles an unusable address.
func (c Config) checkNATS() error {
	switch a := c.Access; {
	case c.NATSURL != "" && c.MQTTListen != "":
		return errors.New("--mqtt-listen is for the embedded NATS server: with --nats, turn MQTT on in that server's own configuration")
	case c.NATSURL == "" && (a.NATSCreds != "" || a.NATSCA != ""):
		return errors.New("--nats-creds and --nats-ca are for an external NATS server: give --nats too")
	case a.NATSAdvertise == "":
		return nil
	}
	for address := range strings.SplitSeq(bus.WithoutCredentials(c.Access.NATSAdvertise), ",") {
		if u, err := url.Parse(address); err != nil || u.Hostname() == "" || !slices.Contains([]string{"nats", "tls", "ws", "wss"}, u.Scheme) {
			return errors.New("--nats-advertise: " + address + " is not a NATS URL such as tls://depot.example:4222")
		}
	}
	return nil
}

func (s *Server) connect(c Config) (*bus.Bus, error) {
	var options []nats.Option
	if c.NATSURL == "" {
		var err error
		if c.NATSURL, options, err = s.embed(c); err != nil {
			return nil, err
		}
		s.natsURL = c.NATSURL
		if c.Access.TLSCert != "" { // for clients; the dispatcher's own connection never leaves the process
			s.natsURL = strings.Replace(c.NATSURL, "nats://", "tls://", 1)
		}
	} else {
		s.natsURL = bus.WithoutCredentials(c.NATSURL)
		if c.Access.NATSCA != "" {
			options = append(options, nats.RootCAs(c.Access.NATSCA))
		}
		if c.Access.NATSCreds != "" {
			options = append(options, nats.UserCredentials(c.Access.NATSCreds))
		}
	}
	if c.Access.NATSAdvertise != "" {
		s.natsURL = bus.WithoutCredentials(c.Access.NATSAdvertise)
	}
	b, err := bus.Connect(c.NATSURL, s.log, options...)
	if err == nil {
		s.onClose(func(context.Context) { b.Close() })
	}
	return b, err
}

// embed starts a NATS server, and returns how the dispatcher connects to it.
func (s *Server) embed(c Config) (natsURL string, options []nats.Option, err error) {
	address, err := s.resolve(c.Access, "NATS", c.NATSListen)
	if err != nil {
		return "", nil, err
	}
	keys, err := c.Access.keys()
	if err != nil {
		return "", nil, err
	}
	secure, err := c.Access.tls()
	if err != nil {
		return "", nil, err
	}
	mqtt, err := s.mqttOptions(c, secure)
	if err != nil {
		return "", nil, err
	}
	own := rand.Text()
	embedded, err := bus.Supervise(address, filepath.Join(c.DataDir, streamsFolder), s.log, func(o *server.Options) {
		o.TLSConfig, o.TLSTimeout, o.AuthTimeout = secure, tlsSeconds, loginSeconds
		o.MQTT = mqtt
		if keys != nil {
			o.CustomClientAuthentication = access.Gate{Keys: keys, Own: own}
		}
	})
	if err != nil {
		return "", nil, err
	}
	s.onClose(func(context.Context) { embedded.Close() })
	if s.mqttURL, err = mqttURL(embedded.Server(), mqtt); err != nil {
		return "", nil, err
	}
	natsURL = "nats://" + reachable(embedded.Server().Addr())
	s.health.embedded = embedded
	s.every(upkeepPeriod, embedded.Mend)
	return natsURL, []nats.Option{nats.InProcessServer(embedded), nats.Token(own)}, nil
}
