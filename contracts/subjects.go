package contracts

import "strings"

// Channel is a family of NATS subjects, each ending in a shift and a vehicle.
type Channel string

// The channels.
const (
	Events       Channel = "arcfleet.v1.events"
	Instructions Channel = "arcfleet.v1.instructions"
	Rejected     Channel = "arcfleet.v1.rejected"
	Positions    Channel = "arcfleet.v1.positions"
	// Routes carries the answers to Positions. No stream keeps it.
	Routes Channel = "arcfleet.v1.routes"
)

// The JetStream streams that keep the channels.
const (
	EventStream       = "ARCFLEET_EVENTS"
	InstructionStream = "ARCFLEET_INSTRUCTIONS"
	RejectedStream    = "ARCFLEET_REJECTED"
	PositionStream    = "ARCFLEET_POSITIONS"
)

// Subject is the channel's subject for one vehicle. Either id may be the wildcard "*".
func (c Channel) Subject(shift, vehicle string) string {
	return string(c) + "." + shift + "." + vehicle
}

// Parse splits a subject of the channel.
func (c Channel) Parse(subject string) (shift, vehicle string, ok bool) {
	rest, ours := strings.CutPrefix(subject, string(c)+".")
	shift, vehicle, split := strings.Cut(rest, ".")
	return shift, vehicle, ours && split && !strings.Contains(vehicle, ".")
}
