package bus

import (
	"cmp"
	"encoding/json"
	"errors"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

// Fixes need no consumer and no acknowledgements. The server announces each stored message to every
// dispatcher, in order, with the sequence number of the vehicle's message before it. The shift's owner follows
// it, and reads from the stream whatever it has missed. So a message that is dropped here is not lost: the
// vehicle's next one brings it back.

const (
	// maxQueuedFixBytes bounds the messages that wait for their shifts. Each counts messageOverhead more.
	maxQueuedFixBytes = 32 << 20
	messageOverhead   = 512
)

func (c *Consumer) receiveFixes(msg *nats.Msg) {
	shift, vehicle, ok := storedFixes.Parse(msg.Subject)
	if msg.Header.Get(answeredHeader) != "" || c.otherOwner(shift) != "" {
		return
	}
	if !ok {
		c.engine.Metrics.IgnoredFixes(1)
		return
	}
	m, arrived := &engine.FixMessage{Data: msg.Data}, time.Now()
	m.Seq, _ = strconv.ParseUint(serverHeader(msg, jetstream.SequenceHeader), 10, 64)
	m.Previous, _ = strconv.ParseUint(serverHeader(msg, jetstream.LastSequenceHeader), 10, 64)
	var err error
	if m.Stored, err = time.Parse(time.RFC3339Nano, serverHeader(msg, jetstream.TimeStampHeaer)); err != nil {
		m.Stored = arrived
	}
	size := int64(len(m.Data) + messageOverhead)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed || m.Seq == 0 || c.queuedFixBytes.Load()+size > maxQueuedFixBytes {
		return
	}
	c.queuedFixBytes.Add(size)
	c.queue.add(contracts.Positions.Subject(shift, "*"), func() {
		defer c.queuedFixBytes.Add(-size)
		c.followStored(shift, vehicle, m, arrived)
	})
}

// serverHeader is the last value of a header, as the server adds its own after any that the sender gave.
func serverHeader(msg *nats.Msg, name string) string {
	values := msg.Header.Values(name)
	if len(values) == 0 {
		return ""
	}
	return values[len(values)-1]
}

func (c *Consumer) followStored(shift, vehicle string, m *engine.FixMessage, arrived time.Time) {
	var route *contracts.RouteAhead
	err := cmp.Or(c.work.Err(), contracts.CheckID("shift", shift), contracts.CheckID("vehicle", vehicle))
	if err == nil {
		route, err = c.engine.FollowStored(c.work, shift, vehicle, m, arrived)
	}
	fault, refused := errors.AsType[*contracts.FieldError](err)
	switch {
	case err == nil:
		tell(c, contracts.Routes.Subject(shift, vehicle), route)
	case refused:
		// The fixes are left out, as rejections are kept for much longer.
		c.engine.Metrics.IgnoredFixes(1)
		tell(c, rejectedSubject(contracts.Events.Subject(shift, vehicle)),
			&contracts.Rejection{Subject: contracts.Positions.Subject(shift, vehicle), Field: fault.Field, Reason: err.Error()})
	case engine.Transient(err) || c.work.Err() != nil:
		c.bus.log.Debug("fixes have to wait for the vehicle's next message", "shift", shift, "vehicle", vehicle, "error", err)
	default:
		c.bus.log.Error("fixes failed", "shift", shift, "vehicle", vehicle, "error", err)
	}
}

// tell publishes a message that may be lost, as a later one replaces it.
func tell[T any](c *Consumer, subject string, message *T) {
	if data, err := json.Marshal(message); err == nil {
		_ = c.bus.conn.Publish(subject, data)
	}
}
