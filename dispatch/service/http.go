package service

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/console"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/access"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/api"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/schedule"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/trackers"
)

func (s *Server) listen(c Config) (net.Listener, error) {
	if c.Access.RateLimit < 0 {
		return nil, fmt.Errorf("rate limit: %d is negative", c.Access.RateLimit)
	}
	if _, err := c.Access.keys(); err != nil { // before anything is bound
		return nil, err
	}
	secure, err := c.Access.tls()
	if err != nil {
		return nil, err
	}
	address, err := s.resolve(c.Access, "HTTP", c.Listen)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen for HTTP on %s: %w", c.Listen, err)
	}
	s.onClose(func(context.Context) { _ = listener.Close() }) // if the start fails before it is served
	if secure != nil {
		s.url = "https://" + reachable(listener.Addr())
		secure.NextProtos = []string{"h2", "http/1.1"}
		return tls.NewListener(listener, secure), nil
	}
	s.url = "http://" + reachable(listener.Addr())
	return listener, nil
}

func (s *Server) serveAPI(c Config, listener net.Listener, e *engine.Engine, st *store.Store) error {
	keys, err := c.Access.keys()
	if err != nil {
		return err
	}
	schedules := &schedule.Keeper{Engine: e, Store: st, Logger: s.log}
	s.every(upkeepPeriod, schedules.OpenDue)
	pages, err := console.HandlerWith(c.Background)
	if err != nil {
		return err
	}
	routes := &api.API{
		Schedules: schedules, Export: c.Export,
		Engine: e, System: contracts.System{Version: c.Version, NATS: s.natsURL},
		StoreReady: s.health.storeWritable, BusReady: s.health.busWritable, Backup: st.Backup, Logger: s.log,
		Pages: pages, Dispatchers: s.consumer, Trackers: trackers.Settings(c.Trackers),
		Keys: keys, Hosts: c.Access.Hosts, Limiter: access.Limiter{PerSecond: c.Access.RateLimit},
	}
	s.serve(listener, routes.Handler())
	return nil
}

func (s *Server) serve(listener net.Listener, handler http.Handler) {
	// Ending this context ends the long polls. All other work ignores it.
	serving, stop := context.WithCancel(context.Background())
	server := &http.Server{
		BaseContext: func(net.Listener) context.Context { return serving },
		Handler:     handler, ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 5 * time.Minute, IdleTimeout: 2 * time.Minute,
		MaxHeaderBytes: 64 << 10, ErrorLog: slog.NewLogLogger(s.log.Handler(), slog.LevelWarn),
	}
	// Track connections that have sent no request, to close them at shutdown. Shutdown would otherwise wait
	// seconds for them.
	var unused sync.Map
	server.ConnState = func(conn net.Conn, state http.ConnState) {
		if state == http.StateNew {
			unused.Store(conn, conn)
		} else {
			unused.Delete(conn)
		}
	}
	server.RegisterOnShutdown(func() {
		stop()
		for conn := range unused.Range {
			_ = conn.(net.Conn).Close()
		}
	})
	go func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			s.log.Error("the HTTP server stopped", "error", err)
		}
	}()
	s.onClose(func(ctx context.Context) {
		if server.Shutdown(ctx) != nil {
			_ = server.Close() // the grace has run out
		}
	})
}
