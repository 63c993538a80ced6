package service_test

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/deploy/testbed"
	"github.com/arcfleet/arcfleet/dispatch/service"
)

// awaitReadiness waits for /readyz to answer with the status, and to say the words.
func (d dispatcher) awaitReadiness(status int, words string) {
	d.t.Helper()
	testbed.Await(d.t, "/readyz", func() error {
		response, err := http.Get(d.URL() + "/readyz")
		if err != nil {
			return err
		}
		defer response.Body.Close()
		if body := string(must(io.ReadAll(response.Body))); response.StatusCode != status || !strings.Contains(body, words) {
			return fmt.Errorf("got %d %s, want %d and %q", response.StatusCode, body, status, words)
		}
		return nil
	})
}

func jetStreamAt(t *testing.T, url string) jetstream.JetStream {
	conn := must(nats.Connect(url))
	t.Cleanup(conn.Close)
	return must(jetstream.New(conn))
}

// A writeFault gives a dispatcher's settings, and a switch that makes one of its servers refuse writes.
type writeFault func(*testing.T) (config service.Config, set func(broken bool))

// fullJetStream fills a server to its own limit or to its account's, through a stream that is not arcfleet's.
func fullJetStream(account bool) writeFault {
	return func(t *testing.T) (service.Config, func(bool)) {
		const limit = 1 << 20
		s := must(server.NewServer(&server.Options{
			Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(), JetStreamMaxStore: limit, NoLog: true, NoSigs: true,
		}))
		s.Start()
		t.Cleanup(func() { s.Shutdown(); s.WaitForShutdown() })
		equal(t, s.ReadyForConnections(patience), true)
		if account {
			equal(t, s.GlobalAccount().UpdateJetStreamLimits(map[string]server.JetStreamAccountLimits{
				"": {MaxMemory: -1, MaxStore: limit / 2, MaxStreams: -1, MaxConsumers: -1},
			}), nil)
		}
		js := jetStreamAt(t, s.ClientURL())
		filler := must(js.CreateStream(t.Context(), jetstream.StreamConfig{Name: "filler"}))
		return service.Config{DataDir: t.TempDir(), Scratch: true, NATSURL: s.ClientURL()}, func(broken bool) {
			if !broken {
				equal(t, filler.Purge(t.Context()), nil)
			}
			for size := 64 << 10; broken && size > 0; {
				if _, err := js.Publish(t.Context(), "filler", make([]byte, size)); err != nil {
					size /= 2
				}
			}
		}
	}
}

func fullEventStream(t *testing.T) (service.Config, func(bool)) {
	config := external(t)
	js := jetStreamAt(t, config.NATSURL)
	return config, func(broken bool) {
		c := must(js.Stream(t.Context(), contracts.EventStream)).CachedInfo().Config
		if c.Discard, c.MaxBytes = jetstream.DiscardNew, -1; broken {
			c.MaxBytes = 10
		}
		must(js.UpdateStream(t.Context(), c))
	}
}

func fullRedis(t *testing.T) (service.Config, func(bool)) {
	redis := testbed.Redis(t)
	return service.Config{DataDir: t.TempDir(), RedisURL: redis.URL}, func(broken bool) {
		redis.Do("CONFIG", "SET", "maxmemory", map[bool]string{true: "1", false: "0"}[broken])
	}
}

func demotedRedis(t *testing.T) (service.Config, func(bool)) {
	// The new primary asks for a password, so that it never sends its own empty data.
	redis, primary := testbed.Redis(t), testbed.Redis(t, "--requirepass", "unknown")
	host, port, _ := net.SplitHostPort(primary.Addr)
	return service.Config{DataDir: t.TempDir(), RedisURL: redis.URL}, func(broken bool) {
		if broken {
			redis.Do("REPLICAOF", host, port)
		} else {
			redis.Do("REPLICAOF", "NO", "ONE")
		}
	}
}

func TestRefusedWritesAreAnOutageAndNobodysSilence(t *testing.T) {
	if testing.Short() {
		t.Skip("waits out --release-after")
	}
	for name, c := range map[string]struct {
		fault       writeFault
		says        string
		store, nats float64
	}{
		"JetStream at its limit":  {fullJetStream(false), "insufficient resources", 1, 0},
		"an account at its limit": {fullJetStream(true), "resource limits exceeded", 1, 0},
		"a full event stream":     {fullEventStream, "discard new", 1, 0},
		"Redis at maxmemory":      {fullRedis, "OOM", 0, 1},
		"Redis demoted":           {demotedRedis, "READONLY", 0, 1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			config, set := c.fault(t)
			d := start(t, config)
			d.open(ring(3, 5), "ps1", 1)
			d.post(signOn("v1"))
			d.do("GET /readyz", "", 200)
			set(true)
			d.awaitReadiness(503, c.says)
			equal(t, []float64{d.metric("store_up"), d.metric("nats_up")}, []float64{c.store, c.nats})
			equal(t, d.metric("shifts_running"), 1)

			// The watcher starts in the outage, so that a slow machine cannot release the vehicle before it.
			equal(t, d.Close(), nil)
			config.ReleaseAfter = 200 * time.Millisecond
			d = start(t, config)
			<-time.After(4 * config.ReleaseAfter) // nothing may happen, so there is no event to wait for
			mended := time.Now()
			set(false)
			d.awaitReadiness(200, "ok")
			testbed.Await(t, "the release of the vehicle, which is now really silent", func() error {
				if activity := d.status().Vehicles[0].Activity; activity != contracts.Released {
					return fmt.Errorf("it is %s", activity)
				}
				return nil
			})
			entries := parse[struct{ Entries []contracts.Entry }](d.do("GET /v1/shifts/mon/journal", "", 200)).Entries
			if after := entries[len(entries)-1].At.Sub(mended); after < config.ReleaseAfter {
				t.Errorf("released %v after the outage ended, want at least %v", after, config.ReleaseAfter)
			}
			equal(t, []float64{d.metric("store_up"), d.metric("nats_up")}, []float64{1, 1})
		})
	}
}

func TestOneFullPrimaryOfAClusterIsAnOutage(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a Redis cluster")
	}
	t.Parallel()
	cluster := testbed.RedisCluster(t)
	d := start(t, service.Config{DataDir: t.TempDir(), RedisURL: cluster.URL})
	for _, node := range cluster.Nodes {
		node.Do("CONFIG", "SET", "maxmemory", "1")
		d.awaitReadiness(503, "OOM")
		node.Do("CONFIG", "SET", "maxmemory", "0")
		d.awaitReadiness(200, "ok")
	}
}

func TestARunningShiftsNetworkOutlivesTheStreamsAgeLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for messages to expire")
	}
	t.Parallel()
	config := external(t)
	config.Streams.MaxAge = time.Second
	d := start(t, config)
	d.open(ring(3, 5), "ps1", 1)
	opened := time.Now()
	journal := must(jetStreamAt(t, config.NATSURL).Stream(t.Context(), "ARCFLEET_JOURNAL"))
	testbed.Await(t, "a copy of the network once the first has expired", func() error {
		if first := must(journal.Info(t.Context())).State.FirstTime; !first.After(opened) {
			return fmt.Errorf("the oldest message is from %v", first)
		}
		_, err := journal.GetLastMsgForSubject(t.Context(), "arcfleet.v1.journal.network.*")
		return err
	})
}
