package bus

import (
	"bytes"
	"log/slog"
	"slices"
	"testing"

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
