package service_test

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/service"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/access"
)

func nextMessage(t *testing.T, feed *client.Feed) client.Message {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	message, err := feed.Next(ctx)
	equal(t, fmt.Sprint(err), "<nil>")
	return message
}

func follow(t *testing.T, link *client.Link, f client.Following) *client.Feed {
	t.Helper()
	t.Cleanup(link.Close)
	feed, err := link.Follow(t.Context(), f)
	equal(t, fmt.Sprint(err), "<nil>")
	t.Cleanup(feed.Close)
	return feed
}

// drive has lorry7 get an instruction and a rejection.
func drive(t *testing.T, link *client.Link) (*client.Feed, contracts.Instruction) {
	feed := follow(t, link, client.Following{Shift: "mon", Vehicle: "lorry7"})
	equal(t, link.Send(t.Context(), "mon", signOn("lorry7")), nil)
	in := *nextMessage(t, feed).Instruction
	equal(t, in.Action, contracts.Serve)
	equal(t, link.Send(t.Context(), "mon", contracts.Event{Type: contracts.VehicleIdle, Vehicle: "lorry7", Seq: 2, Node: "nowhere"}), nil)
	equal(t, nextMessage(t, feed).Rejection.Field, "node")
	equal(t, errors.Is(link.Send(t.Context(), "mon", signOn("v2")), nats.ErrPermissionViolation), true)
	return feed, in
}

// keptFromV2 checks that the server refuses every way to v2's messages.
func keptFromV2(t *testing.T, url string, options ...nats.Option) {
	conn := must(nats.Connect(url, append(options, nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))...))
	defer conn.Close()
	refused := func(subject string) {
		equal(t, conn.Flush(), nil)
		if err := conn.LastError(); !errors.Is(err, nats.ErrPermissionViolation) || !strings.Contains(err.Error(), `"`+subject+`"`) {
			t.Errorf("%s was allowed; the last error is %v", subject, err)
		}
	}
	const create, instructions = "$JS.API.CONSUMER.CREATE.ARCFLEET_INSTRUCTIONS.", ".arcfleet.v1.instructions.mon."
	for _, subject := range []string{
		"arcfleet.v1.events.mon.v2", "arcfleet.v1.instructions.mon.v2", "arcfleet.v1.instructions.mon.lorry7",
		create + "vehicle~lorry7", create + "vehicle~lorry7" + instructions + "v2", create + "vehicle~lorry7" + instructions + "*",
		create + "vehicle~v2" + instructions + "lorry7", "$JS.API.CONSUMER.DELETE.ARCFLEET_INSTRUCTIONS.vehicle~v2",
		"$JS.API.CONSUMER.MSG.NEXT.ARCFLEET_INSTRUCTIONS.vehicle~v2", "$JS.API.CONSUMER.MSG.NEXT.ARCFLEET_EVENTS.dispatcher",
		"$JS.API.STREAM.MSG.GET.ARCFLEET_INSTRUCTIONS", "$JS.API.STREAM.PURGE.ARCFLEET_EVENTS", "vehicle~v2.x",
	} {
		equal(t, conn.Publish(subject, nil), nil)
		refused(subject)
	}
	for _, subject := range []string{">", "_INBOX.>", "vehicle~v2.>", "arcfleet.v1.instructions.mon.v2", "arcfleet.v1.instructions.mon.*", "arcfleet.v1.events.mon.v2"} {
		must(conn.SubscribeSync(subject))
		refused(subject)
	}
	own := slices.Concat(options, []nats.Option{client.AsVehicle("", "lorry7")})
	asking := must(nats.Connect(url, own...))
	defer asking.Close()
	answer := must(asking.Request(create+"vehicle~lorry7"+instructions+"lorry7",
		[]byte(`{"stream_name":"ARCFLEET_INSTRUCTIONS","config":{"name":"vehicle~lorry7","filter_subject":"arcfleet.v1.instructions.mon.v2"}}`), patience))
	if !strings.Contains(string(answer.Data), "did not match") {
		t.Errorf("a consumer with another's filter: %s", answer.Data)
	}
}

func (g *guarded) secure() nats.Option { return nats.Secure(&tls.Config{RootCAs: g.roots}) }

func TestTheEmbeddedServerKeepsAVehicleToItself(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for forbidden requests to time out")
	}
	g, ctx := guard(t, embedded(t)), t.Context()
	token := g.token(contracts.RoleVehicle, "lorry7", "", time.Hour)
	viewer := must(g.client(g.token(contracts.RoleViewer, "", "", time.Hour)).Connect(ctx))
	watching := follow(t, viewer, client.Following{Shift: "mon", FromNow: true})
	feed, in := drive(t, must(g.client(token).Connect(ctx)))
	equal(t, *nextMessage(t, watching).Instruction, in)
	keptFromV2(t, g.NATSURL(), nats.Token(token), g.secure())

	// An acknowledgement sent to v2's subject is no instruction to v2.
	other := follow(t, must(g.client(g.token(contracts.RoleVehicle, "v2", "mon", time.Hour)).Connect(ctx)), client.Following{Shift: "mon", Vehicle: "v2", FromNow: true})
	conn := must(nats.Connect(g.NATSURL(), nats.UserInfo("any", token), g.secure()))
	defer conn.Close()
	equal(t, conn.PublishRequest("arcfleet.v1.events.mon.lorry7", "arcfleet.v1.instructions.mon.v2", []byte(text(signOn("v2")))), nil)
	equal(t, nextMessage(t, feed).Rejection.Field, "vehicle")
	given := must(g.operator.PostEvent(ctx, "mon", signOn("v2")))[0]
	equal(t, *nextMessage(t, other).Instruction, given)

	// The feed goes on from where it was after a restart.
	equal(t, g.Close(), nil)
	g.config.NATSListen, g.config.Listen = strings.TrimPrefix(g.NATSURL(), "tls://"), strings.TrimPrefix(g.URL(), "https://")
	start(t, g.config)
	missed := must(g.client(token).PostEvent(ctx, "mon", obey(in, 2)))[0]
	equal(t, *nextMessage(t, feed).Instruction, missed)
}

func TestAConnectionEndsWithItsToken(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for a token to expire")
	}
	g := guard(t, embedded(t))
	closed := make(chan struct{})
	conn := must(nats.Connect(g.NATSURL(), nats.Token(g.token(contracts.RoleViewer, "", "", 3*time.Second)), g.secure(),
		nats.NoReconnect(), nats.ClosedHandler(func(*nats.Conn) { close(closed) }), nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {})))
	defer conn.Close()
	select {
	case <-closed:
	case <-time.After(patience):
		t.Error("the connection outlived its token")
	}
}

func TestNoSecretReachesLogsOrErrors(t *testing.T) {
	g, ctx := guard(t, embedded(t)), t.Context()
	good, expired := g.token(contracts.RoleVehicle, "lorry7", "", time.Hour), g.token(contracts.RoleOperator, "", "", -time.Hour)
	key := strings.TrimSpace(string(must(os.ReadFile(g.config.Access.KeysFile))))
	said := ""
	note := func(_ any, err error) {
		t.Helper()
		if err == nil {
			t.Fatal("it was not refused")
		}
		said += err.Error() + "\n"
	}
	note(g.client(expired).Session(ctx))
	note(g.client(good + "x").Session(ctx))
	note(g.client(good + "\nx").Session(ctx))
	note(g.client(good).Shift(ctx, "mon"))
	note(g.client("").ConnectTo(g.NATSURL()))
	note(g.client(expired).ConnectTo(g.NATSURL()))
	note(g.client("").ConnectTo(g.NATSURL(), nats.UserInfo(good, "")))
	note(service.Start(ctx, service.Config{DataDir: t.TempDir(), Access: service.Access{KeysFile: key}}))
	note(service.Start(ctx, service.Config{DataDir: t.TempDir(), NATSURL: strings.Replace(g.NATSURL(), "//", "//"+expired+"@", 1), Access: service.Access{NATSCA: g.config.Access.TLSCert}}))

	// A client that garbles its greeting has it quoted by the server.
	plain := g.config
	plain.DataDir, plain.Access.TLSCert, plain.Access.TLSKey = t.TempDir(), "", ""
	raw := must(net.Dial("tcp", strings.TrimPrefix(start(t, plain).NATSURL(), "nats://")))
	defer raw.Close()
	must(fmt.Fprintf(raw, "CONNECT {}\r\nCONNEKT %s\r\n", good))
	must(io.Copy(io.Discard, raw))

	equal(t, g.Close(), nil)
	said += string(must(os.ReadFile(g.logFile)))
	equal(t, strings.Contains(said, "authentication error"), true)
	for _, secret := range []string{good[:20], good[len(good)-20:], expired[len(expired)-20:], key} {
		if strings.Contains(said, secret) {
			t.Errorf("%s is in:\n%s", secret, said)
		}
	}
}

func TestThePermissionsExampleOnARealServer(t *testing.T) {
	cert, key, roots := testbed.Certificate(t)
	t.Setenv("NATS_TLS_CERT", `"`+cert+`"`)
	t.Setenv("NATS_TLS_KEY", `"`+key+`"`)
	for _, user := range []string{"dispatcher", "viewer", "lorry7"} {
		t.Setenv("NATS_"+strings.ToUpper(user)+"_PASSWORD", "secret-"+user)
	}
	options := must(server.ProcessConfigFile("../../deploy/nats/permissions.conf"))
	roles := map[string]contracts.Role{"dispatcher": contracts.RoleOperator, "viewer": contracts.RoleViewer, "lorry7": contracts.RoleVehicle}
	equal(t, len(options.Users), len(roles))
	for _, user := range options.Users {
		equal(t, user.Permissions, access.Permissions(contracts.Session{Role: roles[user.Username], Name: user.Username}))
	}
	options.Host, options.Port, options.StoreDir, options.NoLog, options.NoSigs = "127.0.0.1", server.RANDOM_PORT, t.TempDir(), true, true
	s := must(server.NewServer(options))
	s.Start()
	t.Cleanup(func() {
		s.Shutdown()
		s.WaitForShutdown()
	})
	equal(t, s.ReadyForConnections(patience), true)

	g := guard(t, service.Config{DataDir: t.TempDir(), NATSURL: "tls://dispatcher:secret-dispatcher@" + s.Addr().String(), Access: service.Access{NATSCA: cert}})
	equal(t, must(g.operator.System(t.Context())).NATS, "tls://"+s.Addr().String())
	login := []nats.Option{nats.UserInfo("lorry7", "secret-lorry7"), nats.Secure(&tls.Config{RootCAs: roots})}
	drive(t, must(client.Connect(g.NATSURL(), append(login, client.AsVehicle("", "lorry7"))...)))
	keptFromV2(t, g.NATSURL(), login...)
}
