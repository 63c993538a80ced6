package bus

import (
	"cmp"
	"context"
	"errors"

	"github.com/nats-io/nats.go/jetstream"
)

// readInOrder gives each message of a consumer without acknowledgements to visit, until that returns false.
// Such a consumer never sends a message again, so a gap in its numbers is an error.
func (b *Bus) readInOrder(ctx context.Context, reader jetstream.Consumer, visit func(jetstream.Msg, *jetstream.MsgMetadata) bool) error {
	feed, err := reader.Messages(jetstream.PullMaxBytes(2 * int(b.conn.MaxPayload()+1024)))
	if err != nil {
		return err
	}
	defer feed.Stop()
	defer context.AfterFunc(ctx, feed.Stop)()
	for n := uint64(1); ; n++ {
		msg, err := feed.Next(jetstream.NextMaxWait(publishTimeout))
		if err != nil {
			return err
		}
		meta, err := msg.Metadata()
		if err != nil || meta.Sequence.Consumer != n {
			return cmp.Or(err, errors.New("a message was lost on the way"))
		}
		if !visit(msg, meta) {
			return nil
		}
	}
}
