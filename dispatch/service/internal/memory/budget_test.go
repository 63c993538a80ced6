package memory

import (
	"errors"
	"runtime"
	"testing"
	"time"
)

func TestBudget(t *testing.T) {
	b, owner := NewBudget(1000), new([64]byte)
	want := func(step string, got, want error) {
		t.Helper()
		if !errors.Is(got, want) {
			t.Fatalf("%s: got %v, want %v", step, got, want)
		}
	}
	want("more than new work may ever take", b.Admit(801, "x"), ErrTooLarge)
	want("a first holder", Hold(b, owner, 700, "x"), nil)
	r := Reservation{Budget: b}
	want("a request that fits", r.Grow(100, "x"), nil)
	want("new work past its share", b.Admit(1, "x"), ErrFull)
	want("an open shift in the share kept for it", Hold(b, owner, 200, "x"), nil)
	want("an open shift past the budget", Hold(b, owner, 1, "x"), ErrFull)
	r.Release()
	want("after the request", Hold(b, owner, 100, "x"), nil)
	runtime.KeepAlive(owner)
	b.collected = time.Time{}
	want("after the holder is freed", b.Admit(800, "x"), nil)
}
