package live

import (
	"context"
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
)

// These methods make a Dispatcher a simulator.Sequencer. Reports that are out of order go over HTTP. Over NATS
// the dispatcher would first wait for the missing one, and the fleet could not tell when a report that gets
// no answer has been taken.

// Hold numbers a report, and does not send it yet.
func (d *Dispatcher) Hold(e *dispatch.Event) { d.held[e.Vehicle] = d.number(e) }

// SendHeld sends the vehicle's held report.
func (d *Dispatcher) SendHeld(v dispatch.VehicleIndex) ([]dispatch.Instruction, error) {
	event := d.held[v]
	delete(d.held, v)
	return d.postAndTake(event)
}

// Repeat sends the vehicle's last report again. Should that cause anything new, Wait hands it to the fleet.
func (d *Dispatcher) Repeat(v dispatch.VehicleIndex) error {
	caused, err := d.post(d.sent[v])
	for _, in := range caused {
		d.inbox.add(in)
	}
	return err
}

func (d *Dispatcher) post(event contracts.Event) (caused []contracts.Instruction, err error) {
	err = d.persist(fmt.Sprintf("event %d of vehicle %s", event.Seq, event.Vehicle), func(ctx context.Context) (err error) {
		caused, err = d.config.Client.PostEvent(ctx, d.config.Shift, event)
		return err
	})
	return caused, err
}

func (d *Dispatcher) postAndTake(event contracts.Event) ([]dispatch.Instruction, error) {
	caused, err := d.post(event)
	if err != nil {
		return nil, err
	}
	return d.takeCaused(caused)
}
