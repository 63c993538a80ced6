// Package refusals remembers that real writes have failed. A health probe is a small write to one place, so
// it can succeed while larger writes, or writes elsewhere, do not.
package refusals

import (
	"context"
	"errors"
	"sync/atomic"
	"time"
)

// memory is how long a failure counts if no write follows it. It must end, because a dispatcher that is not
// ready may be sent nothing to write.
const memory = 5 * time.Second

// Tracker is safe for concurrent use. Its zero value has seen no failure.
type Tracker struct {
	last  atomic.Pointer[refusal]
	count atomic.Uint64
}

type refusal struct {
	cause error
	at    time.Time
}

// Note records the outcome of a write. One that its caller cancelled says nothing about the server.
func (t *Tracker) Note(err error) {
	if err == nil {
		t.last.Store(nil)
	} else if !errors.Is(err, context.Canceled) {
		t.count.Add(1)
		t.last.Store(&refusal{err, time.Now()})
	}
}

// Recent returns the error of the last write, if it failed in the last few seconds.
func (t *Tracker) Recent() error {
	if r := t.last.Load(); r != nil && time.Since(r.at) < memory {
		return r.cause
	}
	return nil
}

// Count is how many writes have failed.
func (t *Tracker) Count() uint64 { return t.count.Load() }
