package engine

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

// patience is how long a switch of policy, or a reader, waits for a planner before going ahead without it.
const patience = time.Second

var (
	// ErrInterrupted means that a planner was stopped. Its decision was dropped, and nothing was committed.
	ErrInterrupted = errors.New("the planner was stopped before it had decided")

	errSwitching = errors.New("the shift's policy is being switched")
	errStopping  = errors.New("the dispatcher is stopping")
	errPlanning  = errors.New("the shift is being planned")
)

// planning lets other requests see and stop the planner of a shift. It is used without the shift's lock.
type planning struct {
	mu sync.Mutex
	// cancel is nil unless a planner is running.
	cancel context.CancelCauseFunc
	began  time.Time
	// switches counts the switches of policy that have run out of patience. No planner runs while there are any.
	switches int
}

func (p *planning) stop(cause error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.cancel != nil {
		p.cancel(cause)
	}
}

// slow reports whether a planner has been running for long. A shift that is busy with many quick
// decisions is worth waiting for.
func (p *planning) slow() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.cancel != nil && time.Since(p.began) >= patience/2
}

// StopPlanning interrupts every planner, now and from now on. Call it at shutdown.
func (e *Engine) StopPlanning() {
	e.stopping.Store(true)
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, s := range e.slots {
		s.planning.stop(errStopping)
	}
}

// interruptibly runs work, which may call the shift's planner. If the planner was told to stop meanwhile, it
// returns ErrInterrupted, and whatever work decided must be discarded.
func (e *Engine) interruptibly(ctx context.Context, s *slot, work func()) error {
	state, p := s.shift, &s.planning
	if state.policy.Document.Lookahead == nil {
		work()
		return nil
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	p.mu.Lock()
	p.cancel, p.began, state.stop = cancel, time.Now(), ctx.Done()
	if p.switches > 0 {
		cancel(errSwitching)
	} else if e.stopping.Load() {
		cancel(errStopping)
	}
	p.mu.Unlock()
	defer func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.cancel, state.stop = nil, nil
	}()
	work()
	switch cause := context.Cause(ctx); {
	case cause == nil:
		return nil
	case errors.Is(cause, context.DeadlineExceeded):
		return fmt.Errorf("%w: it took too long: switch the shift to a rule, or to a lower effort", ErrInterrupted)
	default:
		return fmt.Errorf("%w: %w", ErrInterrupted, cause)
	}
}

// overtakePlanner stops the shift's planner if done has not been called within patience, and lets none run
// until it is.
func (e *Engine) overtakePlanner(id string) (done func()) {
	s := e.acquire(id)
	count := func(change int) {
		s.planning.mu.Lock()
		defer s.planning.mu.Unlock()
		s.planning.switches += change
	}
	counted := make(chan struct{})
	timer := time.AfterFunc(patience, func() {
		count(1)
		s.planning.stop(errSwitching)
		close(counted)
	})
	return func() {
		if !timer.Stop() {
			<-counted
			count(-1)
		}
		e.mu.Lock()
		defer e.mu.Unlock()
		// With no other user, the slot's fields can be read without its lock.
		if s.users--; s.users == 0 && s.shift == nil {
			delete(e.slots, id)
		}
	}
}

// withDecision is withShift for a request that may call the planner. If a switch of policy overtakes it, it
// runs again after the switch.
func (e *Engine) withDecision(ctx context.Context, id string, f func(*slot) error) error {
	for {
		if err := e.withShift(ctx, id, f); !errors.Is(err, errSwitching) {
			return err
		}
	}
}

// take takes the shift's lock. An impatient caller gets errPlanning instead of waiting for a slow planner.
func (s *slot) take(ctx context.Context, impatient bool) error {
	for {
		var check <-chan time.Time
		if impatient {
			check = time.After(patience)
		}
		select {
		case s.lock <- struct{}{}:
			return nil
		case <-ctx.Done():
			return fmt.Errorf("%w: shift %s is busy: %w", store.ErrUnavailable, s.id, ctx.Err())
		case <-check:
			if s.planning.slow() {
				return errPlanning
			}
		}
	}
}

// readCopy runs f on a copy of the shift that is rebuilt from its journal, while a planner has the cached one.
func (e *Engine) readCopy(ctx context.Context, id string, f func(*shift) error) error {
	h, err := e.header(ctx, id)
	if err != nil {
		return err
	}
	s, err := e.shiftBefore(ctx, h, toEnd)
	if err != nil {
		return err
	}
	// A forecast would wait for the planner's distances, so it is left out if they are not ready soon.
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	s.stop = ctx.Done()
	return f(s)
}
