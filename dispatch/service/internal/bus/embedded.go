package bus

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"regexp"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Embed starts a NATS server that keeps its streams in dir. Port 0 picks a free one.
func Embed(listen, dir string, log *slog.Logger, adjust ...func(*server.Options)) (*server.Server, error) {
	addr, err := net.ResolveTCPAddr("tcp", listen)
	if err != nil {
		return nil, fmt.Errorf("cannot listen for NATS on %s: %w", listen, err)
	}
	options := &server.Options{Port: addr.Port, JetStream: true, StoreDir: dir, NoSigs: true}
	// Each MQTT subscription at QoS 1 is a consumer of a stream that the server makes with its default limit.
	options.JetStreamLimits.DefaultMaxConsumers = maxConsumers
	if addr.IP != nil {
		options.Host = addr.IP.String()
	}
	if addr.Port == 0 {
		options.Port = server.RANDOM_PORT
	}
	for _, f := range adjust {
		f(options)
	}
	s, err := server.NewServer(options)
	if err != nil {
		return nil, fmt.Errorf("cannot start the embedded NATS server: %w", err)
	}
	logger := serverLog{log.With("part", "nats-server"), make(chan error, 1)}
	s.SetLogger(logger, false, false)
	s.Start()
	for deadline := time.Now().Add(30 * time.Second); err == nil; {
		select {
		case err = <-logger.fatal:
		default:
			if s.ReadyForConnections(50 * time.Millisecond) {
				return s, nil
			}
			if time.Now().After(deadline) {
				err = errors.New("it did not become ready")
			}
		}
	}
	s.Shutdown()
	s.WaitForShutdown()
	return nil, fmt.Errorf("cannot start the embedded NATS server on %s: %w", listen, err)
}

// credentials matches a log line from where a secret may start. The server quotes client input that it
// cannot parse, which can include a token or password.
var credentials = regexp.MustCompile(`(?s)(eyJ|auth_token|"pass|\\"pass).*`)

func logLine(format string, v []any) string {
	return credentials.ReplaceAllString(fmt.Sprintf(format, v...), "[redacted]")
}

// serverLog forwards the server's log to slog. It also captures fatal errors, because the log is the only
// place where the server says why it did not start.
type serverLog struct {
	log   *slog.Logger
	fatal chan error
}

func (l serverLog) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, v...):
	default:
	}
}

func (l serverLog) Errorf(format string, v ...any)  { l.log.Error(logLine(format, v)) }
func (l serverLog) Warnf(format string, v ...any)   { l.log.Warn(logLine(format, v)) }
func (l serverLog) Noticef(format string, v ...any) { l.log.Debug(logLine(format, v)) }
func (serverLog) Debugf(string, ...any)             {}
func (serverLog) Tracef(string, ...any)             {}
