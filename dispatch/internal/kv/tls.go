package kv

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

// tlsConfig returns nil without TLS. It takes its own options out of the query.
func tlsConfig(secure bool, caFile string, query url.Values) (*tls.Config, error) {
	if !secure {
		if caFile != "" {
			return nil, errors.New("redis-ca needs a Redis URL that starts with rediss")
		}
		if query.Has("skip_verify") || query.Has("tls_server_name") {
			return nil, badURL("skip_verify and tls_server_name need a URL that starts with rediss")
		}
		return nil, nil
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12, ServerName: query.Get("tls_server_name")}
	if text := query.Get("skip_verify"); text != "" {
		var err error
		if config.InsecureSkipVerify, err = strconv.ParseBool(text); err != nil {
			return nil, badURL("skip_verify is true or false")
		}
	}
	query.Del("tls_server_name")
	query.Del("skip_verify")
	if caFile != "" {
		pem, err := os.ReadFile(caFile)
		if err != nil {
			return nil, fmt.Errorf("redis-ca: %w", err)
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("redis-ca: %s holds no PEM certificate", caFile)
		}
	}
	return config, nil
}

type dialer = func(ctx context.Context, network, address string) (net.Conn, error)

// nodeDialer dials the nodes of a cluster or of a Sentinel group. These name each other by IP address, and
// certificates mostly name hosts. So a node at an address may instead prove to be one of the URL's hosts, or
// tls_server_name. It returns nil, which means the library's dialer, if no certificate is checked.
func nodeDialer(config *tls.Config, seeds []string) dialer {
	if config == nil || config.InsecureSkipVerify {
		return nil
	}
	var hosts []string
	for _, seed := range seeds {
		if host := hostOf(seed); net.ParseIP(host) == nil && !slices.Contains(hosts, host) {
			hosts = append(hosts, host)
		}
	}
	return func(ctx context.Context, network, address string) (net.Conn, error) {
		names := []string{hostOf(address)}
		if net.ParseIP(names[0]) != nil {
			names = append(names, hosts...)
		}
		if config.ServerName != "" {
			names = append(names, config.ServerName)
		}
		own := config.Clone()
		own.InsecureSkipVerify = true // Go's own check takes one name; VerifyConnection does the same for several
		own.VerifyConnection = func(state tls.ConnectionState) error { return verify(state.PeerCertificates, config.RootCAs, names) }
		return (&tls.Dialer{NetDialer: &net.Dialer{Timeout: 5 * time.Second}, Config: own}).DialContext(ctx, network, address)
	}
}

// verify checks a server's chain, which Go's TLS never leaves empty, and that it is for one of the names.
func verify(chain []*x509.Certificate, roots *x509.CertPool, names []string) error {
	options := x509.VerifyOptions{Roots: roots, Intermediates: x509.NewCertPool()}
	for _, certificate := range chain[1:] {
		options.Intermediates.AddCert(certificate)
	}
	at := slices.IndexFunc(names, func(name string) bool { return chain[0].VerifyHostname(name) == nil })
	if at < 0 {
		return fmt.Errorf("the certificate of Redis is for %q, and not for %s: give its name as ?tls_server_name= in the URL",
			chain[0].DNSNames, strings.Join(names, " or "))
	}
	options.DNSName = names[at]
	_, err := chain[0].Verify(options)
	return err
}

func hostOf(address string) string {
	host, _, _ := net.SplitHostPort(address) // an address that does not split fails when it is dialled
	return host
}
