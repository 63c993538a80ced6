package client

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
)

// Link is a connection to a system's NATS. It reconnects for as long as it is open, even
// while its logins are refused, and is safe for concurrent use.
type Link struct {
	conn   *nats.Conn
	js     jetstream.JetStream
	health *health
	// mailbox names the only consumers that a vehicle may use. It is empty for other roles.
	mailbox string
	// listening is set for a viewer, who may only subscribe.
	listening       bool
	refusalPatience time.Duration
}

// Connect links to the NATS server that the dispatcher names.
func (c *Client) Connect(ctx context.Context, options ...nats.Option) (*Link, error) {
	system, err := c.System(ctx)
	if err != nil {
		return nil, err
	}
	return c.ConnectTo(system.NATS, options...)
}

// ConnectTo links to the given NATS servers, with the Client's token and authorities.
func (c *Client) ConnectTo(servers string, options ...nats.Option) (*Link, error) {
	return Connect(servers, append([]nats.Option{c.credentials}, options...)...)
}

// Connect links to NATS at a URL, or at any of several separated by commas.
func Connect(servers string, options ...nats.Option) (*Link, error) {
	// NATS's defaults give up after two minutes, and take longer than that to notice a dead link.
	defaults := []nats.Option{
		nats.Name("arcfleet-client"), nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(500 * time.Millisecond), nats.PingInterval(10 * time.Second),
	}
	hosts, err := hostsOf(servers)
	if err != nil {
		return nil, err
	}
	health := newHealth()
	conn, err := nats.Connect(servers, append(append(defaults, options...), confine, health.pace)...)
	if errors.Is(err, nats.ErrAuthorization) {
		return nil, fmt.Errorf("NATS at %s wants a valid token or other credentials: %w", hosts, err)
	} else if err != nil {
		return nil, fmt.Errorf("%w NATS at %s: %w", ErrUnreachable, hosts, err)
	}
	js, err := jetstream.New(conn)
	if err != nil {
		conn.Close()
		return nil, err
	}
	health.watch(conn)
	l := &Link{conn: conn, js: js, health: health, refusalPatience: refusalPatience, listening: bearer(conn.Opts.Token).Role == contracts.RoleViewer}
	if strings.HasPrefix(conn.Opts.InboxPrefix, contracts.Mailbox("", "")) {
		l.mailbox = conn.Opts.InboxPrefix
	}
	return l, nil
}

// hostsOf names servers without their credentials.
func hostsOf(servers string) (string, error) {
	hosts := strings.Split(servers, ",")
	for i, server := range hosts {
		if server = strings.TrimSpace(server); !strings.Contains(server, "://") {
			server = "nats://" + server
		}
		u, err := url.Parse(server)
		if err != nil || u.Host == "" {
			return "", fmt.Errorf("NATS address %d is not a URL such as nats://127.0.0.1:4222", i+1)
		}
		hosts[i] = u.Host
	}
	return strings.Join(hosts, ", "), nil
}

// speaksFor refuses at once what the server would refuse by never answering.
func (l *Link) speaksFor(shift, vehicle string) error {
	if l.listening || l.mailbox != "" && l.mailbox != contracts.Mailbox("", vehicle) && l.mailbox != contracts.Mailbox(shift, vehicle) {
		return fmt.Errorf("%w: the credentials are not those of vehicle %q in shift %q", nats.ErrPermissionViolation, vehicle, shift)
	}
	return nil
}

// Close ends the link. Close its feeds first.
func (l *Link) Close() {
	l.health.close(nil)
	l.conn.Close()
}

// Send returns once NATS has stored the event. Its answer, or its rejection, comes on a
// Feed. Sending it again is safe.
func (l *Link) Send(ctx context.Context, shift string, event contracts.Event) error {
	if err := cmp.Or(contracts.CheckID("shift", shift), contracts.CheckID("vehicle", event.Vehicle)); err != nil {
		return err
	}
	if err := cmp.Or(l.speaksFor(shift, event.Vehicle), l.health.refused()); err != nil {
		return err
	}
	payload, err := json.Marshal(event)
	if err != nil {
		return err
	}
	// No Nats-Msg-Id: NATS would swallow a corrected event that reuses a refused one's seq.
	if _, err := l.js.Publish(ctx, contracts.Events.Subject(shift, event.Vehicle), payload); err != nil {
		return fmt.Errorf("NATS did not store event %d of vehicle %s: %w", event.Seq, event.Vehicle, err)
	}
	return nil
}
