package client_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/simulator/town"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// rig is a dispatcher with the shift "mon" open for v1 and v2.
type rig struct {
	*client.Client
	ctx   context.Context
	nats  *natsbed.Server
	link  *client.Link
	depot string
}

func newRig(t *testing.T) *rig {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	network := town.Generate(1, 20)
	r := &rig{ctx: ctx, nats: natsbed.NATS(t), depot: network.Depot}
	server := must(service.Start(ctx, service.Config{NATSURL: r.nats.URL, DataDir: t.TempDir()}))
	t.Cleanup(func() { server.Close() })
	r.Client = must(client.New(strings.TrimPrefix(server.URL(), "http://") + "/"))
	r.link = must(r.Connect(ctx))
	t.Cleanup(r.link.Close)
	must(r.PutNetwork(ctx, "town", network))
	must(r.OpenShift(ctx, "mon", contracts.ShiftRequest{Network: "town", Policy: "ps1", Vehicles: []contracts.Vehicle{{ID: "v1"}, {ID: "v2"}}}))
	return r
}

func (r *rig) signOn(vehicle string) contracts.Event {
	return contracts.Event{Type: contracts.VehicleIdle, Vehicle: vehicle, Seq: 1, Node: r.depot}
}

func (r *rig) follow(t *testing.T, f client.Following) *client.Feed {
	feed := must(r.link.Follow(r.ctx, f))
	t.Cleanup(feed.Close)
	return feed
}

// publish puts instructions for v1 on the stream, in an order that a dispatcher seldom would.
func (r *rig) publish(seqs ...uint64) {
	conn := must(nats.Connect(r.nats.URL))
	defer conn.Close()
	for _, seq := range seqs {
		data := must(json.Marshal(contracts.Instruction{Shift: "mon", Vehicle: "v1", Seq: seq, Action: contracts.StandBy}))
		must(must(jetstream.New(conn)).Publish(r.ctx, contracts.Instructions.Subject("mon", "v1"), data))
	}
}

func (r *rig) expect(t *testing.T, feed *client.Feed, seqs ...uint64) {
	t.Helper()
	for _, want := range seqs {
		if got := must(feed.Next(r.ctx)).Instruction.Seq; got != want {
			t.Fatalf("got instruction %d, want %d of %v", got, want, seqs)
		}
	}
}

func TestAVehicleHearsItsOwnAnswersAndRejections(t *testing.T) {
	r := newRig(t)
	must(r.PostEvent(r.ctx, "mon", r.signOn("v2")))
	feed := r.follow(t, client.Following{Shift: "mon", Vehicle: "v1"})
	lost := r.signOn("v1")
	lost.Node = "nowhere"
	if err := r.link.Send(r.ctx, "mon", lost); err != nil {
		t.Fatal(err)
	}
	if m := must(feed.Next(r.ctx)); m.Rejection == nil || m.Rejection.Field != "node" {
		t.Fatalf("got %+v, want a rejection of the node", m)
	}
	if err := r.link.Send(r.ctx, "mon", r.signOn("v1")); err != nil {
		t.Fatal(err)
	}
	got := must(feed.Next(r.ctx)).Instruction
	if diff := cmp.Diff(new(must(r.Instruction(r.ctx, "mon", "v1"))), got); diff != "" {
		t.Error(diff)
	}
	feed.Close()
	if _, err := feed.Next(r.ctx); !errors.Is(err, client.ErrClosed) {
		t.Errorf("after Close: %v", err)
	}
}

func TestAFeedCatchesUpAndDropsWhatIsStale(t *testing.T) {
	r := newRig(t)
	r.publish(1, 1, 3, 2, 4)
	fromNow := r.follow(t, client.Following{Shift: "mon", FromNow: true})
	r.publish(5)
	r.expect(t, fromNow, 5)
	r.expect(t, r.follow(t, client.Following{Shift: "mon"}), 1, 3, 4, 5)
	r.expect(t, r.follow(t, client.Following{Shift: "mon", Vehicle: "v1", After: 3}), 4, 5)
	r.expect(t, r.follow(t, client.Following{Shift: "mon", KeepStale: true}), 1, 1, 3, 2, 4, 5)
}

func TestAFeedOutlivesARestartOfNATS(t *testing.T) {
	r := newRig(t)
	feed := r.follow(t, client.Following{Shift: "mon", KeepStale: true})
	r.publish(1)
	r.expect(t, feed, 1)
	r.nats.Restart()
	r.publish(2, 3)
	r.expect(t, feed, 2, 3)
}

func TestRefusalsAreProblems(t *testing.T) {
	r := newRig(t)
	for id, status := range map[string]int{"tue": http.StatusNotFound, "mon/vehicles/v1/instruction": http.StatusBadRequest} {
		_, err := r.Shift(r.ctx, id)
		if p, ok := errors.AsType[*contracts.Problem](err); !ok || p.Status != status || p.Field != "shift" {
			t.Errorf("shift %q: got %#v, want a problem of status %d", id, err, status)
		}
	}
	if err := r.link.Send(r.ctx, "mon", r.signOn("v.1")); err == nil || !strings.HasPrefix(err.Error(), "vehicle: ") {
		t.Errorf("a dot in an id: %v", err)
	}
}

func TestAnUnreachableServerIsNamedWithoutItsPassword(t *testing.T) {
	addr := testbed.FreeAddr(t)
	_, overHTTP := must(client.New("http://me:hush@" + addr)).System(t.Context())
	_, overNATS := client.Connect("nats://me:hush@" + addr)
	for _, err := range []error{overHTTP, overNATS} {
		if !errors.Is(err, client.ErrUnreachable) || !strings.Contains(err.Error(), addr) || strings.Contains(err.Error(), "hush") {
			t.Errorf("got %v", err)
		}
	}
	if _, err := client.New("nats://" + addr); err == nil {
		t.Error("a NATS URL passed for a dispatcher's")
	}
}

func TestMoreFeedsThanAServersDefaultLimitComeAndGo(t *testing.T) {
	if testing.Short() {
		t.Skip("opens a thousand feeds")
	}
	r := newRig(t)
	var feeds []*client.Feed
	for i := range 1010 {
		feeds = append(feeds, must(r.link.Follow(t.Context(), client.Following{Shift: "mon", Vehicle: fmt.Sprint("v", i)})))
	}
	for _, feed := range feeds {
		feed.Close()
	}
	conn := must(nats.Connect(r.nats.URL))
	defer conn.Close()
	testbed.Await(t, "the consumers' end", func() error {
		if left := must(must(jetstream.New(conn)).Stream(t.Context(), contracts.InstructionStream)).CachedInfo().State.Consumers; left > 0 {
			return fmt.Errorf("%d are left", left)
		}
		return nil
	})
}
