package service

import (
	"cmp"
	"crypto/tls"
	"net"

	"github.com/nats-io/nats-server/v2/server"
)

// mqttAckPending is how many QoS 1 messages a client may have unacknowledged. Each of a session's
// subscriptions takes this many of its 65,535 packet ids. At the server's default of 1,024, a persistent
// session is full after 31 shifts. deploy/nats/compose.conf has the same number.
const mqttAckPending = 16

// mqttOptions are empty if MQTT is off. MQTT clients pass the same access.Gate as NATS clients, and give
// their token as the password.
func (s *Server) mqttOptions(c Config, secure *tls.Config) (server.MQTTOpts, error) {
	if c.MQTTListen == "" {
		return server.MQTTOpts{}, nil
	}
	address, err := s.resolve(c.Access, "MQTT", c.MQTTListen)
	if err != nil {
		return server.MQTTOpts{}, err
	}
	addr, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return server.MQTTOpts{}, err
	}
	options := server.MQTTOpts{Port: cmp.Or(addr.Port, server.RANDOM_PORT), TLSConfig: secure, TLSTimeout: tlsSeconds, AuthTimeout: loginSeconds}
	options.MaxAckPending = mqttAckPending
	if addr.IP != nil {
		options.Host = addr.IP.String()
	}
	return options, nil
}

// mqttURL asks the server for its port, which it may have picked itself.
func mqttURL(embedded *server.Server, options server.MQTTOpts) (string, error) {
	if options.Port == 0 {
		return "", nil
	}
	state, err := embedded.Varz(nil)
	if err != nil {
		return "", err
	}
	scheme := "mqtt://"
	if options.TLSConfig != nil {
		scheme = "mqtts://"
	}
	return scheme + reachable(&net.TCPAddr{IP: net.ParseIP(state.MQTT.Host), Port: state.MQTT.Port}), nil
}
