package bus

import (
	"fmt"

	"github.com/nats-io/nats.go"

	"github.com/arcfleet/arcfleet/contracts"
)

// originHeader is set on a forwarded event. It holds the event's messageID, its subject, and the subject on
// which to acknowledge it.
const originHeader = "Arcfleet-Origin"

// These are JetStream's acknowledgement messages.
const (
	ack        = "+ACK"
	nak        = "-NAK"
	inProgress = "+WPI"
)

// sendAck sends one of the acknowledgements above without waiting for confirmation. If it is lost, the event
// is delivered again and recognised as a duplicate.
func (c *Consumer) sendAck(d *delivery, kind string) {
	_ = c.bus.conn.Publish(d.reply, []byte(kind))
}

// forward sends an event to the dispatcher that owns its shift, which must then acknowledge it. If it is
// lost on the way, the stream delivers it again. forward reports false if this dispatcher must handle the
// event.
func (c *Consumer) forward(d *delivery) bool {
	owner := c.otherOwner(d.Shift)
	if owner == "" || contracts.CheckID("shift", d.Shift) != nil {
		return false
	}
	origin := fmt.Sprintf("%d %d %q %q", d.id.sequence, d.id.stored, d.subject, d.reply)
	return c.bus.conn.PublishMsg(&nats.Msg{Subject: forwardSubject + owner, Header: nats.Header{originHeader: {origin}}, Data: d.data}) == nil
}

// receiveForwarded queues an event that another dispatcher forwarded. It never forwards it again, so that
// dispatchers that disagree about the owner cannot pass an event round in a loop.
func (c *Consumer) receiveForwarded(msg *nats.Msg) {
	var at messageID
	var subject, reply string
	if _, err := fmt.Sscanf(msg.Header.Get(originHeader), "%d %d %q %q", &at.sequence, &at.stored, &subject, &reply); err != nil {
		c.bus.log.Warn("a handed event does not say where it is from", "error", err)
		return
	}
	c.enqueue(newDelivery(at, subject, reply, msg.Data))
}
