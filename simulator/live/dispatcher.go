// Package live lets the simulator's vehicles work for a running system: events and
// instructions go over NATS, and an incident's commands over HTTP.
package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/wire"
)

// DefaultPatience outlasts the restart of a dispatcher, of NATS or of Redis, and the first
// plan of a large network.
const DefaultPatience = 2 * time.Minute

// Config names an open shift that no vehicle has reported to, and sets the pace.
type Config struct {
	Client *client.Client
	Link   *client.Link
	Shift  string
	// Speed is the units of shift time that pass in a second. 0 is lock step: no waiting
	// but for answers.
	Speed float64
	// Resend is how long an event may go unanswered before it is sent again; 2 s if 0.
	Resend time.Duration
	// Patience is how long before the fleet gives up on it; DefaultPatience if 0.
	Patience time.Duration
}

// Dispatcher is a running system as a simulator.Dispatcher and simulator.Waiter. It
// serves one shift.
type Dispatcher struct {
	// ctx is kept because the simulator's calls, made for a dispatcher in process, take none.
	ctx    context.Context
	config Config
	g      *roads.Graph
	feed   *client.Feed
	inbox  *inbox
	fleet  []dispatch.Vehicle
	index  map[string]dispatch.VehicleIndex
	// sent is the last event numbered, and held one that is still to be sent, by vehicle.
	sent []contracts.Event
	held map[dispatch.VehicleIndex]contracts.Event
	// endsItself says that the fleet ends a shift that has stalled, and so need not wait for an operator.
	endsItself bool
	commands   int
	started    time.Time
}

// Join starts to listen to the shift, until Close. The context bounds every later call.
func Join(ctx context.Context, c Config, g *roads.Graph, fleet []dispatch.Vehicle) (*Dispatcher, error) {
	c.Resend, c.Patience = cmp.Or(c.Resend, 2*time.Second), cmp.Or(c.Patience, DefaultPatience)
	feed, err := c.Link.Follow(ctx, client.Following{Shift: c.Shift, FromNow: true, KeepStale: true})
	if err != nil {
		return nil, err
	}
	d := &Dispatcher{ctx: ctx, config: c, g: g, feed: feed, inbox: newInbox(), index: map[string]dispatch.VehicleIndex{}, started: time.Now()}
	d.held = map[dispatch.VehicleIndex]contracts.Event{}
	for _, v := range fleet {
		d.enrol(v)
	}
	return d, nil
}

// Close stops listening.
func (d *Dispatcher) Close() { d.feed.Close() }

func (d *Dispatcher) enrol(v dispatch.Vehicle) {
	d.index[v.ID] = dispatch.VehicleIndex(len(d.fleet))
	d.fleet, d.sent = append(d.fleet, v), append(d.sent, contracts.Event{})
}

// Apply sends an event and waits for all that it caused.
func (d *Dispatcher) Apply(e *dispatch.Event) ([]dispatch.Instruction, error) {
	event := d.number(e)
	if _, overtakes := d.held[e.Vehicle]; overtakes {
		return d.postAndTake(event)
	}
	var entry uint64
	what := fmt.Sprintf("event %d of vehicle %s", event.Seq, event.Vehicle)
	err := d.persist(what, func(ctx context.Context) (err error) {
		if err := d.config.Link.Send(ctx, d.config.Shift, event); err != nil {
			return err
		}
		entry, err = d.awaitAnswer(ctx, &event)
		return err
	})
	if err != nil {
		return nil, err
	}
	return d.take(entry)
}

func (d *Dispatcher) number(e *dispatch.Event) contracts.Event {
	event := wire.EncodeEvent(d.g, d.fleet[e.Vehicle].ID, e)
	event.Seq = d.sent[e.Vehicle].Seq + 1
	d.sent[e.Vehicle] = event
	return event
}

func (d *Dispatcher) awaitAnswer(ctx context.Context, event *contracts.Event) (entry uint64, err error) {
	subject := contracts.Events.Subject(d.config.Shift, event.Vehicle)
	for {
		if entry, ok := d.inbox.answer(event.Vehicle, event.Seq); ok {
			return entry, nil
		}
		m, err := d.feed.Next(ctx)
		switch {
		case errors.Is(err, context.DeadlineExceeded):
			return 0, errors.New("NATS has stored it, but no dispatcher has answered")
		case err != nil:
			return 0, err
		case m.Instruction != nil:
			d.inbox.add(*m.Instruction)
		case m.Rejection.Subject == subject && m.Rejection.Seq == event.Seq:
			return 0, &dispatch.Refusal{Field: cmp.Or(m.Rejection.Field, "event"), Cause: cause(m.Rejection.Field, m.Rejection.Reason)}
		}
	}
}

// Command gives a command as an operator would. One that is refused returns a *dispatch.Refusal.
func (d *Dispatcher) Command(c *dispatch.Command) ([]dispatch.Instruction, error) {
	command := wire.EncodeCommand(d.g, d.fleet, c)
	d.commands++
	command.ID = fmt.Sprintf("simulated-%d", d.commands)
	var caused []contracts.Instruction
	err := d.persist("command "+string(command.Type), func(ctx context.Context) (err error) {
		caused, err = d.config.Client.PostCommand(ctx, d.config.Shift, command)
		if p, ok := errors.AsType[*contracts.Problem](err); ok && slices.Contains(refusals, p.Status) {
			return &dispatch.Refusal{Field: cmp.Or(p.Field, "command"), Cause: cause(p.Field, p.Detail)}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if c.Type == dispatch.AddVehicle {
		d.enrol(c.Joins)
	}
	return d.takeCaused(caused)
}

// takeCaused hands over the instructions of an answer over HTTP, and any that came before them.
func (d *Dispatcher) takeCaused(caused []contracts.Instruction) ([]dispatch.Instruction, error) {
	var entry uint64
	for _, in := range caused {
		d.inbox.add(in)
		entry = in.Entry
	}
	return d.take(entry)
}

// refusals are the statuses which say that a command does not fit the shift.
var refusals = []int{http.StatusBadRequest, http.StatusConflict, http.StatusUnprocessableEntity}

// cause is a reason without the field's name in front, which a Refusal adds again.
func cause(field, reason string) string { return strings.TrimPrefix(reason, field+": ") }

// persist repeats an attempt, once per Resend, until it works, is refused or patience ends.
func (d *Dispatcher) persist(what string, attempt func(context.Context) error) error {
	giveUp := time.Now().Add(d.config.Patience)
	for {
		ctx, cancel := context.WithTimeout(d.ctx, min(d.config.Resend, time.Until(giveUp)))
		err := attempt(ctx)
		if err == nil {
			cancel()
			return nil
		}
		if final(err) {
			cancel()
			return fmt.Errorf("shift %s refused %s: %w", d.config.Shift, what, err)
		}
		<-ctx.Done()
		cancel()
		if d.ctx.Err() != nil {
			return d.ctx.Err()
		}
		if !time.Now().Before(giveUp) {
			return fmt.Errorf("shift %s: gave up on %s after %v: %w", d.config.Shift, what, d.config.Patience, err)
		}
	}
}

// final says that trying again would not help.
func final(err error) bool {
	if p, ok := errors.AsType[*contracts.Problem](err); ok {
		return p.Status < http.StatusInternalServerError && p.Status != http.StatusTooManyRequests
	}
	_, refused := errors.AsType[*dispatch.Refusal](err)
	return refused
}

// Wait lets real time pass until the shift's time is until, and returns early with
// instructions that someone else caused.
func (d *Dispatcher) Wait(until float64) (now float64, unasked []dispatch.Instruction, err error) {
	ctx, cancel := context.WithTimeout(d.ctx, d.pause(until))
	defer cancel()
	for {
		if unasked, err = d.take(math.MaxUint64); err != nil || len(unasked) > 0 {
			// In lock step this is 0, which leaves the fleet's clock where it is.
			return time.Since(d.started).Seconds() * d.config.Speed, unasked, err
		}
		m, err := d.feed.Next(ctx)
		switch {
		case err == nil && m.Instruction != nil:
			d.inbox.add(*m.Instruction)
		case errors.Is(err, context.DeadlineExceeded):
			return until, nil, d.ctx.Err()
		case err != nil:
			return 0, nil, err
		}
	}
}

// pause is the real time left until a shift time. A fleet that has nothing to do waits
// for an operator: without end at a speed, and as long as its patience in lock step.
func (d *Dispatcher) pause(until float64) time.Duration {
	const century = 100 * 365 * 24 * time.Hour
	switch {
	case d.config.Speed > 0:
		return time.Duration(min(until/d.config.Speed, century.Seconds())*float64(time.Second)) - time.Since(d.started)
	case math.IsInf(until, 1) && !d.endsItself:
		return d.config.Patience
	}
	return 0
}

// take hands over the inbox up to an entry, less what is for vehicles that others have added.
func (d *Dispatcher) take(upTo uint64) ([]dispatch.Instruction, error) {
	var out []dispatch.Instruction
	for _, in := range d.inbox.take(upTo) {
		if v, ours := d.index[in.Vehicle]; ours {
			decoded, err := wire.DecodeInstruction(d.g, v, &in)
			if err != nil {
				return nil, fmt.Errorf("instruction %d for vehicle %s: %w", in.Seq, in.Vehicle, err)
			}
			out = append(out, decoded)
		}
	}
	return out, nil
}
