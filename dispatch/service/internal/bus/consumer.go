package bus

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

const (
	durable = "dispatcher"
	// ackWait is how long the server waits before it redelivers an event, and so how long a crash delays
	// one. A live dispatcher extends the deadline every renewEvery.
	ackWait    = 3 * time.Second
	renewEvery = time.Second
	// pullExpiry is the lifetime of a pull request, and so how long a frozen dispatcher is still sent
	// events.
	pullExpiry = time.Second
	// maxPending bounds the events that all dispatchers together hold in memory.
	maxPending = 250_000
)

// Consumer takes events from the durable consumer that all dispatchers share. It passes the events of the
// shifts that it owns to the engine, and forwards the others to their owners.
type Consumer struct {
	bus    *Bus
	engine *engine.Engine
	limits Limits
	queue  *keyedQueue

	name                  string
	peers                 peers
	heartbeats, forwarded *nats.Subscription

	positionFeeds  []*nats.Subscription
	queuedFixBytes atomic.Int64
	unknown        unknownDevices

	mu sync.Mutex
	// held are the events that are queued or being handled.
	held map[messageID]*delivery
	// queued is each subject's latest event that has not started to be handled.
	queued map[string]*delivery
	// busy and leaving are sent in the next heartbeat.
	busy            []string
	leaving, closed bool

	// work is cancelled to give up on the events that are held.
	work    context.Context
	abandon context.CancelFunc
	stop    chan struct{}
	stopped chan struct{}
}

// messageID identifies a message of the event stream. It includes the time of storing, because sequence
// numbers start again if the stream is recreated.
type messageID struct {
	sequence uint64
	stored   int64
}

// Consume makes the streams if need be, and starts to take events.
func (b *Bus) Consume(ctx context.Context, e *engine.Engine, limits Limits) (*Consumer, error) {
	c := &Consumer{
		bus: b, engine: e, limits: limits, queue: newKeyedQueue(),
		name: rand.Text()[:10], peers: peers{known: map[string]peer{}},
		held: map[messageID]*delivery{}, queued: map[string]*delivery{},
		stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	c.work, c.abandon = context.WithCancel(context.Background())
	feed, err := c.subscribe(ctx, true)
	for giveUp := time.Now().Add(setupTimeout); b.retryableSetup(err) && ctx.Err() == nil && time.Now().Before(giveUp); {
		b.log.Info("waiting for JetStream", "error", err)
		c.pause(250 * time.Millisecond)
		feed, err = c.subscribe(ctx, true)
	}
	if err != nil {
		c.abandon()
		return nil, err
	}
	go c.supervise(feed)
	if err := c.join(); err != nil {
		c.Close(ctx)
		return nil, err
	}
	go c.keepAlive()
	return c, nil
}

func (c *Consumer) subscribe(ctx context.Context, starting bool) (jetstream.ConsumeContext, error) {
	ctx, cancel := context.WithTimeout(ctx, setupAttempt)
	defer cancel()
	if err := c.bus.makeStreams(ctx, c.limits, starting); err != nil {
		return nil, err
	}
	consumer, err := c.bus.js.CreateOrUpdateConsumer(ctx, contracts.EventStream, jetstream.ConsumerConfig{
		Durable: durable, AckPolicy: jetstream.AckExplicitPolicy, AckWait: ackWait, MaxAckPending: maxPending,
		MaxDeliver: -1, // any limit would discard good events in a long outage
	})
	if err != nil {
		return nil, fmt.Errorf("cannot make the consumer of %s: %w", contracts.EventStream, err)
	}
	// receive never waits for a shift, so events do not time out in the client's prefetch buffer.
	return consumer.Consume(c.receive, jetstream.PullExpiry(pullExpiry),
		jetstream.ConsumeErrHandler(func(_ jetstream.ConsumeContext, err error) {
			c.bus.log.Debug("the event feed reports an error", "error", err)
		}))
}

// supervise subscribes again when the subscription ends, and after a reconnection, because the server may
// have lost the consumer.
func (c *Consumer) supervise(feed jetstream.ConsumeContext) {
	defer close(c.stopped)
	ticker := time.NewTicker(renewEvery)
	defer ticker.Stop()
	for ended := feed.Closed(); ; {
		select {
		case <-c.stop:
			if ended != nil {
				c.drain(feed, ended)
			}
			return
		case <-ticker.C:
		case <-ended:
			ended = nil
		case <-c.bus.reconnected:
			if ended != nil {
				c.drain(feed, ended)
			}
			ended = nil
		}
		if ended == nil && c.bus.Ready() == nil {
			var err error
			if feed, err = c.subscribe(c.work, false); err != nil {
				c.bus.log.Warn("cannot take events", "error", err)
			} else {
				ended = feed.Closed()
			}
		}
	}
}

// drain ends a subscription and accepts the events that it has already fetched, which would otherwise wait
// ackWait to be redelivered.
func (c *Consumer) drain(feed jetstream.ConsumeContext, ended <-chan struct{}) {
	if c.bus.Ready() != nil {
		feed.Stop()
		return
	}
	feed.Drain()
	select {
	case <-ended:
	case <-time.After(time.Second):
	}
}

// keepAlive periodically extends the deadlines of held events and sends a heartbeat.
func (c *Consumer) keepAlive() {
	for ticks := time.Tick(heartbeatEvery); ; {
		select {
		case <-ticks:
			c.renew()
			c.sendHeartbeat()
		case <-c.work.Done():
			return
		}
	}
}

// renew extends the acknowledgement deadline of events that have been held for a while, and updates the list
// of busy shifts. A shift is busy only if a single event is taking long. A long queue does not count,
// because busy shifts keep their owner, and an overloaded dispatcher could then never shed any.
func (c *Consumer) renew() {
	var due []*delivery
	now, busy := time.Now(), map[string]bool{}
	c.mu.Lock()
	for _, d := range c.held {
		if !d.began.IsZero() && now.Sub(d.began) >= heartbeatEvery && len(busy) < maxBusy && contracts.CheckID("shift", d.Shift) == nil {
			busy[d.Shift] = true
		}
		if now.Sub(d.renewed) >= renewEvery {
			d.renewed, due = now, append(due, d)
		}
	}
	c.busy = slices.Collect(maps.Keys(busy))
	c.mu.Unlock()
	for _, d := range due {
		c.sendAck(d, inProgress)
	}
}

func (c *Consumer) receive(msg jetstream.Msg) {
	meta, err := msg.Metadata()
	if err != nil {
		c.bus.log.Warn("the event feed gave a message that is not from the stream", "error", err)
		return
	}
	d := newDelivery(messageID{meta.Sequence.Stream, meta.Timestamp.UnixNano()}, msg.Subject(), msg.Reply(), msg.Data())
	if !c.forward(d) {
		c.enqueue(d)
	}
}

// enqueue adds an event to its shift's queue, unless it is a duplicate or the consumer is closed.
func (c *Consumer) enqueue(d *delivery) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch previous := c.queued[d.subject]; {
	case c.closed:
		c.sendAck(d, nak)
	case c.held[d.id] != nil:
	case previous != nil && d.received.Sub(previous.received) >= heartbeatEvery && bytes.Equal(previous.data, d.data):
		// An identical event is already queued, and its answer serves for both. Without this, retries for a
		// stuck shift would use up maxPending.
		c.sendAck(d, ack)
	default:
		c.held[d.id], c.queued[d.subject] = d, d
		c.queue.add(d.Shift, func() { c.handle(d) })
	}
}

// begin records that handling of an event has started.
func (c *Consumer) begin(d *delivery) {
	c.mu.Lock()
	defer c.mu.Unlock()
	d.began = time.Now()
	if c.queued[d.subject] == d {
		delete(c.queued, d.subject)
	}
}

// release acknowledges an event if it is done, and otherwise asks the server to redeliver it.
func (c *Consumer) release(d *delivery, done bool) {
	c.mu.Lock()
	delete(c.held, d.id)
	c.mu.Unlock()
	if done {
		c.sendAck(d, ack)
	} else {
		c.sendAck(d, nak)
	}
}

// Close gives up this dispatcher's shifts, and finishes the events that it holds until ctx
// ends. The rest go back to the stream.
func (c *Consumer) Close(ctx context.Context) {
	defer c.abandon()
	defer context.AfterFunc(ctx, c.abandon)()
	c.mu.Lock()
	c.leaving = true
	c.mu.Unlock()
	c.sendHeartbeat()
	close(c.stop)
	<-c.stopped
	c.mu.Lock()
	c.closed = true
	c.mu.Unlock()
	c.queue.close()
	// These fail only if the connection is gone, and the subscriptions with it.
	_, _ = c.heartbeats.Unsubscribe(), c.forwarded.Drain()
	for _, feed := range c.positionFeeds {
		_ = feed.Drain()
	}
}
