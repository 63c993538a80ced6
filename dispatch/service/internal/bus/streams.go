package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
)

const (
	retention    = 7 * 24 * time.Hour
	maxConsumers = 250_000
	// A cluster drops requests while it elects a leader, so each attempt is short.
	setupAttempt = 3 * time.Second
	setupTimeout = 30 * time.Second
)

// Limits apply to the event, instruction, rejected and position streams. A field that is 0 leaves an existing stream's
// setting unchanged.
type Limits struct {
	Replicas int
	MaxAge   time.Duration
	MaxBytes int64
	// PositionsMaxAge stands in for MaxAge in the position stream.
	PositionsMaxAge time.Duration
}

type channelStream struct {
	name    string
	channel contracts.Channel
}

var streams = []channelStream{
	{contracts.EventStream, contracts.Events},
	{contracts.InstructionStream, contracts.Instructions},
	{contracts.RejectedStream, contracts.Rejected},
}

// apply sets the limits in c, and reports whether that changed anything.
func (l Limits) apply(c *jetstream.StreamConfig) bool {
	before := Limits{Replicas: c.Replicas, MaxAge: c.MaxAge, MaxBytes: c.MaxBytes}
	c.Replicas, c.MaxAge, c.MaxBytes = cmp.Or(l.Replicas, c.Replicas), cmp.Or(l.MaxAge, c.MaxAge), cmp.Or(l.MaxBytes, c.MaxBytes)
	if c.MaxAge > 0 {
		c.Duplicates = min(c.Duplicates, c.MaxAge)
	}
	return before != Limits{Replicas: c.Replicas, MaxAge: c.MaxAge, MaxBytes: c.MaxBytes}
}

// makeStreams creates the streams that are missing. It updates existing streams only at start-up, because
// dispatchers with different limits would otherwise keep undoing each other's changes.
func (b *Bus) makeStreams(ctx context.Context, l Limits, starting bool) error {
	for _, s := range streams {
		config := jetstream.StreamConfig{
			Name: s.name, Subjects: []string{string(s.channel) + ".>"}, Storage: jetstream.FileStorage, MaxAge: retention,
		}
		l.apply(&config)
		stream, err := b.js.Stream(ctx, s.name)
		if errors.Is(err, jetstream.ErrStreamNotFound) {
			stream, err = b.create(ctx, config)
		} else if err == nil && starting {
			if config = stream.CachedInfo().Config; l.apply(&config) {
				stream, err = b.js.UpdateStream(ctx, config)
			}
		}
		if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
			return fmt.Errorf("the NATS server has no JetStream: start it with -js: %w", err)
		} else if err != nil {
			return fmt.Errorf("cannot set up the stream %s with %d replicas: %w", s.name, max(config.Replicas, 1), err)
		}
		if starting {
			for _, risk := range risks(&stream.CachedInfo().Config, s.channel, b.clustered()) {
				b.log.Warn("a stream can lose data", "stream", s.name, "because", risk)
			}
		}
	}
	return b.makePositionStream(ctx, l, starting)
}

// create creates a stream. It raises the server's default limit of 1,000 consumers, because each vehicle
// needs its own.
func (b *Bus) create(ctx context.Context, config jetstream.StreamConfig) (jetstream.Stream, error) {
	const overAccountLimit = 10026
	config.MaxConsumers = maxConsumers
	stream, err := b.js.CreateStream(ctx, config)
	if api, ok := errors.AsType[*jetstream.APIError](err); ok && api.ErrorCode == overAccountLimit {
		config.MaxConsumers = 0
		return b.js.CreateStream(ctx, config)
	}
	return stream, err
}

func (b *Bus) clustered() bool { return b.conn.ConnectedClusterName() != "" }

// retryableSetup reports whether a failed request may succeed once a cluster has found its nodes and elected
// leaders, or another dispatcher has finished creating the stream.
func (b *Bus) retryableSetup(err error) bool {
	const noPeers, unavailable, offline = 10005, 10008, 10118
	if api, ok := errors.AsType[*jetstream.APIError](err); ok && slices.Contains([]jetstream.ErrorCode{noPeers, unavailable, offline}, api.ErrorCode) {
		return true
	}
	return errors.Is(err, context.DeadlineExceeded) || errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) ||
		b.clustered() && (errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrStreamNotFound))
}

// risks lists the settings by which a stream can lose acknowledged messages, or never receive them.
func risks(c *jetstream.StreamConfig, channel contracts.Channel, clustered bool) (found []string) {
	note := func(holds bool, risk string) {
		if holds {
			found = append(found, risk)
		}
	}
	all := string(channel) + ".>"
	note(c.Storage == jetstream.MemoryStorage, "it is kept in memory")
	note(c.PersistMode == jetstream.AsyncPersistMode, "it acknowledges before it writes")
	note(clustered && c.Replicas < 3, "it has fewer than 3 replicas: use --stream-replicas 3")
	note(c.Retention != jetstream.LimitsPolicy, "its retention is not by limits, so what is consumed cannot be read again")
	note(c.MaxAge > 0 && c.MaxAge < time.Hour, "it keeps messages for less than an hour")
	note(c.MaxMsgs > 0 || c.MaxMsgsPerSubject > 0, "it limits the number of messages")
	note(!slices.Contains(c.Subjects, all), "its subjects do not list "+all)
	return found
}

// tooOld is true before 2.10.23, which fixed the loss of whole streams in a crash.
func tooOld(version string) bool {
	v := make([]int, 3)
	_, err := fmt.Sscanf(version, "%d.%d.%d", &v[0], &v[1], &v[2])
	return err == nil && slices.Compare(v, []int{2, 10, 23}) < 0
}

// Purge deletes a shift's messages from the event, instruction, rejected and position streams.
func (b *Bus) Purge(ctx context.Context, shift string) error {
	ctx, cancel := context.WithTimeout(ctx, setupTimeout)
	defer cancel()
	for _, s := range append(slices.Clip(streams), channelStream{contracts.PositionStream, contracts.Positions}) {
		stream, err := b.js.Stream(ctx, s.name)
		if err == nil {
			err = stream.Purge(ctx, jetstream.WithPurgeSubject(s.channel.Subject(shift, "*")))
		}
		if err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
			return err
		}
	}
	return nil
}
