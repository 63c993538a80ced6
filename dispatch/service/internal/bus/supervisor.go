package bus

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/arcfleet/arcfleet/dispatch/internal/kv"
)

const (
	// restartRoom is the free space that a restart waits for, so that the server can save its state.
	restartRoom = 1 << 20
	// maxRestartPause bounds the pause between restarts, which doubles while they do not help.
	maxRestartPause = 30 * time.Second
)

// Supervisor runs the embedded server, and restarts it after a failed write. The server closes a stream to
// writes at its first error, and only a restart opens it again.
type Supervisor struct {
	current atomic.Pointer[server.Server]
	start   func() (*server.Server, error)
	dir     string
	log     *slog.Logger

	restarted time.Time
	pause     time.Duration
}

// Supervise is Embed for a server that Mend can restart.
func Supervise(listen, dir string, log *slog.Logger, adjust ...func(*server.Options)) (*Supervisor, error) {
	first, err := Embed(listen, dir, log, adjust...)
	if err != nil {
		return nil, err
	}
	s := &Supervisor{dir: dir, log: log}
	s.current.Store(first)
	state, err := first.Varz(nil)
	if err != nil {
		s.Close()
		return nil, err
	}
	// Clients must find the same ports again. The storage limit is kept too, because the server would
	// derive a new one from what is free on a disk that has only just stopped being full.
	port, limit := state.Port, first.JetStreamConfig().MaxStore
	adjust = append(slices.Clip(adjust), func(o *server.Options) {
		o.Port, o.MQTT.Port, o.JetStreamMaxStore = port, state.MQTT.Port, limit
	})
	s.start = func() (*server.Server, error) { return Embed(listen, dir, log, adjust...) }
	return s, nil
}

// Server is the server that runs now.
func (s *Supervisor) Server() *server.Server { return s.current.Load() }

// InProcessConn connects to the server that runs now.
func (s *Supervisor) InProcessConn() (net.Conn, error) {
	if current := s.Server(); current.Running() {
		return current.InProcessConn()
	}
	return nil, errors.New("the embedded NATS server is restarting")
}

// Broken returns an error while the server needs a restart.
func (s *Supervisor) Broken() error {
	current := s.Server()
	if !current.Running() || !current.JetStreamEnabled() {
		return errors.New("NATS cannot store messages: the embedded server has stopped its streams")
	}
	for _, fault := range current.Healthz(&server.HealthzOptions{Details: true}).Errors {
		if strings.Contains(fault.Error, "write error") {
			return fmt.Errorf("NATS cannot store messages: %s", fault.Error)
		}
	}
	return nil
}

// Mend restarts the server if it is broken and the disk takes writes again. Call it periodically, from one
// goroutine.
func (s *Supervisor) Mend(context.Context) {
	cause := s.Broken()
	if cause == nil || time.Since(s.restarted) < s.pause || kv.CheckDisk(s.dir, restartRoom) != nil {
		return
	}
	if time.Since(s.restarted) > 2*maxRestartPause {
		s.pause = 0
	}
	s.restarted, s.pause = time.Now(), min(max(2*s.pause, time.Second), maxRestartPause)
	s.log.Warn("restarting the embedded NATS server, as the disk takes writes again", "after", cause)
	s.Close()
	if next, err := s.start(); err != nil {
		s.log.Error("cannot restart the embedded NATS server, and will try again", "error", err)
	} else {
		s.current.Store(next)
	}
}

// Close stops the server.
func (s *Supervisor) Close() {
	s.Server().Shutdown()
	s.Server().WaitForShutdown()
}
