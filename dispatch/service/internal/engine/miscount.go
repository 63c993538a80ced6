package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// An event is taken for a late one only if its numbers are this near to the vehicle's latest. Further back,
// a wrong seq or a clock that was reset is the likelier cause.
const (
	maxSeqsLate  = 100
	maxBootsLate = 10
)

// accepted returns the entry of a vehicle's event in one run of its device, or nil if there is none.
func (e *Engine) accepted(ctx context.Context, s *shift, vehicle string, run, seq uint64) (*contracts.Entry, error) {
	key := &contracts.Entry{Event: &contracts.Event{Vehicle: vehicle, Seq: seq}, Count: contracts.Count{Run: run}}
	entry, err := e.Journal.FindDuplicate(ctx, s.header.ID, key)
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	}
	return entry, err
}

// bootKind says what an event's boot is to a vehicle that has sent a boot before.
type bootKind int

const (
	currentBoot bootKind = iota
	earlierBoot
	newBoot
	// resumedBoot is the one before the current boot, which was itself a wrong number.
	resumedBoot
)

func (e *Engine) classifyBoot(ctx context.Context, s *shift, event *contracts.Event, x store.Exchange) (bootKind, error) {
	boot, run := event.Boot, x.Count.Run
	near := max(boot, run)-min(boot, run) <= maxBootsLate
	switch {
	case boot == run:
		return currentBoot, nil
	case boot == 0 || boot < run && near:
		return earlierBoot, nil
	case boot == x.Count.PriorRun && !near:
		// A true restart counts from 1. Under a wrong boot, the count runs on.
		first, err := e.accepted(ctx, s, event.Vehicle, run, 1)
		if err == nil && first == nil && event.Seq == x.EventSeq+1 {
			return resumedBoot, nil
		}
		return earlierBoot, err
	}
	// Boots can fall, so only the journal tells whether this one has been heard before.
	for _, seq := range []uint64{1, event.Seq} {
		if entry, err := e.accepted(ctx, s, event.Vehicle, boot, seq); err != nil || entry != nil && entry.Event.Boot == boot {
			return earlierBoot, err
		}
	}
	return newBoot, nil
}

// followsWrongSeq reports whether an unseen event is newer than the vehicle's latest, although its seq is
// lower. Their running totals decide, and failing those, the distance between the two seqs.
func (e *Engine) followsWrongSeq(ctx context.Context, s *shift, event *contracts.Event, x store.Exchange) (bool, error) {
	latest, err := e.accepted(ctx, s, event.Vehicle, x.Count.Run, x.EventSeq)
	if err != nil || latest == nil {
		return false, err
	}
	if was, is := latest.Event.At, event.At; was != nil && is != nil && s.onClock() && !was.Equal(*is) {
		return is.After(*was), nil
	}
	for _, pair := range [][2]*float64{{asSent(latest).Time, event.Time}, {latest.Event.Cost, event.Cost}} {
		if was, is := pair[0], pair[1]; was != nil && is != nil && *was != *is {
			return *is > *was, nil
		}
	}
	return x.EventSeq-event.Seq > maxSeqsLate, nil
}

// tooLate refuses an overtaken event that has no service to book.
func tooLate(event *contracts.Event, x store.Exchange) error {
	if x.Count.Booted && event.Boot != x.Count.Run {
		return Conflict{&contracts.FieldError{Field: "boot", Cause: fmt.Sprintf(
			"%d is taken for an earlier start of the device than %d: if this event is new, send it with a new boot above that", event.Boot, x.Count.Run)}}
	}
	return Conflict{&contracts.FieldError{Field: "seq", Cause: fmt.Sprintf(
		"%d comes too late: the vehicle's event %d has been accepted. If this event is new, count on from there", event.Seq, x.EventSeq)}}
}
