package engine

import (
	"context"
	"fmt"
	"time"

	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// FixLog keeps each vehicle's latest messages of fixes, in order. With the journal, it is all that an engine
// needs to carry on following a vehicle that another engine followed before.
type FixLog interface {
	// Append stores a message. If expected is still the Seq of the vehicle's last one, the result's Previous says so.
	Append(ctx context.Context, shift, vehicle string, data []byte, expected uint64) (*FixMessage, error)
	// Next is the vehicle's first message after a Seq, and Last its latest. They are nil if there is none.
	Next(ctx context.Context, shift, vehicle string, after uint64) (*FixMessage, error)
	Last(ctx context.Context, shift, vehicle string) (*FixMessage, error)
	// Read returns the vehicle's messages that were stored from a time on, and before a Seq.
	Read(ctx context.Context, shift, vehicle string, from time.Time, before uint64) ([]*FixMessage, error)
}

// FixMessage is a list of fixes in JSON, as a FixLog has it.
type FixMessage struct {
	Data   []byte
	Stored time.Time
	// Seq rises from one message to the next, not always by one. Previous is that of the vehicle's message
	// before, or 0 if there is none or it is not known.
	Seq, Previous uint64
}

func fixLogError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w: the stream of positions on NATS: %w", store.ErrUnavailable, err)
}
