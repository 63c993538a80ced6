package bus

import (
	"context"

	"github.com/arcfleet/arcfleet/contracts"
)

// Backlog is the progress of all dispatchers together through the event stream.
type Backlog struct {
	// Last is the position of the newest event. Every event up to Done has been dealt with.
	Last, Done uint64
	// Reconnects changes whenever this dispatcher has been without NATS.
	Reconnects uint64
}

// Backlog reads the current backlog from the server.
func (b *Bus) Backlog(ctx context.Context) (Backlog, error) {
	consumer, err := b.js.Consumer(ctx, contracts.EventStream, durable)
	if err != nil {
		return Backlog{}, err
	}
	info := consumer.CachedInfo()
	backlog := Backlog{Last: info.Delivered.Stream + info.NumPending, Done: info.AckFloor.Stream, Reconnects: b.conn.Stats().Reconnects}
	if info.NumPending == 0 && info.NumAckPending == 0 {
		backlog.Done = backlog.Last
	}
	return backlog, nil
}
