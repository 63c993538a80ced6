package queue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Receiver takes a run's result, or why it failed. Its own error ends the collection.
type Receiver func(id string, result []byte, failure error) error

type collector struct {
	*Queue
	list       []Order
	objects    map[string][]byte
	pending    map[string]Order
	receive    Receiver
	receiveErr error
	submitted  bool
}

// Collect queues the orders that are neither queued nor finished, and returns when each
// has been received. An outcome stays on the server until then.
func (q *Queue) Collect(ctx context.Context, orders []Order, networks map[string][]byte, receive Receiver) error {
	c := &collector{Queue: q, list: orders, objects: networks, pending: map[string]Order{}, receive: receive}
	for _, o := range orders {
		c.pending[o.ID] = o
	}
	for {
		reconnects := q.conn.Stats().Reconnects
		err := c.round(ctx)
		switch {
		case c.receiveErr != nil || len(c.pending) == 0:
			return c.receiveErr
		case ctx.Err() != nil:
			return ctx.Err()
		case q.conn.IsClosed():
			return errors.Join(errors.New("NATS closed the connection"), q.conn.LastError())
		case !c.submitted && q.conn.IsConnected() && q.conn.Stats().Reconnects == reconnects:
			return fmt.Errorf("cannot queue the runs: %w", err) // the connection was up, so a retry would not help
		}
		wait(ctx)
	}
}

var errReconnected = errors.New("NATS may have come back without its streams")

// round submits all that is pending, and then receives until something goes wrong.
func (c *collector) round(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	reconnected := c.conn.StatusChanged(nats.CONNECTED, nats.CLOSED)
	defer c.conn.RemoveStatusListener(reconnected)
	if _, err := c.prepare(ctx); err != nil {
		return err
	}
	for name, data := range c.objects {
		_, err := c.networks.GetInfo(ctx, name)
		if errors.Is(err, jetstream.ErrObjectNotFound) {
			_, err = c.networks.PutBytes(ctx, name, data)
		}
		if err != nil {
			return err
		}
	}
	for _, o := range c.list {
		if err := c.advance(ctx, o.ID); err != nil {
			return err
		}
	}
	c.submitted = true
	// A watch first delivers the existing keys, so a result stored since the loop above is not missed.
	watch, err := c.results.WatchAll(ctx, jetstream.MetaOnly())
	if err != nil {
		return err
	}
	defer func() { _ = watch.Stop() }()
	for len(c.pending) > 0 {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-reconnected:
			return errReconnected
		case entry, open := <-watch.Updates():
			if !open {
				return errReconnected
			}
			if entry == nil {
				continue
			}
			// A deletion counts too: another study has taken a result that this one wants.
			if err := c.advance(ctx, entry.Key()); err != nil {
				return err
			}
		}
	}
	return nil
}

// advance passes a pending run's outcome to the receiver if there is one. Otherwise it makes sure that
// the run is queued.
func (c *collector) advance(ctx context.Context, id string) error {
	order, wanted := c.pending[id]
	if !wanted {
		return nil
	}
	entry, err := c.results.Get(ctx, id)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return c.submit(ctx, order)
	} else if err != nil {
		return err
	}
	var o outcome
	failure := json.Unmarshal(entry.Value(), &o)
	if o.Error != "" {
		failure = errors.New(o.Error)
	}
	if c.receiveErr = c.receive(id, o.Result, failure); c.receiveErr != nil {
		return c.receiveErr
	}
	delete(c.pending, id)
	// The receiver has stored the outcome. Deleting it here also lets a later study retry a failed
	// run.
	return c.results.Delete(ctx, id)
}

func (c *collector) submit(ctx context.Context, o Order) error {
	o.Format = format
	data, err := json.Marshal(o)
	if err != nil {
		return err
	}
	_, err = c.js.Publish(ctx, subjectPrefix+o.ID, data, jetstream.WithExpectLastSequencePerSubject(0))
	if refused, ok := errors.AsType[*jetstream.APIError](err); ok && refused.ErrorCode == jetstream.JSErrCodeStreamWrongLastSequence {
		return nil // queued already
	}
	return err
}
