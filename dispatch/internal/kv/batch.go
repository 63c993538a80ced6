package kv

import (
	"context"
	"errors"

	"github.com/redis/go-redis/v9"
)

const maxBatch = 128

// batcher pipelines appends: those that arrive during one round trip to Redis are sent together in the next,
// which saves both sides most of their system calls. The client's own AutoPipeline is not used, because it
// delays commands to fill a batch and ignores contexts.
type batcher struct {
	client  *redis.Client
	waiting chan *appendRequest
	closed  <-chan struct{}
	close   context.CancelFunc
}

type appendRequest struct {
	keys  []string
	args  []any
	reply *redis.Cmd
	done  chan struct{}
}

func newBatcher(client *redis.Client) *batcher {
	ctx, cancel := context.WithCancel(context.Background())
	b := &batcher{client: client, waiting: make(chan *appendRequest), closed: ctx.Done(), close: cancel}
	go func() {
		for {
			select {
			case first := <-b.waiting:
				b.send(ctx, b.gather(first))
			case <-b.closed:
				return
			}
		}
	}()
	return b
}

func (b *batcher) gather(first *appendRequest) []*appendRequest {
	batch := []*appendRequest{first}
	for len(batch) < maxBatch {
		select {
		case next := <-b.waiting:
			batch = append(batch, next)
		default:
			return batch
		}
	}
	return batch
}

func (b *batcher) send(ctx context.Context, batch []*appendRequest) {
	pipe := b.client.Pipeline()
	for _, a := range batch {
		a.reply = appendScript.EvalSha(ctx, pipe, a.keys, a.args...)
	}
	_, _ = pipe.Exec(ctx) // each reply has its own error
	for _, a := range batch {
		close(a.done)
	}
}

func (b *batcher) append(ctx context.Context, keys []string, args []any) (int, error) {
	a := &appendRequest{keys: keys, args: args, done: make(chan struct{})}
	select {
	case b.waiting <- a:
	case <-b.closed:
		return 0, redis.ErrClosed
	case <-ctx.Done():
		return 0, ctx.Err()
	}
	select {
	case <-a.done:
	case <-ctx.Done():
		return 0, ctx.Err()
	}
	// If Redis refused the command, retry it outside the pipeline. Run loads the script into a server that
	// has restarted, and follows a failover.
	if _, refused := errors.AsType[redis.Error](a.reply.Err()); refused {
		return appendScript.Run(ctx, b.client, keys, args...).Int()
	}
	return a.reply.Int()
}
