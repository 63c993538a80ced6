// Package natsbed gives tests a real NATS server. It stands apart from testbed so
// that tests which need no NATS do not link it.
package natsbed

import (
	"net"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Server is an in-process JetStream server that lasts as long as its test.
type Server struct {
	URL string

	tb     testing.TB
	dir    string
	port   int
	server *server.Server
}

// NATS starts a server on a free loopback port.
func NATS(tb testing.TB) *Server {
	tb.Helper()
	s := &Server{tb: tb, dir: tb.TempDir(), port: server.RANDOM_PORT}
	tb.Cleanup(s.Stop)
	s.Restart()
	s.URL = s.server.ClientURL()
	s.port = s.server.Addr().(*net.TCPAddr).Port
	return s
}

// Stop shuts the server down. Its streams stay on disk.
func (s *Server) Stop() {
	if s.server != nil {
		s.server.Shutdown()
		s.server.WaitForShutdown()
		s.server = nil
	}
}

// Dir is the folder of its streams, which a test may change while the server is stopped.
func (s *Server) Dir() string { return s.dir }

// Restart stops the server if it runs, and starts it on the same port and folder.
func (s *Server) Restart() {
	s.tb.Helper()
	s.Stop()
	var err error
	s.server, err = server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: s.port, JetStream: true, StoreDir: s.dir, NoLog: true, NoSigs: true,
	})
	if err != nil {
		s.tb.Fatal(err)
	}
	s.server.Start()
	if !s.server.ReadyForConnections(30 * time.Second) {
		s.tb.Fatal("the NATS server did not become ready")
	}
}
