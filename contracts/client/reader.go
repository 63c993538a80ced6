package client

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// reader follows a subject in order. The library's ordered consumer will not do: its names
// cannot be granted to one vehicle, and it retries under a name that a dead node may hold.
type reader struct {
	link            *Link
	stream, subject string
	// name is that of the current consumer.
	name string
	// next is the stream sequence to go on from, or 0 for whatever comes next.
	next uint64
	// since is the server's time of the latest message delivered, or of the opening if the reader
	// skips what came before. It is zero while the reader still wants the whole stream.
	since time.Time

	warn    func(error)
	rewound func(stream string)
}

// refusalPatience is how long NATS may refuse a new consumer before the feed says so. It leaves a
// dispatcher the time to make its streams again.
const refusalPatience = 30 * time.Second

// open replaces the consumer with one that starts at next.
func (r *reader) open(ctx context.Context) (jetstream.Consumer, error) {
	if r.next > 0 {
		return r.replace(ctx, jetstream.ConsumerConfig{DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: r.next})
	}
	consumer, err := r.replace(ctx, jetstream.ConsumerConfig{DeliverPolicy: jetstream.DeliverNewPolicy})
	if err == nil {
		info := consumer.CachedInfo()
		r.next, r.since = info.Delivered.Stream+1, cmp.Or(info.TimeStamp, info.Created) // NATS 2.9 gives no time stamp
	}
	return consumer, err
}

// reopen is open for a stream that may have been emptied or rolled back, which gives out its
// sequences a second time. A vehicle may not ask for the stream's state, so it asks where the messages
// later than since begin. If that is before next, the stream was rewound. Otherwise it goes by
// sequence, which a server's clock cannot upset.
func (r *reader) reopen(ctx context.Context) (jetstream.Consumer, error) {
	if r.since.IsZero() {
		return r.open(ctx)
	}
	after := r.since.Add(time.Nanosecond)
	consumer, err := r.replace(ctx, jetstream.ConsumerConfig{DeliverPolicy: jetstream.DeliverByStartTimePolicy, OptStartTime: &after})
	if err != nil {
		return nil, err
	}
	start := consumer.CachedInfo().Delivered.Stream + 1
	if start > r.next {
		r.leave(ctx)
		return r.open(ctx)
	}
	if start < r.next {
		r.next = start
		r.rewound(r.stream)
	}
	return consumer, nil
}

// replace makes a new consumer, which starts where the config says.
func (r *reader) replace(ctx context.Context, config jetstream.ConsumerConfig) (jetstream.Consumer, error) {
	if r.name = r.link.mailbox; r.name == "" {
		r.name = rand.Text() // the one before lapses by itself
	} else if err := r.link.js.DeleteConsumer(ctx, r.stream, r.name); err != nil && !errors.Is(err, jetstream.ErrConsumerNotFound) {
		return nil, err
	}
	config.Name, config.FilterSubject, config.AckPolicy = r.name, r.subject, jetstream.AckNonePolicy
	config.InactiveThreshold, config.Replicas, config.MemoryStorage = 5*time.Minute, 1, true
	return r.link.js.CreateConsumer(ctx, r.stream, config)
}

// isRefusal tells an answer such as "no such stream" or "too many consumers" from an outage.
func isRefusal(err error) bool {
	var refusal jetstream.JetStreamError
	return errors.As(err, &refusal) && refusal.APIError() != nil && refusal.APIError().Code < http.StatusInternalServerError
}

// run delivers until the context ends, with a new consumer whenever a message may have been lost.
func (r *reader) run(ctx context.Context, consumer jetstream.Consumer, deliver func(subject string, data []byte)) {
	reconnected := r.link.conn.StatusChanged(nats.CONNECTED)
	defer r.link.conn.RemoveStatusListener(reconnected)
	defer r.leave(context.WithoutCancel(ctx))
	var lost time.Time // when the last consumer ended; zero once the feed has been warned
	for !r.link.conn.IsClosed() {
		if consumer != nil {
			r.read(ctx, consumer, reconnected, deliver)
			lost = time.Now()
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(250 * time.Millisecond):
		}
		consumer = nil
		if !r.link.conn.IsConnected() {
			if !lost.IsZero() {
				lost = time.Now() // time spent offline is no refusal
			}
			continue
		}
		var err error
		if consumer, err = r.reopen(ctx); isRefusal(err) && !lost.IsZero() && time.Since(lost) > r.link.refusalPatience {
			r.warn(fmt.Errorf("cannot follow %s in stream %s; the feed keeps trying: %w", r.subject, r.stream, err))
			lost = time.Time{}
		}
	}
}

// leave frees the consumer, as a stream has a limit on them. A mailbox stays: the vehicle's next
// feed may have taken its name already.
func (r *reader) leave(ctx context.Context) {
	if r.link.mailbox == "" && r.link.conn.IsConnected() {
		_ = r.link.js.DeleteConsumer(ctx, r.stream, r.name) // or else it lapses
	}
}

func (r *reader) read(ctx context.Context, consumer jetstream.Consumer, reconnected <-chan nats.Status, deliver func(string, []byte)) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	messages := make(chan jetstream.Msg)
	consuming, err := consumer.Consume(func(msg jetstream.Msg) {
		select {
		case messages <- msg:
		case <-ctx.Done():
		}
	}, jetstream.PullHeartbeat(5*time.Second), jetstream.ConsumeErrHandler(func(jetstream.ConsumeContext, error) { cancel() }))
	if err != nil {
		return
	}
	defer consuming.Stop()
	for count := uint64(1); ; count++ {
		select {
		case msg := <-messages:
			meta, err := msg.Metadata()
			if err != nil || meta.Consumer != r.name || meta.Sequence.Consumer != count {
				return
			}
			r.next = meta.Sequence.Stream + 1
			if meta.Timestamp.After(r.since) {
				r.since = meta.Timestamp
			}
			deliver(msg.Subject(), msg.Data())
		case <-reconnected:
			return
		case <-ctx.Done():
			return
		}
	}
}
