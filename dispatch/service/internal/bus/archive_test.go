package bus

import (
	"bytes"
	"log/slog"
	"slices"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
)

func TestACopyLargerThanAMessageComesBackWhole(t *testing.T) {
	b, err := Connect(natsbed.NATS(t).URL, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	defer b.Close()
	if _, err = b.js.CreateStream(t.Context(), jetstream.StreamConfig{Name: contracts.InstructionStream}); err == nil {
		_, err = b.Archive().Prepare(t.Context())
	}
	const start = `{"format":1,`
	kept := []store.Copy{[]byte(`{"type":"stray"}`), []byte(start), bytes.Repeat([]byte(start), 200_000), []byte(start + "last")}
	for i := 0; i < len(kept) && err == nil; i++ {
		err = b.Archive().Append(t.Context(), "shift.mon", kept[i], nil)
	}
	if err != nil {
		t.Fatal(err)
	}
	got, err := b.Archive().Read(t.Context(), "shift.mon")
	if !slices.EqualFunc(got, kept[1:], func(a, b store.Copy) bool { return bytes.Equal(a, b) }) {
		t.Errorf("got %d copies, and %v", len(got), err)
	}
}

func TestACopyIsRenewedBeforeALimitDropsIt(t *testing.T) {
	state := jetstream.StreamState{FirstSeq: 101, Msgs: 100, Bytes: 950}
	for _, c := range []struct {
		what     string
		limits   jetstream.StreamConfig
		sequence uint64
		age      time.Duration
		want     bool
	}{
		{"no limits", jetstream.StreamConfig{MaxBytes: -1}, 101, time.Hour, false},
		{"its first part is gone", jetstream.StreamConfig{}, 100, 0, true},
		{"young", jetstream.StreamConfig{MaxAge: time.Hour}, 101, time.Minute, false},
		{"old", jetstream.StreamConfig{MaxAge: time.Hour}, 101, 31 * time.Minute, true},
		{"oldest, with room", jetstream.StreamConfig{MaxBytes: 2000}, 101, 0, false},
		{"among the oldest of a full stream", jetstream.StreamConfig{MaxBytes: 1000}, 105, 0, true},
		{"in the middle of a full stream", jetstream.StreamConfig{MaxBytes: 1000}, 150, 0, false},
	} {
		// Like an answer of NATS 2.9, this one has no time stamp.
		if got := soonDropped(&jetstream.StreamInfo{Config: c.limits, State: state}, c.sequence, time.Now().Add(-c.age)); got != c.want {
			t.Errorf("%s: got %v", c.what, got)
		}
	}
}
