// Package queue carries a study's runs to workers, and their results back, over JetStream.
package queue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	stream        = "ARCFLEET_STUDY"
	consumer      = "workers"
	subjectPrefix = "arcfleet.v1.study.runs."
	networkBucket = "ARCFLEET_STUDY_NETWORKS"
	resultBucket  = "ARCFLEET_STUDY_RESULTS"
	format        = "arcfleet.queue/1"

	// lease is how long a worker may go without reporting progress before its run is redelivered.
	lease = 20 * time.Second
	// maxDeliveries limits redelivery, so that a run that crashes its worker does not go on to crash
	// every other worker.
	maxDeliveries = 5
	// retryDelay is the wait before NATS is tried again.
	retryDelay = 2 * time.Second
)

// Order is a run to do.
type Order struct {
	Format string `json:"format"`
	// ID is one token of a subject.
	ID string `json:"-"`
	// Network names an object, as a network may be larger than a message.
	Network string          `json:"network"`
	Run     json.RawMessage `json:"run"`
}

type outcome struct {
	Format string          `json:"format"`
	Result json.RawMessage `json:"result,omitempty"`
	Error  string          `json:"error,omitempty"`
}

// Queue is a connection to NATS. It reconnects automatically, however long the outage lasts.
type Queue struct {
	conn *nats.Conn
	js   jetstream.JetStream
	stores
}

type stores struct {
	networks jetstream.ObjectStore
	results  jetstream.KeyValue
	orders   jetstream.Consumer
}

// Open connects, and creates what the server lacks.
func Open(ctx context.Context, servers string) (*Queue, error) {
	conn, err := nats.Connect(servers, nats.Name("arcfleet study"), nats.MaxReconnects(-1), nats.PingInterval(lease/2))
	if _, ok := errors.AsType[*url.Error](err); ok {
		return nil, errors.New("the NATS address is not a URL such as nats://127.0.0.1:4222") // the original error would reveal a password in the URL
	} else if err != nil {
		return nil, fmt.Errorf("cannot reach NATS: %w", err)
	}
	q := &Queue{conn: conn}
	if q.js, err = jetstream.New(conn); err == nil {
		q.stores, err = q.prepare(ctx)
	}
	if err != nil {
		conn.Close()
		return nil, fmt.Errorf("cannot set up the study's queue, which needs JetStream: %w", err)
	}
	return q, nil
}

// Close sends what is buffered, and disconnects.
func (q *Queue) Close() {
	_ = q.conn.FlushTimeout(retryDelay) // if this fails, the runs are redelivered when their leases expire
	q.conn.Close()
}

// prepare creates the streams and buckets that are missing. It does not update existing ones, so that
// an operator's settings for replicas and the lease are kept.
func (q *Queue) prepare(ctx context.Context) (s stores, err error) {
	if s.networks, err = q.js.ObjectStore(ctx, networkBucket); errors.Is(err, jetstream.ErrBucketNotFound) {
		s.networks, err = q.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: networkBucket})
	}
	if err != nil {
		return s, err
	}
	if s.results, err = q.js.KeyValue(ctx, resultBucket); errors.Is(err, jetstream.ErrBucketNotFound) {
		s.results, err = q.js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: resultBucket})
	}
	if err != nil {
		return s, err
	}
	if _, err = q.js.Stream(ctx, stream); errors.Is(err, jetstream.ErrStreamNotFound) {
		_, err = q.js.CreateStream(ctx, jetstream.StreamConfig{Name: stream, Subjects: []string{subjectPrefix + "*"}, Retention: jetstream.WorkQueuePolicy})
	}
	if err != nil {
		return s, err
	}
	if s.orders, err = q.js.Consumer(ctx, stream, consumer); errors.Is(err, jetstream.ErrConsumerNotFound) {
		s.orders, err = q.js.CreateConsumer(ctx, stream, jetstream.ConsumerConfig{
			Durable: consumer, AckPolicy: jetstream.AckExplicitPolicy, AckWait: lease, MaxAckPending: -1, MaxWaiting: 1 << 16,
		})
	}
	return s, err
}

func wait(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(retryDelay):
	}
}
