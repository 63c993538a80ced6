// Package bus connects an engine to NATS JetStream. It consumes events, and publishes instructions and
// rejections.
package bus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/refusals"
)

const publishTimeout = 3 * time.Second

// Bus is a NATS connection that keeps reconnecting, however long the outage.
type Bus struct {
	conn *nats.Conn
	js   jetstream.JetStream
	log  *slog.Logger
	// reconnected is signalled when the server may have come back without its streams.
	reconnected chan struct{}

	instructions, copies refusals.Tracker
	unprobed             sync.Once
}

// Connect connects to one or more servers, separated by commas.
func Connect(urls string, log *slog.Logger, options ...nats.Option) (*Bus, error) {
	b := &Bus{log: log, reconnected: make(chan struct{}, 1)}
	var err error
	b.conn, err = nats.Connect(urls, append([]nats.Option{
		nats.Name("arcfleet dispatcher"), nats.MaxReconnects(-1), nats.ReconnectWait(250 * time.Millisecond),
		nats.PingInterval(2 * time.Second), nats.IgnoreAuthErrorAbort(),
		nats.ReconnectBufSize(-1), // fail at once, so that the event is tried again or answered with 503
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				log.Warn("lost NATS", "error", err)
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) {
			log.Info("NATS is back")
			select {
			case b.reconnected <- struct{}{}:
			default:
			}
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Warn("NATS reports an error", "error", err) }),
	}, options...)...)
	if err != nil {
		if quoting, ok := errors.AsType[*url.Error](err); ok {
			err = quoting.Err // the rest repeats the URL, password included
		}
		return nil, fmt.Errorf("cannot reach NATS at %s: %w", WithoutCredentials(urls), err)
	}
	if b.js, err = jetstream.New(b.conn, jetstream.WithPublishAsyncTimeout(publishTimeout)); err != nil {
		b.Close()
		return nil, err
	}
	if version := b.conn.ConnectedServerVersion(); tooOld(version) {
		log.Warn("the NATS server is too old, and can lose streams in a crash: use 2.10.23 or later", "version", version)
	}
	return b, nil
}

// WithoutCredentials removes user names, passwords and tokens from a list of server URLs, so that it can be
// shown.
func WithoutCredentials(urls string) string {
	list := strings.Split(urls, ",")
	for i, address := range list {
		scheme, rest, found := strings.Cut(strings.TrimSpace(address), "://")
		if !found {
			scheme, rest = "nats", scheme
		}
		list[i] = scheme + "://" + rest[strings.LastIndex(rest, "@")+1:]
	}
	return strings.Join(list, ",")
}

// Ready returns an error while there is no connection.
func (b *Bus) Ready() error {
	if !b.conn.IsConnected() {
		return errors.New("NATS is unavailable: the connection is " + strings.ToLower(b.conn.Status().String()))
	}
	return nil
}

// Publish returns once the stream has all the instructions. They carry no message id, because the server
// would then drop a republished instruction as a duplicate, and a vehicle that repeats its event after
// missing the answer would never get one.
func (b *Bus) Publish(ctx context.Context, instructions []contracts.Instruction) error {
	receipts := make([]jetstream.PubAckFuture, len(instructions))
	for i := range instructions {
		in := &instructions[i]
		data, err := json.Marshal(in)
		if err != nil {
			return err
		}
		if receipts[i], err = b.js.PublishAsync(contracts.Instructions.Subject(in.Shift, in.Vehicle), data); tooLarge(err) {
			err = b.announceOversize(ctx, in)
		}
		if err != nil {
			return err
		}
	}
	for i, receipt := range receipts {
		if receipt == nil {
			continue
		}
		err := awaitReceipts(ctx, receipts[i:i+1], &b.instructions)
		if tooLarge(err) {
			err = b.announceOversize(ctx, &instructions[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Close flushes buffered messages, most importantly acknowledgements, and disconnects.
func (b *Bus) Close() {
	if b.conn.IsConnected() {
		_ = b.conn.FlushTimeout(time.Second) // what is lost is delivered again
	}
	b.conn.Close()
}
