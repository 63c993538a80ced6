package queue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Performer does a run, and returns its result as JSON.
type Performer func(ctx context.Context, run, network []byte) ([]byte, error)

// Serve does up to workers runs at once, until ctx ends.
func (q *Queue) Serve(ctx context.Context, workers int, log *slog.Logger, perform Performer) {
	log.Info("waiting for runs", "workers", workers)
	var group sync.WaitGroup
	for range workers {
		group.Go(func() {
			for ctx.Err() == nil {
				if err := q.serveOne(ctx, log, perform); err != nil && ctx.Err() == nil {
					log.Warn("NATS is not answering as it should", "error", err)
					wait(ctx)
					_, _ = q.prepare(ctx) // NATS may have lost its streams; a failure shows on the next fetch
				}
			}
		})
	}
	group.Wait()
}

// serveOne fetches one run and performs it. Nothing is prefetched, so no run waits behind a long one
// while another worker is idle.
func (q *Queue) serveOne(ctx context.Context, log *slog.Logger, perform Performer) error {
	asking, cancel := context.WithTimeout(ctx, lease/4)
	defer cancel()
	msg, err := q.orders.Next(jetstream.FetchContext(asking))
	if errors.Is(err, nats.ErrTimeout) || errors.Is(err, context.DeadlineExceeded) {
		return nil
	} else if err != nil {
		return err
	}
	defer q.keepLease(msg)()
	id := strings.TrimPrefix(msg.Subject(), subjectPrefix)
	log.Info("started", "run", id)
	o, err := q.attempt(ctx, msg, perform)
	if err != nil {
		return errors.Join(err, msg.Nak())
	}
	data, err := json.Marshal(o)
	if err != nil {
		return err
	}
	// The outcome is stored before the run leaves the queue, so a kill between them loses nothing.
	for {
		if _, err = q.results.Put(context.WithoutCancel(ctx), id, data); err == nil {
			break
		}
		if ctx.Err() != nil || q.conn.IsConnected() && !errors.Is(err, context.DeadlineExceeded) {
			return err
		}
		wait(ctx)
	}
	if o.Error != "" {
		log.Error("failed", "run", id, "error", o.Error)
	} else {
		log.Info("finished", "run", id)
	}
	return msg.DoubleAck(context.WithoutCancel(ctx))
}

// attempt returns an error if the run should go to another worker.
func (q *Queue) attempt(ctx context.Context, msg jetstream.Msg, perform Performer) (outcome, error) {
	failed := func(why string) (outcome, error) { return outcome{Format: format, Error: why}, nil }
	var order Order
	if err := json.Unmarshal(msg.Data(), &order); err != nil || order.Format != format {
		return failed("the worker cannot read the order: give it the same release as the study")
	}
	if meta, err := msg.Metadata(); err == nil && meta.NumDelivered > maxDeliveries {
		return failed(fmt.Sprintf("given up, as %d workers took it and none finished", maxDeliveries))
	}
	network, err := q.networks.GetBytes(ctx, order.Network)
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		return failed("its network is no longer on the NATS server")
	} else if err != nil {
		return outcome{}, err
	}
	result, err := perform(ctx, order.Run, network)
	switch {
	case err == nil:
		return outcome{Format: format, Result: result}, nil
	case ctx.Err() != nil:
		return outcome{}, ctx.Err()
	}
	return failed(err.Error())
}

// keepLease renews the lease on a run until release is called.
func (q *Queue) keepLease(msg jetstream.Msg) (release func()) {
	done := make(chan struct{})
	go func() {
		tick := time.NewTicker(max(q.orders.CachedInfo().Config.AckWait/4, time.Millisecond))
		defer tick.Stop()
		for {
			select {
			case <-done:
				return
			case <-tick.C:
				_ = msg.InProgress() // at worst, another worker does the run as well
			}
		}
	}()
	return func() { close(done) }
}
