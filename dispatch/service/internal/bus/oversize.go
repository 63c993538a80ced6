package bus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"

	"github.com/arcfleet/arcfleet/contracts"
)

// messageTooLarge is JetStream's code for a message over its stream's max_msg_size.
const messageTooLarge = 10054

// tooLarge reports whether a message is over the server's max_payload or its stream's max_msg_size.
func tooLarge(err error) bool {
	return errors.Is(err, nats.ErrMaxPayload) || hasCode(err, messageTooLarge)
}

// announceOversize publishes a notice in place of an instruction that NATS can never carry. Retrying would
// block the whole shift, and a shortened path would mislead the vehicle. The notice has no seq, because the
// vehicle's event was accepted.
func (b *Bus) announceOversize(ctx context.Context, in *contracts.Instruction) error {
	b.log.Error("an instruction is too large for NATS, and can only be fetched over HTTP: raise max_payload, or the stream's max_msg_size",
		"shift", in.Shift, "vehicle", in.Vehicle, "seq", in.Seq, "steps", len(in.Path), "max_payload", b.conn.MaxPayload())
	data, err := json.Marshal(contracts.Rejection{
		Subject: contracts.Instructions.Subject(in.Shift, in.Vehicle), Field: "path",
		Reason: fmt.Sprintf("instruction %d is in force, but too large for NATS: fetch it with GET /v1/shifts/%s/vehicles/%s/instruction", in.Seq, in.Shift, in.Vehicle),
	})
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, publishTimeout)
	defer cancel()
	if _, err = b.js.Publish(ctx, contracts.Rejected.Subject(in.Shift, in.Vehicle), data); tooLarge(err) {
		return nil
	}
	return err
}
