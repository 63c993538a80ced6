package client_test

import (
	"context"
	"errors"
	"net"
	"os"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/deploy/testbed/natsbed"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func makeStreams(ctx context.Context, url string) {
	conn := must(nats.Connect(url))
	defer conn.Close()
	for name, subject := range map[string]string{
		contracts.InstructionStream: contracts.Instructions.Subject("*", "*"),
		contracts.RejectedStream:    contracts.Rejected.Subject("*", "*"),
		"EVENTS":                    contracts.Events.Subject("*", "*"),
	} {
		must(must(jetstream.New(conn)).CreateOrUpdateStream(ctx, jetstream.StreamConfig{Name: name, Subjects: []string{subject}}))
	}
}

// gate keeps a link offline until the test has prepared what it will find.
type gate struct{ shut atomic.Bool }

func (g *gate) Dial(network, address string) (net.Conn, error) {
	if g.shut.Load() {
		return nil, errors.New("offline")
	}
	return net.Dial(network, address)
}

// bareRig has the streams and no dispatcher, which would publish by itself.
func bareRig(t *testing.T, options ...nats.Option) *rig {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	r := &rig{ctx: ctx, nats: natsbed.NATS(t)}
	makeStreams(ctx, r.nats.URL)
	r.link = must(client.Connect(r.nats.URL, append(options, nats.ReconnectWait(20*time.Millisecond))...))
	t.Cleanup(r.link.Close)
	return r
}

func TestAFeedCarriesOnAfterNATSLosesItsStore(t *testing.T) {
	for name, c := range map[string]struct {
		rolledBack, fromNow bool
		offline, online     []uint64 // what is published before and after the link is back
	}{
		"emptied":                      {online: []uint64{5}},
		"emptied, with a silent feed":  {fromNow: true, offline: []uint64{5}, online: []uint64{6}},
		"emptied and grown again":      {offline: []uint64{5, 6, 7, 8, 9, 10}},
		"emptied, with the shift anew": {offline: []uint64{1}, online: []uint64{2}},
		"rolled back":                  {rolledBack: true, offline: []uint64{5}, online: []uint64{6}},
		"rolled back and grown again":  {rolledBack: true, offline: []uint64{5, 6, 7, 8}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var network gate
			r := bareRig(t, nats.SetCustomDialer(&network), client.AsVehicle("mon", "v1"))
			r.publish(1, 2)
			backup := t.TempDir()
			if c.rolledBack {
				r.nats.Stop()
				check(t, os.CopyFS(backup, os.DirFS(r.nats.Dir())))
				r.nats.Restart()
			}
			r.publish(3, 4)
			feed := r.follow(t, client.Following{Shift: "mon", Vehicle: "v1", FromNow: c.fromNow})
			if !c.fromNow {
				r.expect(t, feed, 1, 2, 3, 4)
			}

			network.shut.Store(true)
			r.nats.Stop()
			check(t, os.RemoveAll(r.nats.Dir()))
			check(t, os.CopyFS(r.nats.Dir(), os.DirFS(backup)))
			r.nats.Restart()
			makeStreams(r.ctx, r.nats.URL)
			r.publish(c.offline...)
			network.shut.Store(false)
			r.expect(t, feed, c.offline...)
			if len(c.offline) == 0 {
				r.awaitConsumer(t)
			}
			r.publish(c.online...)
			r.expect(t, feed, c.online...)
		})
	}
}

func TestAViewerHearsAShiftThatCountsFromOneAgain(t *testing.T) {
	back := make(chan struct{}, 1)
	r := bareRig(t, nats.ReconnectHandler(func(*nats.Conn) { back <- struct{}{} }))
	r.link.OnlyListen()
	feed := r.follow(t, client.Following{Shift: "mon", FromNow: true})
	r.publish(7, 6, 8)
	r.expect(t, feed, 7, 8)
	r.nats.Stop()
	check(t, os.RemoveAll(r.nats.Dir()))
	r.nats.Restart()
	makeStreams(r.ctx, r.nats.URL)
	<-back
	check(t, r.link.Flush())
	r.publish(1, 1, 2)
	r.expect(t, feed, 1, 2)
}

func TestARestartThatLosesNothingLetsNoStaleInstructionThrough(t *testing.T) {
	r := bareRig(t)
	r.publish(1, 2)
	feed := r.follow(t, client.Following{Shift: "mon", Vehicle: "v1"})
	r.expect(t, feed, 1, 2)
	r.nats.Restart()
	r.publish(1, 3)
	r.expect(t, feed, 3)
}

func TestAVehicleIsAnsweredAfterNATSIsEmptiedUnderItsDispatcher(t *testing.T) {
	if testing.Short() {
		t.Skip("the dispatcher takes seconds to make its streams again")
	}
	t.Parallel()
	r := newRig(t)
	feed := r.follow(t, client.Following{Shift: "mon"})
	check(t, r.link.Send(r.ctx, "mon", r.signOn("v1")))
	r.expect(t, feed, 1)
	r.nats.Stop()
	check(t, os.RemoveAll(r.nats.Dir()))
	r.nats.Restart()
	testbed.Await(t, "the streams", func() error { return r.link.Send(r.ctx, "mon", r.signOn("v2")) })
	for vehicle := ""; vehicle != "v2"; {
		vehicle = must(feed.Next(r.ctx)).Instruction.Vehicle
	}
}

func (r *rig) awaitConsumer(t *testing.T) {
	conn := must(nats.Connect(r.nats.URL))
	defer conn.Close()
	testbed.Await(t, "the feed's consumer", func() error {
		_, err := must(jetstream.New(conn)).Consumer(r.ctx, contracts.InstructionStream, contracts.Mailbox("mon", "v1"))
		return err
	})
}

func TestAFeedSaysThatItsStreamIsGoneAndThenRecovers(t *testing.T) {
	r := bareRig(t)
	r.link.ReportRefusalsAtOnce()
	feed := r.follow(t, client.Following{Shift: "mon", Vehicle: "v1"})
	r.publish(1)
	r.expect(t, feed, 1)
	conn := must(nats.Connect(r.nats.URL))
	defer conn.Close()
	check(t, must(jetstream.New(conn)).DeleteStream(r.ctx, contracts.InstructionStream))
	if _, err := feed.Next(r.ctx); !errors.Is(err, jetstream.ErrStreamNotFound) {
		t.Fatalf("got %v, want the missing stream", err)
	}
	makeStreams(r.ctx, r.nats.URL)
	r.publish(2)
	r.expect(t, feed, 2)
}

func TestAFeedEndsWithItsLink(t *testing.T) {
	for name, end := range map[string]func(*rig){
		"closed":   func(r *rig) { r.link.Close() },
		"given up": func(r *rig) { r.nats.Stop() },
	} {
		r := bareRig(t, nats.MaxReconnects(1))
		feed := r.follow(t, client.Following{Shift: "mon"})
		end(r)
		if _, err := feed.Next(r.ctx); !errors.Is(err, client.ErrClosed) {
			t.Errorf("%s: got %v, want ErrClosed", name, err)
		}
	}
}

// doorman admits everyone, or no one.
type doorman struct{ refusing atomic.Bool }

func (d *doorman) Check(server.ClientAuthentication) bool { return !d.refusing.Load() }

func TestRefusedLoginsAreReportedAndOutlived(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var door doorman
	s := must(server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(), NoLog: true, NoSigs: true,
		CustomClientAuthentication: &door,
	}))
	s.Start()
	defer s.WaitForShutdown()
	defer s.Shutdown()
	if !s.ReadyForConnections(testbed.Patience) {
		t.Fatal("NATS did not start")
	}
	makeStreams(ctx, s.ClientURL())
	back := make(chan struct{}, 1)
	r := &rig{ctx: ctx, nats: &natsbed.Server{URL: s.ClientURL()}}
	r.link = must(client.Connect(s.ClientURL(), nats.ReconnectWait(100*time.Millisecond), nats.ReconnectHandler(func(*nats.Conn) { back <- struct{}{} })))
	defer r.link.Close()
	feed := r.follow(t, client.Following{Shift: "mon", Vehicle: "v1"})

	door.refusing.Store(true)
	for _, conn := range must(s.Connz(nil)).Conns {
		_ = s.DisconnectClientByID(conn.Cid) // that of makeStreams may be gone by now
	}
	if _, err := feed.Next(ctx); !errors.Is(err, nats.ErrAuthorization) {
		t.Fatalf("Next: got %v, want the refusal", err)
	}
	if err := r.link.Send(ctx, "mon", r.signOn("v1")); !errors.Is(err, nats.ErrAuthorization) {
		t.Fatalf("Send: got %v, want the refusal", err)
	}

	door.refusing.Store(false)
	select {
	case <-back:
	case <-ctx.Done():
		t.Fatal("the link did not come back")
	}
	check(t, r.link.Send(ctx, "mon", r.signOn("v1")))
	r.publish(1)
	r.expect(t, feed, 1)
}
