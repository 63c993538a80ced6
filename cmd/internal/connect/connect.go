// Package connect reaches a dispatcher and NATS with the user's token and trusted authorities.
package connect

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
)

// Options are the values of --token, --ca and --nats-creds.
type Options struct{ Token, CA, NATSCreds string }

// roots reads the trusted authorities. It returns nil, meaning the system's, without --ca.
func (o *Options) roots() (*x509.CertPool, error) {
	if o.CA == "" {
		return nil, nil
	}
	pem, err := os.ReadFile(o.CA)
	if err != nil {
		return nil, fmt.Errorf("--ca: %w", err)
	}
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("--ca: %s holds no PEM certificate", o.CA)
	}
	return roots, nil
}

// Client returns a client of the dispatcher at a URL.
func (o *Options) Client(server string) (*client.Client, error) {
	roots, err := o.roots()
	if err != nil {
		return nil, err
	}
	return client.New(server, client.WithToken(o.Token), client.WithRootCAs(roots))
}

// Link connects to the given NATS servers, or if there are none to those that the dispatcher names.
func (o *Options) Link(ctx context.Context, c *client.Client, servers string, options ...nats.Option) (*client.Link, error) {
	if o.NATSCreds != "" {
		options = append(options, nats.UserCredentials(o.NATSCreds))
	}
	if servers != "" {
		return c.ConnectTo(servers, options...)
	}
	link, err := c.Connect(ctx, options...)
	if errors.Is(err, client.ErrUnreachable) && !errors.As(err, new(*fs.PathError)) && c.Healthy(ctx) == nil {
		err = fmt.Errorf("%w (the dispatcher named that address: correct it with serve --nats-advertise, or give --nats)", err)
	}
	return link, err
}

// QueueURL prepares NATS addresses for a study's queue, which takes only a URL. It puts the token
// into each address that has no credentials, and sets SSL_CERT_FILE so that Go trusts --ca.
func (o *Options) QueueURL(servers string) (string, error) {
	if servers == "" {
		return "", nil
	}
	if roots, err := o.roots(); err != nil {
		return "", err
	} else if roots != nil {
		if err := os.Setenv("SSL_CERT_FILE", o.CA); err != nil {
			return "", err
		}
	}
	list := strings.Split(servers, ",")
	for i, server := range list {
		if token := strings.TrimSpace(o.Token); token != "" && !strings.Contains(server, "@") {
			scheme, host, found := strings.Cut(strings.TrimSpace(server), "://")
			if !found {
				scheme, host = "nats", scheme
			}
			list[i] = scheme + "://" + url.User(token).String() + "@" + host
		}
	}
	return strings.Join(list, ","), nil
}

// Publisher returns a client, having checked that the dispatcher is ready and that the token
// may publish policies.
func (o *Options) Publisher(ctx context.Context, address string) (*client.Client, error) {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	server, err := o.Client(address)
	if err == nil {
		err = server.Ready(ctx)
	}
	var session contracts.Session
	if err == nil {
		session, err = server.Session(ctx)
	}
	if err == nil && session.Role != contracts.RoleOperator {
		err = fmt.Errorf("the token is a %s's, and publishing needs an operator's", session.Role)
	}
	return server, err
}
