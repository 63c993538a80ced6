// Package memory keeps a dispatcher within a budget. It adds up estimates, as work must be refused before
// its memory is taken.
package memory

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"
	"weak"

	"github.com/dustin/go-humanize"
)

var (
	// ErrFull means that there is no room now. There may be later.
	ErrFull = errors.New("the dispatcher is short of memory")
	// ErrTooLarge means that there would be no room even in an idle dispatcher.
	ErrTooLarge = errors.New("too large for this dispatcher")
)

const (
	// newWorkPercent is how much of the budget new work may fill. The rest is kept for open shifts that
	// have to be loaded again.
	newWorkPercent = 80
	// collectPause is the least time between two garbage collections forced by a shortage.
	collectPause = time.Second
)

// Budget is safe for concurrent use. A nil Budget has no limit.
type Budget struct {
	limit int64

	mu   sync.Mutex
	used int64
	held []holding
	// sweepAt is the length of held at which it is next cleared of freed objects.
	sweepAt   int
	collected time.Time
}

// holding is memory that counts until its owner is garbage collected.
type holding struct {
	bytes int64
	freed func() bool
}

// NewBudget makes a budget of limit bytes.
func NewBudget(limit int64) *Budget { return &Budget{limit: limit} }

// Hold counts bytes for as long as owner is in memory. It may use the whole budget. what names the need
// in an error.
func Hold[T any](b *Budget, owner *T, bytes int64, what string) error {
	if b == nil {
		return nil
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	// An open shift that does not fit is an outage, however large it is, so its events must be kept.
	if err := b.makeRoom(bytes, b.limit, what); err != nil {
		return err
	}
	count(b, owner, bytes)
	return nil
}

// Count is Hold for memory that cannot be refused. Beyond the budget, it keeps other work out.
func Count[T any](b *Budget, owner *T, bytes int64) {
	if b != nil {
		b.mu.Lock()
		defer b.mu.Unlock()
		count(b, owner, bytes)
	}
}

func count[T any](b *Budget, owner *T, bytes int64) {
	pointer := weak.Make(owner)
	b.used += bytes
	if b.held = append(b.held, holding{bytes, func() bool { return pointer.Value() == nil }}); len(b.held) >= b.sweepAt {
		b.sweep()
	}
}

// Admit checks that new work of this size would fit.
func (b *Budget) Admit(bytes int64, what string) error {
	r := Reservation{Budget: b}
	defer r.Release()
	return r.Grow(bytes, what)
}

// Reservation is the memory of one request.
type Reservation struct {
	Budget *Budget
	bytes  int64
}

// Grow reserves more, as new work.
func (r *Reservation) Grow(bytes int64, what string) error {
	b := r.Budget
	if b == nil {
		return nil
	}
	limit := b.limit / 100 * newWorkPercent
	if r.bytes+bytes > limit {
		return fmt.Errorf("%w: %s needs about %s of memory, and new work may take %s: raise --memory-budget", ErrTooLarge, what, size(r.bytes+bytes), size(limit))
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if err := b.makeRoom(bytes, limit, what); err != nil {
		return err
	}
	b.used, r.bytes = b.used+bytes, r.bytes+bytes
	return nil
}

// Release gives back all that was reserved.
func (r *Reservation) Release() {
	if b := r.Budget; r.bytes > 0 {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.used, r.bytes = b.used-r.bytes, 0
	}
}

func (b *Budget) makeRoom(bytes, limit int64, what string) error {
	if b.used+bytes > limit {
		b.sweep()
	}
	if b.used+bytes > limit && time.Since(b.collected) >= collectPause {
		runtime.GC()
		b.collected = time.Now()
		b.sweep()
	}
	if b.used+bytes > limit {
		return fmt.Errorf("%w: %s needs about %s, and %s of %s is taken: wait for a shift to end, or raise --memory-budget",
			ErrFull, what, size(bytes), size(b.used), size(limit))
	}
	return nil
}

func (b *Budget) sweep() {
	b.held = slices.DeleteFunc(b.held, func(h holding) bool {
		freed := h.freed()
		if freed {
			b.used -= h.bytes
		}
		return freed
	})
	b.sweepAt = 2*len(b.held) + 64
}

func size(bytes int64) string { return humanize.IBytes(uint64(max(bytes, 0))) }
