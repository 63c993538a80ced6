package service

import (
	"context"
	"fmt"
	"time"

	"github.com/arcfleet/arcfleet/dispatch/service/internal/bus"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

// Streams says how NATS keeps events, fixes, instructions and rejections. A field that is set is
// applied to streams that exist too; one that is 0 leaves them as they are.
type Streams struct {
	// Replicas is how many nodes of a cluster keep each stream, up to 5. A new stream has 1.
	Replicas int
	// MaxAge is how long a message is kept. A new stream keeps it for a week.
	MaxAge time.Duration
	// MaxBytes is the size at which each stream drops its oldest messages. A new stream has no such limit.
	MaxBytes int64
	// PositionsMaxAge is how long GPS fixes are kept, whatever MaxAge is. A new stream keeps them for an hour.
	PositionsMaxAge time.Duration
}

func (s Streams) check() error {
	switch {
	case s.Replicas < 0 || s.Replicas > 5:
		return fmt.Errorf("stream replicas: %d is not from 1 to 5", s.Replicas)
	case s.MaxAge != 0 && s.MaxAge < time.Second:
		return fmt.Errorf("stream max age: %v is less than a second", s.MaxAge)
	case s.PositionsMaxAge != 0 && s.PositionsMaxAge < time.Second:
		return fmt.Errorf("positions max age: %v is less than a second", s.PositionsMaxAge)
	case s.MaxBytes != 0 && s.MaxBytes < 1<<20:
		return fmt.Errorf("stream max bytes: %d is less than 1 MiB, which one message may take", s.MaxBytes)
	}
	return nil
}

func (s *Server) consume(ctx context.Context, c Config, b *bus.Bus, e *engine.Engine) error {
	if err := c.Streams.check(); err != nil {
		return err
	}
	consumer, err := b.Consume(ctx, e, bus.Limits(c.Streams))
	if err == nil {
		s.consumer = consumer
		s.onClose(consumer.Close)
	}
	return err
}
