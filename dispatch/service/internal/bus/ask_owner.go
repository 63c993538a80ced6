package bus

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/engine"
)

// Any dispatcher can follow any vehicle, but one that did not see its last fixes must read them again. So
// requests about positions are put to the shift's owner. If that fails in any way, the dispatcher that was
// asked does the work itself, and meets the same error if there is one.

const (
	// askSubject is followed by the owner's name.
	askSubject = "arcfleet.v1.dispatchers.ask."
	// askTimeout ends the wait for an answer that was lost. It leaves time for a first plan.
	askTimeout = 30 * time.Second
)

// question has one of its fields set.
type question struct {
	Follow      *engine.CabReport `json:"follow,omitempty"`
	PositionsOf string            `json:"positions_of,omitempty"`
}

// otherOwner is the dispatcher that should handle a shift, or "" if that is this one.
func (c *Consumer) otherOwner(shift string) string {
	if owner := c.peers.owner(shift, time.Now()); owner != c.name {
		return owner
	}
	return ""
}

// Follow is Engine.Follow, on the shift's owner if possible.
func (c *Consumer) Follow(ctx context.Context, r *engine.CabReport) (*contracts.RouteAhead, error) {
	if route := askOwner[contracts.RouteAhead](ctx, c, r.Shift, question{Follow: r}); route != nil {
		return route, nil
	}
	return c.engine.Follow(ctx, r)
}

// Positions is Engine.Positions, on the shift's owner if possible.
func (c *Consumer) Positions(ctx context.Context, shift string) (*contracts.PositionList, error) {
	if list := askOwner[contracts.PositionList](ctx, c, shift, question{PositionsOf: shift}); list != nil {
		return list, nil
	}
	return c.engine.Positions(ctx, shift)
}

// askOwner returns nil if this dispatcher must find the answer itself.
func askOwner[T any](ctx context.Context, c *Consumer, shift string, q question) *T {
	owner := c.otherOwner(shift)
	if owner == "" {
		return nil
	}
	data, err := json.Marshal(q)
	if err != nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	go func() { // an owner that is slow is waited for, and one that has died is not
		defer cancel()
		for ticks := time.Tick(heartbeatEvery); ctx.Err() == nil && c.peers.alive(owner, time.Now()); {
			select {
			case <-ticks:
			case <-ctx.Done():
			}
		}
	}()
	var answer *T
	if reply, err := c.bus.conn.RequestWithContext(ctx, askSubject+owner, data); err != nil || json.Unmarshal(reply.Data, &answer) != nil {
		return nil
	}
	return answer
}

// receiveQuestion answers null if it fails. It never asks on, so a question cannot go round in a loop.
func (c *Consumer) receiveQuestion(msg *nats.Msg) {
	answer := func(data []byte, err error) {
		if err != nil || msg.Respond(data) != nil {
			_ = msg.Respond([]byte("null")) // if this is lost too, the wait for it ends by itself
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		answer(nil, nats.ErrConnectionClosed)
		return
	}
	c.queue.add(askSubject+msg.Reply, func() {
		ctx, cancel := context.WithTimeout(c.work, askTimeout)
		defer cancel()
		var q question
		switch err := json.Unmarshal(msg.Data, &q); {
		case err != nil:
			answer(nil, err)
		case q.Follow != nil:
			answer(encoded(c.engine.Follow(ctx, q.Follow)))
		default:
			answer(encoded(c.engine.Positions(ctx, q.PositionsOf)))
		}
	})
}

func encoded[T any](value *T, failure error) ([]byte, error) {
	data, err := json.Marshal(value)
	return data, errors.Join(failure, err)
}
