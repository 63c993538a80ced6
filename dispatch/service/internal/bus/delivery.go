package bus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/decode"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

// An event that skips a seq waits gapWait for the missing one. While earlier events of the stream are
// unacknowledged it waits up to gapLimit, because the missing one may have gone to a dispatcher that
// crashed, and will then be redelivered after ackWait.
const (
	gapWait  = time.Second
	gapLimit = ackWait + 2*time.Second
	gapPoll  = 10 * time.Millisecond
)

// delivery is a message of the event stream that this dispatcher has received.
type delivery struct {
	engine.Report
	id             messageID
	subject, reply string
	data           []byte
	received       time.Time
	// These are guarded by the consumer's mutex. began is zero while the event is still queued.
	began, renewed time.Time
}

func newDelivery(at messageID, subject, reply string, data []byte) *delivery {
	now := time.Now()
	d := &delivery{id: at, subject: subject, reply: reply, data: data, received: now, renewed: now}
	d.Shift, _, _ = contracts.Events.Parse(subject)
	d.Arrived = time.Unix(0, at.stored)
	return d
}

func (d *delivery) read() (err error) {
	d.Event, d.PassedOver, err = decode.Tolerant(d.data)
	shift, vehicle, ok := contracts.Events.Parse(d.subject)
	switch {
	case !ok:
		return contracts.Invalid("subject", "must be "+contracts.Events.Subject("<shift>", "<vehicle>"))
	case err != nil:
		return err
	case d.Event.Vehicle != vehicle:
		return contracts.Invalid("vehicle", fmt.Sprintf("%q is not the subject's vehicle, %.80q", d.Event.Vehicle, vehicle))
	}
	return contracts.CheckID("shift", shift)
}

// handle processes one event. It runs in the shift's queue, so a shift's events are handled in order.
func (c *Consumer) handle(d *delivery) {
	c.begin(d)
	err := d.read()
	if err == nil {
		err = c.submit(d, true)
	}
	if !errors.Is(err, engine.ErrGap) {
		c.finish(d, err)
		return
	}
	// Wait for the missing event in a queue for this vehicle alone, so that the shift's other vehicles are
	// not delayed.
	c.queue.add(d.subject, func() {
		for began := time.Now(); errors.Is(err, engine.ErrGap); {
			waited := time.Since(began)
			keepWaiting := waited < gapWait || waited < gapLimit && !c.oldest(d)
			if err = c.submit(d, keepWaiting); errors.Is(err, engine.ErrGap) {
				c.pause(max(gapPoll, waited/10))
			}
		}
		c.finish(d, err)
	})
}

// oldest reports whether every event before this one has been acknowledged.
func (c *Consumer) oldest(d *delivery) bool {
	ctx, cancel := context.WithTimeout(c.work, time.Second)
	defer cancel()
	backlog, err := c.bus.Backlog(ctx)
	return err == nil && backlog.Done+1 >= d.id.sequence
}

func (c *Consumer) submit(d *delivery, inOrder bool) error {
	d.InOrder = inOrder
	return c.retry(d, engine.Transient, func(ctx context.Context) error {
		_, err := c.engine.Event(ctx, d.Report)
		return err
	})
}

// retry calls try, with backoff, until it succeeds, fails with an error that is not transient, or the
// consumer gives up. It blocks the event's queue meanwhile, so that events stay in order.
func (c *Consumer) retry(d *delivery, transient func(error) bool, try func(context.Context) error) error {
	const first, longest = 20 * time.Millisecond, 500 * time.Millisecond
	for wait := first; c.work.Err() == nil; wait = min(2*wait, longest) {
		err := try(c.work)
		if err == nil || !transient(err) {
			return err
		}
		if wait == first {
			c.bus.log.Warn("an event has to wait", "subject", d.subject, "error", err)
		}
		c.pause(wait)
	}
	return c.work.Err()
}

func (c *Consumer) pause(d time.Duration) {
	select {
	case <-time.After(d):
	case <-c.work.Done():
	}
}

func (c *Consumer) finish(d *delivery, err error) {
	if err == nil || c.work.Err() != nil {
		c.release(d, err == nil)
		return
	}
	// Rejections have their own queue, so that valid events do not wait for the rejected stream.
	c.queue.add(contracts.Rejected.Subject(d.Shift, "*"), func() { c.release(d, c.reject(d, err) == nil) })
}

// reject returns nil once the rejected stream has the event.
func (c *Consumer) reject(d *delivery, reason error) error {
	r := contracts.Rejection{Subject: d.subject, Seq: d.Event.Seq, Reason: reason.Error()}
	if fault, ok := errors.AsType[*contracts.FieldError](reason); ok {
		r.Field = fault.Field
	} else {
		c.bus.log.Error("an event failed", "subject", r.Subject, "error", reason)
	}
	data, err := encodeRejection(r, d.data, int(c.bus.conn.MaxPayload()))
	if err != nil {
		return err
	}
	// The id keeps an event that is delivered twice from being rejected twice.
	id := jetstream.WithMsgID(fmt.Sprintf("%d-%d", d.id.sequence, d.id.stored))
	return c.retry(d, func(error) bool { return true }, func(ctx context.Context) error {
		ctx, cancel := context.WithTimeout(ctx, publishTimeout)
		defer cancel()
		receipt, err := c.bus.js.Publish(ctx, rejectedSubject(r.Subject), data, id)
		if err == nil && !receipt.Duplicate {
			c.engine.CountRejection(ctx, d.Shift)
		}
		return err
	})
}

// encodeRejection cuts the payload only if the server would refuse the whole.
func encodeRejection(r contracts.Rejection, payload []byte, limit int) ([]byte, error) {
	const headerRoom = 256
	for reason := r.Reason; ; payload = payload[:len(payload)/2] {
		if r.Event, r.EventBase64 = string(payload), nil; !utf8.Valid(payload) {
			r.Event, r.EventBase64 = "", payload
		}
		data, err := json.Marshal(r)
		if err != nil || len(data)+headerRoom <= limit || len(payload) == 0 {
			return data, err
		}
		r.Reason = reason + " (the event is cut short here, and whole in " + contracts.EventStream + ")"
	}
}

// rejectedSubject returns the subject for an event's rejection. It has the event's shift and vehicle ids, or
// "_" for both if they are not usable in a subject.
func rejectedSubject(subject string) string {
	shift, vehicle, ok := contracts.Events.Parse(subject)
	if !ok || len(subject) > 512 || strings.ContainsAny(subject, "*>") {
		shift, vehicle = "_", "_"
	}
	return contracts.Rejected.Subject(shift, vehicle)
}
