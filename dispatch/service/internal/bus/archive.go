package bus

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

const (
	archiveStream  = "ARCFLEET_JOURNAL"
	archiveSubject = "arcfleet.v1.journal."
	// partHeader is "ID NUMBER COUNT", on the parts of a copy that is too large for one message.
	partHeader = "Arcfleet-Part"
)

// Archive keeps copies of journals in a stream.
type Archive struct{ bus *Bus }

// Archive returns the archive that uses this connection.
func (b *Bus) Archive() Archive { return Archive{b} }

// Prepare creates or updates the archive's stream. It copies the replicas and limits of the instruction
// stream, so that an entry is kept as safely and as long as its instructions.
func (a Archive) Prepare(ctx context.Context) (jetstream.Stream, error) {
	model, err := a.bus.js.Stream(ctx, contracts.InstructionStream)
	if err != nil {
		return nil, err
	}
	config := jetstream.StreamConfig{Name: archiveStream, Subjects: []string{archiveSubject + ">"}, Storage: jetstream.FileStorage}
	stream, err := a.bus.js.Stream(ctx, archiveStream)
	if err == nil {
		config = stream.CachedInfo().Config
	} else if !errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, err
	}
	like := model.CachedInfo().Config
	if err == nil && config.Replicas == like.Replicas && config.MaxAge == like.MaxAge && config.MaxBytes == like.MaxBytes {
		return stream, nil
	}
	config.Replicas, config.MaxAge, config.MaxBytes, config.Duplicates = like.Replicas, like.MaxAge, like.MaxBytes, like.Duplicates
	if err != nil {
		config.MaxConsumers = like.MaxConsumers // after a failover, every shift's copies are read at once
	}
	if stream, err = a.bus.js.CreateOrUpdateStream(ctx, config); err != nil {
		return nil, fmt.Errorf("cannot make the stream %s: %w", archiveStream, err)
	}
	return stream, nil
}

func (a Archive) stream(ctx context.Context) (jetstream.Stream, error) {
	stream, err := a.bus.js.Stream(ctx, archiveStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return a.Prepare(ctx)
	}
	return stream, err
}

// Append publishes a copy and then the instructions. It does not wait in between, so they share one round
// trip.
func (a Archive) Append(ctx context.Context, topic string, c store.Copy, instructions []contracts.Instruction) error {
	const headerRoom = 256
	size := max(int(a.bus.conn.MaxPayload())-headerRoom, headerRoom)
	var id string
	if len(c) > size {
		id = rand.Text()
	}
	var receipts []jetstream.PubAckFuture
	for part := range slices.Chunk(c, size) {
		msg := &nats.Msg{Subject: archiveSubject + topic, Data: part}
		if id != "" {
			msg.Header = nats.Header{partHeader: {fmt.Sprintf("%s %d %d", id, len(receipts)+1, (len(c)+size-1)/size)}}
		}
		receipt, err := a.bus.js.PublishMsgAsync(msg)
		if err != nil {
			return err
		}
		receipts = append(receipts, receipt)
	}
	failed := a.bus.Publish(ctx, instructions)
	err := awaitReceipts(ctx, receipts, &a.bus.copies)
	if errors.Is(err, jetstream.ErrNoStreamResponse) {
		_, _ = a.stream(ctx) // recreates the stream for the next try, if NATS has lost it
	}
	return cmp.Or(err, failed)
}

// last returns the stream and the sequence number of a topic's newest message, or 0 if it has none.
func (a Archive) last(ctx context.Context, topic string) (jetstream.Stream, uint64, error) {
	ctx, cancel := context.WithTimeout(ctx, publishTimeout)
	defer cancel()
	stream, err := a.stream(ctx)
	if err != nil {
		return nil, 0, err
	}
	msg, err := stream.GetLastMsgForSubject(ctx, archiveSubject+topic)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return stream, 0, nil
	} else if err != nil {
		return nil, 0, err
	}
	return stream, msg.Sequence, nil
}

// Has reports whether a topic's last message completes a copy that the stream will keep for a good while yet.
func (a Archive) Has(ctx context.Context, topic string) (bool, error) {
	stream, last, err := a.last(ctx, topic)
	if last == 0 {
		return false, err
	}
	msg, err := stream.GetMsg(ctx, last)
	if err != nil {
		return false, err
	}
	_, number, count := partOf(msg.Header)
	complete := number == count && (count > 1 || store.Copy(msg.Data).LooksValid())
	return complete && !soonDropped(stream.CachedInfo(), last+1-min(uint64(count), last), msg.Time), nil
}

// soonDropped reports whether the stream's limits have dropped a message or are about to: it has passed half
// its age limit, or is among the oldest tenth of a stream that is nearly full.
func soonDropped(info *jetstream.StreamInfo, sequence uint64, stored time.Time) bool {
	c, s := &info.Config, &info.State
	return sequence < s.FirstSeq ||
		c.MaxAge > 0 && serverTime(info.TimeStamp).Sub(stored) > c.MaxAge/2 ||
		c.MaxBytes > 0 && s.Bytes > uint64(c.MaxBytes)/10*9 && sequence < s.FirstSeq+s.Msgs/10
}

func partOf(h nats.Header) (id string, number, count int) {
	if _, err := fmt.Sscan(h.Get(partHeader), &id, &number, &count); err != nil {
		return "", 1, 1
	}
	return id, number, count
}

// Read returns all of a topic's copies, oldest first. It asks the stream's leader where the topic ends,
// because a follower may be behind.
func (a Archive) Read(ctx context.Context, topic string) (copies []store.Copy, err error) {
	stream, last, err := a.last(ctx, topic)
	if last == 0 {
		return nil, err
	}
	making, cancel := context.WithTimeout(ctx, publishTimeout)
	defer cancel()
	reader, err := stream.CreateConsumer(making, jetstream.ConsumerConfig{
		FilterSubject: archiveSubject + topic, AckPolicy: jetstream.AckNonePolicy,
		MemoryStorage: true, Replicas: 1, InactiveThreshold: 10 * time.Second,
	})
	if err != nil {
		return nil, err
	}
	parts := map[string][][]byte{}
	err = a.bus.readInOrder(ctx, reader, func(msg jetstream.Msg, meta *jetstream.MsgMetadata) bool {
		id, _, count := partOf(msg.Headers())
		if parts[id] = append(parts[id], msg.Data()); len(parts[id]) == count {
			if c := store.Copy(slices.Concat(parts[id]...)); c.LooksValid() {
				copies = append(copies, c)
			}
			delete(parts, id)
		}
		return meta.Sequence.Stream < last
	})
	if err != nil {
		return nil, err
	}
	return copies, nil
}

// Forget deletes a topic's copies.
func (a Archive) Forget(ctx context.Context, topic string) error {
	stream, last, err := a.last(ctx, topic)
	if last == 0 {
		return err
	}
	return stream.Purge(ctx, jetstream.WithPurgeSubject(archiveSubject+topic))
}
