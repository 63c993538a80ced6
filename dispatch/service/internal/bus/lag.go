package bus

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
)

// Lag is how many events no dispatcher has finished with, and the age of the oldest by the
// server's clock. Unlike a latency, it grows while nothing is being answered.
func (b *Bus) Lag(ctx context.Context) (waiting uint64, oldest time.Duration, err error) {
	consumer, err := b.js.Consumer(ctx, contracts.EventStream, durable)
	if err != nil {
		return 0, 0, err
	}
	info := consumer.CachedInfo()
	if waiting = info.NumPending + uint64(info.NumAckPending); waiting == 0 {
		return 0, 0, nil
	}
	stream, err := b.js.Stream(ctx, contracts.EventStream)
	if err != nil {
		return 0, 0, err
	}
	// With a subject, the server skips ahead over events that the stream's limits have dropped.
	first, err := stream.GetMsg(ctx, info.AckFloor.Stream+1, jetstream.WithGetMsgSubject(string(contracts.Events)+".>"))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return waiting, 0, nil
	} else if err != nil {
		return 0, 0, err
	}
	return waiting, max(serverTime(info.TimeStamp).Sub(first.Time), 0), nil
}

// serverTime is the time in a server's answer. Before 2.10 there is none, and this machine's clock stands in.
func serverTime(stamp time.Time) time.Time {
	if stamp.IsZero() {
		return time.Now()
	}
	return stamp
}
