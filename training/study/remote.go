package study

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"runtime"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/training/study/internal/queue"
)

func runOnQueue(ctx context.Context, url string, jobs []job, t *recorder) error {
	q, err := queue.Open(ctx, url)
	if err != nil {
		return err
	}
	defer q.Close()
	orders, networks, keys := make([]queue.Order, len(jobs)), map[string][]byte{}, map[string]key{}
	for i, j := range jobs {
		if networks[j.Fingerprint] == nil {
			if networks[j.Fingerprint], err = json.Marshal(j.graph.Network()); err != nil {
				return err
			}
		}
		orders[i], keys[j.id()] = queue.Order{ID: j.id(), Network: j.Fingerprint}, j.key
		if orders[i].Run, err = json.Marshal(j.key); err != nil {
			return err
		}
	}
	return q.Collect(ctx, orders, networks, func(id string, data []byte, failure error) error {
		var r result
		if failure == nil {
			failure = json.Unmarshal(data, &r)
		}
		if failure == nil && (r.Format != resultFormat || r.id() != id) {
			failure = errors.New("the worker's result is of another run or format")
		}
		return t.record(keys[id], r, failure)
	})
}

// Worker says where and how to do the runs of studies.
type Worker struct {
	// NATS is the URL of a JetStream server.
	NATS string
	// Workers is the number of runs at once; all cores if 0.
	Workers int
	// Log is slog's default if nil.
	Log *slog.Logger
}

// Work does queued runs until ctx ends, and then hands back those under way. It returns
// an error only if it cannot begin.
func Work(ctx context.Context, w Worker) error {
	q, err := queue.Open(ctx, w.NATS)
	if err != nil {
		return err
	}
	defer q.Close()
	q.Serve(ctx, cmp.Or(max(w.Workers, 0), runtime.GOMAXPROCS(0)), cmp.Or(w.Log, slog.Default()), performQueued)
	return nil
}

func performQueued(ctx context.Context, run, network []byte) ([]byte, error) {
	var k key
	var doc contracts.Network
	if err := errors.Join(json.Unmarshal(run, &k), json.Unmarshal(network, &doc)); err != nil {
		return nil, fmt.Errorf("the worker cannot read the run: %w", err)
	}
	g, err := roads.New(&doc)
	if err != nil {
		return nil, err
	}
	if doc.Fingerprint() != k.Fingerprint {
		return nil, errors.New("the worker reads the network differently: give it the same release as the study")
	}
	r, err := perform(ctx, k, g)
	if err != nil {
		return nil, err
	}
	return json.Marshal(r)
}
