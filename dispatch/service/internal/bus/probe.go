package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/refusals"
)

const (
	// Probes have a stream of their own, because whoever reads the other streams would receive them.
	probeStream  = "ARCFLEET_PROBE"
	probeSubject = "arcfleet.v1.probe"
	// probeBytes is more than an ordinary event, as an account near its limit still takes what fits.
	probeBytes = 4 << 10
)

// Probe checks that JetStream stores messages. At its storage limit, or on a full disk, it still answers
// every request to read.
func (b *Bus) Probe(ctx context.Context) error {
	if err := b.Ready(); err != nil {
		return err
	}
	if err := b.probe(ctx); err != nil {
		return fmt.Errorf("NATS cannot store messages: %w", err)
	}
	return nil
}

// Refusals counts the times that JetStream has failed to store instructions or copies.
func (b *Bus) Refusals() uint64 { return b.instructions.Count() + b.copies.Count() }

func (b *Bus) probe(ctx context.Context) error {
	var replicas int
	for _, name := range []string{contracts.EventStream, contracts.InstructionStream} {
		stream, err := b.js.Stream(ctx, name)
		if err == nil {
			err = cmp.Or(refusesMessages(stream.CachedInfo()), b.closedByDisk(ctx, stream))
		}
		if err != nil {
			return fmt.Errorf("the stream %s: %w", name, err)
		}
		replicas = stream.CachedInfo().Config.Replicas
	}
	if err := b.writeProbe(ctx, replicas); errors.Is(err, context.DeadlineExceeded) {
		return errors.New("it does not confirm a write: if its disk has been full, make room and restart it")
	} else if err != nil {
		return err
	}
	return errors.Join(b.instructions.Recent(), b.copies.Recent())
}

// refusesMessages finds a stream that its own settings close to new messages.
func refusesMessages(info *jetstream.StreamInfo) error {
	c, s := &info.Config, &info.State
	full := c.MaxMsgs > 0 && s.Msgs >= uint64(c.MaxMsgs) || c.MaxBytes > 0 && s.Bytes+probeBytes > uint64(c.MaxBytes)
	switch {
	case c.Sealed:
		return errors.New("it is sealed")
	case full && c.Discard == jetstream.DiscardNew:
		return errors.New("it is full, and set to discard new messages")
	}
	return nil
}

// diskFault matches the operating system's words for a failed write.
var diskFault = regexp.MustCompile(`no space left on device|disk quota exceeded|file too large|input/output error|read-only file system`)

// closedByDisk finds a stream that the server closed after a failed write, which the probe's own stream may
// have missed. The stream's state does not show that, but a request to change the stream is answered with the
// old error. This one changes nothing, as no message has that number. A cluster is not asked: it would log
// the request on every node, and it moves such a stream to another node by itself.
func (b *Bus) closedByDisk(ctx context.Context, stream jetstream.Stream) error {
	if b.clustered() {
		return nil
	}
	// If permissions forbid the request, there is no answer, and the other checks still need time.
	ctx, cancel := context.WithTimeout(ctx, 200*time.Millisecond)
	defer cancel()
	if err := stream.DeleteMsg(ctx, math.MaxInt64); err != nil {
		if fault := diskFault.FindString(err.Error()); fault != "" {
			return fmt.Errorf("a write has failed (%s): make room and restart NATS", fault)
		}
	}
	return nil
}

func (b *Bus) writeProbe(ctx context.Context, replicas int) error {
	const tooManyStreams, maxBytesRequired = 10027, 10113
	stream, err := b.js.Stream(ctx, probeStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) || err == nil && stream.CachedInfo().Config.Replicas != replicas {
		_, err = b.js.CreateOrUpdateStream(ctx, jetstream.StreamConfig{
			Name: probeStream, Subjects: []string{probeSubject}, Storage: jetstream.FileStorage, Replicas: replicas, MaxMsgsPerSubject: 1,
		})
	}
	if hasCode(err, tooManyStreams) || hasCode(err, maxBytesRequired) {
		// An account that allows only the streams that dispatch needs must still become ready.
		b.unprobed.Do(func() {
			b.log.Warn("a full NATS will be noticed only when instructions fail, as a stream cannot be made", "stream", probeStream, "error", err)
		})
		return nil
	} else if err != nil {
		return err
	}
	_, err = b.js.Publish(ctx, probeSubject, make([]byte, probeBytes))
	return err
}

func hasCode(err error, code jetstream.ErrorCode) bool {
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && api.ErrorCode == code
}

// awaitReceipts waits for JetStream to confirm messages, and notes the outcome.
func awaitReceipts(ctx context.Context, receipts []jetstream.PubAckFuture, outcomes *refusals.Tracker) error {
	for _, receipt := range receipts {
		select {
		case <-receipt.Ok():
			outcomes.Note(nil)
		case err := <-receipt.Err():
			if !hasCode(err, messageTooLarge) { // which is the fault of one message, and not of the stream
				outcomes.Note(err)
			}
			return err
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}
