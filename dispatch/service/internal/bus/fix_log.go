package bus

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

const (
	// fixRetention is short, as fixes are personal data. It need only outlast an outage of all dispatchers.
	fixRetention = time.Hour
	// storedFixes is where the server sends each message of the position stream once it has stored it.
	storedFixes contracts.Channel = "arcfleet.v1.dispatchers.positions"
	// answeredHeader marks a message that came over HTTP, and is answered there.
	answeredHeader = "Arcfleet-Answered"
)

// FixLog is the position stream, as an engine.FixLog.
type FixLog struct {
	bus    *Bus
	stream atomic.Pointer[jetstream.Stream]
}

// FixLog returns the position stream, which Consume makes.
func (b *Bus) FixLog() *FixLog { return &FixLog{bus: b} }

// makePositionStream is makeStreams for the position stream, which has its own age limit.
func (b *Bus) makePositionStream(ctx context.Context, l Limits, starting bool) error {
	l.MaxAge = l.PositionsMaxAge
	announce := &jetstream.RePublish{Source: string(contracts.Positions) + ".>", Destination: string(storedFixes) + ".>"}
	stream, err := b.js.Stream(ctx, contracts.PositionStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		config := jetstream.StreamConfig{
			Name: contracts.PositionStream, Subjects: []string{announce.Source}, Storage: jetstream.FileStorage, MaxAge: fixRetention, RePublish: announce,
		}
		l.apply(&config)
		_, err = b.create(ctx, config)
	} else if err == nil && starting {
		config := stream.CachedInfo().Config
		silent := config.RePublish == nil || *config.RePublish != *announce
		if config.RePublish = announce; l.apply(&config) || silent {
			_, err = b.js.UpdateStream(ctx, config)
		}
	}
	if err != nil {
		return fmt.Errorf("cannot set up the stream %s: %w", contracts.PositionStream, err)
	}
	return nil
}

func (l *FixLog) handle(ctx context.Context) (jetstream.Stream, error) {
	if known := l.stream.Load(); known != nil {
		return *known, nil
	}
	stream, err := l.bus.js.Stream(ctx, contracts.PositionStream)
	if err == nil {
		l.stream.Store(&stream)
	}
	return stream, err
}

// Append stores a message that is answered by the caller.
func (l *FixLog) Append(ctx context.Context, shift, vehicle string, data []byte, expected uint64) (*engine.FixMessage, error) {
	ctx, cancel := context.WithTimeout(ctx, publishTimeout)
	defer cancel()
	publish := func(options ...jetstream.PublishOpt) (*jetstream.PubAck, error) {
		return l.bus.js.PublishMsg(ctx, &nats.Msg{Subject: contracts.Positions.Subject(shift, vehicle), Header: nats.Header{answeredHeader: {"1"}}, Data: data}, options...)
	}
	m := &engine.FixMessage{Data: data, Stored: time.Now(), Previous: expected}
	receipt, err := publish(jetstream.WithExpectLastSequencePerSubject(expected))
	if errors.As(err, new(*jetstream.APIError)) {
		m.Previous = 0
		receipt, err = publish()
	}
	if err != nil {
		return nil, err
	}
	m.Seq = receipt.Sequence
	return m, nil
}

// Next is a vehicle's first message after a sequence number, or nil.
func (l *FixLog) Next(ctx context.Context, shift, vehicle string, after uint64) (*engine.FixMessage, error) {
	return l.get(ctx, func(ctx context.Context, stream jetstream.Stream) (*jetstream.RawStreamMsg, error) {
		return stream.GetMsg(ctx, after+1, jetstream.WithGetMsgSubject(contracts.Positions.Subject(shift, vehicle)))
	})
}

// Last is a vehicle's latest message, or nil.
func (l *FixLog) Last(ctx context.Context, shift, vehicle string) (*engine.FixMessage, error) {
	return l.get(ctx, func(ctx context.Context, stream jetstream.Stream) (*jetstream.RawStreamMsg, error) {
		return stream.GetLastMsgForSubject(ctx, contracts.Positions.Subject(shift, vehicle))
	})
}

func (l *FixLog) get(ctx context.Context, ask func(context.Context, jetstream.Stream) (*jetstream.RawStreamMsg, error)) (*engine.FixMessage, error) {
	ctx, cancel := context.WithTimeout(ctx, publishTimeout)
	defer cancel()
	stream, err := l.handle(ctx)
	if err != nil {
		return nil, err
	}
	msg, err := ask(ctx, stream)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return &engine.FixMessage{Data: msg.Data, Stored: msg.Time, Seq: msg.Sequence}, nil
}

// Read returns a vehicle's messages that were stored from a time on, and before a sequence number.
func (l *FixLog) Read(ctx context.Context, shift, vehicle string, from time.Time, before uint64) (messages []*engine.FixMessage, err error) {
	// A vehicle's first message has none before it, and one request is much cheaper than a consumer.
	if first, err := l.Next(ctx, shift, vehicle, 0); first == nil || first.Seq >= before {
		return nil, err
	}
	making, cancel := context.WithTimeout(ctx, publishTimeout)
	defer cancel()
	config := jetstream.ConsumerConfig{
		FilterSubject: contracts.Positions.Subject(shift, vehicle), AckPolicy: jetstream.AckNonePolicy,
		MemoryStorage: true, Replicas: 1, InactiveThreshold: 5 * time.Second,
	}
	if from.Unix() > 0 {
		config.DeliverPolicy, config.OptStartTime = jetstream.DeliverByStartTimePolicy, &from
	}
	reader, err := l.bus.js.CreateConsumer(making, contracts.PositionStream, config)
	if err != nil || reader.CachedInfo().NumPending == 0 {
		return nil, err
	}
	err = l.bus.readInOrder(ctx, reader, func(msg jetstream.Msg, meta *jetstream.MsgMetadata) bool {
		if meta.Sequence.Stream >= before {
			return false
		}
		messages = append(messages, &engine.FixMessage{Data: msg.Data(), Stored: meta.Timestamp, Seq: meta.Sequence.Stream})
		return meta.NumPending > 0
	})
	if err != nil {
		return nil, err
	}
	return messages, nil
}
