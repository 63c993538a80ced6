package service

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"net"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/access"
)

// Access says who may use the dispatcher, and how it proves itself to its servers.
type Access struct {
	// KeysFile holds the keys that sign and verify tokens. Without it, everyone is an operator.
	KeysFile string
	// AllowAnonymous permits listening beyond loopback without KeysFile.
	AllowAnonymous bool
	// Hosts are the names, besides localhost and IP addresses, that requests may use without KeysFile.
	Hosts []string
	// TLSCert and TLSKey are PEM files, for HTTP and the embedded NATS server.
	TLSCert, TLSKey string
	// NATSCA is a PEM file of the authorities to trust for an external NATS, and NATSCreds a
	// credentials file for it. A password or token goes in the URL.
	NATSCA, NATSCreds string
	// NATSAdvertise is the NATS URL given to clients, if they cannot use the dispatcher's own.
	NATSAdvertise string
	// RateLimit is the HTTP requests a second allowed to each token, or else address. 0 is no limit.
	RateLimit int
}

// AddKey appends a new key to a keys file, which it makes if need be. The last key signs.
func AddKey(keysFile string) error { return access.AddKey(keysFile) }

// NewToken makes a token that every dispatcher with these keys accepts until it expires.
func NewToken(keysFile string, who contracts.Session) (string, error) {
	keys, err := access.ReadKeys(keysFile)
	if err != nil {
		return "", err
	}
	return keys.Sign(who)
}

// keys is nil if no token is asked for.
func (a Access) keys() (access.Keys, error) {
	if a.KeysFile == "" {
		return nil, nil
	}
	return access.ReadKeys(a.KeysFile)
}

// tls is nil without a certificate.
func (a Access) tls() (*tls.Config, error) {
	if a.TLSCert == "" && a.TLSKey == "" {
		return nil, nil
	}
	if a.TLSCert == "" || a.TLSKey == "" {
		return nil, errors.New("--tls-cert and --tls-key go together")
	}
	pair, err := tls.LoadX509KeyPair(a.TLSCert, a.TLSKey)
	if cause, ok := errors.AsType[*fs.PathError](err); ok && cause.Path == a.TLSKey {
		return nil, fmt.Errorf("cannot read --tls-key: %w", cause.Err) // the key may have been given in place of its path
	} else if err != nil {
		return nil, fmt.Errorf("cannot load the TLS certificate: %w", err)
	}
	return &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}, nil
}

// resolve returns the exact address to bind. It refuses one beyond loopback unless tokens are required or
// anonymous access is allowed.
func (s *Server) resolve(a Access, protocol, listen string) (string, error) {
	addr, err := net.ResolveTCPAddr("tcp", cmp.Or(listen, anyLoopbackPort))
	switch {
	case err != nil:
		return "", fmt.Errorf("cannot listen for %s on %s: %w", protocol, listen, err)
	case addr.IP.IsLoopback():
	case a.KeysFile == "" && !a.AllowAnonymous:
		return "", fmt.Errorf("will not listen for %s on %s, beyond loopback, without credentials: give --keys (see arcfleet token), or --allow-anonymous", protocol, listen)
	case a.KeysFile == "":
		s.log.Warn("anyone who reaches this address is an operator", "protocol", protocol, "address", listen)
	case a.TLSCert == "":
		s.log.Warn("tokens travel in the clear: give --tls-cert, or end TLS at a proxy", "protocol", protocol, "address", listen)
	}
	return addr.String(), nil
}
