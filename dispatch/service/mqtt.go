package service

import (
	"cmp"
	"crypto/tls"
	"net"

	"github.com/nats-io/nats-server/v2/server"
)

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
