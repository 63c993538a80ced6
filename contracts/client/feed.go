package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
)

// ErrClosed is what Next returns once its feed is closed. If the feed's link has ended,
// Next returns an error that wraps it and says why.
var ErrClosed = errors.New("the feed is closed")

// Following says what a Feed carries.
type Following struct {
	Shift string
	// Vehicle is empty for the whole shift.
	Vehicle string
	// FromNow skips what was published before. Otherwise the feed starts with all that NATS holds.
	FromNow bool
	// After is the seq of the last instruction that Vehicle had before it went offline.
	After uint64
	// KeepStale passes on repeated and overtaken instructions too, for a listener that counts batches.
	KeepStale bool
}

// Message is either an instruction or a rejection.
type Message struct {
	Instruction *contracts.Instruction
	Rejection   *contracts.Rejection
}

type delivery struct {
	Message
	err error
	// rewound marks the point at which NATS was found to have lost instructions.
	rewound bool
}

// Feed is the instructions and rejections of a vehicle or a shift. After a lost
// connection it carries on from where it was. If NATS has lost messages meanwhile, it
// carries on with those stored since, and may repeat an instruction. One goroutine may
// call Next at a time.
type Feed struct {
	following     Following
	latest        map[string]uint64 // seq by vehicle
	inbox         chan delivery
	warnings      chan error
	health        *health
	subscriptions []*nats.Subscription // a viewer's
	stops         []func()
	closed        chan struct{}
	closing       sync.Once
}

// Follow opens a feed. The context bounds only the opening. A vehicle's credentials serve
// one feed at a time. A viewer's need FromNow, and miss what is published while offline.
func (l *Link) Follow(ctx context.Context, f Following) (*Feed, error) {
	if err := contracts.CheckID("shift", f.Shift); err != nil {
		return nil, err
	}
	vehicle := "*"
	if f.Vehicle != "" {
		if err := contracts.CheckID("vehicle", f.Vehicle); err != nil {
			return nil, err
		}
		vehicle = f.Vehicle
	}
	if err := l.health.refused(); err != nil {
		return nil, err
	}
	feed := &Feed{
		following: f, latest: map[string]uint64{f.Vehicle: f.After},
		inbox: make(chan delivery, 256), warnings: make(chan error, 1), health: l.health, closed: make(chan struct{}),
	}
	err := feed.consume(ctx, l, contracts.InstructionStream, contracts.Instructions.Subject(f.Shift, vehicle), feed.instruction)
	if err == nil {
		err = feed.consume(ctx, l, contracts.RejectedStream, contracts.Rejected.Subject(f.Shift, vehicle), feed.rejection)
	}
	if err != nil {
		feed.Close()
		return nil, err
	}
	feed.stops = append(feed.stops, l.health.add(feed))
	return feed, nil
}

// warn has Next return an error, unless an earlier one is still waiting.
func (f *Feed) warn(err error) {
	select {
	case f.warnings <- err:
	default:
	}
}

func (f *Feed) listensOn(s *nats.Subscription) bool { return slices.Contains(f.subscriptions, s) }

// rewound lets instructions start again from any seq. A dispatcher that lost its data together with
// NATS counts from 1 when the shift is opened again, and all it says would be dropped as stale.
func (f *Feed) rewound(stream string) {
	if stream == contracts.InstructionStream {
		f.enqueue(delivery{rewound: true})
	}
}

// instruction and rejection drop what is not meant for its subject. NATS answers a request on
// any subject that the asker names, so a vehicle can have such answers stored under another's.
func (f *Feed) instruction(subject string, data []byte) {
	in := &contracts.Instruction{}
	if err := json.Unmarshal(data, in); err != nil || subject == contracts.Instructions.Subject(in.Shift, in.Vehicle) {
		f.put(subject, Message{Instruction: in}, err)
	}
}

func (f *Feed) rejection(subject string, data []byte) {
	r := &contracts.Rejection{}
	err := json.Unmarshal(data, r)
	if shift, vehicle, _ := contracts.Events.Parse(r.Subject); err != nil || subject == contracts.Rejected.Subject(shift, vehicle) {
		f.put(subject, Message{Rejection: r}, err)
	}
}

func (f *Feed) put(subject string, m Message, err error) {
	d := delivery{Message: m}
	if err != nil {
		d = delivery{err: fmt.Errorf("unreadable message on %s: %w", subject, err)}
	}
	f.enqueue(d)
}

func (f *Feed) enqueue(d delivery) {
	select {
	case f.inbox <- d:
	case <-f.closed:
	}
}

func (f *Feed) consume(ctx context.Context, l *Link, stream, subject string, deliver func(subject string, data []byte)) (err error) {
	if l.listening {
		err = f.listen(l, stream, subject, deliver)
	} else {
		err = f.collect(ctx, &reader{link: l, stream: stream, subject: subject, warn: f.warn, rewound: f.rewound}, deliver)
	}
	if err != nil {
		return fmt.Errorf("cannot follow %s: %w", subject, err)
	}
	return nil
}

func (f *Feed) listen(l *Link, stream, subject string, deliver func(string, []byte)) error {
	if !f.following.FromNow {
		return errors.New("a viewer's token cannot read the streams: set FromNow")
	}
	reconnects := l.conn.Stats().Reconnects
	subscription, err := l.conn.Subscribe(subject, func(msg *nats.Msg) {
		// A viewer cannot ask whether the store was lost while it was offline, so it assumes so.
		if now := l.conn.Stats().Reconnects; now != reconnects {
			reconnects = now
			f.rewound(stream)
		}
		deliver(msg.Subject, msg.Data)
	})
	if err != nil {
		return err
	}
	f.subscriptions = append(f.subscriptions, subscription)
	f.stops = append(f.stops, func() { _ = subscription.Unsubscribe() }) // the link may have closed
	return l.conn.Flush()
}

func (f *Feed) collect(ctx context.Context, r *reader, deliver func(string, []byte)) error {
	if err := r.link.speaksFor(f.following.Shift, f.following.Vehicle); err != nil {
		return err
	}
	if !f.following.FromNow {
		r.next = 1
	}
	consumer, err := r.open(ctx)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return fmt.Errorf("cannot open stream %s (does a dispatcher use this NATS server?): %w", r.stream, err)
	} else if err != nil {
		return err
	}
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	f.stops = append(f.stops, stop)
	go r.run(running, consumer, deliver)
	return nil
}

// Next waits for a message. One that has already arrived is returned even if the context
// has ended, so an ended context polls. An error also says, once, that NATS refuses the
// link's logins or the feed's consumer. The feed stays usable after any error but ErrClosed.
func (f *Feed) Next(ctx context.Context) (Message, error) {
	for {
		var d delivery
		select {
		case d = <-f.inbox:
		default:
			select {
			case d = <-f.inbox:
			case <-f.closed:
				return Message{}, ErrClosed
			case <-f.health.closed:
				return Message{}, f.whyClosed()
			case err := <-f.warnings:
				return Message{}, err
			case <-ctx.Done():
				return Message{}, ctx.Err()
			}
		}
		if d.rewound {
			clear(f.latest)
			continue
		}
		if in := d.Instruction; in != nil && !f.following.KeepStale {
			if in.Seq <= f.latest[in.Vehicle] {
				continue
			}
			f.latest[in.Vehicle] = in.Seq
		}
		return d.Message, d.err
	}
}

// whyClosed gives a feed that was closed before its link the plain ErrClosed, which callers may compare with.
func (f *Feed) whyClosed() error {
	select {
	case <-f.closed:
		return ErrClosed
	default:
		return f.health.cause
	}
}

// Close ends the feed.
func (f *Feed) Close() {
	f.closing.Do(func() {
		close(f.closed)
		for _, stop := range f.stops {
			stop()
		}
	})
}
