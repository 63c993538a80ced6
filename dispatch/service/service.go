// Package service is the dispatcher: it takes events over NATS JetStream and HTTP, commits
// them to Redis or a local file, and publishes the instructions.
package service

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/console"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/bus"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/metrics"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/trackers"
)

const (
	anyLoopbackPort = "127.0.0.1:0"
	// grace is how long Close waits for requests, and then for events.
	grace = 5 * time.Second
	// planningGrace is how long Close lets planners run.
	planningGrace = time.Second
	// idle is how long an unused shift stays in memory.
	idle = 10 * time.Minute
)

// Config says where a dispatcher listens and what it connects to.
type Config struct {
	// Listen is the HTTP address. Port 0 picks a free port; empty is a free loopback port.
	Listen string
	// NATSURL, if empty, embeds a NATS server with its streams in DataDir.
	NATSURL string
	// RedisURL, if empty, keeps the state in a file in DataDir.
	RedisURL string
	// RedisCA is a PEM file of the authorities to trust for Redis, in place of the system's.
	RedisCA string
	// DataDir serves one dispatcher at a time. With both URLs it is not used.
	DataDir string
	// NATSListen is the embedded NATS server's address, in the manner of Listen.
	NATSListen string
	// MQTTListen, if given, is where the embedded NATS server takes MQTT too. Port 0 picks a free port.
	MQTTListen string
	// Scratch skips syncing the state file, for a DataDir that will be thrown away.
	Scratch bool
	// SilentAfter is how long a vehicle that should be reporting may go unheard before it is
	// flagged, and ReleaseAfter how long before its work is released. 0 is never.
	SilentAfter, ReleaseAfter time.Duration
	// Retention is how long a finished shift is kept after its last entry. An unfinished one is
	// kept as long, and for at least a week. 0 is for ever.
	Retention time.Duration
	Access    Access
	Streams   Streams
	Trackers  Trackers
	// Background is the map behind the streets in the web pages.
	Background console.Background
	// MemoryBudget is the bytes that networks, shifts and uploads may take. Work past it is refused. 0 is two
	// thirds of the container's or machine's memory.
	MemoryBudget int64
	// Export writes the files that GET /v1/shifts/{shift}/export serves. Give it replay.Export; without it, that
	// route answers 501.
	Export func(w io.Writer, format, shift string, network *contracts.Network, journal *contracts.Journal) error
	// Version is what GET /v1/system reports.
	Version string
	// Logger, if nil, logs nothing.
	Logger *slog.Logger
}

// Server is a running dispatcher.
type Server struct {
	url, natsURL, mqttURL string
	log                   *slog.Logger
	health                health
	consumer              *bus.Consumer
	// closers are run in reverse order.
	closers []func() error
	// stopPlanning is nil until there is an engine.
	stopPlanning func()
	once         sync.Once
	closed       error
	memoryBudget int64
}

// Start returns once the dispatcher takes requests and events. The context bounds the
// start alone: the dispatcher runs until Close.
func Start(ctx context.Context, c Config) (*Server, error) {
	s := &Server{log: cmp.Or(c.Logger, slog.New(slog.DiscardHandler))}
	if err := s.start(ctx, c); err != nil {
		_ = s.Close()
		return nil, err
	}
	return s, nil
}

// URL is the base of the HTTP API.
func (s *Server) URL() string { return s.url }

// NATSURL is where vehicles connect, without credentials.
func (s *Server) NATSURL() string { return s.natsURL }

// MQTTURL is where vehicles connect over MQTT. It is empty without Config.MQTTListen.
func (s *Server) MQTTURL() string { return s.mqttURL }

// MemoryBudget is the budget in force, in bytes.
func (s *Server) MemoryBudget() int64 { return s.memoryBudget }

// Close finishes the requests and events in progress, for a few seconds at most, and stops.
// Events that it did not finish stay in their stream. It may be called more than once.
func (s *Server) Close() error {
	s.once.Do(func() {
		if s.stopPlanning != nil {
			defer time.AfterFunc(planningGrace, s.stopPlanning).Stop()
		}
		for _, closer := range slices.Backward(s.closers) {
			s.closed = errors.Join(s.closed, closer())
		}
	})
	return s.closed
}

func (s *Server) onClose(f func(context.Context)) {
	s.closers = append(s.closers, func() error {
		ctx, cancel := context.WithTimeout(context.Background(), grace)
		defer cancel()
		f(ctx)
		return nil
	})
}

func (s *Server) start(ctx context.Context, c Config) error {
	limits := engine.Silence{Flag: c.SilentAfter, Release: c.ReleaseAfter}
	if err := limits.Check(); err != nil {
		return err
	}
	if c.Retention < 0 {
		return fmt.Errorf("retention: %v is negative", c.Retention)
	}
	if c.MemoryBudget < 0 {
		return fmt.Errorf("memory budget: %d is negative", c.MemoryBudget)
	}
	s.memoryBudget = cmp.Or(c.MemoryBudget, memory.DefaultLimit())
	if err := cmp.Or(c.checkNATS(), trackers.Settings(c.Trackers).Check()); err != nil {
		return err
	}
	if c.NATSURL == "" || c.RedisURL == "" {
		lock, err := lockFolder(c.DataDir)
		if err != nil {
			return err
		}
		s.closers = append(s.closers, lock.Close)
	}
	listener, err := s.listen(c)
	if err != nil {
		return err
	}

	if c.RedisURL == "" && stateIsMissing(c.DataDir) {
		s.log.Warn("the data folder has been used before but has no state file, so the dispatcher starts without networks, "+
			"policies or shifts: to get them back, stop it and restore a file from arcfleet backup", "file", filepath.Join(c.DataDir, stateFile))
	}
	st, err := openStore(ctx, c)
	if err != nil {
		return err
	}
	s.closers = append(s.closers, st.Close)
	for _, warning := range st.Warnings(ctx) {
		s.log.Warn(warning)
	}
	b, err := s.connect(c)
	if err != nil {
		return err
	}
	e := engine.New(engine.Config{
		Name: rand.Text()[:10], Catalogue: engine.NewCatalogue(st), Journal: st, Outbox: b, Purge: b.Purge, Fixes: b.FixLog(),
		Metrics: metrics.New(st), Logger: s.log, Now: time.Now,
	})
	e.Catalogue.LimitMemory(memory.NewBudget(s.memoryBudget))
	s.stopPlanning = e.StopPlanning
	s.health.store, s.health.bus = st, b
	e.Metrics.ReportGauges(metrics.Sources{Lag: b.Lag, StoreWritable: s.health.storeWritable, NATSWritable: s.health.busWritable})
	if c.RedisURL != "" {
		e.Archive = b.Archive()
	}
	s.onClose(e.SavePublished)
	if err := s.consume(ctx, c, b, e); err != nil {
		return err
	}
	if c.RedisURL != "" {
		archive, err := b.Archive().Prepare(ctx)
		if err != nil {
			return err
		}
		s.renewNetworks(e, archive.CachedInfo().Config.MaxAge)
	}
	due := &deadlines{engine: e, log: s.log}
	s.onClose(func(context.Context) { due.checks.Wait() })
	s.every(upkeepPeriod, (&upkeep{engine: e, store: st, deadlines: due, retention: c.Retention, log: s.log}).round)
	if limits.First() > 0 {
		s.watchSilence(&watch{engine: e, store: st, bus: b, health: &s.health, limits: limits, log: s.log})
	}

	return s.serveAPI(c, listener, e, st)
}

func openStore(ctx context.Context, c Config) (*store.Store, error) {
	switch path := filepath.Join(c.DataDir, stateFile); {
	case c.RedisURL != "":
		return store.OpenRedis(ctx, c.RedisURL, c.RedisCA)
	case c.Scratch:
		return store.OpenScratch(path)
	default:
		return store.OpenFile(path)
	}
}

// reachable returns an address that a client can dial: loopback, if addr means "every interface".
func reachable(addr net.Addr) string {
	if tcp, ok := addr.(*net.TCPAddr); ok && tcp.IP.IsUnspecified() {
		return fmt.Sprintf("127.0.0.1:%d", tcp.Port)
	}
	return addr.String()
}
