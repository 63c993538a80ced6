package client

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// One refused login can be a server that is still starting, so callers hear of the second.
	refusalsToReport = 2
	// After this many, the credentials have probably expired, and trying often only fills the server's log.
	refusalsToSlowDown = 10
	slowReconnectWait  = 10 * time.Second
)

// health tells a link's feeds what the NATS library only tells its callbacks.
type health struct {
	// closed is closed once the connection has ended for good, and cause then says why.
	closed  chan struct{}
	closing sync.Once
	cause   error

	mu       sync.Mutex
	refusals int   // logins refused since the last that succeeded
	refusal  error // set from refusalsToReport on
	feeds    map[*Feed]struct{}
}

func newHealth() *health {
	return &health{closed: make(chan struct{}), feeds: map[*Feed]struct{}{}}
}

// pace is a nats.Option that comes after the caller's own, whose waits it keeps.
func (h *health) pace(o *nats.Options) error {
	if o.CustomReconnectDelayCB != nil {
		return nil
	}
	wait, jitter := o.ReconnectWait, o.ReconnectJitter
	if o.Secure || o.TLSConfig != nil {
		jitter = o.ReconnectJitterTLS
	}
	o.CustomReconnectDelayCB = func(int) time.Duration {
		h.mu.Lock()
		defer h.mu.Unlock()
		if h.refusals >= refusalsToSlowDown {
			return max(wait, slowReconnectWait)
		}
		return wait + rand.N(max(jitter, 1))
	}
	return nil
}

// watch adds to the connection's callbacks, and keeps those that the caller gave.
func (h *health) watch(conn *nats.Conn) {
	onError, onReconnect, onClose := conn.ErrorHandler(), conn.ReconnectHandler(), conn.ClosedHandler()
	conn.SetErrorHandler(func(c *nats.Conn, s *nats.Subscription, err error) {
		if repeated := h.failed(s, err); !repeated && onError != nil {
			onError(c, s, err)
		}
	})
	conn.SetReconnectHandler(func(c *nats.Conn) {
		h.mu.Lock()
		h.refusals, h.refusal = 0, nil
		h.mu.Unlock()
		if onReconnect != nil {
			onReconnect(c)
		}
	})
	conn.SetClosedHandler(func(c *nats.Conn) {
		h.close(c.LastError())
		if onClose != nil {
			onClose(c)
		}
	})
	if conn.IsClosed() {
		h.close(conn.LastError())
	}
}

// failed reports whether the error only repeats a refusal that the feeds have been told of.
func (h *health) failed(s *nats.Subscription, err error) (repeated bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case errors.Is(err, nats.ErrSlowConsumer):
		for feed := range h.feeds {
			if feed.listensOn(s) {
				feed.warn(fmt.Errorf("the feed was read too slowly, and has missed messages: %w", err))
			}
		}
	case errors.Is(err, nats.ErrAuthorization), errors.Is(err, nats.ErrAuthExpired),
		errors.Is(err, nats.ErrAuthRevoked), errors.Is(err, nats.ErrAccountAuthExpired):
		if h.refusals++; h.refusals == refusalsToReport {
			h.refusal = fmt.Errorf("NATS refuses the link's credentials, which may have expired; the link keeps trying: %w", err)
			for feed := range h.feeds {
				feed.warn(h.refusal)
			}
		}
		return h.refusals > refusalsToReport
	}
	return false
}

// refused returns an error for as long as NATS refuses the link's logins.
func (h *health) refused() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.refusal
}

func (h *health) close(cause error) {
	h.closing.Do(func() {
		if cause == nil {
			cause = nats.ErrConnectionClosed
		}
		h.cause = fmt.Errorf("%w, as its link has ended: %w", ErrClosed, cause)
		close(h.closed)
	})
}

// add has a feed told of trouble until it calls remove.
func (h *health) add(feed *Feed) (remove func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.feeds[feed] = struct{}{}
	return func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		delete(h.feeds, feed)
	}
}
